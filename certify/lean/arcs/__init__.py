"""The export of gadgets for MCPP and PBS."""
