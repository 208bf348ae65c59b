"""Which theorem a certificate gives, and what that leaves out."""

import io
from collections.abc import Iterable
from typing import Any

from certify.checker.certificate import CertificateReader
from certify.checker.rejection import one_of
from certify.lean.certificates.layout import Theorem, laid_out
from certify.lean.certificates.subgraphs import no_subgraph_theorem, subgraph_theorem
from certify.lean.certificates.tours import tour_theorem
from certify.lean.package import Export, NoTheorem
from certify.readers.options import flag_of
from reductions.errors import brief, listing
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS

SECONDS_FOR_SEARCH = 240

_STATED = {"links", "vertices", "decimals", "start", "end", "arcs", "double_arcs", "forbidden_pairs"}
_WITHOUT_BEARING = {"geometry", "notes", "unserved"}
_IN_WORDS = {
    "turns": "turns that are banned or have a cost",
    "u_turn_cost": "a cost for U-turns",
    "both_sides": "both sides to serve",
    "ends_anywhere": "an open end",
    "services": "deadhead costs, passes, directions to serve or demands",
    "max_cost": "a limit on the cost of a trip",
    "capacity": "a capacity",
    "vehicles": "a number of vehicles",
}


def export_of(problem: object, reader: CertificateReader) -> Export:
    return laid_out(_theorem(problem, reader), _left_out(problem, reader.options))


def _theorem(problem: object, reader: CertificateReader) -> Theorem:
    claim, kind = reader.claim, reader.claim["kind"]
    if isinstance(problem, MixedGraph | PBS) and kind != "width":
        _require_stated(problem)
    if isinstance(problem, MixedGraph) and kind == "tour":
        linear, steps = _linear_proof(problem, reader)
        return tour_theorem(problem, claim | {"encoding": linear["encoding"]}, steps)
    if isinstance(problem, PBS) and kind == "subgraph":
        return subgraph_theorem(problem, claim["arcs"])
    if isinstance(problem, PBS) and kind == "no-subgraph":
        one_of(claim["encoding"], "pbs-1")
        return no_subgraph_theorem(problem, _linear_proof(problem, reader)[1])
    raise NoTheorem(f"a certificate of the kind {brief(kind)} has no export to Lean; tours and subgraphs have one")


def _require_stated(problem: MixedGraph | PBS) -> None:
    """Whatever the statement has no words for is refused, also if it is added to a problem later."""
    others = {name: value for name, value in vars(problem).items() if name not in _STATED | _WITHOUT_BEARING}
    is_plain = getattr(problem, "is_plain", True)
    found = [_IN_WORDS.get(name, name) for name, value in others.items() if value]
    if found or not is_plain:
        raise NoTheorem(f"this problem has no export to Lean, since it has {listing(found or ['further rules'], 5)}")


def _linear_proof(problem: MixedGraph | PBS, reader: CertificateReader) -> tuple[dict[str, Any], Iterable[list[Any]]]:
    """The certificate's own claim and steps, or else those of a new search, which show at least as much."""
    if one_of(reader.claim["proof"], "linear", "clausal") == "linear":
        return reader.claim, reader.steps()
    from certify.solving import solve

    if certificate := solve(problem, engine="lp", time_limit=SECONDS_FOR_SEARCH).certificate:
        again = CertificateReader(io.BytesIO(certificate))
        is_as_strong = again.claim.get("lower_bound", 0) >= reader.claim.get("lower_bound", 0)
        if again.claim.get("proof") == "linear" and is_as_strong:
            return again.claim, again.steps()
    raise NoTheorem(
        f"Lean needs a linear proof in place of this clausal one, and a search of up to {SECONDS_FOR_SEARCH} s found "
        "none; try 'certify solve --engine lp', and export its certificate"
    )


def _left_out(problem: object, options: dict[str, Any]) -> list[str]:
    given = {name: value for name, value in options.items() if name not in ("start", "end")}
    flags = [flag_of(name) if value is True else f"{flag_of(name)} {brief(value)}" for name, value in given.items()]
    reading = "that the graph in Lean is the one in the file" + f", as read with {', '.join(flags)}" * bool(flags)
    if isinstance(problem, MixedGraph) and problem.geometry.geographic:
        reading += "; the links and their costs were worked out from a map"
    return [reading, *(f"how the file was read: {note}" for note in getattr(problem, "notes", ()))]
