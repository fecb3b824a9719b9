"""Forecasts from the hubs' own snapshots, beside those that the teams made at the time."""
