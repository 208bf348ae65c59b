"""The export of the claims about the paper."""
