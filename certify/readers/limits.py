"""Limits on input, far above real use. docs/files.md states them."""

MAX_FILE_BYTES = 2**28  # of an instance, after decompression
MAX_MAP_BYTES = 2**30  # of an XML map after decompression, or of a .pbf file
MAX_CERTIFICATE_BYTES = 2**33
MAX_GADGET_BYTES = 2**20
MAX_LINKS = 2_000_000  # also arcs, edges and vertices of the other problems
MAX_MAP_NODES = 20_000_000
MAX_NESTING = 32
