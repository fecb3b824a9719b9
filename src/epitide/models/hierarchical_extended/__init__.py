"""Rehms et al.'s model, with change in R beyond the measures, season, depletion and drift."""
