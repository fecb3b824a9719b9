"""Estimates against surveys that the fits did not use."""
