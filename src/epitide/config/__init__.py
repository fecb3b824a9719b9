"""Names that the manual has published, at the addresses that it gave."""
