"""What the report says of each analysis."""
