"""One random walk or several (Bouranis et al. 2023)."""
