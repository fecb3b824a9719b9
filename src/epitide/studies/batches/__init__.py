"""Many small fits in one job. Each module has `run(task, inputs)`, which returns one table."""
