"""Time processes and solvers (Bouman et al. 2023, Figure 2B-F)."""
