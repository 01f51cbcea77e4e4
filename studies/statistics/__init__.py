"""Distributions, estimators and their intervals."""
