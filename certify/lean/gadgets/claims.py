"""What is claimed of a gadget, or of two: as the statement says it, and as a `Test` of the library."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from certify.lean.expressions import head_of, parts_of, tidied
from certify.lean.gadgets.constraints import notation_of
from certify.lean.gadgets.setting import Setting, conjunction, definition
from certify.lean.text import Names, listed, number
from certify.verify.table.states import StateTable
from certify.verify.table.values import value_term
from reductions.expressions.terms import Term, Value, evaluate, names_in
from reductions.problems.network import State

EXPORTED = ("relation", "paths", "value", "gap", "count")


@dataclass
class Claim:
    """`text` is the body of `Claim`, after `blocks`. `test` follows `proof_blocks`, and makes so many `trials`."""

    text: str
    test: str
    says: str
    trials: int
    blocks: list[str] = field(default_factory=list)
    proof_blocks: list[str] = field(default_factory=list)


def notions(setting: Setting, uses: Collection[str], sense: str | None) -> list[str]:
    """The definitions that a claim speaks of."""
    own, state, binders = setting.solution, f"(state : List {setting.labels.type})", setting.binders
    weight, value, optimum = (setting.at_parameters(name) for name in ("weight", "HasValue", "IsOptimum"))
    function, word = {"max": ("IsMaximum", "greatest"), "min": ("IsMinimum", "least")}.get(sense or "", ("IsSum", ""))
    meaning = f"the {word} weight of a solution" if word else "the sum of the weights of the solutions"
    known = {
        "Possible": (f"{state}", f"∃ {own}, {_in_state(setting, 'state')}", "Some solution has this state."),
        "HasValue": (
            f"{binders} {state} (v : Rat)",
            f"{function} (fun {own} => {_in_state(setting, 'state')}) {weight} v",
            f"`v` is {meaning} with this state.",
        ),
        "IsOptimum": (f"{binders} (v : Rat)", f"{function} IsSolution {weight} v", f"`v` is {meaning}."),
        "IsBest": (f"{binders} {state}", f"∃ v, {_bare(value)} state v ∧ {_bare(optimum)} v", ""),
    }
    needed = [name for name in known if name in uses or (name != "Possible" and "IsBest" in uses)]
    return [definition(f"{name} {known[name][0].strip()} : Prop", *known[name][1:]) for name in needed]


def _in_state(setting: Setting, state: str) -> str:
    return f"IsSolution {setting.solution} ∧ stateOf {setting.solution} = {state}"


def _bare(text: str) -> str:
    return text.removeprefix("(").removesuffix(")")


class ClaimWriter:
    """`uses` gathers the notions that the claim speaks of."""

    def __init__(self, setting: Setting, names: Names, kinds: Iterable[str]) -> None:
        self.setting, self.statement, self.objective = (
            setting,
            setting.gadget.statement,
            setting.gadget.problem.objective,
        )
        self.kinds, self.parameters, self.labels = list(kinds), setting.parameters, setting.labels
        bound = ["v"] * ("gap" in self.kinds) + [setting.solution] * ("count" in self.kinds)
        self.ports = [names(port + "'" * (port in bound), (port, "variable")) for port in setting.gadget.ports]
        self.arguments = [f"a{i}" for i in range(len(self.ports))]
        self.state, self.proof_state = (f"[{', '.join(own)}]" for own in (self.ports, self.arguments))
        self.has_value, self.is_best = (_bare(setting.at_parameters(own)) for own in ("HasValue", "IsBest"))
        self.is_optimising, self.uses = self.objective in ("max", "min"), list[str]()
        self.blocks: list[str] = []

    def claim(self) -> Claim:
        overall = [kind for kind in self.kinds if kind == "paths" or (kind == "count" and self._is_one_count())]
        parts = [getattr(self, f"_all_{kind}")() for kind in overall]
        trials = 0
        if each := [getattr(self, f"_{kind}")() for kind in self.kinds if kind not in overall]:
            domains = [self.labels.listed(port.values) for port in self.statement.ports.values()]
            if len(set(domains)) == 1:
                self.blocks.append(definition(f"values : List {self.labels.type}", domains[0], "Those of a port."))
            own = [
                "values" if len(set(domains)) == 1 else f"({domain} : List {self.labels.type})" for domain in domains
            ]
            bound = " ".join(f"∀ {port} ∈ {domain}," for port, domain in zip(self.ports, own))
            loops = "".join(f"Test.all {domain} fun {a} => " for a, domain in zip(self.arguments, own))
            body = " ∧\n".join(f"({text})" if len(each) > 1 else text for text, _, _ in each)
            says = f"for each state of the ports, {'; and '.join(own[2] for own in each)}"
            parts.append((f"{bound}\n{body}".strip(), loops + conjunction([test for _, test, _ in each]), says))
            trials = len(each) * math.prod(len(port.values) for port in self.statement.ports.values())
        texts = [*(f"({text})" for text, _, _ in parts[:-1]), parts[-1][0]]
        says = "; and ".join(own[2] for own in parts)
        return Claim(" ∧\n".join(texts), conjunction([test for _, test, _ in parts]), says, trials, self.blocks)

    def _function(self, kind: str, term: Value) -> tuple[str, str]:
        """Define a part of the claim. Return it at the state, and in the proof."""
        vocabulary, has_parameters = self.statement.vocabulary, self.parameters.are_in(term)
        notation = self.parameters.among(notation_of(vocabulary, self.ports, self.labels))
        parameters = list(self.parameters.names.values()) * has_parameters
        sort = "Prop" if kind == "relation" else notation.sort_of(term)
        if has_parameters:
            sort = "Rat"
        groups = ((parameters, "Rat"), (self.ports, self.labels.type))
        head = " ".join([kind, *(f"({' '.join(own)} : {_bare(of)})" for own, of in groups if own), ":", sort])
        body = notation.condition(term) if sort == "Prop" else notation.number(term, "Int" if sort == "Int" else "Rat")
        self.blocks.append(definition(head, body, keyword="abbrev" if sort == "Prop" else "def"))
        text, twin = " ".join([kind, *parameters, *self.ports]), " ".join([kind, *self.arguments])
        if has_parameters:
            return (
                f"({text})",
                f"({self.parameters.reflected(tidied(term), notation_of(vocabulary, self.arguments, self.labels))})",
            )
        return f"({text})", f"({twin})" if kind in ("relation", "count") else f"(.const ({twin}))"

    def _possible(self) -> tuple[str, str]:
        self.uses.append("Possible")
        test = f"optima.possible {self.proof_state}" if self.is_optimising else f"states.test region {self.proof_state}"
        return f"Possible {self.state}", test

    def _best(self) -> tuple[str, str]:
        self.uses.append("IsBest")
        return f"{self.is_best} {self.state}", f"(optima.value {self.proof_state}).isBest optimum"

    def _has_value(self, value: str, twin: str) -> tuple[str, str]:
        self.uses.append("HasValue")
        quantity = "optima.value" if self.is_optimising else "sums.value region"
        return f"{self.has_value} {self.state} {value}", f"({quantity} {self.proof_state}).is {twin}"

    def _relation(self) -> tuple[str, str, str]:
        relation, twin = self._function("relation", self._term("relation"))
        if self.objective == "sum":
            text, test = self._has_value("0", "(.const 0)")
            text, test, says = f"¬ {text}", f"({test}).not", "its sum is not 0"
        else:
            text, test = self._best() if self.objective else self._possible()
            says = "it is among the best" if self.objective else "it is possible"
        return (
            f"{text} ↔ {_bare(relation)}",
            f"({test}).iff (Test.const region {twin})",
            f"{says} exactly if the relation holds",
        )

    def _term(self, kind: str) -> Value:
        term: Value = getattr(self.statement, kind)
        return term

    def _value(self) -> tuple[str, str, str]:
        text, test = self._has_value(*self._function("value", self._term("value")))
        if self.objective == "sum":
            return text, test, "its sum is the claimed value"
        possible, premise = self._possible()
        return f"{possible} → {text}", f"({premise}).imp ({test})", "if it is possible, its best value is as claimed"

    def _gap(self) -> tuple[str, str, str]:
        gap, twin = self._function("gap", self._term("gap"))
        self.uses += ["HasValue", "IsOptimum"]
        optimum, loss = (
            _bare(self.setting.at_parameters("IsOptimum")),
            "best - v" if self.objective == "max" else "v - best",
        )
        text = f"∀ v best, {self.has_value} {self.state} v → {optimum} best → v = best ∨ {loss} ≥ {_bare(gap)}"
        test = f"(optima.value {self.proof_state}).loses optimum .{self.objective} {twin}"
        return text, test, "its value is the best of all, or worse by at least the gap"

    def _count(self) -> tuple[str, str, str]:
        count, twin = self._function("count", self._term("count"))
        own, (premise, test) = self.setting.solution, self._best() if self.is_optimising else self._possible()
        solutions, says = (
            _in_state(self.setting, self.state),
            "if it is possible, it has the claimed number of solutions",
        )
        if self.is_optimising:
            solutions = f"({solutions}) ∧ {self.has_value} {self.state} (weight {own})"
            says = "if it is among the best, it has the claimed number of best solutions"
        text = f"{premise} → HasCount (fun {own} => {solutions}) {count}"
        return text, f"({test}).imp (counts.test region {self.proof_state} {twin})", says

    def _is_one_count(self) -> bool:
        return not names_in(self._term("count")) and not self.is_optimising

    def _all_count(self) -> tuple[str, str, str]:
        self.uses.append("Possible")
        solutions = f"fun {self.setting.solution} => {_in_state(self.setting, 'state')}"
        count = number(evaluate(self._term("count"), {}))
        text = f"∀ state, Possible state → HasCount ({solutions}) {count}"
        return (
            text,
            f"states.all fun s => counts.test region s {count}",
            "each possible state has the claimed number of solutions",
        )

    def _all_paths(self) -> tuple[str, str, str]:
        remark = "Each lists for every port the other end of its path."
        text, test = self._exactly("paths", self.statement.paths or [], remark)
        return text, test, "the ports can be paired by paths in exactly the listed ways"

    def _state(self, state: State) -> str:
        return self.labels.listed(self.setting.gadget.network.named_state(state).values())

    def _exactly(self, name: str, states: Sequence[State], remark: str) -> tuple[str, str]:
        self.uses.append("Possible")
        self.blocks.append(
            definition(f"{name} : List (List {self.labels.type})", list(map(self._state, states)), remark)
        )
        return f"∀ state, Possible state ↔ state ∈ {name}", f"states.same (.of {name}) region"

    def table(self, table: StateTable) -> Claim:
        trials = len(table.entries) * (1 + len(table.entries) // 20)
        if self.objective is None:
            text, test = self._exactly("table", list(table.entries), "The states that are possible.")
            return Claim(text, test, "exactly the states of the table are possible", trials, self.blocks)
        setting, notation = self.setting, self.parameters.among(notation_of(self.statement.vocabulary, [], self.labels))
        rows = {
            self._state(state): tidied(_balanced(value_term(setting.gadget, own)))
            for state, own in table.entries.items()
        }
        head = f"table{setting.binders} : List (List {self.labels.type} × Rat)"
        texts = [f"({state}, {notation.tidy_number(term, 'Rat', 0)})" for state, term in rows.items()]
        twins = listed(f"({state}, {self.parameters.reflected(term, notation)})" for state, term in rows.items())
        proof = [f"def rows : List (List {self.labels.type} × Expr) :=\n{twins}"]
        own = setting.at_parameters("table")
        text = f"(∀ row ∈ {_bare(own)}, {self.has_value} row.1 row.2) ∧\n∀ state, "
        self.uses += ["HasValue", *["Possible"] * self.is_optimising]
        if self.is_optimising:
            text += f"Possible state → state ∈ {own}.map (·.1)"
            test = "(Quantity.rows optima.value rows).and (optima.only (rows.map (·.1)))"
            says = "the table gives the best value of each state that is possible, and no other is"
        else:
            text += f"state ∉ {own}.map (·.1) → {self.has_value} state 0"
            test = "(Quantity.rows (sums.value region) rows).and (sums.vanish region (rows.map (·.1)))"
            says = "the table gives the sum of each state, and any other has the sum 0"
        return Claim(text, test, says, trials, [definition(head, texts, "States with their values.")], proof)


def _balanced(term: Value) -> Value:
    """Lean takes twice as long to match a min or max for each level that it is nested."""
    head, parts = head_of(term), parts_of(term)
    if head not in ("min", "max") or len(parts) <= 2:
        return term
    return Term(head, tuple(_balanced(Term(head, own)) for own in (parts[::2], parts[1::2])))


def comparison(settings: Sequence[Setting], sense: str | None, rows: int) -> tuple[Claim, list[list[str]]]:
    """With the definitions that each gadget needs for it."""
    first, second = (_bare(own.at_parameters(f"{side}.HasValue")) for own, side in zip(settings, ("First", "Second")))
    trials = rows * (1 + rows // 4)
    if sense is None:
        text, test = "∀ state, First.Possible state ↔ Second.Possible state", "First.states.same Second.states region"
        return Claim(text, test, "they have the same possible states", rows), [
            notions(own, ["Possible"], None) for own in settings
        ]
    if sense == "sum":
        text = f"∃ k : Rat, k ≠ 0 ∧ ∀ state v, {first} state v → {second} state (k * v)"
        says = "their sums differ by one factor, which is not 0"
        claim = Claim(text, "First.sums.alike Second.sums region", says, rows * rows)
        return claim, [notions(own, ["HasValue"], sense) for own in settings]
    text = f"∃ k : Rat, ∀ state v, {first} state v ↔ {second} state (v + k)"
    says, stand_in = "their best values differ by one constant", settings[0].gadget.problem.stand_in
    claim = Claim(text, f"First.optima.alike Second.optima .{stand_in or 'equal'}", says, trials)
    if stand_in is None:
        claim.says = f"they have the same possible states, and {says}"
        return claim, [notions(own, ["HasValue"], sense) for own in settings]
    claim.says = f"{says}, if each state takes the best value among those that can stand in for it"
    return claim, [[_value_by_stand_ins(own, sense, stand_in)] for own in settings]


def _value_by_stand_ins(setting: Setting, sense: str, stand_in: str) -> str:
    own, function = setting.solution, "IsMaximum" if sense == "max" else "IsMinimum"
    order = f"(stateOf {own}) state" if stand_in == "lower" else f"state (stateOf {own})"
    body = f"{function} (fun {own} => IsSolution {own} ∧ PortwiseLE {order}) {setting.at_parameters('weight')} v"
    remark = f"`v` is the best weight of a solution in which no port is {'higher' if stand_in == 'lower' else 'lower'}."
    return definition(f"HasValue{setting.binders} (state : List Int) (v : Rat) : Prop", body, remark)
