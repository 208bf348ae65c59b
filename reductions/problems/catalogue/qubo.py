from reductions.problems.catalogue.shapes import vertex_variables
from reductions.problems.network import Line, Network
from reductions.problems.problem import Data, Problem
from reductions.values import as_record


class Qubo(Problem):
    """A solution gives each variable 0 or 1. Its value, the energy, is the sum of the terms.

    `[x, w]` is w times x, `[x, y, w]` is w times x times y, and `[w]` is a constant.
    """

    name = "qubo"
    keys = ("terms",)
    objective = "min"

    def build(self, data: Data, network: Network) -> None:
        terms = []
        for i, item in enumerate(data.items("terms")):
            place = f"terms[{i}]"
            *names, weight = as_record(item, (1, 2, 3), "[x, weight] or [x, y, weight]", place)
            terms.append((list(dict.fromkeys(data.name(name, place) for name in names)), weight, place))
        variables = vertex_variables(data, network)
        for names, weight, place in terms:
            network.weigh(data.weight(weight, place), *(variables[name].true for name in names))
            if len(names) == 2:
                network.lines.append(Line(names[0], names[1], label=str(weight)))
            elif names:
                node = network.nodes[names[0]]
                network.nodes[names[0]] = node._replace(label=f"{node.label} + {weight}" if node.label else str(weight))
