"""The `Model` type, units and batch evaluation; properties, correlations and the physics."""
