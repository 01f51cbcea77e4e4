"""What a run found, as typed data, and the files made from it."""
