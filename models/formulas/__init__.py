"""Outputs that a study defines by arithmetic on a model's inputs and outputs."""
