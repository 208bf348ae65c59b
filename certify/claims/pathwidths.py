"""Lemmas 7 and 8, and the remarks on widths and sizes. Every width is exact, and certified from both sides."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, count, pairwise, permutations, product

import reductions
from certify import testing
from certify.claims.claim import Claim, Part
from certify.claims.hardness import of_theorem_form
from certify.claims.pbs_gadgets import LARGEST, built
from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.reports.pictures import Picture, Stroke, arc_strokes, edge_strokes
from reductions import mcpp_gadgets
from reductions.graphs import Graph, reach, underlying
from reductions.joining import Assembly
from reductions.pbs import PBS
from reductions.pbs_to_mcpp import place
from reductions.values import Vertex

Replacement = tuple[PBS, Sequence[Graph]]
"""A graph, and a gadget for each of its arcs, whose vertices 0 and 1 take the place of the arc's ends."""


def _digraphs(vertices: int, arcs: int) -> Iterator[PBS]:
    return testing.pbs_instances(
        vertices, arcs, weights=[0], double_weights=(), forbidden_weights=(), up_to_isomorphism=True
    )


def _two_terminal_graphs(most: int) -> list[Graph]:
    """Connected graphs with the terminals 0 and 1, up to isomorphisms that fix these."""
    found = []
    for graph in testing.graphs(most, min_vertices=2):
        everything = (1 << len(graph.vertices)) - 1
        images = ((0, 1, *rest) for rest in permutations(range(2, len(graph.vertices))))
        edges = graph.numbered_edges()
        is_least = all(sorted((min(to[u], to[v]), max(to[u], to[v])) for u, v in edges) >= edges for to in images)
        if is_least and reach(graph.neighbour_masks(), 1, everything) == everything:
            found.append(graph)
    return found


def _joined_cases(most: int) -> Iterator[tuple[PBS, tuple[int, ...], Graph]]:
    gadgets = [graph for graph in _two_terminal_graphs(most) if 1 in graph.neighbours[0]]
    for host, gadget in product(_digraphs(4, 3), gadgets):
        yield from ((host, arcs, gadget) for size in (1, 2, 3) for arcs in combinations(range(len(host.arcs)), size))


def _examine_joins(case: tuple[PBS, tuple[int, ...], Graph]) -> Outcome:
    host, arcs, gadget = case
    assembly = Assembly()
    assembly.add(host)
    for arc in arcs:
        assembly.join(arc, assembly.add(PBS([(*edge, 0) for edge in gadget.edges]))[0])
    whole, own, added = (ask().pathwidth(graph) for graph in (underlying(assembly.result()), underlying(host), gadget))
    failure = f"the joined graph has pathwidth {whole} > {own} + {added} + 1" if whole > own + added + 1 else None
    return Outcome(["wider"] if whole > max(own, added) else [], failure)


def _replaced(host: PBS, gadgets: Sequence[Graph]) -> list[list[tuple[Vertex, Vertex]]]:
    """The edges of each gadget in its place."""
    names = [
        {0: arc.tail, 1: arc.head} | {v: f"{i}.{v}" for v in g.vertices if v not in (0, 1)}
        for i, (arc, g) in enumerate(zip(host.arcs, gadgets))
    ]
    return [[(name[u], name[v]) for u, v in gadget.edges] for name, gadget in zip(names, gadgets)]


def _examine_replacement(slack: int, case: Replacement) -> Outcome:
    host, gadgets = case
    parts = _replaced(host, gadgets)
    whole = Graph([edge for edges in parts for edge in edges])
    width, own = ask().pathwidth(whole), ask().pathwidth(underlying(host))
    distinct = list({gadget.fingerprint(): gadget for gadget in gadgets}.values())
    added = max(map(ask().pathwidth, distinct))
    if width <= own + added + slack:
        return Outcome(["tight"] if width == own + added + slack else [])
    text = (
        f"a graph of pathwidth {own}, with gadgets of pathwidth {added}, gives {len(whole.vertices)} vertices "
        f"and pathwidth {width} > {own} + {added}" + f" + {slack}" * slack
    )
    styles, places = ["taken", "other"], _places(host, whole)
    marked, unnamed = [str(v) for v in host.vertices], {str(v): "" for v in whole.vertices if v not in host.vertices}
    pictures = [
        Picture(
            f"The graph H, of pathwidth {own}.",
            arc_strokes(host),
            marked,
            {v: p for v, p in places.items() if v in marked},
        )
    ]
    for gadget, style in zip(distinct, styles):
        labels = {str(v): "" for v in gadget.vertices} | {"0": "u", "1": "v"}
        pictures.append(
            Picture(
                f"A gadget for an arc from u to v, of pathwidth at most {added}.",
                edge_strokes(gadget.edges, style),
                ["0", "1"],
                labels=labels,
            )
        )
    kinds = [gadget.fingerprint() for gadget in distinct]
    strokes = [
        s
        for gadget, edges in zip(gadgets, parts)
        for s in edge_strokes(edges, styles[kinds.index(gadget.fingerprint()) % 2])
    ]
    return Outcome(
        failure=text,
        pictures=[
            *pictures,
            Picture(f"With each arc replaced, the pathwidth is {width}.", strokes, marked, places, unnamed),
        ],
    )


def _places(host: PBS, whole: Graph) -> dict[str, tuple[float, float]]:
    """For a complete bipartite host with two hubs: the other vertices in a row between them, legs in rows."""
    hubs, middle = ({arc[end] for arc in host.arcs} for end in (0, 1))
    if len(hubs) != 2 or hubs & middle or len(host.arcs) != 2 * len(middle):
        return {}
    places = {str(hub): (1.6 * (len(middle) - 1) / 2, y) for hub, y in zip(sorted(hubs, key=str), (2.2, -2.2))}
    for i, centre in enumerate(sorted(middle, key=str)):
        places[str(centre)] = 1.6 * i, 0
        for j, knee in enumerate(v for v in whole.neighbours[centre] if v not in hubs):
            for step, vertex in enumerate([knee, *(v for v in whole.neighbours[knee] if v != centre)], 1):
                places[str(vertex)] = (
                    1.6 * i + (0.33 * step + 0.1) * (1 if 2 * i >= len(middle) - 1 else -1),
                    0.11 * (1 - j) * (step + 0.5),
                )
    return places if len(places) == len(whole.vertices) else {}


def _theta() -> list[Replacement]:
    return [(PBS([("a", "b", 0)] * 3), [Graph(pairwise([0, 2, 3, 1]))] * 3)]


def _spiders() -> list[Replacement]:
    one_leg = [(0, 1), (1, 2), (2, 3)]
    host = PBS([(hub, i, 0) for hub in "ab" for i in range(1, 6)])
    return [(host, [Graph([*one_leg, (1, 4), (4, 5)])] * 5 + [Graph(one_leg)] * 5)]


def _replacement_cases(most: int) -> Iterator[Replacement]:
    yield from (*_theta(), *_spiders())
    yield from (
        (host, [gadget] * len(host.arcs)) for host, gadget in product(_digraphs(4, 3), _two_terminal_graphs(most))
    )


def _expanded(name: str, length: int) -> list[tuple[Vertex, Vertex]]:
    paths = place(mcpp_gadgets.GADGETS[name], "u", "v", length, count()).paths
    return [step for _, path in paths for step in pairwise(path)]


def _has_parallels(problem: PBS) -> bool:
    return len(underlying(problem).edges) < len(problem.arcs) - len(problem.double_arcs)


def _without_parallels(vertices: int, links: int) -> Iterator[PBS]:
    return (problem for problem in of_theorem_form(vertices, links) if not _has_parallels(problem))


def _examine_own_gadgets(unit: bool, problem: PBS) -> Outcome:
    reduction = reductions.pbs_to_mcpp(problem, unit=unit)
    used = [
        "negative-arc",
        *["double-arc"] * bool(problem.double_arcs),
        *["zero-arc"] * (len(problem.arcs) > 2 * len(problem.double_arcs) + 1),
    ]
    added = max(ask().pathwidth(Graph(_expanded(name, reduction.bound or 1 if unit else 1))) for name in used)
    own = ask().pathwidth(underlying(problem))
    return _compare_image(problem, underlying(reduction.image), own, own + added, f"{own} + {added}")


def _examine_closing_bound(problem: PBS) -> Outcome:
    own = ask().pathwidth(underlying(problem))
    return _compare_image(
        problem, underlying(reductions.pbs_to_mcpp(problem, unit=True).image), own, max(own, 4), f"max({own}, 4)"
    )


def _compare_image(problem: PBS, image: Graph, own: int, limit: int, spelled: str) -> Outcome:
    if (width := ask().pathwidth(image)) <= limit:
        return Outcome(["compared"], peaks={"pw(G) - pw(D)": width - own})
    text = (
        f"D has {'several arcs between two vertices and ' * _has_parallels(problem)}pathwidth {own}, and its "
        f"image G, with {len(image.vertices)} vertices, has pathwidth {width} > {spelled}"
    )
    marked, unnamed = (
        [str(v) for v in problem.vertices],
        {str(v): "" for v in image.vertices if v not in problem.vertices},
    )
    strokes = [stroke._replace(label=stroke.label.replace("double", "")) for stroke in arc_strokes(problem)]
    pictures = [Picture(f"The instance D, of pathwidth {own}. Unmarked arcs have weight 0.", strokes, marked)]
    return Outcome(
        failure=text,
        pictures=[
            *pictures,
            Picture(
                f"Its image G, without directions: pathwidth {width} > {spelled}.",
                edge_strokes(image.edges),
                marked,
                labels=unnamed,
            ),
        ],
    )


def _complete_graphs() -> Iterator[PBS]:
    """One arc is the negative one, and all others are double."""
    for n in range(2, 6):
        first, *rest = combinations(range(1, n + 1), 2)
        yield PBS(
            [(*first, -1), *((*pair, 0) for pair in rest for _ in range(2))],
            [(i, i + 1) for i in range(1, 2 * len(rest), 2)],
        )


def _pbs_gadget_sizes() -> Iterator[tuple[object, ...]]:
    yield from product(("duplication", "choice"), range(1, LARGEST + 1))
    yield from product(["checksum"], range(1, 9), range(1, 9))


def _examine_pbs_gadget(case: tuple[str, int] | tuple[str, int, int]) -> Outcome:
    gadget = built(*case)
    width, stated = ask().pathwidth(underlying(gadget.problem)), 2 if case[0] == "duplication" else 3
    is_cycle = case[0] != "duplication" and sum(map(len, gadget.ports.values())) == 2
    failure = f"{case} has pathwidth {width}" if width > stated or (width < stated and not is_cycle) else None
    return Outcome(["as stated" if width == stated else "narrower"], failure)


def _examine_mcpp_gadget(case: tuple[str, int]) -> Outcome:
    width = ask().pathwidth(Graph(_expanded(*case)))
    return Outcome(
        ["compared"],
        f"the {case[0]} gadget with M = {case[1]} has pathwidth {width}" if width > 5 else None,
        peaks={f"pathwidth of the {case[0]} gadget": width},
    )


def _examine_size(slack: int, case: tuple[str, int]) -> Outcome:
    name, length = case
    if len(steps := _expanded(name, length)) <= 5 * length + slack:
        return Outcome(["compared"])
    text = (
        f"with M = {length} the {name} gadget has {len(steps)} arcs, more than 5M{f' + {slack}' * bool(slack)} = "
        f"{5 * length + slack}"
    )
    corners = {v for step in steps for v in step if sum(v in other for other in steps) > 2}
    strokes = [Stroke(str(u), str(v), style="taken" if {u, v} <= corners else "plain") for u, v in steps]
    labels = {str(v): "" for step in steps for v in step if v not in ("u", "v")}
    return Outcome(
        failure=text,
        pictures=[Picture(f"Heavy paths in grey, standard arcs in red: {text}.", strokes, ["u", "v"], labels=labels)],
    )


_EXPANSIONS = partial(product, mcpp_gadgets.GADGETS, range(3, 13))
_LEMMA_8 = (
    "Replacing each arc or double arc of H with a gadget gives a pathwidth of at most pw(H) plus the greatest "
    "pathwidth of a gadget"
)
LEMMA_7 = Claim(
    "lemma-7",
    "Joining further graphs to distinct arcs of D' gives a pathwidth of at most pw(D') plus their greatest "
    "pathwidth plus 1.",
    lambda more: [
        Part(
            "all loopless D' with up to 4 vertices and 3 arcs, with copies of any one connected graph of up "
            f"to {4 + more} vertices on any of its arcs",
            partial(_joined_cases, 4 + more),
            _examine_joins,
            ["wider"],
        )
    ],
)
LEMMA_8 = Claim(
    "lemma-8",
    f"{_LEMMA_8}.",
    lambda _: [
        Part("three parallel arcs, each replaced with a path of three links", _theta, partial(_examine_replacement, 0)),
        Part(
            "the simple graph K(2,5), with three legs hung on each of its five vertices",
            _spiders,
            partial(_examine_replacement, 0),
        ),
    ],
    if_refuted="The bound holds with 1 added (lemma-8-corrected). Theorem 3 needs only some constant, "
    "and its bound pw(D) + 5 is checked on its own.",
)
LEMMA_8_CORRECTED = Claim(
    "lemma-8-corrected",
    f"{_LEMMA_8}, plus 1.",
    lambda more: [
        Part(
            "both counterexamples to Lemma 8, and all loopless H with up to 4 vertices and 3 arcs with any "
            f"one connected gadget of up to {4 + more} vertices",
            partial(_replacement_cases, 4 + more),
            partial(_examine_replacement, 1),
            ["tight"],
        )
    ],
)
LEMMA_8_OWN_GADGETS = Claim(
    "lemma-8-paper-gadgets",
    "The bound of Lemma 8, as worded, holds when the gadgets are the paper's own three.",
    lambda more: [
        Part(
            f"all loopless instances of Theorem 3's form with up to 4 vertices and {links} single or double "
            f"arcs, up to isomorphism, {text}",
            partial(cases, 4, links),
            partial(_examine_own_gadgets, unit),
            ["compared"],
        )
        for cases, unit, links, text in (
            (of_theorem_form, False, 4 + more, "with heavy links"),
            (_without_parallels, True, 4, "expanded to unit weights, with one such arc at most between two vertices"),
            (of_theorem_form, True, 3, "expanded to unit weights"),
        )
    ],
    if_refuted="Theorem 3 uses the weaker bound pw(D) + 5, which is checked on its own.",
)
REMARKS = [
    Claim(
        "remark-pbs-gadget-widths",
        "The Duplication, Choice and Checksum gadgets have pathwidth 2, 3 and 3. These are read as upper bounds "
        "for the smallest Choice and the smallest Checksum, which are cycles.",
        lambda _: [
            Part(
                f"Duplication and Choice up to size {LARGEST}, Checksum up to 8 and 8",
                _pbs_gadget_sizes,
                _examine_pbs_gadget,
                ["as stated"],
            )
        ],
    ),
    Claim(
        "remark-mcpp-gadget-widths",
        "Each gadget of Section 3 has pathwidth at most 5.",
        lambda _: [
            Part("the three gadgets, expanded, for M from 3 to 12", _EXPANSIONS, _examine_mcpp_gadget, ["compared"])
        ],
    ),
    Claim(
        "remark-gadget-size",
        "Each gadget of Section 3, expanded, has at most 5M arcs.",
        lambda _: [Part("the three gadgets, for M from 3 to 12", _EXPANSIONS, partial(_examine_size, 0))],
        if_refuted="5M + 3 is right (remark-gadget-size-corrected), so the construction stays quadratic.",
    ),
    Claim(
        "remark-gadget-size-corrected",
        "Each gadget of Section 3, expanded, has at most 5M + 3 links.",
        lambda _: [Part("the three gadgets, for M from 3 to 12", _EXPANSIONS, partial(_examine_size, 3), ["compared"])],
    ),
    Claim(
        "remark-closing-bound",
        "The image of D in Theorem 3 has pathwidth at most max(pw(D), 4), as the last paragraph of its proof says.",
        lambda _: [
            Part(
                "complete graphs on 2 to 5 vertices, with one negative arc and all others double",
                _complete_graphs,
                _examine_closing_bound,
            )
        ],
        if_refuted="The bound pw(D) + 5, which the same proof derives just above, is the one to use, "
        "and is enough for the theorem.",
    ),
]
