"""The stochastic renewal model (Künsch and Sigrist)."""
