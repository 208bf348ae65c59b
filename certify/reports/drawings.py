"""The drawings of a finding, by the names of their files."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from certify.reports.arc_pictures import arc_picture
from certify.reports.findings.family import port_names, sample_title
from certify.reports.gadget_pictures import gadget_picture, misplacement_picture, obstruction_picture
from certify.reports.pictures import Picture
from certify.reports.wording import spelled_state
from certify.statements.arc_gadgets import PbsGadget, PostmanGadget
from certify.verify.arcs.comparison import ArcComparison
from certify.verify.arcs.theorem import ArcFinding
from certify.verify.comparison.theorem import Comparison
from certify.verify.induction.theorem import FamilyFinding
from certify.verify.moves.theorem import Moves
from certify.verify.parameters import Cheapest
from certify.verify.rule.answers import reaches
from certify.verify.rule.theorem import Composition, RuleFinding
from certify.verify.table.states import best_option, best_states
from certify.verify.table.theorem import TableFinding
from certify_encodings.pbs_system import pbs_system
from reductions.expressions.affine import spelled

_MOST_DRAWN_STATES = 8


def drawings_of(finding: object, data: Mapping[str, Any]) -> dict[str, Picture]:
    """A counterexample comes first."""
    text = data.get("counterexample", {}).get("text")
    names = [*["counterexample"] * bool(text), "gadget", *(f"state-{i}" for i in range(1, _MOST_DRAWN_STATES + 1))]
    match finding:
        case TableFinding():
            faults = dict(zip(["counterexample", "counterexample-2"], _of_fault(finding, text) if text else ()))
            return faults | dict(zip(names[bool(text) :], _of_table(finding)))
        case ArcFinding():
            return dict(zip(names, _of_arcs(finding, text)))
        case FamilyFinding():
            return dict(zip(names, _of_family(finding, text)))
        case Comparison() | ArcComparison():
            names = ["counterexample", "counterexample-2"] if text else ["gadget", "gadget-2"]
            return dict(zip(names, _of_two(finding, text)))
        case Composition():
            return {f"gadget-{i}": own for i, own in enumerate(chain(*map(_of_rule, finding.links)), 1)}
    return {}


def _of_fault(finding: TableFinding, text: str) -> Iterator[Picture]:
    gadget, _, breach, obstruction = finding
    if breach:
        yield gadget_picture(gadget, text, breach.solution, breach.state)
    elif gadget.statement.planar not in (None, obstruction is None):
        yield obstruction_picture(gadget, text, obstruction) if obstruction else gadget_picture(gadget, text)
    elif found := finding.misplacement:
        yield misplacement_picture(gadget, text, found)
    elif finding.moves and (wrong := finding.moves.breach) and wrong.solutions:
        yield gadget_picture(gadget, text, wrong.solutions[-1], wrong.state)
        if wrong.solutions[1:]:
            caption = "The other solution." if wrong.fault == "apart" else "The start."
            yield gadget_picture(gadget, caption, wrong.solutions[0], gadget.network.state_of(wrong.solutions[0]))
    else:
        yield gadget_picture(gadget, text)


def _of_moves(moves: Moves) -> Iterator[Picture]:
    """The start, and then a solution for each other state, with the right number of tokens."""
    gadget, graph, start = moves.gadget, moves.graph, moves.graph.rules.start
    shown = {} if start is None else {graph.states[start]: start}
    for state in [*moves.distances, *moves.components]:
        own = shown.setdefault(state, moves.components[state][0])
        title = "The start, in" if own == start else "A solution for"
        caption = f"{title} {spelled_state(gadget.network.named_state(state))}."
        yield gadget_picture(gadget, caption, graph.solutions[own], state)


def _of_table(finding: TableFinding) -> Iterator[Picture]:
    gadget, table, lowest = finding.gadget, finding.table, finding.gadget.ranges.lowest
    yield gadget_picture(gadget, "The gadget. Its ports are ringed.")
    if finding.moves:
        yield from _of_moves(finding.moves)
        return
    for state in dict.fromkeys([*best_states(gadget, table, lowest), *table.entries]):
        option = best_option(gadget, table.entries[state], lowest)
        value = f", of value {spelled(option.value)}" * (gadget.problem.objective in ("max", "min"))
        caption = f"A solution for {spelled_state(gadget.network.named_state(state))}{value}."
        yield gadget_picture(gadget, caption, option.solution, state)


def _with(gadget: PostmanGadget | PbsGadget, caption: str, option: Cheapest | None) -> Picture:
    if option and isinstance(gadget, PbsGadget):
        return arc_picture(gadget, caption, pbs_system(gadget.problem).subgraph(option.point))
    return arc_picture(gadget, caption, option and option.point)


def _of_arcs(finding: ArcFinding, text: str | None) -> Iterator[Picture]:
    gadget, is_pbs = finding.gadget, isinstance(finding.gadget, PbsGadget)
    if text and finding.fault:
        yield arc_picture(gadget, text, finding.fault.solution)
    legend = ", with its ports" if is_pbs else ". Terminals are filled, and links that depend on a parameter are dashed"
    yield arc_picture(gadget, f"The gadget{legend}.")
    shown = [(state, options[0]) for state, options in finding.states.items() if options and (any(state) or not is_pbs)]
    for state, option in shown[: 3 if is_pbs else 4]:
        title = "A state of weight" if is_pbs else f"Imbalance {list(state)} at cost"
        yield _with(gadget, f"{title} {spelled(option.cost)}.", option)


def _of_two(finding: Comparison | ArcComparison, text: str | None) -> Iterator[Picture]:
    for i, caption in enumerate(f"{which} gadget. {text or ''}".strip() for which in ("First", "Second")):
        if isinstance(finding, ArcComparison):
            entry, at = finding.difference or (None, finding.ranges.corners[0])
            options = (entry.first, entry.second)[i] if entry else []
            yield _with(finding.gadgets[i], caption, min(options, key=lambda option: at.of(option.cost), default=None))
            continue
        gadget, found = finding.sides[i].gadget, finding.difference
        own = found and (found.row.first, found.row.second)[i]
        solution = best_option(gadget, own, found.parameters).solution if found and own else None
        yield gadget_picture(gadget, caption, solution, None if solution is None else gadget.network.state_of(solution))


def _of_family(finding: FamilyFinding, text: str | None) -> Iterator[Picture]:
    found, family = finding.counterexample, finding.family
    member, gadget, _ = finding.sample
    sample = gadget_picture(gadget, f"T{sample_title(family)[1:]}.")
    roles = {own: name for own, name in zip(gadget.ports, port_names(member)) if own != name}
    pictures = [
        sample._replace(legend=[*sample.legend, *(f"`{own}` is the port {name}" for own, name in roles.items())])
    ]
    if found and text:
        pictures.insert(0, gadget_picture(found.gadget, text, found.solution) if found.gadget else pictures[0])
    for picture in pictures:
        # The ports of PBS are arcs, so there is no vertex to ring.
        ends = {end for stroke in picture.strokes for end in stroke[:2]}
        fills = {name: own for name, own in picture.fills.items() if name in ends}
        yield picture._replace(fills=fills, ringed=[]) if family.problem == "pbs" else picture


def _of_rule(finding: RuleFinding) -> Iterator[Picture]:
    if finding.trial and (found := finding.trial.counterexample):
        for title, own, bound in (("The source", found.source, found.bound), ("Its image", found.image, found.needed)):
            shown = f"A {'best ' * bool(own.gadget.problem.objective)}solution is shown"
            caption = f"{title}, a {'yes' if reaches(own.cost, bound) else 'no'}-instance. "
            caption += "It has no solution." if own.solution is None else f"{shown}."
            yield gadget_picture(own.gadget, caption, own.solution)
    if tables := finding.argument and finding.argument.tables:
        for part in (own for own in (tables.shared, tables.variable, tables.constraint) if own.gadget.network.nodes):
            caption = f"The {part.title} part. What other parts see of it is ringed"
            yield gadget_picture(part.gadget, caption + "; a number is a weight" * finding.rule.is_weighted + ".")
