"""From cells to records: the header, each column's role, and a row of numbers for each count."""
