"""Statistics from few cases: a surrogate is fitted to them, tested on those left out, and then sampled."""
