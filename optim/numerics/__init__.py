"""Small numerical methods that the searches and the analyses share."""
