"""Phrases as Lean's source text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from certify.lean.package import NoTheorem
from certify.lean.reductions.phrases import INT, PROP, Abbreviation, Function, Local, Phrase, Sort
from certify.lean.text import WIDTH, Names, number
from reductions.definitions.reduction import Made

_Scope = Mapping[Local, str]
_ATOM, _APPLICATION = 1024, 1000
_LONGEST = 100_000
# The sign, and the levels of the whole, of its left part and of its right part.
_INFIX = {
    "iff": ("↔", _ATOM, 41, 41),
    "implies": ("→", 0, 26, 0),
    "or": ("∨", 30, 31, 31),
    "and": ("∧", 35, 36, 36),
    "member": ("∈", 50, 51, 51),
    **{own: (sign, 50, 51, 51) for own, sign in (("=", "="), ("<", "<"), (">", ">"), ("<=", "≤"), (">=", "≥"))},
    **{own: (sign, 65, 65, 66) for own, sign in (("+", "+"), ("-", "-"), ("append", "++"))},
    **{own: (sign, 70, 70, 71) for own, sign in (("*", "*"), ("//", "/"), ("%", "%"))},
}
_FUNCTIONS = {
    "abs": "absolute",
    "**": "raised",
    "range": "interval",
    **{own: own for own in ("bit", "card", "min", "max")},
}
_GOOD_ENDS = (",", "→", "∧", "∨", "=>", "++", ":=", ";", "↔", "|")


def _is_untyped(own: Phrase) -> bool:
    """Lean would take it for a natural number."""
    if own.operator in ("if", "let"):
        return all(map(_is_untyped, own.parts[1:]))
    return own.operator in ("number", "+", "-", "*", "//", "%", "min", "max") and all(map(_is_untyped, own.parts))


class Printer:
    """`needs` gathers the sorts whose order or default element is used, and `pending` the abbreviations to define."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.context = ("", "")  # the binder of the instance, and its name
        self.needs: set[tuple[str, Sort]] = set()
        self.pending: list[str] = []
        self._heads: dict[Abbreviation, str] = {}

    def declared(self, text: str) -> list[str]:
        """The declaration, after the abbreviations that it is the first to use."""
        found, self.pending = [*self.pending, text], []
        return ["\n".join(map(wrapped, own.split("\n"))) for own in found]

    def bound(self, scope: _Scope, locals_: Iterable[Local], *bodies: Phrase) -> dict[Local, str]:
        inner = dict(scope)
        for own in locals_:
            name = own.name
            while self.names(name, "local") in (text for other, text in inner.items() if other is not own):
                name += "'"
            inner[own] = self.names(name, "local") if any(own in body.free for body in bodies) else "_"
        return inner

    def text(self, own: Phrase, level: int = 0, scope: _Scope | None = None, is_typed: bool = True) -> str:
        """With `is_typed`, Lean knows from the context which type it has."""
        if not is_typed and _is_untyped(own):
            return f"({self.text(own, 0, scope)} : Int)"
        text, binds = self._text(own, scope or {}, is_typed)
        if len(text) > _LONGEST:
            raise NoTheorem(f"an expression takes over {_LONGEST:,} characters in Lean, once its loops are written out")
        return text if binds >= level else f"({text})"

    def _applied(self, head: str, parts: Sequence[Phrase], scope: _Scope) -> tuple[str, int]:
        return " ".join([head, *(self.text(own, _ATOM, scope) for own in parts)]), _APPLICATION if parts else _ATOM

    def _text(self, own: Phrase, scope: _Scope, is_typed: bool) -> tuple[str, int]:
        operator, parts, data, text = own.operator, own.parts, own.data, self.text
        match operator:
            case "number" | "truth":
                return (number(data) if own.sort is INT else str(data)), _ATOM
            case "local":
                return scope[data], _ATOM
            case "default":
                self.needs.add(("Inhabited", own.sort))
                return "default", _ATOM
            case "set" | "call":
                return self._applied(data.text, parts, scope)
            case "make":
                return self._applied(f"{'' if is_typed else own.sort.text}.{data.text}", parts, scope)
            case "use":
                return self._applied(self._head_of(data), parts, scope)[0], _APPLICATION
            case "not" if parts[0].operator == "=":
                return self._infix(parts[0], scope, "≠")
            case "iff":  # it binds less than an arrow, so it is always in brackets
                return f"({self._infix(own, scope)[0]})", _ATOM
            case "not":
                return f"¬ {text(parts[0], 51, scope)}", 40
            case "if" | "only":
                then, *others = (
                    text(part, i == 0, scope, is_typed or part.sort is INT) for i, part in enumerate(parts[1:])
                )
                return f"if {text(parts[0], 1, scope)} then {then} else {others[0] if others else '[]'}", 0
            case "let":
                inner, value = self.bound(scope, [data], parts[1]), text(parts[0], _ATOM, scope, False)
                return f"let {inner[data]} := {value}; {text(parts[1], 0, inner, is_typed or own.sort is INT)}", 0
            case "all" | "any" | "sum":
                return self._rounds(operator, parts[0], scope)
            case "tuple":
                items = (text(part, 0, scope, is_typed or i > 0) for i, part in enumerate(parts))
                return f"[{', '.join(items)}]", _ATOM
            case "map" | "flatMap":
                inner, over = self.bound(scope, [data], parts[1]), text(parts[0], _ATOM, scope, False)
                return f"{over}.{operator} fun {inner[data]} => {text(parts[1], 0, inner)}", 0
            case "first" | "argmin" | "argmax":
                self.needs |= {("Inhabited", own.sort), *(("LT", part.sort) for part in parts[2:])}
                inners = [self.bound(scope, [data], part) for part in parts[1:]]
                functions = (
                    f"(fun {inner[data]} => {text(part, 0, inner, False)})" for part, inner in zip(parts[1:], inners)
                )
                head = "firstOf" if operator == "first" else operator
                return " ".join([head, text(parts[0], _ATOM, scope, False), *functions]), _APPLICATION
            case "sorted" | "nodup":
                return f"{data.text}.{'Nodup' if operator == 'nodup' else 'Pairwise (· < ·)'}", _APPLICATION
            case "graph":
                return f"IsGraph {data.text}", _APPLICATION
            case "symmetric":
                u, v = (self.names(name, "local") for name in "uv")
                return f"∀ {u} {v}, {data.text} {u} {v} → {data.text} {v} {u}", 0
        return self._applied(_FUNCTIONS[operator], parts, scope) if operator in _FUNCTIONS else self._infix(own, scope)

    def _infix(self, own: Phrase, scope: _Scope, sign: str = "") -> tuple[str, int]:
        usual, level, left, right = _INFIX[own.operator]
        if own.operator in ("<", ">"):
            self.needs.add(("LT", own.parts[0].sort))
        # Between integers, one typed side is enough.
        is_typed = level != 50 or (
            own.parts[0].sort is INT and own.operator != "member" and not all(map(_is_untyped, own.parts))
        )
        first = self.text(own.parts[0], left, scope, is_typed)
        others = (
            self.text(part, right, scope, is_typed or own.operator == "=" or _is_untyped(part))
            for part in own.parts[1:]
        )
        return f" {sign or usual} ".join([first, *others]), level

    def _rounds(self, operator: str, own: Phrase, scope: _Scope) -> tuple[str, int]:
        if own.operator not in ("loop", "when"):
            return self._text(own, scope, True)
        inner = self.bound(scope, [own.data], own.parts[1]) if own.operator == "loop" else scope
        rest, level = self._rounds(operator, own.parts[1], inner)
        if own.operator == "when" and operator == "sum":
            return f"if {self.text(own.parts[0], 1, scope)} then {rest if level else f'({rest})'} else 0", 0
        if own.operator == "when" and operator == "any":
            is_open = level >= 35 or own.parts[1].operator == "loop"
            return f"{self.text(own.parts[0], 36, scope)} ∧ {rest if is_open else f'({rest})'}", 0
        if own.operator == "when":
            return f"{self.text(own.parts[0], 26, scope)} → {rest}", 0
        over = self.text(own.parts[0], _ATOM if operator == "sum" else 51, scope, False)
        if operator == "sum":
            return f"sumOver {over} fun {inner[own.data]} => {rest}", 0
        return f"{'∀' if operator == 'all' else '∃'} {inner[own.data]} ∈ {over}, {rest}", 0

    def _head_of(self, own: Abbreviation) -> str:
        if own not in self._heads:
            name, scope = f"Define.{self.names.fresh(own.name)}", self.bound({}, own.parameters, own.body)
            solutions = own.body.solutions()
            binders = [
                self.context[0],
                *map(binder_of, solutions),
                *(f"({scope[x]} : {x.sort.text})" for x in own.parameters),
            ]
            body = self.text(own.body, 0, scope)
            self.pending.append(f"def {name} {' '.join(binders)} : {own.body.sort.text} :=\n  {body}")
            self._heads[own] = " ".join([name, self.context[1], *(function.text for function in solutions)])
        return self._heads[own]

    def definition(self, own: Function, indent: str) -> str:
        """What follows `:=`."""
        rows = self._arms(own) if own.table is None else _rows(own, own.table)
        if not own.arguments:
            return rows[0][1]
        start = f"{own.wrapper} fun".lstrip()
        if len(rows) == 1 and not any(pattern.startswith(".") for pattern in rows[0][0]):
            return f"{start} {' '.join(rows[0][0])} => {rows[0][1]}"
        return start + "".join(f"\n{indent}| {', '.join(patterns)} => {value}" for patterns, value in rows)

    def _arms(self, own: Function) -> list[tuple[list[str], str]]:
        rows = []
        for arm in own.arms or ():
            scope = self.bound({}, (x for _, names in arm.patterns for x in names), arm.body)
            words = ([f".{maker.text}"] if maker else [] for maker, _ in arm.patterns)
            patterns = [
                " ".join([*start, *(scope[x] for x in names)]) for start, (_, names) in zip(words, arm.patterns)
            ]
            rows.append((patterns, self.text(arm.body, 0, scope)))
        return rows


def binder_of(own: Function) -> str:
    return f"({own.text} : {own.type_text})"


def spelled(value: Any, sort: Sort) -> str:
    if isinstance(value, Made):
        return " ".join([f".{sort.maker_of(value).text}", *map(number, value.arguments)])
    return str(bool(value)) if sort is PROP else number(value)


def _rows(own: Function, table: Mapping[tuple[Any, ...], Any]) -> list[tuple[list[str], str]]:
    rows = [
        ([spelled(*pair) for pair in zip(at, own.arguments)], spelled(value, own.result)) for at, value in table.items()
    ]
    return [*rows, (["_"] * len(own.arguments), spelled(default_of(own.result), own.result))]


def default_of(sort: Sort) -> Any:
    return Made(sort.makers[0].name, (0,) * len(sort.makers[0].parameters)) if sort.makers else 0


def wrapped(line: str) -> str:
    """Broken where few brackets are open, and best after a connective."""
    indent, done, depth = " " * (len(line) - len(line.lstrip()) + 4), [], 0
    while len(line) > WIDTH and " -- " not in line[:WIDTH]:
        places = []
        for i, own in enumerate(line[: WIDTH + 1]):
            depth += (own in "([") - (own in ")]")
            if own == " " and i > len(indent) + 8:
                is_good = line[:i].endswith(_GOOD_ENDS) or line[i:].startswith((" else ", " then "))
                places.append((i - 12 * depth + 45 * is_good, i, depth))
        if not places:
            break
        _, end, depth = max(places)
        done.append(line[:end])
        line = indent + line[end + 1 :]
    return "\n".join([*done, line])
