"""The graph6 format: the size, then the upper triangle of the adjacency matrix, six bits to a character."""

from reductions.errors import InputError, brief
from reductions.problems.graphs import Graph


def parse_graph6(text: str) -> Graph:
    """The vertices are numbered from 0."""
    lines = text.strip().removeprefix(">>graph6<<").split()
    if len(lines) != 1:
        raise InputError(f"expected one graph in graph6, but there are {len(lines)}")
    if not all("?" <= character <= "~" for character in lines[0]):
        raise InputError(f"{brief(lines[0])} is not graph6")
    bits = "".join(f"{ord(character) - 63:06b}" for character in lines[0])
    size, bits = (int(bits[6:24] or "0", 2), bits[24:]) if lines[0][0] == "~" else (int(bits[:6], 2), bits[6:])
    if not 0 <= len(bits) - size * (size - 1) // 2 < 6:
        raise InputError(f"the graph6 text has the wrong length for {size:,} vertices")
    pairs = ((u, v) for v in range(size) for u in range(v))
    return Graph([pair for pair, bit in zip(pairs, bits) if bit == "1"], range(size))
