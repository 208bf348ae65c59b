"""Families of gadgets, for all their members."""
