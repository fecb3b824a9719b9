"""Compiled dynamics and their gradients. Nothing here knows a PyMC model."""
