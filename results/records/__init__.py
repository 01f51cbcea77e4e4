"""What each analysis found, as typed data in SI."""
