"""Integrators that compile into a kernel."""
