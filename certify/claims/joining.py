"""Lemma 1: as worded, as corrected, and as the paper uses it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, permutations, product

from certify.claims.claim import Claim, Part, Plan
from certify.claims.hardness import clique_parts
from certify.evidence.outcome import Outcome
from certify.reports.pictures import Picture, arc_strokes
from certify.testing import pbs_instances
from reductions.paper import joining
from reductions.paper.clique_to_pbs import circuit_of
from reductions.problems.graphs import MulticoloredGraph
from reductions.problems.pbs import PBS, Pair

Joins = tuple[PBS, PBS, Sequence[Pair]]


def _joinable(problem: PBS) -> list[int]:
    """The arcs in no pair whose ends have one arc in and one arc out."""
    out, into = (Counter(arc[end] for arc in problem.arcs) for end in (0, 1))
    paired = set(chain(*problem.double_arcs, *problem.forbidden_pairs))
    return [i for i, arc in enumerate(problem.arcs) if i not in paired and all(out[v] == into[v] == 1 for v in arc[:2])]


def _apart(problem: PBS, arcs: Sequence[int]) -> bool:
    return len({v for i in arcs for v in problem.arcs[i][:2]}) == 2 * len(arcs)


def _subsets(count: int) -> Iterator[tuple[int, ...]]:
    return (subset for size in range(count + 1) for subset in combinations(range(count), size))


def _examine(case: Joins) -> Outcome:
    first, second, pairs = case
    if not all(a in _joinable(first) and b in _joinable(second) for a, b in pairs):
        return Outcome(unknown="the case does not meet the lemma's hypothesis")
    whole, offset = joining.join(first, second, pairs), len(first.arcs)
    halves = ([(s, part.fault(s) is None) for s in _subsets(len(part.arcs))] for part in (first, second))
    tags: list[str] = []
    for (left, left_ok), (right, right_ok) in product(*halves):
        arcs = [*left, *(offset + arc for arc in right)]
        expected = left_ok and right_ok and all((a in left) == (b in right) for a, b in pairs)
        if (whole.broken_pair(arcs) is None and not whole.imbalance(arcs)) != expected:
            named = [
                f"{part.arcs[i].tail} > {part.arcs[i].head}"
                for part, own in ((first, left), (second, right))
                for i in own
            ]
            where = (
                "in its own graphs, but not in the joined one"
                if expected
                else "in the joined graph, but not in its own"
            )
            text = f"the subgraph {{{', '.join(named)}}} is properly balanced {where}"
            return Outcome(failure=text, pictures=_drawn(case, whole, left, right))
        tags += ["joined arcs taken"] * (expected and pairs[0][0] in left and not tags)
    return Outcome(tags)


def _drawn(case: Joins, whole: PBS, left: Sequence[int], right: Sequence[int]) -> list[Picture]:
    first, second, pairs = case
    offset, pictures = len(first.arcs), []
    merged: dict[str, list[str]] = {}
    for side, (part, taken) in enumerate(((first, left), (second, right))):
        strokes = arc_strokes(part, taken, {pair[side]: f"join {i}" for i, pair in enumerate(pairs, 1)})
        strokes = [s if s.style == "taken" else s._replace(style="other" if s.label else "plain") for s in strokes]
        notes = {str(v): f"{amount:+}" for v, amount in part.imbalance(taken).items()}
        remark = " The red subgraph is not balanced here." if notes else ""
        pictures.append(
            Picture(
                f"The {('first', 'second')[side]} graph, with the arcs to join in blue.{remark}", strokes, notes=notes
            )
        )
        for own, joined in zip(part.arcs, whole.arcs[side * offset :]):
            for end in (0, 1):
                merged.setdefault(str(joined[end]), []).append(str(own[end]))
    arcs = [*left, *(offset + arc for arc in right)]
    verdict = "is not" if whole.fault(arcs) else "is"
    labels = {v: "=".join(dict.fromkeys(names)) for v, names in merged.items()}
    return [
        *pictures,
        Picture(
            f"The joined graph. The same red subgraph {verdict} properly balanced here.",
            arc_strokes(whole, arcs),
            labels=labels,
        ),
    ]


def _cycle(names: str) -> PBS:
    return PBS([(u, v, 0) for u, v in zip(names, names[1:] + names[0])])


def _corrected_cases(most_links: int) -> Iterator[Joins]:
    small = pbs_instances(4, most_links, weights=[0], forbidden_weights=[0], up_to_isomorphism=True)
    graphs = [graph for graph in small if _joinable(graph) and len(graph.arcs) <= most_links]
    for (i, first), t in product(enumerate(graphs), (1, 2)):
        for second in graphs[i:]:
            for a, b in product(combinations(_joinable(first), t), permutations(_joinable(second), t)):
                if _apart(first, a) and _apart(second, b):
                    yield first, second, list(zip(a, b))


def _examine_uses(graph: MulticoloredGraph) -> Outcome:
    """Ports that share no vertex stay joinable while other ports are joined, so each use meets the condition."""
    circuit = circuit_of(graph)
    joined, ports = Counter(chain(*circuit.joins)), set[int]()
    for part in circuit.parts.values():
        own = [arc for arcs in part.gadget.ports.values() for arc in arcs]
        if not (_apart(part.gadget.problem, own) and set(own) <= set(_joinable(part.gadget.problem))):
            return Outcome(failure=f"the ports of {part.origin} share a vertex, or have a wrong degree")
        ports.update(part.first_arc + arc for arc in own)
    wrong = [arc for arc, times in joined.items() if times > 1 or arc not in ports]
    return Outcome(["joins"] if joined else [], f"arc {wrong[0]} is joined twice, or is no port" if wrong else None)


_LEMMA = (
    "Join arcs of two graphs, where the ends of each of these arcs have one arc in and one out{}. A subgraph of "
    "the result is properly balanced exactly if it takes both arcs of each join or neither, and is properly "
    "balanced within each of the two graphs."
)


def _lemma_1_parts(_: bool) -> list[Part]:
    return [
        Part(
            "triangle-and-square",
            "a directed triangle, with two adjacent arcs joined to opposite arcs of a directed 4-cycle",
            lambda: [(_cycle("abc"), _cycle("pqrs"), [(0, 0), (1, 2)])],
            _examine,
        )
    ]


def _lemma_1_corrected_parts(thorough: bool) -> list[Part]:
    return [
        Part(
            f"pairs-4-{5 if thorough else 4}",
            f"all pairs of loopless graphs with up to 4 vertices and {5 if thorough else 4} arcs, up to "
            "isomorphism, with one or two joins; all subgraphs",
            lambda: _corrected_cases(5 if thorough else 4),
            _examine,
            ["joined arcs taken"],
        )
    ]


def _lemma_1_uses_parts(thorough: bool) -> list[Part]:
    return clique_parts(thorough, _examine_uses, ["joins"])


LEMMA_1 = Claim(
    "lemma-1",
    _LEMMA.format(""),
    [Plan(_lemma_1_parts)],
    if_refuted="The lemma needs the joined arcs to share no vertex (lemma-1-corrected). "
    "Theorem 2 joins only such arcs (lemma-1-uses).",
)
LEMMA_1_CORRECTED = Claim(
    "lemma-1-corrected",
    _LEMMA.format(", and no two of these arcs share a vertex"),
    [Plan(_lemma_1_corrected_parts)],
)
LEMMA_1_USES = Claim(
    "lemma-1-uses",
    "The joins in the proof of Theorem 2 meet the condition of the corrected Lemma 1.",
    [Plan(_lemma_1_uses_parts)],
)
