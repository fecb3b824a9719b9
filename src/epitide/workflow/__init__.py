"""The library's side of the Snakemake workflow: its config, its paths and its jobs."""
