"""A rule that leaves one part to be found."""

from collections.abc import Mapping
from typing import Any

from certify.statements.pieces import Data, renamed, unused_name, vertices_in
from certify.statements.rule import Rule
from certify.statements.wanted import Wanted
from reductions.errors import InputError

_TITLES = ("variable", "clause", "vertex", "edge")


def is_rule(document: Mapping[str, Any]) -> bool:
    return "target" in document or ("problem" not in document and "source" in document)


class OpenRule:
    """The part that is to be found has `search` in place of its data."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        titles = [title for title, own in document.items() if isinstance(own, Mapping) and "search" in own]
        if len(titles) != 1 or titles[0] not in _TITLES:
            raise InputError('exactly one part, not [shared], must have search = { minimize = "inner" } as its data')
        self.title = titles[0]
        part = dict(document[self.title])
        self.search = part.pop("search")
        self.rule = rule = Rule(**{**document, self.title: part})
        if not rule.kind.is_local or rule.target == "constraints":
            raise InputError(f"target: parts cannot be found for {rule.target}")
        if rule.source.is_weighted:
            raise InputError(f"source: {rule.source.problem} has an objective; ask for a gadget with a claim of value")
        self.borrows_weights = rule.kind.weighs == "vertices" and self.title == rule.constraint.title
        self.keys = [key for key in (*rule.kind.keys, "vertices") if key != "colors"]
        for key in (key for key in self.keys if part.get(key)):
            raise InputError(f"{self.title}.{key}: the search chooses the data of this part, so leave it out")
        if not isinstance(self.search, Mapping):
            raise InputError(f"{self.title}.search: expected a table")
        if "ignore" in self.search:
            raise InputError(f"{self.title}.search.ignore: the other parts decide which states matter, so leave it out")

    def document(self) -> Data:
        """Without the limits of the search, which the wanted gadget has."""
        document = self.rule.document()
        kept = {key: own for key, own in document[self.title].items() if key not in self.keys}
        return document | {self.title: kept | {"search": {}}}

    @property
    def ports(self) -> list[str]:
        if self.title == self.rule.constraint.title:
            return self.rule.ports
        return [name for name in self.rule.interface if name not in self.rule.shared.own]

    def require_fit(self, wanted: Wanted) -> None:
        lacking = self.rule.target, self.ports, self.rule.fixed, self.rule.values
        if (wanted.problem, wanted.ports, wanted.fixed, wanted.values) != lacking or wanted.targets:
            raise InputError("the gadget that is wanted is not the part that the rule lacks")

    def finished(self, wanted: Wanted, data: Data) -> Data:
        """The rule with the gadget as its part."""
        rule, document = self.rule, self.rule.document()
        own = {key: data[key] for key in self.keys if key in data and key != "vertices"}
        used = {*rule.shared.own, *vertices_in(own), *wanted.named}
        clashes = {name: unused_name(name, used) for name in rule.shared.own if name not in rule.fixed}
        own = renamed(own, lambda name: clashes.get(name, name))
        if isinstance(own.get("weights"), dict):  # those of other parts are weighed there
            borrowed = [*rule.fixed, *(rule.ports if self.title == rule.constraint.title else ())]
            own["weights"] = {name: weight for name, weight in own["weights"].items() if name not in borrowed}
        kept = {key: value for key, value in document[self.title].items() if key not in self.keys}
        return document | {self.title: kept | own}
