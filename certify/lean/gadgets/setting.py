"""What the text of a gadget has, whatever its problem is."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from certify.lean.expressions import wrapped
from certify.lean.gadgets.effort import Factor
from certify.lean.gadgets.labels import Labels
from certify.lean.gadgets.reflection import Parameters
from certify.lean.text import WIDTH, comment, listed
from certify.statements.gadget import Gadget
from reductions.problems.network import Weight


@dataclass
class Setting:
    """The solutions of a gadget, three times over: for the statement, as pieces of the library, and for `plan_for`.

    A writer for the problem fills it in. `variables` has the Lean term for each place that a solution gives a value.
    """

    gadget: Gadget
    parameters: Parameters
    labels: Labels  # of the ports
    blocks: list[str] = field(default_factory=list)
    solution: str = "x"
    variable_type: str = "Vertex"
    value_type: str = "Bool"
    variables: list[str] = field(default_factory=list)
    conditions: list[tuple[str, str]] = field(default_factory=list)
    state: tuple[str, str] = ("", "")
    value: tuple[str, str] = ("0", "Weights.nil domain")
    has_parameters: bool = False
    domain: str = ""
    within: str = "within_bits x"  # empty if that is the first condition
    remark: str = ""  # on what a solution is
    state_remark: str = "The values of the ports."
    sizes: list[int] = field(default_factory=list)
    factors: list[Factor] = field(default_factory=list)
    kept: list[Factor] = field(default_factory=list)
    ports: list[int] = field(default_factory=list)
    work_per_row: int = 0
    is_computable: bool = True

    @property
    def binders(self) -> str:
        """For what depends on the weights."""
        return f" ({' '.join(self.parameters.names.values())} : Rat)" if self.has_parameters else ""

    def at_parameters(self, name: str) -> str:
        """Fit to be an argument."""
        return f"({name} {' '.join(self.parameters.names.values())})" if self.has_parameters else name

    def add_list(self, name: str, sort: str, items: Iterable[str], remark: str = "") -> None:
        self.blocks.append(definition(f"{name} : List {sort}", list(items), remark))

    def add_weighted(self, name: str, sort: str, items: Sequence[tuple[str, Weight]], remark: str = "") -> str:
        """Each item is a tuple that ends in its weight. Return the list as the library takes it."""
        self.has_parameters |= any(any(weight) for _, weight in items)
        texts = [(start, self.parameters.weight(weight)) for start, weight in items]
        own = [f"({start}, {text})" for start, (text, _) in texts]
        self.blocks.append(definition(f"{name}{self.binders} : List ({sort} × Rat)", own, remark))
        twins = listed((f"({start}, {twin})" for start, (_, twin) in texts), "    ")
        return f"(\n{twins} : List ({sort} × Weight))"

    def read_ports(self, value: Callable[[str], str], sort: str = "Int", ports: str = "ports") -> None:
        """Each of the listed variables shows a function of its value."""

        def shown(argument: str) -> str:
            text = value(argument)
            return text if sort == self.labels.type else self.labels.converted(f"({text})", sort)

        own = f"({self.solution} v)"
        text = f"{ports}.map {self.solution}" if shown(own) == own else f"{ports}.map fun v => {shown(own)}"
        self.state = text, f"Reading.list {ports} fun v => (Reading.var domain v).map fun a => {shown('a')}"

    def declarations(self, *, has_values: bool) -> list[str]:
        own = f"({self.solution} : {self.variable_type} → {self.value_type})"
        conditions = " ∧ ".join(text for text, _ in self.conditions) or "True"
        keyword = "def" if self.is_computable else "noncomputable def"
        return [
            *self.blocks,
            definition(f"IsSolution {own} : Prop", conditions, self.remark),
            definition(f"stateOf {own} : List {self.labels.type}", self.state[0], self.state_remark, keyword),
            *[definition(f"weight{self.binders} {own} : Rat", self.value[0])] * has_values,
        ]


def definition(head: str, body: str | list[str], remark: str = "", keyword: str = "def") -> str:
    """The body is a term, or the items of a list."""
    start = wrapped(f"{keyword} {head} :=", "", "    ")
    inline = body if isinstance(body, str) else f"[{', '.join(body)}]"
    if "\n" not in inline and len(start) + len(inline) < WIDTH:
        text = f"{start} {inline}"
    else:
        lines = [f"  {own}" for own in body.split("\n")] if isinstance(body, str) else listed(body).split("\n")
        text = "\n".join([start, *(own if len(own) <= WIDTH else wrapped(own) for own in lines)])
    return f"{comment(remark)}\n{text}" if remark else text


def conjunction(pieces: Sequence[str]) -> str:
    """Of `Conditions` or of `Test`s, nested as Lean reads a ∧ b ∧ c."""
    return "".join(f"({own}).and <|\n    " for own in pieces[:-1]) + pieces[-1]
