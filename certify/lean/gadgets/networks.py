"""Variables with domains of their own: the network of a user's class, and what `constraints` shares with that."""

from collections.abc import Sequence

from certify.lean.gadgets.effort import Factor, counted, value_of
from certify.lean.gadgets.labels import Labels, inductive
from certify.lean.gadgets.setting import Setting
from certify.lean.text import Names, flowed
from reductions.problems.network import Literal, Variable


def write_domains(setting: Setting, values: Labels, variables: Sequence[Variable]) -> None:
    """The variables are the first ones of the network."""
    network, names = setting.gadget.network, Names()
    own = [names.fresh(variable.name or f"helper{variable.number}") for variable in variables]
    setting.variables, setting.sizes = [f".{name}" for name in own], [len(own.values) for own in variables]
    setting.variable_type, setting.value_type = "Variable", values.type
    setting.within = ""
    alike: dict[str, list[str]] = {}
    for text, variable in zip(setting.variables, variables):
        alike.setdefault(f"[{flowed(map(values.text, variable.values), ',', '      ', '')}]", []).append(text)
    cases = [flowed([*(f"| {text}" for text in texts), f"=> {domain}"], "") for domain, texts in alike.items()]
    setting.blocks.append(inductive("Variable", own))
    head = f"def domain : Variable → List {values.type}"
    setting.blocks.append("\n".join([head, *cases]) if cases else f"{head} := nofun")
    setting.ports = [port.number for port in network.ports.values()]
    setting.kept = [value_of(port, setting.sizes[port]) for port in setting.ports]
    setting.add_list("ports", "Variable", (setting.variables[port] for port in setting.ports))
    setting.conditions.append(("(∀ v, x v ∈ domain v)", "Conditions.within domain"))
    setting.read_ports(lambda value: value, values.type)


def write_network(setting: Setting, values: Labels) -> None:
    network, objective = setting.gadget.network, setting.gadget.problem.objective
    write_domains(setting, values, network.variables)

    def text(literal: Literal) -> str:
        value = values.text(network.variables[literal.variable].values[literal.position])
        return f"{setting.variables[literal.variable]}, {value}, {str(literal.is_positive).lower()}"

    sort, rows = f"Variable × {values.type} × Bool", []
    for terms, bound in network.constraints:
        items = flowed((f"({text(literal)}, {coefficient})" for coefficient, literal in terms), ",", "     ", "")
        rows.append(f"([{items}], {bound})")
        setting.factors.append(_factor(setting, terms, bound))
    remark = "Each has literals with their coefficients, and the least sum of those that hold."
    setting.add_list("constraints", f"(List ({sort} × Int) × Int)", rows, remark)
    condition = "(∀ c ∈ constraints, (literalWeights 0 c.1 x).sum ≥ c.2)"
    setting.conditions.append((condition, "network domain constraints"))
    if objective is None:
        return
    setting.has_parameters = any(network.constant)
    twins = setting.add_weighted("weights", sort, [(text(literal), weight) for literal, weight in network.weights])
    setting.factors += [value_of(own.variable, setting.sizes[own.variable]) for own, _ in network.weights]
    weights = setting.at_parameters("weights")
    if objective == "sum":
        setting.value = f"(literalWeights 1 {weights} x).prod", f"networkWeights domain 1 {twins}"
        return
    constant, twin = setting.parameters.weight(network.constant)
    piece = f"Weights.cons (Reading.const domain ({twin} : Weight)) <| networkWeights domain 0 {twins}"
    setting.value = f"List.sum (({constant}) :: literalWeights 0 {weights} x)", piece


def _factor(setting: Setting, terms: list[tuple[int, Literal]], bound: int) -> Factor:
    shares, least = [], 0
    for coefficient, (variable, position, is_positive) in terms:
        own = [coefficient * ((i == position) == is_positive) for i in range(setting.sizes[variable])]
        least += min(own)
        shares.append((variable, [amount - min(own) for amount in own]))
    return counted(shares, lambda count: count + least >= bound)
