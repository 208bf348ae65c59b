"""Gadgets that grow by one piece at a time, and their claims proved for all sizes."""
