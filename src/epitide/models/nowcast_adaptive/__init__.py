"""A nowcast whose delay changes as fast as the triangle shows."""
