# Correct recent counts for the reports still to come. Fit it with: epitide fit analysis.yaml
# The example is real: haemolytic-uraemic syndrome in Germany in 2011, from the Robert Koch
# Institute, through Höhle and an der Heiden (2014) and the R package surveillance (GPL-2).
title: Nowcast example

data: # CSV, Excel or Parquet, relative to this file
  triangle: triangle.csv # event_date, report_date, count

model:
  family: nowcast_adaptive # or nowcast, whose delay changes slowly
  longest_delay: 15 # days; later reports are left out
  days: 35 # of events, counted back from the cut-off
  priors:
    drift: {median: 0.15, sd: 0.9} # of the delay, from week to week

view: {end: 2011-06-06} # the cut-off; without it, the last report's date
variants: {} # to compare by LOO, for example {steady: {priors: {drift: {median: 0.01}}}}
sampler: {chains: 4, warmup: 300, draws: 500, target_accept: 0.97}
calibration_replicates: 0 # 20 or more test this model on data simulated from its own priors
hubverse: false # true also writes the forecast as quantiles, in the forecast hubs' layout
seed: 1
