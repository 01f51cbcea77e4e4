"""Bayesian optimisation: what the cases so far predict, and which to evaluate next."""
