"""The positions of a gadget bear out what is claimed of its drawing."""
