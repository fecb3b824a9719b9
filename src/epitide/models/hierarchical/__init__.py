"""Random infections behind cases, deaths, hospital data and wastewater (Rehms et al.)."""
