"""Deaths in several countries, with effects of measures on R (Flaxman et al. 2020)."""
