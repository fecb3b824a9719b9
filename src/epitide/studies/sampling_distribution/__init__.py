"""Count distributions (Bouman et al. 2023, Figure 2A)."""
