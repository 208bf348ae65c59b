"""Checks that ask many questions. The same code runs with solvers, and later replays their answers without."""
