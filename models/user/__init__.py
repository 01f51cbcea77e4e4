"""Users' own models: a plain function, compiled where numba can."""
