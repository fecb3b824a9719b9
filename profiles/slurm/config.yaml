# ./run all --profile profiles/slurm --config scale=paper        (see docs/clusters.md)
#
# Memory and minutes come from what each rule used in our run, or else from `resources` in the config.
# Downloads, preparation, tables, figures and reports run where you start the workflow.

executor: slurm
jobs: 100
cores: 4 # the most that one job asks for
local-cores: 2
retries: 2 # each with more memory and minutes
latency-wait: 60

# Uncomment and fill in, if your cluster's defaults will not do.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition

# Compiled models are kept on each node's own disk, in a folder that only you can write to.
precommand: >-
  export EPITIDE_CACHE=/tmp/epitide-$USER PYTENSOR_FLAGS=base_compiledir=/tmp/epitide-$USER/pytensor
  && mkdir -p -m 700 /tmp/epitide-$USER && test -O /tmp/epitide-$USER

# These fits take seconds, so several share a job. A cell that fails is recorded rather than raised,
# and so cannot take the others of its group with it.
groups:
  fit_transmission_benchmark: cells
  fit_transmission_benchmark_trapezoidal: cells
  fit_transmission_benchmark_forecast: cells
  fit_sampling_distribution: distributions
group-components:
  cells: 6
  distributions: 3
