"""Where the vertices of a gadget lie, and how their names are typeset."""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from certify.statements.claim import Statement
from reductions.errors import InputError, TooLargeError, brief, listing, suggestion
from reductions.expressions.weights import parse_weight
from reductions.problems.network import Network
from reductions.problems.problem import as_name
from reductions.values import as_record

Point = tuple[Fraction, Fraction]
MAX_LABEL, MAX_PLACED = 200, 5_000


def positions_from(given: object, vertices: Collection[str]) -> dict[str, Point]:
    positions = {}
    for name, pair in _by_node(given, vertices, "positions", "[0, 1]"):
        place = f"positions.{name}"
        coordinates = as_record(pair, (2,), "[x, y]", place)
        if any(isinstance(own, str) and "sqrt" in own for own in coordinates):
            raise InputError(f'{place}: a coordinate must be rational; round the root, as in 1.732 or "26/15"')
        x, y = (parse_weight((), own, place).get("", Fraction(0)) for own in coordinates)
        positions[name] = x, y
    return positions


def labels_from(given: object, vertices: Collection[str]) -> dict[str, str]:
    labels = {}
    for name, label in _by_node(given, vertices, "labels", '"a_1"'):
        if not isinstance(label, str):
            raise InputError(f"labels.{name}: expected text, not {brief(label)}")
        if len(label) > MAX_LABEL:
            raise TooLargeError(f"labels.{name}: past the limit of {MAX_LABEL} characters")
        labels[name] = str(label)
    return labels


def _by_node(given: object, vertices: Collection[str], key: str, example: str) -> Iterator[tuple[str, object]]:
    if not isinstance(given, Mapping):
        raise InputError(f"{key}: expected a table by name, such as {{ a = {example} }}, not {brief(given)}")
    seen = set()
    for written, value in given.items():
        if (name := as_name(written, key)) in seen:
            raise InputError(f"{key}: {brief(name)} is listed twice")
        if name not in vertices:
            hint = suggestion(name, vertices) or "; if it stands alone, list it under vertices"
            raise InputError(f"{key}: {brief(name)} is not in the gadget{hint}")
        seen.add(name)
        yield name, value


def require_placed(statement: Statement, network: Network, positions: Mapping[str, Point]) -> None:
    """A claim about the drawing needs all of it."""
    place = "claim.planar" if statement.unit_disk is None else "claim.unit_disk"
    if statement.unit_disk is not None and any(node.is_box for node in network.nodes.values()):
        raise InputError(f"{place}: it applies to a graph on the variables, not to clauses or conditions")
    if missing := [brief(name) for name in network.nodes if name not in positions]:
        raise InputError(f"{place}: it needs positions, and there is none for {listing(missing, 5)}")
    if len(positions) > MAX_PLACED:
        raise TooLargeError(f"{place}: past the limit of {MAX_PLACED:,} vertices")
