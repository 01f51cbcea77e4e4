"""The steam-heated network water heater."""
