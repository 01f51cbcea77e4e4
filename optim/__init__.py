"""Searches: Optuna, the polish, Pareto fronts, robust design and sizing."""
