"""Infection processes, which turn transmission into infections."""
