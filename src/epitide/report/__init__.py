"""From tables and figures to one self-contained HTML page."""
