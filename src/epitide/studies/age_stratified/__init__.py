"""Age groups in Geneva (Bouman et al. 2023, Figures 3 and S5)."""
