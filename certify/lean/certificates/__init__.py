"""Certificates of tours and of properly balanced subgraphs, as theorems of Lean."""
