"""The report's contents written out: as a page, as text and as tables."""
