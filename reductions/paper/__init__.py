"""The constructions of the paper, under its own names."""
