"""From records to a regular time series for each group. Nothing here looks at a cell."""
