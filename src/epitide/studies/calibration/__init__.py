"""Calibration and sensitivity: can the models' intervals be trusted?"""
