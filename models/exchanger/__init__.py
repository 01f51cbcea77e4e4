"""Single-phase exchangers between any two fluids: shell and tube, double pipe, and plate."""
