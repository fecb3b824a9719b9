"""One module a study: its settings, and the fits and batches that they call for."""
