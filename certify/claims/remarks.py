"""What the paper says in passing of the widths and sizes of its own gadgets."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, count, pairwise, product

import reductions
from certify.claims.claim import Claim, Part, Plan
from certify.claims.hardness import of_theorem_form
from certify.claims.pbs_gadgets import LARGEST, built
from certify.evidence.oracle import ask
from certify.evidence.outcome import Outcome
from certify.reports.pictures import Picture, Stroke, arc_strokes, edge_strokes
from reductions.paper import mcpp_gadgets
from reductions.paper.pbs_to_mcpp import place
from reductions.problems.graphs import Graph, underlying
from reductions.problems.pbs import PBS
from reductions.values import Vertex


def _expanded(name: str, length: int) -> list[tuple[Vertex, Vertex]]:
    paths = place(mcpp_gadgets.GADGETS[name], "u", "v", length, count()).paths
    return [step for _, path in paths for step in pairwise(path)]


def _has_parallels(problem: PBS) -> bool:
    return len(underlying(problem).edges) < len(problem.arcs) - len(problem.double_arcs)


def _without_parallels(vertices: int, links: int) -> Iterator[PBS]:
    return (problem for problem in of_theorem_form(vertices, links) if not _has_parallels(problem))


def _examine_own_gadgets(unit: bool, problem: PBS) -> Outcome:
    """The image is no wider than the problem plus the widest gadget that it uses."""
    reduction = reductions.pbs_to_mcpp(problem, unit=unit)
    used = ["negative-arc"]
    if problem.double_arcs:
        used.append("double-arc")
    if len(problem.arcs) > 2 * len(problem.double_arcs) + 1:
        used.append("zero-arc")
    length = (reduction.bound or 1) if unit else 1
    added = max(ask().pathwidth(Graph(_expanded(name, length))) for name in used)
    own = ask().pathwidth(underlying(problem))
    return _compare_image(problem, underlying(reduction.image), own, own + added, f"{own} + {added}")


def _examine_closing_bound(problem: PBS) -> Outcome:
    own = ask().pathwidth(underlying(problem))
    image = underlying(reductions.pbs_to_mcpp(problem, unit=True).image)
    return _compare_image(problem, image, own, max(own, 4), f"max({own}, 4)")


def _compare_image(problem: PBS, image: Graph, own: int, limit: int, spelled: str) -> Outcome:
    if (width := ask().pathwidth(image)) <= limit:
        return Outcome(["compared"], peaks={"pw(G) - pw(D)": width - own})
    text = (
        f"D has {'several arcs between two vertices and ' * _has_parallels(problem)}pathwidth {own}, and its "
        f"image G, with {len(image.vertices)} vertices, has pathwidth {width} > {spelled}"
    )
    marked = [str(v) for v in problem.vertices]
    unnamed = {str(v): "" for v in image.vertices if v not in problem.vertices}
    strokes = [stroke._replace(label=stroke.label.replace("double", "")) for stroke in arc_strokes(problem)]
    before = Picture(f"The instance D, of pathwidth {own}. Unmarked arcs have weight 0.", strokes, marked)
    caption = f"Its image G, without directions: pathwidth {width} > {spelled}."
    after = Picture(caption, edge_strokes(image.edges), marked, labels=unnamed)
    return Outcome(failure=text, pictures=[before, after])


def _complete_graphs() -> Iterator[PBS]:
    """One arc is the negative one, and all others are double."""
    for n in range(2, 6):
        first, *rest = combinations(range(1, n + 1), 2)
        arcs, double_arcs = [(*first, -1)], []
        for u, v in rest:
            double_arcs.append((len(arcs), len(arcs) + 1))
            arcs += [(u, v, 0)] * 2
        yield PBS(arcs, double_arcs)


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


def _lemma_8_paper_gadgets_parts(thorough: bool) -> list[Part]:
    return [
        Part(
            f"{kind}-4-{links}",
            f"all loopless instances of Theorem 3's form with up to 4 vertices and {links} single or double "
            f"arcs, up to isomorphism, {text}",
            partial(cases, 4, links),
            partial(_examine_own_gadgets, unit),
            ["compared"],
        )
        for kind, cases, unit, links, text in (
            ("heavy", of_theorem_form, False, 4 + thorough, "with heavy links"),
            (
                "unit-simple",
                _without_parallels,
                True,
                4,
                "expanded to unit weights, with one such arc at most between two vertices",
            ),
            ("unit", of_theorem_form, True, 3, "expanded to unit weights"),
        )
    ]


def _remark_pbs_gadget_widths_parts(_: bool) -> list[Part]:
    return [
        Part(
            "sizes-to-32-and-8",
            f"Duplication and Choice up to size {LARGEST}, Checksum up to 8 and 8",
            _pbs_gadget_sizes,
            _examine_pbs_gadget,
            ["as stated"],
        )
    ]


def _remark_mcpp_gadget_widths_parts(_: bool) -> list[Part]:
    return [
        Part(
            "m-3-to-12",
            "the three gadgets, expanded, for M from 3 to 12",
            _EXPANSIONS,
            _examine_mcpp_gadget,
            ["compared"],
        )
    ]


def _remark_gadget_size_parts(_: bool) -> list[Part]:
    return [Part("m-3-to-12", "the three gadgets, for M from 3 to 12", _EXPANSIONS, partial(_examine_size, 0))]


def _remark_gadget_size_corrected_parts(_: bool) -> list[Part]:
    return [
        Part("m-3-to-12", "the three gadgets, for M from 3 to 12", _EXPANSIONS, partial(_examine_size, 3), ["compared"])
    ]


def _remark_closing_bound_parts(_: bool) -> list[Part]:
    return [
        Part(
            "complete-2-to-5",
            "complete graphs on 2 to 5 vertices, with one negative arc and all others double",
            _complete_graphs,
            _examine_closing_bound,
        )
    ]


LEMMA_8_OWN_GADGETS = Claim(
    "lemma-8-paper-gadgets",
    "The bound of Lemma 8, as worded, holds when the gadgets are the paper's own three.",
    [Plan(_lemma_8_paper_gadgets_parts)],
    if_refuted="Theorem 3 uses the weaker bound pw(D) + 5, which is checked on its own.",
)
REMARKS = [
    Claim(
        "remark-pbs-gadget-widths",
        "The Duplication, Choice and Checksum gadgets have pathwidth 2, 3 and 3. These are read as upper bounds "
        "for the smallest Choice and the smallest Checksum, which are cycles.",
        [Plan(_remark_pbs_gadget_widths_parts)],
    ),
    Claim(
        "remark-mcpp-gadget-widths",
        "Each gadget of Section 3 has pathwidth at most 5.",
        [Plan(_remark_mcpp_gadget_widths_parts)],
    ),
    Claim(
        "remark-gadget-size",
        "Each gadget of Section 3, expanded, has at most 5M arcs.",
        [Plan(_remark_gadget_size_parts)],
        if_refuted="5M + 3 is right (remark-gadget-size-corrected), so the construction stays quadratic.",
    ),
    Claim(
        "remark-gadget-size-corrected",
        "Each gadget of Section 3, expanded, has at most 5M + 3 links.",
        [Plan(_remark_gadget_size_corrected_parts)],
    ),
    Claim(
        "remark-closing-bound",
        "The image of D in Theorem 3 has pathwidth at most max(pw(D), 4), as the last paragraph of its proof says.",
        [Plan(_remark_closing_bound_parts)],
        if_refuted="The bound pw(D) + 5, which the same proof derives just above, is the one to use, "
        "and is enough for the theorem.",
    ),
]
