"""Cheap stand-ins for a slow model, fitted to a few of its cases."""
