"""Terms of Lean's kernel, and the table of them that `Certify.Reductions.Terms` reads."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import count
from typing import Any

_CLOSED: frozenset["Variable"] = frozenset()
_serials = count()


class Expr:
    """`head` begins its row. The body of an "f" has the index 0 for its variable."""

    __slots__ = ("free", "head", "parts")

    def __init__(self, head: str, parts: tuple["Expr", ...] = ()) -> None:
        self.head, self.parts, free = head, parts, _CLOSED
        for own in parts:
            if own.free and own.free is not free:
                free = own.free if free <= own.free else free if own.free <= free else free | own.free
        self.free: frozenset[Variable] = free

    def __call__(self, *arguments: "Expr") -> "Expr":
        return Expr("a", (self, *arguments)) if arguments else self


class Variable(Expr):
    """With a `value`, it is bound by `let`."""

    __slots__ = ("serial", "type", "value")

    def __init__(self, of_type: Expr, value: Expr | None = None) -> None:
        self.head, self.parts, self.free = "", (), frozenset([self])
        self.type, self.value, self.serial = of_type, value, next(_serials)


class _Binding(Expr):
    __slots__ = ("variables",)

    def __init__(self, head: str, variables: Sequence[Variable], body: Expr) -> None:
        self.head, self.variables, self.parts = head, variables, (body,)
        inner = (part.free for own in variables for part in (own.type, own.value) if part)
        self.free = body.free.union(*inner).difference(variables)


def fun(variables: Sequence[Variable], body: Expr) -> Expr:
    return _Binding("f", variables, body) if variables else body


def forall(variables: Sequence[Variable], body: Expr) -> Expr:
    return _Binding("p", variables, body) if variables else body


def function(of_type: Expr, body: Callable[[Expr], Expr]) -> Expr:
    return fun([x := Variable(of_type)], body(x))


def constant(name: str, *levels: int) -> Expr:
    return Expr(" ".join(["c", name, *map(str, levels)]))


@cache
def core(name: str, *levels: int) -> Expr:
    return constant(name, *levels)


@cache
def library(name: str) -> Expr:
    return constant(f"Certify.Reductions.{name}")


def natural(value: int) -> Expr:
    return Expr(f"n {value}")


def integer(value: int) -> Expr:
    return core("Int.ofNat")(natural(value)) if value >= 0 else core("Int.negSucc")(natural(-value - 1))


PROP, INT, NAT = Expr("s"), core("Int"), core("Nat")
AND, NOT, TRIVIAL = core("And"), core("Not"), core("True.intro")
EQ, REFL, TRANS = core("Eq", 1), core("Eq.refl", 1), core("Eq.trans", 1)
LIST, CONS, NIL = core("List", 0), core("List.cons", 0), core("List.nil", 0)
IS_TRUE, IS_FALSE = (REFL(core("Bool"), core(own)) for own in ("Bool.true", "Bool.false"))


def list_of(of_type: Expr, items: Sequence[Expr]) -> Expr:
    found = NIL(of_type)
    for own in reversed(items):
        found = CONS(of_type, own, found)
    return found


def nested(operator: Expr, items: Sequence[Expr], empty: Expr) -> Expr:
    """To the right."""
    found = items[-1] if items else empty
    for own in reversed(items[:-1]):
        found = operator(own, found)
    return found


def conjunction(formulas: Sequence[Expr]) -> Expr:
    return nested(AND, formulas, core("True"))


def joined(formulas: Sequence[Expr], proofs: Sequence[Expr]) -> Expr:
    """A proof of their conjunction."""
    if not formulas:
        return TRIVIAL
    rest, found = formulas[-1], proofs[-1]
    for formula, proof in zip(formulas[-2::-1], proofs[-2::-1], strict=True):
        rest, found = AND(formula, rest), core("And.intro")(formula, rest, proof, found)
    return found


def split(formulas: Sequence[Expr], proof: Expr) -> list[Expr]:
    """A proof of each, from one of their conjunction."""
    rests, found = list(formulas[-1:]), []
    for own in formulas[-2:0:-1]:
        rests.append(AND(own, rests[-1]))
    for own, rest in zip(formulas[:-1], reversed(rests)):
        found.append(core("And.left")(own, rest, proof))
        proof = core("And.right")(own, rest, proof)
    return [*found, proof][: len(formulas)]


class Table:
    """Theorems, in the order in which they are added. Equal terms share one row."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._rows: dict[tuple[Any, ...], int] = {}
        self._names = (f"Proof.step{i}" for i in count(1))

    def theorem(self, statement: Expr, proof: Expr, name: str | None = None) -> Expr:
        """A short proof of the statement. The variables that either has become the theorem's parameters."""
        variables, name = _with_those_of_types(statement.free | proof.free), name or next(self._names)
        rows = [self._row_of(own) for own in (forall(variables, statement), fun(variables, proof))]
        self.lines.append(f"t {name} " + " ".join(str(len(self._rows) - own) for own in rows))
        return constant(name)(*variables)

    def _row(self, *row: Any) -> int:
        if (found := self._rows.get(row)) is None:
            found = self._rows[row] = len(self._rows)
            self.lines.append(" ".join([row[0], *(str(found - own) for own in row[1:])]))
        return found

    def _row_of(self, whole: Expr) -> int:
        levels, done, row = dict[Variable, int](), dict[Any, int](), self._row

        def visit(term: Expr, depth: int) -> int:
            key = (term, *[depth - levels[own] for own in term.free])
            if (found := done.get(key)) is None:
                if isinstance(term, Variable):
                    found = row(f"b {depth - levels[term] - 1}")
                elif isinstance(term, _Binding):
                    found = binding(term, depth)
                elif term.head == "f":
                    found = row("f", visit(term.parts[0], depth), visit(term.parts[1], depth + 1))
                else:
                    found = row(term.head, *[visit(own, depth) for own in term.parts])
                done[key] = found
            return found

        def binding(term: _Binding, depth: int) -> int:
            hidden, rows = {own: levels[own] for own in term.variables if own in levels}, list[tuple[Any, ...]]()
            for level, own in enumerate(term.variables, depth):
                of_type = visit(own.type, level)
                rows.append(("l", of_type, visit(own.value, level)) if own.value else (term.head, of_type))
                levels[own] = level
            found = visit(term.parts[0], depth + len(rows))
            levels.update(hidden)
            for start in reversed(rows):
                found = row(*start, found)
            return found

        return visit(whole, 0)


def _with_those_of_types(variables: Iterable[Variable]) -> list[Variable]:
    found, waiting = set[Variable](), list(variables)
    while waiting:
        if (own := waiting.pop()) not in found:
            found.add(own)
            waiting += own.type.free
    return sorted(found, key=lambda own: own.serial)
