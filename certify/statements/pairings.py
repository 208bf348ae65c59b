"""The claim `paths`: which ports are joined to which."""

from collections.abc import Callable, Mapping

from reductions.errors import InputError
from reductions.problems.network import Variable
from reductions.values import as_list, as_record


def pairings_from(
    given: object, ports: Mapping[str, Variable], port_named: Callable[[object, str], str]
) -> list[tuple[int, ...]]:
    """Each as a state."""
    if not all(set(port.values) == {None, *ports} - {name} for name, port in ports.items()):
        raise InputError("claim.paths: it applies only to hamiltonian-cycle")
    states = []
    for i, pairing in enumerate(as_list(given, "claim.paths")):
        place, partner = f"claim.paths[{i}]", dict[str, str]()
        for pair in as_list(pairing, place):
            a, b = (port_named(end, place) for end in as_record(pair, (2,), "a pair of ports", place))
            if a == b or a in partner or b in partner:
                raise InputError(f"{place}: a port is at the end of one path at most")
            partner |= {a: b, b: a}
        states.append(tuple(port.values.index(partner.get(name)) for name, port in ports.items()))
    return states
