"""Proofs in the formats of checkers that we did not write: VIPR, and DIMACS with LRAT."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from certify.checker.goals import NoPoint
from certify.checker.linear import LinearProof
from certify_encodings.cnf import Cnf
from certify_encodings.linear import Row, row_of

_ABSURD = Row([], [], 1)


def lrat(cnf: Cnf, steps: Iterable[list[Any]]) -> Iterator[str]:
    last = len(cnf.clauses)
    for rule, *arguments in steps:
        if rule == "lemma":
            last += 1
            yield " ".join(map(str, [last, *arguments[0], 0, *arguments[1], 0])) + "\n"
        else:
            yield " ".join(map(str, [last, "d", *arguments[0], 0])) + "\n"


def vipr(goal: NoPoint, steps: Iterable[list[Any]], point: Sequence[int] | None) -> list[str]:
    """The range of the objective: above the limit, and at most its value at the point, if there is one."""
    system, limit = goal
    translation = _Translation(goal)
    for step in steps:
        translation.apply(step)
    objective = translation.objective
    above = translation.derive(objective._replace(bound=limit + 1), "asm")
    translation.derive(
        objective._replace(bound=limit + 1), f"uns {translation.absurd} {translation.within} {above} {above}", True
    )
    count = len(system.upper) + 1
    solution = [] if point is None else [f"best {_terms(row_of(enumerate([*point, 1]), 0))}\n"]
    return [
        f"VER 1.0\nVAR {count}\n{' '.join([*system.names, 'one'])}\nINT {count}\n{' '.join(map(str, range(count)))}\n",
        f"OBJ min\n{_terms(objective)}\nCON {len(translation.constraints)} {2 * count}\n",
        *translation.constraints,
        f"RTP range {limit + 1} {'inf' if point is None else system.value(point)}\nSOL {len(solution)}\n",
        *solution,
        f"DER {len(translation.derivations)}\n",
        *translation.derivations,
    ]


def _terms(row: Row) -> str:
    return " ".join([str(len(row.variables)), *(f"{j} {c}" for j, c in zip(row.variables, row.coefficients))])


def _negated(row: Row) -> Row:
    return Row(row.variables, [-c for c in row.coefficients], -row.bound)


class _Translation:
    """Replays a proof, and spells out each step with the bounds on variables that it uses silently.

    Constraints 2j and 2j + 1 bound variable j from below and above. The last variable is fixed to 1, and
    bears the objective's constant.
    """

    def __init__(self, goal: NoPoint) -> None:
        system, limit = goal
        self.proof = LinearProof([*system.rows, system.cost_at_most(limit)], system.upper)
        self.one = one = len(system.upper)
        self.objective = row_of(enumerate([*system.costs, system.constant]), 0)
        limits = [*((0, upper) for upper in system.upper), (1, 1)]
        rows = [Row([j], [sign], sign * bound) for j, pair in enumerate(limits) for sign, bound in zip((1, -1), pair)]
        self.constraints = [self._spell(i, row) + "\n" for i, row in enumerate([*rows, *system.rows])]
        self.derivations: list[str] = []
        self.within = self.derive(self.objective._replace(bound=limit), "asm", at_most=True)
        reason = {self.within: -1, 2 * one + (system.constant < 0): abs(system.constant)}
        cutoff = self.derive(system.cost_at_most(limit), self._reason("lin", reason))
        # For each row of the proof: its constraint, and -1 if that is spelt with "at most".
        self.numbers = [(len(rows) + i, 1) for i in range(len(system.rows))]
        self.numbers += [(cutoff, 1), *((2 * j + 1, 1) for j in range(one))]
        self.splits: list[list[int]] = []  # the assumption of the first side, then its absurdity and the second
        self.absurd = -1

    def _spell(self, number: int, row: Row, at_most: bool = False, is_objective: bool = False) -> str:
        sense = "L" if at_most else "E" if row.is_equation else "G"
        return f"c{number} {sense} {row.bound} {'OBJ' if is_objective else _terms(row)}"

    def derive(self, row: Row, reason: str, is_objective: bool = False, *, at_most: bool = False) -> int:
        number = len(self.constraints) + len(self.derivations)
        self.derivations.append(f"{self._spell(number, row, at_most, is_objective)} {{ {reason} }} -1\n")
        return number

    def _reason(self, rule: str, factors: Mapping[int, int], divisor: int = 1) -> str:
        # Both bounds on `one` add up to 0 >= 0, which makes a sum of equations an inequality.
        factors = {**factors, **{n: factors.get(n, 0) + 1 for n in (2 * self.one, 2 * self.one + 1)}}
        used = [f"{number} {Fraction(factor, divisor)}" for number, factor in factors.items() if factor]
        return f"{rule} {len(used)} {' '.join(used)}"

    def _combination(self, rows: list[int], multipliers: list[int]) -> tuple[dict[int, int], dict[int, int], int]:
        total: dict[int, int] = defaultdict(int)
        factors: dict[int, int] = defaultdict(int)
        for row, multiplier in zip(rows, multipliers):
            number, sign = self.numbers[row]
            factors[number] += sign * multiplier
        return factors, total, self.proof.combine(rows, multipliers, total)

    def _round(self, divisor: int, rows: list[int], multipliers: list[int]) -> int:
        factors, total, _ = self._combination(rows, multipliers)
        factors |= {2 * j: -c % divisor for j, c in total.items()}
        return self.derive(self.proof.round(divisor, rows, multipliers), self._reason("rnd", factors, divisor))

    def apply(self, step: list[Any]) -> None:
        rule, *arguments = step
        if rule == "round":
            self.numbers.append((self._round(*arguments), 1))
        elif rule == "odd":
            rows = arguments[0]
            half = self._round(2, rows, [1] * len(rows))
            factors = self._combination(rows, [-1] * len(rows))[0] | {half: 2}
            self.numbers.append((self.derive(self.proof.odd(rows), self._reason("lin", factors)), 1))
        elif rule == "close":
            factors, total, _ = self._combination(*arguments)
            for j, c in total.items():
                factors[2 * j + (c > 0)] += abs(c)
            self.absurd = self.derive(_ABSURD, self._reason("lin", factors))
        self.proof.apply(step)
        if rule == "split":
            self.splits.append([self.derive(_negated(self.proof.row(-1)), "asm", at_most=True)])
            self.numbers.append((self.splits[-1][0], -1))
        elif rule == "close":
            while self.splits and len(self.splits[-1]) == 3:
                first, first_absurd, second = self.splits.pop()
                self.absurd = self.derive(_ABSURD, f"uns {first_absurd} {first} {self.absurd} {second}")
            if self.splits:
                self.splits[-1] += [self.absurd, self.derive(self.proof.row(-1), "asm")]
                self.numbers.append((self.splits[-1][2], 1))
