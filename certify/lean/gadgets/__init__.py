"""The theorem of a gadget, or of two that are compared."""
