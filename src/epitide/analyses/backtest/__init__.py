"""`epitide backtest`: what `epitide rt` would have forecast at past dates, and how well."""
