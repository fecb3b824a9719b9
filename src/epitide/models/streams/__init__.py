"""Streams of cases, deaths, hospital data and wastewater, which two families are fitted to."""
