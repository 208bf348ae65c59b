"""The verdict on a wanted gadget."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from certify.reports import findings
from certify.statements.gadget import problem_named
from certify.statements.restrictions import FREE
from certify.statements.wanted import Wanted
from certify.verify.least.theorem import LeastFinding


def data_of(finding: LeastFinding) -> dict[str, Any]:
    (wanted, open_rule, cases, gadget, rule), lower = finding, finding.lower
    search, scope = wanted.search, scope_of(wanted)

    def written(number: Fraction | None) -> int | str | None:
        return None if number is None else str(number) if search.measure == "alpha" else int(number)

    if lower is None and search.measure == "inner":
        lower = Fraction((search.inner or 0) + 1)
    if open_rule:
        claim = wanted.statement.said
        behaviour = str(claim["relation"]) + (f", with a gap of {claim['gap']}" if "gap" in claim else "")
        scope += f"; only for a part with the relation {behaviour}; one that behaves otherwise may serve the rule too"
    table = findings.data_of(gadget.finding) if gadget else {}
    notes = [*wanted.notes, *(note for note in table.get("notes", ()) if "vacuous" in note or "says nothing" in note)]
    return {
        "size": written(gadget.size if gadget else None),
        "lower_bound": written(lower),
        "scope": scope,
        "problem": wanted.problem,
        "measure": search.measure,
        "gadget": gadget and wanted.gadget_document(gadget.data),
        "states": table.get("states"),
        "cases": len(cases),
        "rule": rule and findings.data_of(rule),
        "notes": notes,
    }


def inner_nouns(problem: str) -> tuple[str, str]:
    is_graph = "edges" in problem_named(problem).keys
    return ("inner vertex", "inner vertices") if is_graph else ("inner variable", "inner variables")


def scope_of(wanted: Wanted) -> str:
    """The gadgets that the lower bound is about."""
    search, (one, many) = wanted.search, inner_nouns(wanted.problem)
    most = f"at most {search.inner} {one if search.inner == 1 else many}"
    parts = [f"any number of {many}" if search.inner is None else most]
    if wanted.has_clauses:
        low, high = search.least_width, search.width
        if high is None:
            widths = f"{low} or more" if low else "any number of"
        else:
            widths = f"{low} to {high}" if low else f"at most {high}"
        parts.append(f"clauses of {widths} different variables")
    elif not wanted.has_terms:
        parts.append("no loops or parallel edges")
    if wanted.sign:
        parts += _weights_in_words(wanted)
    parts += ["a drawing without crossings and with the ports in order"] * (wanted.order is not None)
    parts += [f"degrees of at most {search.degree}"] * (search.degree is not None)
    parts += [f"degrees of at most {search.port_degree} at the ports"] * (search.port_degree is not None)
    if search.host is not None:
        graph = "a graph of the variables that share a clause" if wanted.has_clauses else "a graph"
        part = "an induced subgraph" if search.is_induced else "a subgraph"
        parts.append(f"{graph} that is {part} of {_host_in_words(wanted)}")
    scope = f"all gadgets with {', '.join(parts[:-1])}{',' * (len(parts) > 2)} and {parts[-1]}"
    if "ignore" not in search.said:
        return scope
    freedom = "may be among the best or fall behind, but not be better" if wanted.sign else "may go either way"
    return f"{scope}; states where {search.said['ignore']} {freedom}"


def _host_in_words(wanted: Wanted) -> str:
    if (lattice := wanted.search.lattice) is None:
        return "the host, with ports and fixed vertices where it names them"
    places = ", ".join(f"{name} at {point}" for name, point in lattice.positions_of(wanted.named).items())
    noun = "king's graph" if lattice.kind == "kings" else "grid"
    return f"the {lattice.size[0]} by {lattice.size[1]} {noun}" + f", with {places}" * bool(places)


def _weights_in_words(wanted: Wanted) -> list[str]:
    search, (low, high, is_whole) = wanted.search, wanted.search.weights
    if search.weights == FREE:
        weights = "any weights" if wanted.has_terms else "any positive weights"
    elif low == high:
        weights = f"each weight {low}"
    else:
        weights = f"positive weights up to {high}" if low is None else f"weights from {low} to {high}"
        weights = "whole " * is_whole + weights
    is_limited = wanted.has_clauses and search.weights != FREE
    repeats = ["each copy of a clause counted" if search.has_repeats else "no clause twice"] * is_limited
    if wanted.has_terms and search.weights != FREE:
        repeats = ["no term twice", "any constant"]
    return [weights, *repeats, *["no weight on ports or fixed vertices"] * (not search.weighs_ports)]


def bounds_of(result: Mapping[str, Any]) -> str:
    """The bounds in words."""

    def sized(number: int | str | None) -> str:
        nouns = {"inner": inner_nouns(result["problem"]), "clauses": ("clause", "clauses"), "edges": ("edge", "edges")}
        measure = result["measure"]
        return f"alpha {number}" if measure == "alpha" else f"{number} {nouns[measure][number != 1]}"

    if result["verdict"] == "none":
        return "there is no such gadget"
    if result["size"] is None:
        return f"no gadget was found; any has at least {sized(result['lower_bound'])}"
    if result["size"] == result["lower_bound"]:
        return f"the least gadget has {sized(result['size'])}"
    return f"the best gadget found has {sized(result['size'])}; any has at least {sized(result['lower_bound'])}"
