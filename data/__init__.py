"""Readers of outside files, calibration, and the shipped baselines."""
