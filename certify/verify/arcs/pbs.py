"""The states of a PBS gadget, and its claim."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from certify.statements.arc_gadgets import PbsGadget
from certify.verify.arcs.faults import Fault, first_fault, least_fault
from certify.verify.evidence import ask
from certify.verify.parameters import Cheapest, cheapest
from certify_encodings.linear import LinearSystem, Row, row_of
from certify_encodings.pbs_system import pbs_system
from reductions.errors import TooLargeError
from reductions.expressions.affine import Affine, Direction, affine, combined

MAX_STATES = 1024
State = tuple[int, ...]
"""For each port, 1 if it is taken."""


class Subgraphs:
    """Linear systems over the subgraphs of a gadget, and over the choices of its ports."""

    def __init__(self, gadget: PbsGadget) -> None:
        self.gadget, self.encoded = gadget, pbs_system(gadget.problem)
        self.variable_of = self.encoded.variable_of
        weights: list[list[Affine]] = [[] for _ in self.encoded.system.upper]
        for j, weight in zip(self.variable_of, gadget.weights):
            weights[j].append(weight)
        self.sizes = [len(own) for own in weights]  # the number of arcs in each class
        self.prices = [combined(*((1, weight) for weight in own)) for own in weights]
        self.port_variables = [self.variable_of[arc] for arc in gadget.ports]
        self.ports_decide = len(set(self.port_variables)) == len(self.sizes)

    def _row(self, form: Affine, variables: Sequence[int]) -> Row:
        """The row that says form >= 0, where each port has its variable in `variables`."""
        at = {f"arc {arc}": j for arc, j in zip(self.gadget.ports, variables)}
        return row_of(((at[name], c) for name, c in form.items() if name), -form.get("", 0))

    def subgraphs(self, rows: Iterable[Row] = (), costs: Sequence[int] | None = None) -> LinearSystem:
        """The properly balanced subgraphs that satisfy the rows. By default each arc costs 1."""
        return replace(self.encoded.system.with_rows(rows), costs=list(self.sizes if costs is None else costs))

    def choices(self, case: list[Affine], rows: Iterable[Row] = ()) -> LinearSystem:
        """The choices of ports that satisfy one case of a formula, and the rows. Each port costs 1."""
        count = len(self.gadget.ports)
        case_rows = [self._row(form, range(count)) for form in case]
        return LinearSystem(names=[""] * count, upper=[1] * count, costs=[1] * count, rows=[*case_rows, *rows])

    def with_state(self, state: State, costs: Sequence[int] | None = None) -> LinearSystem:
        rows = [Row([j], [1], taken, is_equation=True) for j, taken in zip(self.port_variables, state)]
        return self.subgraphs(rows, costs)

    def state_of(self, point: Sequence[int]) -> State:
        return tuple(point[j] for j in self.port_variables)

    def states(self) -> Iterator[State]:
        """Those that some subgraph has, smallest first."""
        return _all_states(self.subgraphs(), self.port_variables)

    def cheapest(self, state: State) -> list[Cheapest]:
        return cheapest([self.with_state(state)], self.prices, self.gadget.ranges)

    def fault(self, kind: str, state: State, arcs: list[int] | None, at: Direction | None = None) -> Fault:
        drawn = [arc for arc, x in zip(self.gadget.ports, state) if x] if arcs is None else arcs
        details = {"parameters": dict(at.values) if at else {}, "ports": self.gadget.named(state), "arcs": arcs}
        return Fault((len(drawn),), kind, details, drawn)

    def forbidden_subgraph(self) -> Fault | None:
        """A smallest properly balanced subgraph whose ports break the relation."""
        faults = []
        for case in self.gadget.forbidden:
            rows = [self._row(form, self.port_variables) for form in case]
            if (point := ask().minimum(self.subgraphs(rows))) is not None:
                faults.append(self.fault("forbidden", self.state_of(point), self.encoded.subgraph(point)))
        return least_fault(faults)

    def missing_subgraph(self) -> Fault | None:
        """A smallest choice of ports that satisfies the relation, but that no subgraph makes."""
        missing: list[State] = []
        if self.ports_decide:
            for case, row in product(self.gadget.allowed, self._ways_to_fail()):
                if (point := ask().minimum(self.choices(case, [row]))) is not None:
                    missing.append(tuple(point))
        else:
            allowed: list[State] = []
            for case in self.gadget.allowed:
                allowed += _all_states(self.choices(case), range(len(self.gadget.ports)))
            missing = [state for state in dict.fromkeys(allowed) if ask().minimum(self.with_state(state)) is None]
        return least_fault(self.fault("missing", state, None) for state in missing)

    def _ways_to_fail(self) -> list[Row]:
        """Every class of arcs has a port, so a choice is a subgraph unless it splits a class or breaks a row."""
        port_of = {j: self.port_variables.index(j) for j in self.port_variables}
        needs = [row._replace(variables=[port_of[j] for j in row.variables]) for row in self.encoded.system.rows]
        for j, first in port_of.items():
            if others := [i for i, own in enumerate(self.port_variables) if own == j and i != first]:
                terms = [(first, -len(others)), *((other, 1) for other in others)]
                needs.append(row_of(terms, 0, is_equation=True))
        ways = []
        for row in needs:
            # The left side is too small; or, in an equation, too large.
            for sign in (-1, 1) if row.is_equation else (-1,):
                terms = sorted((port, sign * c) for port, c in zip(row.variables, row.coefficients))
                ways.append((tuple(terms), sign * row.bound + 1))
        return [row_of(terms, bound) for terms, bound in dict.fromkeys(ways)]

    def weight_fault(self) -> Fault | None:
        """A state whose least weight is not the claimed one, at the smallest values of the parameters."""
        gadget, claim = self.gadget, self.gadget.weight
        if claim is None:
            return None

        def excess(at: Direction) -> list[int]:
            """For each variable, its weight less its part in the claim."""
            form = affine(claim, at.values)
            if at.ray:
                form = combined((1, affine(claim, {**at.values, at.ray: at.values[at.ray] + 1})), (-1, form))
            costs, row = [at.of(price) for price in self.prices], self._row(form, self.port_variables)
            for j, c in zip(row.variables, row.coefficients):
                costs[j] -= c
            return costs

        def margin(point: list[int]) -> Affine:
            """The weight of a subgraph, less what is claimed for its state."""
            values = {f"arc {arc}": x for arc, x in zip(gadget.ports, self.state_of(point))}
            return combined(*zip(point, self.prices), (-1, affine(claim, values)))

        def fault_at(at: Direction) -> Fault | None:
            costs, faults = excess(at), []
            systems = [self.subgraphs(costs=costs)]
            if self.ports_decide:  # a state has one subgraph, so the greatest excess covers all states at once
                systems.append(self.subgraphs(costs=[-c for c in costs]))
            else:
                systems += [self.with_state(state, costs) for state in self.states()]
            for point in map(ask().minimum, systems):
                if point is not None and (gap := at.of(margin(point))):
                    weight = at.of(combined(*zip(point, self.prices)))
                    fault = self.fault("weight", self.state_of(point), self.encoded.subgraph(point), at)
                    faults.append(fault._replace(claimed={"": weight - gap}, cost=weight))
            return least_fault(faults)

        def margins(ray: Direction) -> list[Affine]:
            point = ask().minimum(self.subgraphs(costs=excess(ray)))
            return [] if point is None else [margin(point)]

        return first_fault(gadget.ranges, fault_at, margins)


def _all_states(system: LinearSystem, variables: Sequence[int]) -> Iterator[State]:
    """The values that the points take on these 0-1 variables, cheapest first."""
    for _ in range(MAX_STATES + 1):
        if (point := ask().minimum(system)) is None:
            return
        state = tuple(point[j] for j in variables)
        yield state
        differs = row_of(((j, 1 - 2 * x) for j, x in zip(variables, state)), 1 - sum(state))
        system = system.with_rows([differs])
    raise TooLargeError(f"the gadget has more than {MAX_STATES:,} states, too many to go through one by one")


def table(gadget: PbsGadget) -> tuple[dict[State, list[Cheapest]], list[Cheapest] | None]:
    """The lightest subgraphs of the first states; and of all others, or None if there are some that are not listed."""
    subgraphs, most = Subgraphs(gadget), 16 if gadget.has_claim else 256
    states = list(islice(subgraphs.states(), most + 1))
    return {state: subgraphs.cheapest(state) for state in states[:most]}, None if len(states) > most else []


def claim_fault(subgraphs: Subgraphs) -> Fault | None:
    wrong_relation = least_fault([subgraphs.forbidden_subgraph(), subgraphs.missing_subgraph()])
    return wrong_relation or subgraphs.weight_fault()
