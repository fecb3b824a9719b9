"""SEEIIR: daily deaths by age group, under random walks of transmission (Bouranis et al. 2023)."""
