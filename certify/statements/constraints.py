"""The problem `constraints`, in which a file states its own domains, conditions and objective."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from numbers import Integral, Real

from reductions.errors import InputError, brief, suggestion, within
from reductions.expressions.terms import Term, Value, evaluate, names_in, substituted
from reductions.expressions.vocabulary import Vocabulary
from reductions.expressions.weights import degree, is_polynomial, linear_form
from reductions.problems.network import Label, Line, Literal, Network, Node, Variable, combinations_of
from reductions.problems.problem import Data, Problem
from reductions.values import as_integer, as_list


class Constraints(Problem):
    """A solution gives each variable a value from its domain, so that all `conditions` hold.

    `domains` has for each variable a list of integers, a list of words, or a number n for 0 to n - 1. With `minimize`
    or `maximize`, the value is that expression, or the sum of a list of them.
    """

    name = "constraints"
    keys = ("domains", "conditions", "minimize", "maximize")
    palette = "values"

    def build(self, data: Data, network: Network) -> None:
        for name, domain in data.mapping("domains").items():
            variable = network.variable(data.name(name, "domains"), domain_from(domain, f"domains.{name}"))
            network.nodes[name] = Node(variable.number)
        for name, key in data.mentions.items():
            if name not in network.named:
                raise InputError(f"{key}: {brief(name)} has no domain{suggestion(name, network.named)}")
        compiler = Compiler(network, data.parameters)
        for i, text in enumerate(data.items("conditions")):
            compiler.add_condition(text, f"conditions[{i}]", network.add_box(f"C{i + 1}"))
        if {"minimize", "maximize"} <= data.table.keys():
            raise InputError("give minimize or maximize, not both")
        for key in data.table.keys() & {"minimize", "maximize"}:
            self.objective = "min" if key == "minimize" else "max"
            for text in data.items(key) if isinstance(data.table[key], list | tuple) else [data.table[key]]:
                compiler.add_objective(text, key)
        data.notes += compiler.vocabulary.scope.notes


def domain_from(given: object, place: str) -> range | list[Label]:
    if isinstance(given, int):
        return range(as_integer(given, place))
    values = as_list(given, place)
    for value in values:
        if isinstance(value, Real) and not isinstance(value, Integral):
            raise InputError(f"{place}: a domain has integers or words, not {value}; scale it to whole numbers")
    return values if all(isinstance(value, str) for value in values) else [as_integer(value, place) for value in values]


class Compiler:
    """Sums, conjunctions and disjunctions may be long. Any other part is tried on all values of its variables."""

    def __init__(self, network: Network, parameters: list[str]) -> None:
        self.network, self.parameters = network, parameters
        self.vocabulary = Vocabulary(network.named, "variables")
        self.variables = dict(zip(self.vocabulary.keys, self.vocabulary.variables))
        self.drawn: set[tuple[str, ...]] = set()
        for name in set(parameters) & network.named.keys():
            raise InputError(f"parameters.{name}: this is also the name of a variable")

    def add_condition(self, text: object, place: str, box: str) -> None:
        condition = self.vocabulary.relation(text, place)
        self.network.lines += [Line(box, variable.name) for variable in self._scope(condition).values()]
        with within(place):
            self.require(condition)

    def add_objective(self, text: object, place: str) -> None:
        term = self.vocabulary.value(text, place, self.parameters)
        if degree(term, self.parameters) > 1 or not is_polynomial(term, self.parameters):
            raise InputError(f"{place}: a parameter may only be added, or multiplied by variables and constants")
        with within(place):
            for summand in _summands(term):
                self._draw_term(summand)
                for literals, values in self._cases(summand):
                    if weight := linear_form(substituted(summand, values)):
                        self.network.weigh(weight, *literals)

    def _draw_term(self, summand: Value) -> None:
        """A term of the objective ties its variables together as a condition does."""
        names = tuple(variable.name for variable in self._scope(summand).values())
        if len(names) > 1 and names not in self.drawn:
            self.drawn.add(names)
            box = self.network.add_box(f"T{len(self.drawn)}")
            self.network.lines += [Line(box, name) for name in names]

    def _scope(self, term: Value) -> dict[str, Variable]:
        keys = sorted(names_in(term) & self.variables.keys(), key=lambda key: self.variables[key].number)
        return {key: self.variables[key] for key in keys}

    def _cases(self, term: Value) -> Iterator[tuple[list[Literal], Mapping[str, int]]]:
        scope = self._scope(term)
        for values in combinations_of(list(scope.values())):
            literals = list(map(Variable.takes, scope.values(), values))
            yield literals, dict(zip(scope, map(self.vocabulary.number, values)))

    def _is_small(self, term: Value) -> bool:
        return math.prod(len(variable.values) for variable in self._scope(term).values()) <= 256

    def require(self, condition: Value, holds: bool = True, unless: tuple[Literal, ...] = ()) -> None:
        """The condition has this truth value, or one of the literals `unless` holds."""
        head, parts = (condition.head, condition.arguments or ()) if isinstance(condition, Term) else ("", ())
        if head == "not":
            self.require(parts[0], not holds, unless)
        elif head == ("and" if holds else "or"):
            for part in parts:
                self.require(part, holds, unless)
        elif self._is_small(condition):
            for literals, values in self._cases(condition):
                if bool(evaluate(condition, values)) != holds:
                    self.network.require_any([*(~literal for literal in literals), *unless])
        elif head in ("and", "or"):
            reasons = [self.network.helper().true for _ in parts]
            self.network.require_any([*reasons, *unless])
            for part, reason in zip(parts, reasons):
                self.require(part, holds, (~reason,))
        else:
            self._require_comparison(head, parts[0], parts[1], holds, unless)

    def _require_comparison(self, head: str, a: Value, b: Value, holds: bool, unless: tuple[Literal, ...]) -> None:
        if head == "=":
            self.require(Term("and", (Term("<=", (a, b)), Term("<=", (b, a)))), holds, unless)
            return
        excess = b - a if holds else a - b
        terms = [
            (Fraction(amount), literals[0] if len(literals) == 1 else self._all_of(literals))
            for summand in _summands(excess)
            for literals, values in self._cases(summand)
            if (amount := evaluate(summand, values))
        ]
        scale = math.lcm(*(amount.denominator for amount, _ in terms))
        whole, bound = [(int(amount * scale), literal) for amount, literal in terms], 0 if holds else 1
        shortfall = max(0, bound - sum(amount for amount, _ in whole if amount < 0))
        self.network.require_sum([*whole, *((shortfall, literal) for literal in unless)], bound)

    def _all_of(self, literals: list[Literal]) -> Literal:
        return ~self.network.any_of([~literal for literal in literals]).true


def _summands(term: Value) -> Iterator[Value]:
    """A factor that reads no variable is carried into a sum."""
    parts = () if isinstance(term, int) else term.arguments or ()
    varying = [part for part in parts if any(name.startswith("#") for name in names_in(part))]
    if isinstance(term, Term) and parts and term.head == "+":
        for part in parts:
            yield from _summands(part)
    elif isinstance(term, Term) and term.head == "*" and len(varying) == 1:
        factors = tuple(part for part in parts if part is not varying[0])
        yield from (Term("*", (*factors, summand)) for summand in _summands(varying[0]))
    else:
        yield term
