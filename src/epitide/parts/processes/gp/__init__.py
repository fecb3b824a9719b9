"""The exponential of a Hilbert-space approximate Gaussian process."""
