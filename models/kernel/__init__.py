"""How a model's physics becomes a compiled batch kernel."""
