"""Designs under uncertainty."""
