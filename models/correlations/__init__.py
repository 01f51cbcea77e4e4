"""Heat-transfer and friction correlations, in SI. Users' own models may call them."""
