"""The graph that a wanted gadget must lie in."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from reductions.errors import InputError, TooLargeError, brief, suggestion
from reductions.problems.problem import as_name
from reductions.values import as_list, as_record

if TYPE_CHECKING:
    from certify.statements.lattices import Lattice


def host_from(
    given: object, named: list[str], most: int
) -> tuple[dict[str, dict[str, None]], "Lattice | None", object]:
    """The neighbours of each vertex, the lattice if it is one, and the host as a file has it."""
    edges, host, lattice = [], dict[str, dict[str, None]](), None
    if isinstance(given, Mapping):
        from certify.statements import lattices

        lattice = lattices.Lattice(given, named, most)
        host, given = {name: {} for name in lattice.sites.values()}, lattice.edges()
    for i, edge in enumerate(as_list(getattr(given, "edges", given), "search.host")):
        place = f"search.host[{i}]"
        edges.append(ends := [as_name(end, place) for end in as_record(edge, (2,), "[u, v]", place)])
        for u, v in (ends, ends[::-1]):
            host.setdefault(u, {}).update({v: None} if u != v else {})
    if len(host) > most:
        raise TooLargeError(f"search.host: past the limit of {most} vertices")
    for name in (own for own in named if own not in host):
        raise InputError(f"search.host: it lacks {brief(name)}{suggestion(name, host)}")
    return host, lattice, lattice.document() if lattice else edges
