"""The search on published problems and the shipped examples, beside SciPy and pymoo."""
