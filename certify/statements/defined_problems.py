"""The problem `defined`: a problem's file, as reductions use them, with one instance."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from certify.statements.constraints import Compiler, domain_from
from certify.statements.grounding import Grounding
from certify.statements.keys import table_of
from reductions.definitions.problems import Problem as Definition
from reductions.definitions.signatures import BOOL, INT, SET, Type
from reductions.errors import InputError, TooLargeError, brief, listing, within
from reductions.expressions.folding import TRUE
from reductions.expressions.terms import Term, Value, equal, if_else, names_in, total
from reductions.problems.network import MAX_VALUES, MAX_VARIABLES, Label, Line, Network, Node
from reductions.problems.problem import Data, Problem, as_name
from reductions.values import as_integer, as_list, as_record

_KEYS = ("name", "about", "instance", "promise", "solution", "conditions", "define")
Rows = dict[tuple[int, ...], Value]


class Defined(Problem):
    """A solution gives a value to each name under `definition.solution`, at all its arguments, so that
    `definition.conditions` hold for the `instance`. A whole number stays within its entry of `domains`.

    The value of f at a and b is the variable `f_a_b`. If the solution is one function of one element, it is just `a`.
    """

    name = "defined"
    keys = ("definition", "instance", "domains")
    has_graph = False

    def build(self, data: Data, network: Network) -> None:
        with within("definition"):
            problem = Definition(**table_of(data.table["definition"], _KEYS, "the problem"))
        instance = _Instance(problem, data.table.get("instance"))
        given = table_of(
            data.table.get("domains"), [key for key, own in problem.solution.items() if own.result == INT], "domains"
        )
        unknowns = list(instance.unknowns())
        for function, _, name in unknowns:
            if name in network.named:
                raise InputError(f"instance: two values of a solution would both be called {brief(name)}")
            variable = network.variable(data.name(name, "instance"), instance.values_of(function, given))
            network.nodes[name] = Node(variable.number)
        for port in (own for own in data.ports if own not in network.named):
            names = listing([brief(own) for own in network.named], 8) or "none"
            raise InputError(f"ports: {brief(port)} is no variable of this instance; it has {names}")
        compiler, functions, spans = Compiler(network, data.parameters), dict(instance.functions), {}
        functions |= {function: {} for function in problem.solution}
        for (function, at, _), (key, numbers) in zip(unknowns, compiler.vocabulary.domains().items()):
            is_element = problem.solution[function].result not in (INT, BOOL)
            functions[function][at] = _position(key, numbers) if is_element else Term(key)
            spans[key] = min(numbers), max(numbers)
        grounding = Grounding({title: len(own) for title, own in instance.sets.items()}, functions, spans)
        for promise in problem.promises:
            if grounding.holds(promise.expression) is not TRUE:
                raise InputError(f"instance: it breaks {promise.place}: {promise.text}")
        self.has_graph = instance.draw(network)
        for i, condition in enumerate(problem.conditions, 1):
            with within(f"definition.{condition.place}"):
                compiler.require(term := grounding.holds(condition.expression))
            if not self.has_graph:
                box, keys = network.add_box(f"C{i}"), names_in(term)
                network.lines += [Line(box, own.name) for key, own in compiler.variables.items() if key in keys]
        if any(own.result != BOOL for own in problem.solution.values()):
            self.palette = "values"


def _position(key: str, numbers: list[int]) -> Value:
    """Of an element in its set. The term's variable has the number that stands for the element's name."""
    position = total(if_else(equal(Term(key), own), i, 0) for i, own in enumerate(numbers))
    return Term("min", (position, len(numbers) - 1))  # the same, but with a narrow span


class _Instance:
    """In the form of its JSON. Each function has its values by the positions of its arguments."""

    def __init__(self, problem: Definition, given: object) -> None:
        self.problem, table = problem, table_of(given, list(problem.instance), "instance")
        for key in (own for own in problem.instance if own not in table):
            raise InputError(f"instance.{key} is missing; its type is {problem.instance[key]}")
        self.sets: dict[str, list[Any]] = {}
        self._positions: dict[str, dict[str, int]] = {}
        for title in (name for name, own in problem.instance.items() if own.result == SET):
            self.sets[title] = as_list(table[title], place := f"instance.{title}")
            self._positions[title] = {as_name(own, place): i for i, own in enumerate(self.sets[title])}
            if len(self._positions[title]) < len(self.sets[title]):
                raise InputError(f"{place}: a name is there twice")
        self.functions: dict[str, Rows] = {}
        for name, own in problem.instance.items():
            if own.result != SET:
                self.functions[name] = self._rows(own, table[name], f"instance.{name}")

    def _value(self, given: object, sort: str, place: str) -> int:
        if sort not in (INT, BOOL) and (name := as_name(given, place)) in self._positions[sort]:
            return self._positions[sort][name]
        if sort == INT or (sort == BOOL and given in (0, 1)):
            return int(given) if isinstance(given, bool) and sort == BOOL else as_integer(given, place)
        raise InputError(f"{place}: {brief(given)} is not {'0 or 1' if sort == BOOL else f'an element of {sort}'}")

    def _rows(self, own: Type, given: object, place: str) -> Rows:
        if not own.arguments:
            return {(): self._value(given, own.result, place)}
        rows: Rows = {}
        sorts = own.arguments + (own.result,) * (own.result != BOOL)
        for item in as_list(given, place):
            row = as_record(item if isinstance(item, list) else [item], (len(sorts),), f"[{', '.join(sorts)}]", place)
            *at, value = [self._value(part, sort, place) for part, sort in zip(row, sorts)] + [1] * (own.result == BOOL)
            if rows.setdefault(tuple(at), value) != value or (own.is_graph and at[0] == at[1]):
                raise InputError(f"{place}: {brief(item)} is a loop, or contradicts an earlier row")
            if own.is_graph:
                rows[at[1], at[0]] = 1
        if own.result not in (INT, BOOL) and len(rows) < self._count(own):
            raise InputError(f"{place}: it needs a row for all its arguments")
        return rows

    def _elements(self, sort: str) -> list[Any]:
        return [0, 1] if sort == BOOL else self.sets[sort]

    def _count(self, own: Type) -> int:
        return math.prod(len(self._elements(sort)) for sort in own.arguments)

    @property
    def valued(self) -> str | None:
        """The set, if a solution is one value for each of its elements."""
        types = list(self.problem.solution.values())
        return (
            types[0].arguments[0]
            if len(types) == 1 and len(types[0].arguments) == 1 and types[0].arguments[0] != BOOL
            else None
        )

    def unknowns(self) -> Iterator[tuple[str, tuple[int, ...], str]]:
        """Each as its function, its arguments and its name."""
        if sum(map(self._count, self.problem.solution.values())) > MAX_VARIABLES:
            raise TooLargeError(f"instance: a solution has more than {MAX_VARIABLES:,} values")
        for function, own in self.problem.solution.items():
            for arguments in product(*(enumerate(self._elements(sort)) for sort in own.arguments)):
                words = [function] * (self.valued is None) + [str(name) for _, name in arguments]
                yield function, tuple(i for i, _ in arguments), "_".join(words)

    def values_of(self, function: str, domains: Mapping[str, Any]) -> list[Label]:
        if (sort := self.problem.solution[function].result) != INT:
            elements = self._elements(sort)
            return list(elements if all(type(own) is int for own in elements) else map(str, elements))
        if function not in domains:
            raise InputError(f"domains.{function} is missing: say which whole numbers it may be, such as 3 for 0 to 2")
        values = list(domain_from(domains[function], f"domains.{function}")[: MAX_VALUES + 1])
        if not all(isinstance(own, int) for own in values):
            raise InputError(f"domains.{function}: expected whole numbers")
        return values

    def draw(self, network: Network) -> bool:
        """The graph of the instance, if that is all there is to it and a solution gives each vertex a value."""
        links = [(name, own) for name, own in self.problem.instance.items() if own.arguments[1:] and own.result == BOOL]
        if len(self.sets) != 1 or len(links) != 1 or links[0][1].arguments != (self.valued, self.valued):
            return False
        ((name, own),), (names,) = links, (list(own) for own in self._positions.values())
        pairs = (pair for pair in self.functions[name] if not own.is_graph or pair[0] < pair[1])
        network.lines += [Line(names[u], names[v], is_directed=not own.is_graph) for u, v in pairs]
        return True
