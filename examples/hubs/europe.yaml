# Daily COVID-19 cases in 32 countries, for ECDC's European COVID-19 Forecast Hub. See
# docs/forecasting.md.
#   epitide rt SNAPSHOT --settings europe.yaml --reference-date 2021-07-12 --out DIR

hub:
  target: inc case
  horizons: [1, 2, 3, 4] # 1 is the week that ends on the Saturday after the reference date

date_column: date
group_column: location
count_column: value
negative: missing # a correction of unknown earlier days

generation_time: 4,2 # mean and sd, in days
delay: 6,3 # from infection to report
holidays: groups
pool: true
window: 84

# From the hub's list of locations.
population: {
  AT: 8809212, BE: 11372068, BG: 7075991, CH: 8466017, CY: 1179551, CZ: 10591323, DE: 82695000,
  DK: 5769603, EE: 1315480, ES: 46572028, FI: 5511303, FR: 67118648, GB: 66022273, GR: 10760421,
  HR: 4125700, HU: 9781127, IE: 4813608, IS: 341284, IT: 60551416, LI: 37922, LT: 2827721,
  LU: 599449, LV: 1940740, MT: 465292, NL: 17132854, NO: 5282223, PL: 37975841, PT: 10293718,
  RO: 19586539, SE: 10067744, SI: 2066748, SK: 5439892,
}
