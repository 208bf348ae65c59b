"""What needs a list of solutions, and not only of states: counts, sums of products, and moves."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from certify.statements.gadget import Gadget
from certify.verify.evidence import Undecided, ask
from certify.verify.table.states import Builder, Entry, Option
from reductions.errors import InputError
from reductions.problems.network import Solution, State, Weight, added


def all_solutions(gadget: Gadget, tokens: int | None) -> list[Solution]:
    """Best or not, and in which so many variables are 1. Any other is refuted."""
    builder = Builder(gadget)
    if tokens is not None:
        row = builder.encoded.row([(1, own.true) for own in gadget.network.variables if not own.is_helper], tokens)
        builder.encoded.system.rows.append(row._replace(is_equation=True))
    ask().announce("listing the solutions")
    listed = builder.listed(builder.encoded.system, builder.essential)
    builder.require_complete(listed, builder.essential, "solutions")
    return listed


def count_best(builder: Builder, state: State) -> int:
    """List the best solutions, and show that any other is worse."""
    ask().announce(
        f"counting, state {list(builder.table.entries).index(state) + 1:,} of {len(builder.table.entries):,}"
    )
    system = builder.priced(builder.encoded.in_state(state))
    least = system.value(builder.encoded.point(builder.table.entries[state].options[0].solution))
    as_good = builder.encoded.in_state(state).with_rows([system.cost_at_most(least)])
    listed = builder.listed(as_good, builder.essential, system)
    other = builder.best_other(system, listed, builder.essential, "best solutions of one state")
    if other is not None and system.value(other) <= least:
        raise Undecided("the list of best solutions is not complete")
    return len(listed)


def fill_from_all_solutions(builder: Builder, count: bool) -> None:
    ask().announce("listing the solutions")
    is_sum = builder.gadget.problem.objective == "sum"
    weighted = [builder.network.variables[literal.variable] for literal, _ in builder.network.weights]
    telling = builder.essential + weighted if is_sum else builder.essential
    solutions = builder.listed(builder.encoded.system, telling)
    if len({tuple(own[variable.number] for variable in builder.essential) for own in solutions}) < len(solutions):
        raise InputError(
            "a helper has a weight, but the other variables do not settle its value, so a solution has no one "
            "product; make it a variable, or constrain it"
        )
    by_state: dict[State, list[Solution]] = defaultdict(list)
    for solution in solutions:
        by_state[builder.network.state_of(solution)].append(solution)
    if not is_sum:
        builder.table.entries = {state: Entry([Option({}, own[0])]) for state, own in by_state.items()}
    builder.require_complete(solutions, telling, "solutions")
    for state, own in by_state.items():
        value = added(*(_product(builder.network.weights_in(solution)) for solution in own)) if is_sum else {}
        if value or not is_sum:
            builder.table.entries[state] = Entry([Option(value, own[0])], len(own) if count else None)
        elif count:
            builder.table.cancelled[state] = Entry([Option(value, own[0])], len(own))


def _product(weights: Iterable[Weight]) -> Weight:
    """A polynomial, whose keys are products of parameters such as "M*N"."""

    def times(first: Weight, second: Weight) -> Weight:
        pairs = ((f"{a}*{b}".split("*"), x * y) for a, x in first.items() for b, y in second.items())
        return added(*({"*".join(sorted(filter(None, names))): amount} for names, amount in pairs))

    return reduce(times, weights, {"": Fraction(1)})
