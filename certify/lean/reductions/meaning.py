"""A phrase as a term of the kernel. It is what Lean makes of the printed text, up to the unfolding of definitions."""

from collections.abc import Mapping
from typing import Any

from certify.lean.reductions import kernel
from certify.lean.reductions.binders import FOLDS, Fold
from certify.lean.reductions.denotation import BRANCH, Denotation, operation
from certify.lean.reductions.kernel import INT, LIST, NIL, Expr, Variable, core, forall, fun, function, library, list_of
from certify.lean.reductions.phrases import Local, Phrase, Sort
from certify.lean.reductions.printing import default_of

Terms = Mapping[Local, Expr]
OPERATORS = {"*": "times", "**": "power", "min": "lesser", "max": "greater"}
_APPEND, _MAP, _FLAT_MAP = core("List.append", 0), core("List.map", 0, 0), core("List.flatMap", 0, 0)


def guarded(fold: Fold, condition: Expr, value: Expr) -> Expr:
    return operation(fold.guard, None, [condition, value, *[kernel.integer(0)] * (fold.guard == "ite")])


def less(sort: Sort, a: Expr, b: Expr) -> Expr:
    if not sort.makers:
        return operation("<", None, [a, b])
    return library("Before")(sort.helper("Position")(a), sort.helper("Position")(b))


class Meaning:
    def __init__(self, denote: Denotation) -> None:
        self.denote = denote
        self._known: dict[Any, Expr] = {}

    def __call__(self, own: Phrase, terms: Terms, fold: Fold | None = None) -> Expr:
        """Rounds need their `fold`."""
        if (found := self._known.get(key := (own, *[terms[x] for x in own.free]))) is None:
            found = self._known[key] = self._new(own, terms, fold)
        return found

    def function(self, x: Local, body: Phrase, terms: Terms, fold: Fold | None = None) -> Expr:
        return function(x.sort.type, lambda own: self(body, {**terms, x: own}, fold))

    def inhabited(self, sort: Sort) -> Expr:
        return core("Inhabited.mk", 1)(sort.type, self.denote(default_of(sort)))

    def _new(self, own: Phrase, terms: Terms, fold: Fold | None) -> Expr:
        operator, parts, data, of_type = own.operator, own.parts, own.data, own.sort.type
        match operator:
            case "number" | "default":
                return self.denote(data if operator == "number" else default_of(own.sort))
            case "truth":
                return core(str(data))
            case "local":
                return terms[data]
            case "let":
                return self(parts[1], {**terms, data: self(parts[0], terms)})
            case "all" | "any" | "sum":
                return self(parts[0], terms, FOLDS[operator])
            case "loop" if fold:
                return fold.over(data.sort.type, self(parts[0], terms), self.function(data, parts[1], terms, fold))
            case "when" if fold:
                return guarded(fold, self(parts[0], terms), self(parts[1], terms, fold))
            case "map" | "flatMap":
                head = _MAP if operator == "map" else _FLAT_MAP
                return head(INT, of_type, self.function(data, parts[1], terms), self(parts[0], terms))
            case "first" | "argmin" | "argmax":
                given = self(parts[0], terms), *(self.function(data, part, terms) for part in parts[1:])
                if operator == "first":
                    return library("firstOf")(of_type, self.inhabited(own.sort), *given)
                a, b = Variable((sort := parts[2].sort).type), Variable(sort.type)
                order = core("LT.mk", 0)(sort.type, fun([a, b], less(sort, a, b)))
                return library(operator)(of_type, sort.type, self.inhabited(own.sort), order, *given)
            case "sorted" | "nodup" | "graph" | "symmetric":
                return _property(operator, data)
        return self._applied(own, [self(part, terms) for part in parts])

    def _applied(self, own: Phrase, values: list[Expr]) -> Expr:
        operator, data, of_type, denote = own.operator, own.data, own.sort.type, self.denote
        match operator:
            case "set" | "call" | "make":
                found: Expr = data.head(*values)
                return found
            case "use":
                return self(data.body, dict(zip(data.parameters, values)))
            case "or":
                return kernel.nested(core("Or"), values, core("False"))
            case "bit":
                return BRANCH(INT, *values, denote(1), denote(0))
            case "if":
                return BRANCH(of_type, *values)
            case "only":
                return BRANCH(LIST(of_type), *values, NIL(of_type))
            case "tuple":
                return list_of(of_type, values)
            case "append":
                return _APPEND(of_type, *values)
            case "card":
                return library("card")(own.parts[0].sort.type, *values)
            case "member":
                return library("Member")(own.parts[0].sort.type, *values[::-1])
            case "=":
                return kernel.EQ(own.parts[0].sort.type, *values)
            case "<" | ">":
                return less(own.parts[0].sort, *values[:: 1 if operator == "<" else -1])
            case ">=":
                return operation("<=", None, values[::-1])
            case "//" | "%":
                return operation("div" if operator == "//" else "mod", own.parts[1].data, values[:1])
            case "abs":
                return library("absolute")(*values)
        return operation(OPERATORS.get(operator, operator), None, values)


def _property(operator: str, of: Any) -> Expr:
    if operator == "nodup":
        return core("List.Nodup", 0)(of.sort.type, of.head)
    if operator == "sorted":
        return (
            library("Ordered")(of.sort.type, of.sort.helper("Position"), of.head)
            if of.sort.makers
            else library("Sorted")(of.head)
        )
    if operator == "graph":
        return library("IsGraph")(of.arguments[0].type, of.head)
    u, v = Variable(of.arguments[0].type), Variable(of.arguments[0].type)
    return forall([u, v, Variable(of.head(u, v))], of.head(v, u))
