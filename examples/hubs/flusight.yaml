# Weekly influenza admissions in the US states, for CDC's FluSight hub. See docs/forecasting.md.
#   epitide rt SNAPSHOT --settings flusight.yaml --reference-date 2024-01-06 --out DIR

hub:
  target: wk inc flu hosp
  horizons: [0, 1, 2, 3] # 0 is the week that ends on the reference date
  reference_weekday: saturday

date_column: date
group_column: location
count_column: value
week_date: end

generation_time: 3,1.5 # mean and sd, in days
delay: 5,3 # from infection to admission
# By day of lag, in whole weeks, so that it counts releases and no file's date matters.
# From November 2024 to May 2025, a week's first report had 91% of its final count,
# give or take a tenth. In 2023/24 it was complete. With --truncation none, a folder of snapshots
# teaches this instead.
truncation:
  weights: [0.91, 0, 0, 0, 0, 0, 0, 0.06, 0, 0, 0, 0, 0, 0, 0.03]
  errors: [0.45, 0]
pool: true
window: 84

# By FIPS code, from the hub's list of locations.
population: {
  01: 5157699, 02: 740133, 04: 7582384, 05: 3088354, 06: 39431263, 08: 5957493,
  09: 3675069, 10: 1051917, 11: 702250, 12: 23372215, 13: 11180878, 15: 1446146,
  16: 2001619, 17: 12710158, 18: 6924275, 19: 3241488, 20: 2970606, 21: 4588372,
  22: 4597740, 23: 1405012, 24: 6263220, 25: 7136171, 26: 10140459, 27: 5793151,
  28: 2943045, 29: 6245466, 30: 1137233, 31: 2005465, 32: 3267467, 33: 1409032,
  34: 9500851, 35: 2130256, 36: 19867248, 37: 11046024, 38: 796568, 39: 11883304,
  40: 4095393, 41: 4272371, 42: 13078751, 44: 1112308, 45: 5478831, 46: 924669,
  47: 7227750, 48: 31290831, 49: 3503613, 50: 648493, 51: 8811195, 53: 7958180,
  54: 1769979, 55: 5960975, 56: 587618, 72: 3203295, US: 340110988,
}
