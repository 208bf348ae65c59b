"""Limits on input, far above real use. docs/files.md states them."""

MAX_FILE_BYTES = 2**28  # of an instance, after decompression
MAX_MAP_BYTES = 2**30  # of an XML map after decompression, or of a .pbf file
MAX_CERTIFICATE_BYTES = 2**33
MAX_GADGET_BYTES = 2**20
MAX_LINKS = 2_000_000  # also arcs, edges and vertices of the other problems
MAX_LINES = 3 * MAX_LINKS  # of a text file, the empty ones included
MAX_LINE_BYTES = 2**22
MAX_CELLS = 25_000_000
MAX_JSON_VALUES = 20_000_000
MAX_MAP_NODES = 20_000_000  # also references to nodes
MAX_WAY_NODES = 1_000_000
MAX_TRACK_POINTS = 2_000_000
MAX_NESTING = 32
