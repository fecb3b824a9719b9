"""From tables to figures, in one theme. A figure never reads a fit."""
