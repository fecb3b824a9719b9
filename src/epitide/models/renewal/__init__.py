"""The stochastic renewal model of one series of counts (Künsch and Sigrist)."""
