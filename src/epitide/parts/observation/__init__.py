"""Signals, and the delays, effects and noise that lie between infections and their values."""
