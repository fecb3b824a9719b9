# What each scale changes in config.yaml. A study's file under studies/ has its own changes.
# Sections merge key by key; a list replaces a list.

quick: {}

paper: # the published grids and replicate counts, for a cluster
  dispersed_starts: 4
  resources: {threads: 4, memory_mb: 4000, batch_minutes: 180}
  sampler:
    warmup: 900
    draws: 1000
    thin: 3
    target_accept: 0.99
    time_limit: 14400
    criteria: {rhat: 1.01, ess_bulk: 400, ess_tail: 400, divergences: 0.001}

test: # every rule with tiny chains; nothing converges, and no claim is checked
  sampler: {chains: 2, warmup: 30, draws: 20, thin: 1, target_accept: 0.6, retry: false}
