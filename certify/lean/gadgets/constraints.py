"""A gadget of the problem `constraints`, with its conditions and objective as the user wrote them."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from certify.lean.expressions import Notation, head_of, parts_of, tidied
from certify.lean.gadgets.effort import Factor, counted, side_by_side, value_of
from certify.lean.gadgets.labels import Labels
from certify.lean.gadgets.networks import write_domains
from certify.lean.gadgets.setting import Setting, conjunction, definition
from certify.lean.text import Names
from reductions.expressions.language import WordVariable
from reductions.expressions.terms import MEANING, Term, Value, names_in
from reductions.expressions.vocabulary import Vocabulary

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_FEW_COMBINATIONS = 64
_MEANING: dict[str, Callable[..., Any]] = MEANING | {
    "-": lambda a, b: a - b,
    "neg": lambda a: -a,
    "over": Fraction,
    "^": pow,
    "floor": math.floor,
}
_MEANING |= {"!=": lambda a, b: a != b, "<": lambda a, b: a < b, ">": lambda a, b: a > b, ">=": lambda a, b: a >= b}
_MEANING |= {"iff": lambda a, b: a == b}


def notation_of(vocabulary: Vocabulary, texts: list[str], labels: Labels) -> Notation:
    """The texts are variables of the type of the labels."""
    is_plain = [isinstance(term, WordVariable) or labels.type == "Int" for term in vocabulary.terms]
    names = {key: own if plain else f"(integer {own})" for key, own, plain in zip(vocabulary.keys, texts, is_plain)}
    words = {
        number: "Value" * (labels.type == "Value") + labels.text(word) for word, number in vocabulary.symbols.items()
    }
    return Notation(names, words=words, number_as_word="Value.number {}")


class ConstraintsWriter:
    def __init__(self, setting: Setting, values: Labels, names: Names) -> None:
        self.setting, self.values, self.document = setting, values, setting.gadget.document()
        self.vocabulary = vocabulary = Vocabulary(setting.gadget.network.named, "variables")
        self.domains = vocabulary.domains()
        self.numbers = {key: variable.number for key, variable in zip(vocabulary.keys, vocabulary.variables)}
        self.identifiers = {
            key: names(own.name, (own.name, "variable")) for key, own in zip(vocabulary.keys, vocabulary.variables)
        }
        self.notation = notation_of(vocabulary, list(self.identifiers.values()), values)
        self.in_proof = notation_of(vocabulary, [f"a{number}" for number in self.numbers.values()], values)

    def write(self) -> None:
        setting = self.setting
        write_domains(setting, self.values, self.vocabulary.variables)
        given = (tidied(self.vocabulary.relation(own, "conditions")) for own in self.document.get("conditions", ()))
        if conditions := [own for term in given for own in (parts_of(term) if head_of(term) == "and" else [term])]:
            body = " ∧\n".join(self.notation.tidy_condition(own, 36) for own in conditions)
            text = self._declared("conditions", "Prop", conditions, body)
            setting.conditions.append((text, conjunction(list(map(self._condition, conditions)))))
        for name, value in self.document.get("fixed", {}).items():
            variable, text = setting.gadget.network.named[name], self.values.text(value)
            own = setting.variables[variable.number]
            setting.conditions.append((f"x {own} = {text}", f"(Reading.var domain {own}).test (· = {text})"))
            setting.factors.append(
                Factor({variable.number: range(len(variable.values))}, variable.values.index(value).__eq__)
            )
        for key in self.document.keys() & {"minimize", "maximize"}:
            self._write_objective(self.document[key])

    def _declared(self, name: str, sort: str, terms: list[Value], body: str | list[str], parameters: str = "") -> str:
        """Add a function of the variables that the terms read, and return it applied to a solution."""
        read = set().union(*map(names_in, terms))
        keys = [key for key in self.identifiers if key in read]
        binders = f" ({' '.join(self.identifiers[key] for key in keys)} : {self.values.type})" * bool(keys)
        self.setting.blocks.append(definition(f"{name}{parameters}{binders} : {sort}", body))
        function = self.setting.at_parameters(name) if parameters else name
        return " ".join([function, *(f"(x {self.setting.variables[self.numbers[key]]})" for key in keys)])

    def _write_objective(self, given: object) -> None:
        setting, parameters = self.setting, self.setting.parameters
        own = list(setting.gadget.ranges.limits)
        terms = (
            self.vocabulary.value(text, "objective", own) for text in (given if isinstance(given, list) else [given])
        )
        summands = [summand for term in terms for summand in self._summands(tidied(term))]
        setting.has_parameters, notation = any(map(parameters.are_in, summands)), parameters.among(self.notation)
        texts, pieces = [], []
        for summand in summands:
            if is_whole := notation.sort_of(summand) == "Int":
                texts.append(f"({notation.tidy_number(summand, 'Int', 0)} : Int)")
            else:
                texts.append(notation.tidy_number(summand, "Rat", 0))
            shortened, leaves, inner = self._split(summand, is_whole=is_whole)
            if is_whole:
                weight = f".const ({inner.tidy_number(shortened, 'Int', 0)} : Int)"
            else:
                weight = parameters.reflected(shortened, inner)
            pieces.append(f"Weights.cons {self._reading(f'({weight} : Weight)', leaves)} <|\n    ")
            setting.factors.append(side_by_side([self._counter(own)[0] for own in leaves.values()]))
        applied = self._declared("summands", "List Rat", summands, texts, setting.binders)
        setting.value = f"({applied}).sum", "".join(pieces) + "Weights.nil domain"

    def _summands(self, term: Value) -> Iterator[Value]:
        """A factor that reads no variable is carried into a sum."""
        head, parts = head_of(term), parts_of(term)
        varying = [i for i, part in enumerate(parts) if self._keys(part)]
        if head in ("+", "-"):
            yield from self._summands(parts[0])
            yield from (own if head == "+" else Term("neg", (own,)) for own in self._summands(parts[1]))
        elif head in ("*", "over", "neg") and len(varying) == 1:
            i = varying[0]
            yield from (Term(head, (*parts[:i], own, *parts[i + 1 :])) for own in self._summands(parts[i]))
        else:
            yield term

    def _keys(self, term: Value) -> list[str]:
        return sorted(names_in(term) & self.numbers.keys(), key=self.numbers.__getitem__)

    def _condition(self, condition: Value) -> str:
        shortened, leaves, notation = self._split(condition, is_whole=False)
        counters = [self._counter(own) for own in leaves.values()]

        def allows(counts: list[int]) -> bool:
            pairs = zip(leaves, counters, counts)
            return bool(_evaluated(shortened, {key: values[count] for key, (_, values), count in pairs}))

        self.setting.factors.append(side_by_side([factor for factor, _ in counters], allows))
        return f"{self._reading(f'Decided.mk {notation.tidy_condition(shortened)}', leaves)}.test (·.holds)"

    def _split(self, term: Value, *, is_whole: bool) -> tuple[Value, dict[str, Value], Notation]:
        """Each long sum of integers gets a name, and so one counter. The leaves are these and the other variables."""
        sums: dict[Value, str] = {}

        def shortened(part: Value, is_whole: bool) -> Value:
            head, parts = head_of(part), parts_of(part)
            if math.prod(len(self.domains[key]) for key in self._keys(part)) <= _FEW_COMBINATIONS or not head:
                return part
            if head in ("+", "-") and is_whole and all(len(self._keys(own)) <= 1 for _, own in self._signed(part)):
                return Term(sums.setdefault(part, f"s{len(sums)}"))
            if head in _COMPARISONS:
                is_whole = all(self.notation.sort_of(own) == "Int" for own in parts)
            return Term(head, tuple(shortened(own, is_whole and head != "floor") for own in parts))

        result = shortened(term, is_whole)
        leaves: dict[str, Value] = {key: Term(key) for key in self._keys(result)}
        notation = replace(self.in_proof, names={**self.in_proof.names, **{name: name for name in sums.values()}})
        return result, leaves | {name: part for part, name in sums.items()}, notation

    def _signed(self, term: Value, sign: int = 1) -> Iterator[tuple[int, Value]]:
        if head_of(term) in ("+", "-") and len(self._keys(term)) > 1:
            yield from self._signed(parts_of(term)[0], sign)
            yield from self._signed(parts_of(term)[1], sign if head_of(term) == "+" else -sign)
        else:
            yield sign, term

    def _counter(self, leaf: Value) -> tuple[Factor, list[int] | range]:
        """With the value of the leaf at each count."""
        if not head_of(leaf):
            key = self._keys(leaf)[0]
            return value_of(self.numbers[key], len(self.domains[key])), self.domains[key]
        shares, least = [], 0
        for sign, part in self._signed(leaf):
            keys = self._keys(part)
            own = [sign * _evaluated(part, dict.fromkeys(keys, a)) for a in (self.domains[keys[0]] if keys else [0])]
            least += min(own)
            shares += [(self.numbers[key], [amount - min(own) for amount in own]) for key in keys]
        factor = counted(shares)
        return factor, range(least, least + factor.radix)

    def _reading(self, body: str, leaves: Mapping[str, Value]) -> str:
        binders = [
            f"(a{self.numbers[key]} : {self.values.type})" if key in self.numbers else f"({key} : Int)"
            for key in leaves
        ]
        function = f"fun {' '.join(binders)} => {body}" if binders else body
        text = f"(Reading.const domain ({function}))"
        for key, leaf in leaves.items():
            own = (
                f"Reading.var domain {self._variable(key)}"
                if key in self.numbers
                else f"({self._linear(leaf)}).reading domain"
            )
            text = f"({text}.apply ({own}))"
        return text

    def _variable(self, key: str) -> str:
        return f"Variable{self.setting.variables[self.numbers[key]]}"

    def _linear(self, term: Value) -> str:
        if len(keys := self._keys(term)) > 1:
            first, second = map(self._linear, parts_of(term))
            return f"Linear.{'add' if head_of(term) == '+' else 'sub'} ({first}) ({second})"
        text = self.in_proof.tidy_number(term, "Int")
        if not keys:
            return f"Linear.const {text}"
        return f"Linear.var {self._variable(keys[0])} fun a{self.numbers[keys[0]]} : {self.values.type} => {text}"


def _evaluated(term: Value, values: Mapping[str, int]) -> int:
    if isinstance(term, int):
        return term
    if term.arguments is None:
        return values[term.head]
    result: int = _MEANING[term.head](*(_evaluated(own, values) for own in term.arguments))
    return result
