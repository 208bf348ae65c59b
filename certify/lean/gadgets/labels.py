"""The type of the values of ports and variables, and the text of each value."""

from collections.abc import Iterable, Sequence

from certify.lean.text import Names, flowed
from reductions.problems.network import Label


class Labels:
    """Integers, or a type `Value` that has these words too. `None` is the word null."""

    def __init__(self, values: Iterable[Label] = ()) -> None:
        names = Names(taken=["number", "null"])
        words = (own for own in dict.fromkeys(values) if not isinstance(own, int))
        self.words: dict[Label, str] = {word: "null" if word is None else names(word) for word in words}
        self.type = "Value" if self.words else "Int"

    def text(self, value: Label) -> str:
        """Where Lean expects the type."""
        if not isinstance(value, int):
            return f".{self.words[value]}"
        return self.converted(f"({value})" if value < 0 and self.words else str(value), "Int")

    def listed(self, values: Iterable[Label]) -> str:
        return f"[{', '.join(map(self.text, values))}]"

    def converted(self, argument: str, sort: str) -> str:
        """From `Int` or `Value`. Only a value that is a number can become an integer."""
        return argument if sort == self.type else f"{'integer' if sort == 'Value' else 'Value.number'} {argument}"

    def declarations(self) -> list[str]:
        if not self.words:
            return []
        return [
            inductive("Value", ["number (n : Int)", *self.words.values()]) + ", Inhabited",
            "/-- Of a variable that has only numbers in its domain. -/\n"
            "def integer : Value → Int\n  | .number n => n\n  | _ => 0",
        ]


class Partners(Labels):
    """Each port of a gadget for Hamiltonian cycles has another port as its value, or none."""

    def __init__(self, ports: Sequence[str], texts: Sequence[str], sort: str) -> None:
        self.words = {None: "none"} | {port: f"some {text}" for port, text in zip(ports, texts)}
        self.type = f"(Option {sort})"

    def text(self, value: Label) -> str:
        return self.words[value]


def inductive(name: str, constructors: Iterable[str]) -> str:
    lines = flowed((f"| {own}" for own in constructors), "").rstrip()
    return "\n".join(filter(None, [f"inductive {name} : Type", lines, "  deriving DecidableEq"]))
