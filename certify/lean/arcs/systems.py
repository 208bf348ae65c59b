"""The linear systems of `Certify.Arcs`. Proofs name rows by their place, so the order here must be the library's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from certify.statements.arc_gadgets import PbsGadget
from certify_encodings.cover_system import Covers
from reductions.expressions.affine import Affine, Direction, Ranges

State = Sequence[int]


class Form(NamedTuple):
    """As a row it says that its value is at least 0. `terms` has the coefficient of each variable."""

    constant: int
    terms: Mapping[int, int]

    def affine(self, factor: int, summand: int) -> "Form":
        return Form(factor * self.constant + summand, {j: factor * c for j, c in self.terms.items()})

    def equals(self, value: int) -> list["Form"]:
        return [self.affine(1, -value), self.affine(-1, value)]


class System(NamedTuple):
    """`covers` is set for a postman gadget."""

    rows: list[Form]
    state: list[Form]
    prices: Sequence[Affine]
    covers: Covers | None = None

    def rows_at(self, state: State) -> list[Form]:
        return [row for form, value in zip(self.state, state) for row in form.equals(value)] + self.rows

    def margin(self, claimed: Affine, at: Direction) -> Form:
        """The cost, less what is claimed."""
        return Form(-at.of(claimed), {j: c for j, price in enumerate(self.prices) if (c := at.of(price))})


def system_of_covers(covers: Covers) -> System:
    rows = []
    for i, link in enumerate(covers.links):
        rows += [Form(0, {2 * i: 1}), Form(0, {2 * i + 1: 1}), Form(-1, {2 * i: 1, 2 * i + 1: 1})]
        rows += [Form(0, {2 * i + 1: -1})] * (link.back_cost is None)
    rows += [row for vertex in covers.inner for row in Form(0, dict(covers.departures(vertex))).equals(0)]
    return System(rows, [Form(0, dict(covers.departures(v))) for v in covers.terminals], covers.prices, covers)


def system_of_subgraphs(gadget: PbsGadget) -> System:
    problem = gadget.problem
    rows = [row for i, _ in enumerate(problem.arcs) for row in (Form(0, {i: 1}), Form(1, {i: -1}))]
    for vertex in problem.vertices:
        signs = ((arc.tail == vertex) - (arc.head == vertex) for arc in problem.arcs)
        rows += Form(0, {i: sign for i, sign in enumerate(signs) if sign}).equals(0)
    rows += [row for a, b in problem.double_arcs for row in Form(0, {a: 1, b: -1}).equals(0)]
    rows += [Form(1, {a: -1, b: -1}) for a, b in problem.forbidden_pairs]
    return System(rows, [Form(0, {arc: 1}) for arc in gadget.ports], gadget.weights)


def directions(ranges: Ranges, before: Mapping[str, int] | None = None) -> Iterator[Direction]:
    """The corners and rays, as the library lists them."""
    before = before or {}
    name = next((own for own in ranges.limits if own not in before), None)
    if name is None:
        yield Direction(before)
        return
    low, high = ranges.limits[name]
    if high is None:
        yield Direction(before, name)
    for value in (low,) if high is None or high == low else (low, high):
        yield from directions(ranges, {**before, name: value})
