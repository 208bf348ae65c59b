"""Verdicts as theorems of Lean. Nothing here is trusted: a referee reads the statement, and Lean checks the rest."""
