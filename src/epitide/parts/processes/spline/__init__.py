"""A sum of clamped cubic B-splines, whose first coefficient is the value at time 0."""
