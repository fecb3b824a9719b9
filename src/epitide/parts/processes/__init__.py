"""Time processes: priors on how transmission changes. A forecast is their value past the data."""
