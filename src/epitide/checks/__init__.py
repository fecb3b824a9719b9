"""Checks of a fit: predictive scores, information criteria, sensitivity and calibration."""
