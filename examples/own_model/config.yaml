# ./run sampling_distribution --configfile examples/own_model/config.yaml

sampling_distribution:
  user_models:
    weekly_seir:
      file: examples/own_model/weekly_seir.py # from the folder that the workflow runs in
      beside: quasi_poisson # the fit whose data it gets, and that it is compared with
      settings: {latent_days: 2.6} # keywords of its build()
      sampler: {warmup: 600}
