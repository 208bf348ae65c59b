"""The data with which `Refutation.lean` shows that a family breaks its claim."""

from collections.abc import Iterator
from fractions import Fraction

from certify.lean.families.cases import is_true
from certify.lean.families.formulas import Expr, Variable
from certify.lean.families.goals import Added
from certify.lean.families.proof import Proof, bracketed, groups_of, long_list, values_of
from certify.lean.families.rows import Numbered, Values, least_costs
from certify.verify.induction.theorem import Counterexample

_Table = dict[tuple[Values, Values], Fraction]
"""By the values of the ports and the imbalances at the terminals."""


def refutation(proof: Proof, found: Counterexample, *, has_invariant: bool) -> str:
    blocks = _by_invariant(proof, found) if has_invariant else _by_tables(proof, found)
    return proof.text(blocks, f"fun claimed => refuted ({proof.equivalence}.mp claimed)")


def _by_invariant(proof: Proof, found: Counterexample) -> Iterator[str]:
    language, top = proof.language, proof.language.values[-1] or 1
    sums, added, state = next(_failures(proof, found))
    runs = bracketed(f"({count}, {kind})" for count, kind in zip(found.sizes.values(), proof.kinds))
    values = bracketed(
        bracketed(
            f"({count}, {language.literal(value)})"
            for count, value in ((own // top, top), (1, own % top))
            if count * value
        )
        for own in sums
    )
    yield from proof.invariant()
    given = f"{runs} {values} {groups_of(language, added)} {values_of(language, state)}"
    yield f"theorem refuted : ¬ family.Obeys claim := valid.refutedByInvariant keeps {given} (by decide +kernel)"


def _failures(proof: Proof, found: Counterexample) -> Iterator[tuple[list[int], Added, Values]]:
    """The sums of the groups before the last piece, what that adds, and the ports."""
    goals, family = proof.goals, proof.language.family
    totals = [own if isinstance(own := found.state.get(group, 0), int) else sum(own) for group in family.groups]
    summary: dict[Variable, Expr] = {Variable("counter", i): own for i, own in enumerate(found.sizes.values())}
    for i, group in enumerate(family.groups):
        counts = (found.sizes[str(step.counter)] for step in family.steps if group in step.adds)
        summary[Variable("size", i)] = (group in family.first.adds) + sum(counts)
    for added in goals.fillings(goals.last):
        sums = [total - sum(own) for total, own in zip(totals, added)]
        summary |= {Variable("sum", i): own for i, own in enumerate(sums)}
        if is_true(goals.known.expr, summary):
            yield from ((sums, added, state) for state, goal in goals.of_claim(added) if not is_true(goal, summary))


def _by_tables(proof: Proof, found: Counterexample) -> Iterator[str]:
    goals, language, family = proof.goals, proof.language, proof.language.family
    order = [i for i, own in enumerate(family.counters) for _ in range(found.sizes[own] - (own == found.last_step))]
    order += [family.counters.index(found.last_step)] if found.last_step else []
    members = [iter(found.state.get(group, ())) for group in family.groups]
    table: _Table = {((), ()): Fraction(0)}
    for i, piece in enumerate([goals.first, *(goals.steps[own] for own in order), goals.last]):
        added = tuple(tuple(next(values) for _ in group) for values, group in zip(members, piece.groups))
        table = least_costs(_advanced(piece, table, added))
        entries = (f"(({values_of(language, y)}, {list(z)}), {cost})" for (y, z), cost in table.items())
        yield f"def stage{i} : Stage {language.type} := ({groups_of(language, added)}, {bracketed(entries)})"
    stages = [f"({proof.kinds[own]}, stage{i})" for i, own in enumerate(order, 1)]
    yield long_list("stages", f"Prod {proof.step_type} (Stage {language.type})", stages[::-1])
    state = values_of(language, tuple(found.state[port] for port in family.last.ports))
    given = f"stage0 stages stage{len(order) + 1} {state}"
    yield f"theorem refuted : ¬ family.Obeys claim := valid.refutedByTables {given} (by decide +kernel)"


def _advanced(piece: Numbered, table: _Table, added: Added) -> Iterator[tuple[tuple[Values, Values], Fraction]]:
    for (ports, before), so_far in table.items():
        for row, cost in piece.rows.items():
            flows = [own + (before[node] if node < piece.q else 0) for node, own in enumerate(row.flows)]
            is_balanced = not any(own for node, own in enumerate(flows) if node not in piece.terminals)
            if row.old == ports and row.groups == added and is_balanced:
                yield (row.ports, tuple(flows[own] for own in piece.terminals)), so_far + cost
