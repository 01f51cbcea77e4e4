"""Tables of measurements, as people, loggers and spreadsheets save them."""
