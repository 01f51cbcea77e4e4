"""The search on published problems, and beside plain Optuna and SciPy on the shipped examples."""
