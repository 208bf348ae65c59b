"""The search for gadgets, and for the lessons that refute a case. Nothing in this folder is trusted."""
