"""Lemmas 5 and 6: the changes to a tour, as a PBS instance."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import reductions
from certify import testing
from certify.claims.claim import Claim, Part, Plan, first_failure, implication
from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.reports.pictures import Picture, Stroke
from certify_encodings.affine import affine, spelled
from certify_encodings.linear import LinearSystem, row_of
from certify_encodings.system_cnf import SystemCnf
from certify_encodings.terms import Term, Value, all_of, any_of, ascending, equal, greatest, least, total, variables
from reductions import Reduction
from reductions.paper import mcpp_to_pbs
from reductions.paper.bundles import expand
from reductions.paper.mcpp_to_pbs import Change
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS
from reductions.problems.tours import Tour, tour_fault

_CASES = ("arc", "one-way-edge", "two-way-edge")
_LARGEST_M = 5


def _gadget(case: str, c: Any, d: Any, t: Any, s: Any, most: Any) -> list[Change]:
    """The very gadget of the reduction; the numbers may be variables."""
    numbers = {"arc": (c, t), "one-way-edge": (c, d, t), "two-way-edge": (c, d, t, s)}[case]
    changes: list[Change] = getattr(mcpp_to_pbs, f"{case.replace('-', '_')}_gadget")("u", "v", *numbers, most)
    return changes


def _examine_all_sizes(form: tuple[str, bool]) -> Outcome:
    """H passes the link t times from u to v and s times back; H' does so `on` and `back` times."""
    case, weighted = form
    most, t, s, on, back, balance, weight = variables("M t s on back B W")
    c, d = variables("c d") if weighted else (1, 1)
    s = s if case == "two-way-edge" else 0
    changes = _gadget(case, c, d, t, s, most)
    plain = [change for change in changes if change.bundle.kind == "plain"]
    pairs = [change for change in changes if change.bundle.kind != "plain"]
    given = all_of(
        ascending(1, t),
        ascending(int(case == "two-way-edge"), s),
        ascending(t + s, most),
        ascending(0, c),
        ascending(0, d),
    )

    def is_cover(on: Value, back: Value) -> Term:
        return all_of(
            *(
                ascending(0, on),
                ascending(0, back),
                ascending(1, on + back),
                equal(back, 0) if case == "arc" else all_of(),
            ),
            *(equal(on - back, t - s + balance), equal(c * (on - t) + d * (back - s), weight)),
        )

    def is_subgraph(choice: tuple[int, ...], amounts: list[Any]) -> Term:
        flows: list[Value] = [x.bundle.flow(n) for x, n in zip(pairs + plain, [*choice, *amounts])]
        weights = [x.bundle.weight_of(n) for x, n in zip(pairs, choice)] + [
            n * x.bundle.weight_of(1) for x, n in zip(plain, amounts)
        ]
        at_u = total(flow if x.bundle.tail == "u" else -flow for x, flow in zip(pairs + plain, flows))
        return all_of(
            *(ascending(0, n, x.bundle.size) for x, n in zip(plain, amounts)),
            equal(at_u, balance),
            equal(total(weights), weight),
        )

    def after(choice: tuple[int, ...], amounts: list[Any]) -> list[Value]:
        effects = [x.effect(n) for x, n in zip(pairs, choice)] + [
            (n * x.on, n * x.back) for x, n in zip(plain, amounts)
        ]
        return [total([start, *(effect[side] for effect in effects)]) for side, start in enumerate((t, s))]

    def greedy(choice: tuple[int, ...]) -> list[Any]:
        now = after(choice, [])
        wanted = (x.on * (on - now[0]) + x.back * (back - now[1]) for x in plain)
        return [greatest(0, least(x.bundle.size, amount)) for x, amount in zip(plain, wanted)]

    name, failures = f"lemma-5-{case}{'-weighted' * weighted}", []
    choices = list(product(*(x.bundle.amounts(1) for x in pairs)))
    amounts = [Term(f"taken_{i}") for i in range(len(plain))]
    for i, choice in enumerate(choices):
        failures.append(
            implication(
                f"{name}-to-cover-{i}", all_of(given, is_subgraph(choice, amounts)), is_cover(*after(choice, amounts))
            )
        )
    # Amounts with the right effect on the passes have the right B and W, as the formulas above show.
    reaches = (
        all_of(
            *(ascending(0, n, x.bundle.size) for x, n in zip(plain, greedy(choice))),
            *map(equal, after(choice, greedy(choice)), (on, back)),
        )
        for choice in choices
    )
    failures.append(
        implication(
            f"{name}-to-subgraph", all_of(given, is_cover(on, back), ascending(on + back, most)), any_of(*reaches)
        )
    )
    return Outcome(failure=first_failure(*failures))


def _small_gadgets() -> Iterator[tuple[str, int, int, int]]:
    for case, most in product(_CASES, range(1, _LARGEST_M + 1)):
        backs = range(1, most) if case == "two-way-edge" else [0]
        yield from ((case, most, t, s) for s in backs for t in range(1, most - s + 1))


def _examine_small(gadget: tuple[str, int, int, int]) -> Outcome:
    case, most, t, s = gadget
    problem = expand([change.bundle for change in _gadget(case, 1, 1, t, s, most)])[0]
    covers = product(range(most + 1), range(1 if case == "arc" else most + 1))
    expected, tags = {(on - back - t + s, on + back - t - s) for on, back in covers if on + back}, set()
    count = len(problem.arcs)
    rules = [row_of([(a, 1), (b, -1)], 0, is_equation=True) for a, b in problem.double_arcs]
    rules += [row_of([(a, -1), (b, -1)], -1) for a, b in problem.forbidden_pairs]
    flows, weights = [1 if arc.tail == "u" else -1 for arc in problem.arcs], [arc.weight for arc in problem.arcs]
    spans = [range(sum(x for x in xs if x < 0), sum(x for x in xs if x > 0) + 1) for xs in (flows, weights)]
    for balance, weight in sorted(expected.union(product(*spans))):
        if t + s + weight <= most:
            rows = [
                row_of(enumerate(xs), value, is_equation=True) for xs, value in ((flows, balance), (weights, weight))
            ]
            found = (
                ask().model(SystemCnf(LinearSystem([""] * count, [1] * count, [0] * count, rules + rows)).cnf)
                is not None
            )
            if found != ((balance, weight) in expected):
                exists = "a subgraph but no cover" if found else "a cover but no subgraph"
                return Outcome(
                    failure=f"{case} with M = {most}, t = {t}, s = {s}: B = {balance}, W = {weight} has {exists}"
                )
            tags.add("yes" if found else "no")
    return Outcome(sorted(tags))


def _pictures() -> list[Picture]:
    t, most = variables("t M")
    pictures = []
    for case, caption in zip(
        _CASES, ("an arc passed t times", "an edge passed t times from u to v", "an edge passed once each way")
    ):
        strokes = []
        for bundle, *_ in _gadget(case, 1, 1, 1 if case == "two-way-edge" else t, 1, most):
            ends, size = (str(bundle.tail), str(bundle.head)), spelled(affine(bundle.size))
            if bundle.kind != "plain":
                strokes.append(Stroke(*ends, label=f"{bundle.kind}, weight {bundle.weight}", style="other"))
                strokes += [strokes[-1]._replace(tail=ends[1], head=ends[0])] * (bundle.kind == "forbidden")
            elif size != "0":
                strokes.append(Stroke(*ends, label=f"{size} of weight {bundle.weight}"))
        pictures.append(Picture(f"The change gadget for {caption}.", strokes, ["u", "v"], {"u": (0, 0), "v": (3, 0)}))
    return pictures


def graphs_with_tours(links: int, most: int, costs: tuple[int, ...]) -> Iterator[tuple[MixedGraph, Tour]]:
    for graph in testing.mixed_graphs(4, links, costs=costs, up_to_isomorphism=True):
        passes = [(on, back) for on in range(most + 1) for back in range(most + 1 - on) if on + back]
        choices = ([pair for pair in passes if not pair[1] or link.back_cost is not None] for link in graph.links)
        yield from ((graph, list(tour)) for tour in product(*choices) if tour_fault(graph, tour) is None)


def _improvements(question: tuple[MixedGraph, Tour]) -> Reduction[PBS]:
    return reductions.mcpp_to_pbs(*question)


def lemma_6_test() -> testing.ReductionTest:
    return testing.ReductionTest(_improvements, source=testing.cheaper_tour, target=testing.pbs)


def _lemma_6_parts(thorough: bool) -> list[Part]:
    scope = (
        "all loopless mixed multigraphs with up to 4 vertices and {} links of cost {}, up to isomorphism, with "
        "all tours that pass no link more than 3 times"
    )
    forms = ((3 + thorough, (1,), "1"), (2 + thorough, (0, 1, 2), "0, 1 or 2"))
    return [
        Part(
            f"tours-4-{links}-costs-to-{max(costs)}",
            scope.format(links, text),
            partial(graphs_with_tours, links, 3, costs),
            lemma_6_test().examine,
            ["yes", "no"],
        )
        for links, costs, text in forms
    ]


def _lemma_5_parts(_: bool) -> list[Part]:
    return [
        Part(
            "gadgets-to-5",
            f"unit weights, M up to {_LARGEST_M}, all t, B and W",
            _small_gadgets,
            _examine_small,
            ["yes", "no"],
        ),
        Part(
            "all-sizes-smt",
            "all M, t, B and W, with unit weights and with all costs",
            partial(product, _CASES, (False, True)),
            _examine_all_sizes,
        ),
    ]


LEMMA_5 = Claim(
    "lemma-5",
    "In each of the three cases, a cover of the link with at most M passes that changes the imbalance at u by B and "
    "the weight by W gives a subgraph of the change gadget, respecting its pairs, with that imbalance and weight; "
    "and every such subgraph gives such a cover, though perhaps with more passes. With unit weights the two are "
    "therefore equivalent whenever the new weight is at most M. Both directions hold with any costs.",
    [Plan(_lemma_5_parts, all_sizes=True)],
    pictures=_pictures,
)
LEMMA_6 = Claim(
    "lemma-6",
    "A graph has a tour cheaper than a given one exactly if the union of the change gadgets has a properly "
    "balanced subgraph of negative weight.",
    [Plan(_lemma_6_parts)],
)
