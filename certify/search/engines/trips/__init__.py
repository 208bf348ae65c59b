"""Trips within limits: annealing finds them, and branch and cut on their sum bounds them."""
