"""The problems of the catalogue, each in the words of its textbook definition."""

from collections.abc import Callable, Sequence
from functools import partial

from certify.lean.gadgets.effort import Factor, counted, side_by_side, value_of
from certify.lean.gadgets.labels import Partners, inductive
from certify.lean.gadgets.setting import Setting, definition
from certify.lean.text import Names
from reductions.expressions.weights import parse_weight
from reductions.problems.local import LocalProblem
from reductions.problems.problem import Data, Edge, SignedName, links_in

_BIT = (0, 1)
# The name of a solution, the definition that it must meet, and the library's piece for that.
_ON_EDGES = {
    "coloring": ("color", "IsColoring", "coloring"),
    "independent-set": ("set", "IsIndependentSet", "independentSet"),
    "vertex-cover": ("set", "IsVertexCover", "vertexCover"),
}
_ON_CLAUSES = {
    "sat": ("Satisfies", "satisfying"),
    "exactly-one": ("ExactlyOne", "exactlyOne"),
    "not-all-equal": ("NotAllEqual", "notAllEqual"),
}


class CatalogueWriter:
    def __init__(self, setting: Setting) -> None:
        self.setting, gadget = setting, setting.gadget
        self.problem, self.ports, parameters = gadget.problem, gadget.ports, list(gadget.ranges.limits)
        self.data = data = Data(gadget.document(), gadget.ports, parameters, partial(parse_weight, parameters))
        self.key, self.fixed = self.problem.keys[0], data.mapping("fixed")
        self.edges: list[Edge] = data.edges(self.key, weighted=True) if self.key in ("edges", "arcs") else []
        self.links = [(link, data.weight(weight, self.key)) for link, weight in links_in(data.table)]
        data.also_name([name for link, _ in self.links for name, _ in link], self.key)
        data.also_name(data.mapping("weights") if self.problem.weighs == "vertices" else (), "weights")
        names = Names()
        self.texts = {name: f".{names(name)}" for name in data.vertices()}
        self.numbers = {name: i for i, name in enumerate(self.texts)}
        self.sort = "Variable" if self.key in ("clauses", "terms") else "Vertex"
        self.colours = len(data.colours()) if "colors" in self.problem.keys else None

    def write(self) -> None:
        setting = self.setting
        setting.blocks.append(inductive(self.sort, (text[1:] for text in self.texts.values())))
        setting.add_list("ports", self.sort, map(self.texts.__getitem__, self.ports))
        WRITERS[self.problem.name](self)

    def _set_variables(self, solution: str, sort: str, texts: Sequence[str]) -> None:
        setting = self.setting
        setting.solution, setting.variable_type, setting.variables = solution, sort, list(texts)
        setting.sizes, setting.domain = [self.colours or 2] * len(texts), f"bits ({sort})"
        if self.colours:
            setting.value_type, setting.within = f"Fin {self.colours}", "within_colors x"
            setting.domain = f"colors ({sort}) {self.colours}"

    def _shown(self, value: str) -> str:
        if self.colours:
            return f"({value}.val : Int)"
        return f"spin {value}" if self.problem.name == "ising" else f"{value}.toInt"

    def _written(self, value: int) -> str:
        return str(value) if self.colours else str(value == 1).lower()

    def _on_vertices(self, solution: str) -> None:
        """The solution gives each vertex a value, and a port shows its own."""
        setting = self.setting
        self._set_variables(solution, self.sort, list(self.texts.values()))
        setting.read_ports(self._shown)
        setting.ports = [self.numbers[port] for port in self.ports]
        setting.kept = [value_of(port, self.colours or 2) for port in setting.ports]

    def _fix(self, names: Sequence[str]) -> None:
        for name in names:
            own, value = self.texts[name], self._written(self.fixed[name])
            self._require(f"{self.setting.solution} {own} = {value}", f"(Reading.var domain {own}).test (· = {value})")
            self._restrict(self.numbers[name], max(0, self.fixed[name]))

    def _restrict(self, variable: int, position: int) -> None:
        self.setting.factors.append(Factor({variable: range(self.colours or 2)}, position.__eq__))

    def _require(self, text: str, piece: str) -> None:
        self.setting.conditions.append((text, piece))

    def _add_edges(self, name: str = "edges") -> None:
        pairs = (f"({self.texts[edge.tail]}, {self.texts[edge.head]})" for edge in self.edges)
        self.setting.add_list(name, "(Vertex × Vertex)", pairs)

    def _add_weighted_edges(self, name: str) -> str:
        items = [(f"{self.texts[edge.tail]}, {self.texts[edge.head]}", edge.weight) for edge in self.edges]
        return self.setting.add_weighted(name, "Vertex × Vertex", items)

    def _add_inner(self) -> list[str]:
        inner = [name for name in self.texts if name not in self.ports]
        self.setting.add_list("inner", "Vertex", map(self.texts.__getitem__, inner), "The vertices that are no ports.")
        return inner

    def _set_value(self, function: str, data: str, piece: str) -> None:
        self.setting.value = f"{function} {self.setting.at_parameters(data)} {self.setting.solution}", piece

    def _weigh_vertices(self) -> None:
        given = self.data.mapping("weights")
        items = [(text, self.data.weight(given.get(name, 1), "weights")) for name, text in self.texts.items()]
        self._set_value("setWeight", "weights", f"setWeights {self.setting.add_weighted('weights', 'Vertex', items)}")
        self.setting.factors += [value_of(number, 2) for number in self.numbers.values()]

    def _add_links_by_values(self, holds: Callable[[list[int]], bool] | None) -> None:
        for link, _ in self.links:
            ends = [value_of(self.numbers[name], self.colours or 2) for name, _ in link]
            self.setting.factors.append(side_by_side(ends, holds))

    def _holds(self, seen: list[int]) -> bool:
        return isinstance(self.problem, LocalProblem) and self.problem.holds(seen)

    def graph(self) -> None:
        solution, name, piece = _ON_EDGES[self.problem.name]
        self._on_vertices(solution)
        self._add_edges()
        self._require(f"{name} edges {solution}", f"{piece} {self.colours or ''} edges")
        self._fix(list(self.fixed))
        self._add_links_by_values(self._holds)
        if self.problem.weighs:
            self._weigh_vertices()

    def max_cut(self) -> None:
        self._on_vertices("side")
        self._set_value("cutWeight", "edges", f"cutWeights {self._add_weighted_edges('edges')}")
        self._fix(list(self.fixed))
        self._add_links_by_values(None)

    def clauses(self) -> None:
        setting = self.setting
        self._on_vertices("truth")
        texts = [f"[{', '.join(map(self._literal, link))}]" for link, _ in self.links]
        if self.problem.weighs:
            items = [(text, weight) for text, (_, weight) in zip(texts, self.links)]
            twins = setting.add_weighted("clauses", "List (Literal Variable)", items)
            self._set_value("satisfiedWeight", "clauses", f"clauseWeights {twins}")
        else:
            name, piece = _ON_CLAUSES[self.problem.name]
            setting.add_list("clauses", "(List (Literal Variable))", texts)
            self._require(f"{name} clauses truth", f"{piece} clauses")
        self._fix(list(self.fixed))
        for link, _ in self.links:
            shares = [(self.numbers[name], _BIT if is_positive else _BIT[::-1]) for name, is_positive in link]
            setting.factors.append(counted(shares, None if self.problem.weighs else partial(self._meets, len(link))))

    def _literal(self, literal: SignedName) -> str:
        return f"{'pos' if literal.is_positive else 'neg'} {self.texts[literal.name]}"

    def _meets(self, width: int, true_literals: int) -> bool:
        return self._holds([1] * true_literals + [0] * (width - true_literals))

    def terms(self) -> None:
        self._on_vertices("bit" if self.problem.name == "qubo" else "up")
        items = [(f"[{', '.join(self.texts[name] for name, _ in link)}]", weight) for link, weight in self.links]
        twins = self.setting.add_weighted("terms", "List Variable", items)
        self._set_value(f"{self.problem.name}Energy", "terms", f"{self.problem.name}Weights {twins}")
        self._fix(list(self.fixed))
        self._add_links_by_values(None)

    def dominating_set(self) -> None:
        setting, around = self.setting, {name: [number] for name, number in self.numbers.items()}
        self._on_vertices("set")
        self._add_edges()
        for edge in self.edges:
            around[edge.tail].append(self.numbers[edge.head])
            around[edge.head].append(self.numbers[edge.tail])
        setting.factors += [counted(((v, _BIT) for v in around[name]), bool) for name in self._add_inner()]
        self._require("IsDominatingSet inner edges set", "dominatingSet inner edges")
        self._fix([name for name in self.fixed if name not in self.ports])
        for port in (own for own in self.fixed if own in self.ports):
            own, value = f"edges set {self.texts[port]}", self.fixed[port]
            self._require(f"domination {own} = {value}", f"(dominationOf edges {self.texts[port]}).test (· = {value})")
        self._weigh_vertices()
        setting.state = "ports.map (domination edges set)", "Reading.list ports (dominationOf edges)"
        setting.kept += [counted((v, _BIT) for v in around[port]) for port in self.ports]

    def _on_edges(self, solution: str, name: str) -> dict[str, list[int]]:
        """The solution gives each edge a value, and a port shows that of its edge. Return the edges at each vertex."""
        setting, at = self.setting, {vertex: list[int]() for vertex in self.texts}
        self._set_variables(solution, f"Fin {name}.length", [f"⟨{i}, by decide⟩" for i in range(len(self.edges))])
        for i, edge in enumerate(self.edges):
            at[edge.tail].append(i)
            at[edge.head].append(i)
        setting.ports = [at[port][0] for port in self.ports]
        setting.kept = [value_of(port, self.colours or 2) for port in setting.ports]
        setting.read_ports(self._shown, ports=f"(ports.flatMap (edgesAt {name}))")
        setting.state_remark = "Each port has one edge, and shows the value of that."
        return at

    def _fix_edges(self, name: str, at: dict[str, list[int]]) -> None:
        for port, value in self.fixed.items():
            own, text = f"edgesAt {name} {self.texts[port]}", self._written(value)
            piece = f"Conditions.all ({own}) fun e => (Reading.var domain e).test (· = {text})"
            self._require(f"(∀ e ∈ {own}, {self.setting.solution} e = {text})", piece)
            self._restrict(at[port][0], value)

    def edge_coloring(self) -> None:
        self._add_edges()
        at, colours = self._on_edges("color", "edges"), self.data.colours()
        for vertex in self._add_inner():
            for colour in colours:
                shares = [int(own == colour) for own in colours]
                self.setting.factors.append(counted(((e, shares) for e in at[vertex]), lambda count: count <= 1))
        self._require("IsEdgeColoring inner edges color", f"edgeColoring {self.colours} inner edges")
        self._fix_edges("edges", at)

    def permanent(self) -> None:
        setting = self.setting
        twins = self._add_weighted_edges("weightedArcs")
        anywhere = f"(weightedArcs{' 0' * len(setting.parameters.names)})" if setting.has_parameters else "weightedArcs"
        setting.blocks.append(definition("arcs : List (Vertex × Vertex)", f"{anywhere}.map fun (u, v, _) => (u, v)"))
        at = self._on_edges("taken", "arcs")
        for vertex in self._add_inner():
            for end in (0, 1):
                arcs = {e: _BIT for e in at[vertex] if self.edges[e][end] == vertex}
                setting.factors.append(Factor(arcs, lambda count: count == 1))
        setting.factors += [value_of(e, 2) for e in range(len(self.edges))]
        self._require("IsCycleCover inner arcs taken", "cycleCover inner arcs")
        self._fix_edges("arcs", at)
        self._set_value("coverWeight", "weightedArcs", f"arcWeights arcs.length {twins}")

    def hamiltonian_cycle(self) -> None:
        setting = self.setting
        self._add_edges()
        at, vertices = self._on_edges("used", "edges"), [self.texts[port] for port in self.ports]
        setting.factors += [
            counted(((e, _BIT) for e in at[own]), lambda count: count == 2) for own in self._add_inner()
        ]
        self._require("IsPathCover ports inner edges used", "pathCover ports inner edges")
        by_names = Partners(self.ports, [f"Vertex{text}" for text in vertices], "Vertex")
        for port, value in self.fixed.items():
            own, text = self.texts[port], by_names.text(value)
            self._require(
                f"[{own}].map (partner ports edges used) = [{text}]",
                f"(partners ports edges [{own}]).test (· = [{text}])",
            )
        setting.state = "ports.map (partner ports edges used)", "partners ports edges ports"
        setting.state_remark = "The partner of each port."
        if setting.labels.type == "Int":
            setting.labels = by_names
        else:
            position = "(Option.map (ports.idxOf ·))"
            setting.state = f"({setting.state[0]}).map {position}", f"({setting.state[1]}).map (List.map {position})"
            setting.state_remark = "The partner of each port, by its position among the ports."
        setting.kept = [value_of(e, 2) for e in range(len(self.edges))]
        setting.work_per_row, setting.is_computable = len(self.texts) ** 2 // 2, False


WRITERS: dict[str, Callable[[CatalogueWriter], None]] = {
    **dict.fromkeys(_ON_EDGES, CatalogueWriter.graph),
    **dict.fromkeys([*_ON_CLAUSES, "max-sat"], CatalogueWriter.clauses),
    **dict.fromkeys(("qubo", "ising"), CatalogueWriter.terms),
    "max-cut": CatalogueWriter.max_cut,
    "dominating-set": CatalogueWriter.dominating_set,
    "edge-coloring": CatalogueWriter.edge_coloring,
    "permanent": CatalogueWriter.permanent,
    "hamiltonian-cycle": CatalogueWriter.hamiltonian_cycle,
}
