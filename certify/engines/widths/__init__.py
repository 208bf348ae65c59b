"""Pathwidth and tree-depth."""
