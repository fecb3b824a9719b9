"""The studies' data: downloads, their tidy tables, and simulated counterparts."""
