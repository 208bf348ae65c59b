"""The moves between the solutions of a gadget bear out its claim."""
