"""Drawings and self-contained pages."""
