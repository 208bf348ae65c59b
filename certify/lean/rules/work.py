"""The order in which Lean gives values to the vertices of a part, and how much work its search then is."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from certify.statements.images import image_of
from certify.statements.pieces import Data
from certify.statements.rule import Rule
from certify.statements.rule_source import Instance
from reductions.problems.problem import SignedName, links_in

KERNEL_WORK = 30_000  # evaluations of links, which take the kernel about 25 s and 2 GB
Values = Mapping[str, int]


class _TooMuch(Exception):
    pass


def search_orders(rule: Rule) -> list[list[str]]:
    return [_search_order(part.data, part.own) for part in rule.parts]


def _search_order(data: Data, own: Sequence[str]) -> list[str]:
    """Next comes the vertex that completes most links, so that a dead end shows early."""
    scopes = [{name for name, _ in scope} & set(own) for scope, _ in links_in(data)]
    order, left = list[str](), list(own)
    while left:
        order.append(best := max(left, key=lambda name: sum(len(own) ** -2 for own in scopes if name in own)))
        left.remove(best)
        scopes = [own - {best} for own in scopes if own != {best}]
    return order


class _Search:
    """As `Part.solutions` does it. For dominating sets it counts as if nothing were pruned."""

    def __init__(self, rule: Rule) -> None:
        self.rule, self.work = rule, 0

    def solutions(self, data: Data, order: Sequence[str], given: Values) -> Iterator[Values]:
        scopes, kind = [scope for scope, _ in links_in(data)], self.rule.kind
        due: dict[int, list[list[SignedName]]] = {}
        for scope in scopes if kind.is_local and kind.weighs != "links" else ():
            last = max((order.index(name) + 1 for name, _ in scope if name in order), default=0)
            due.setdefault(last, []).append(scope)
        waiting = [(0, given)]
        while waiting:
            depth, values = waiting.pop()
            self._spend(1 + len(due.get(depth, ())))
            if not all(kind.holds_for(scope, values) for scope in due.get(depth, ())):  # type: ignore[attr-defined]
                continue
            if depth < len(order):
                waiting += [(depth + 1, {**values, order[depth]: value}) for value in self.rule.values]
            else:
                self._spend((len(scopes) + len(order)) * (1 + 2 * self.rule.is_weighted))
                yield values

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > KERNEL_WORK:
            raise _TooMuch


def fits_the_kernel(rule: Rule) -> bool:
    search, orders = _Search(rule), search_orders(rule)
    try:
        for shared in search.solutions(rule.shared.data, orders[0], {}):
            faces = {
                tuple(values[name] if sign else 1 - values[name] for name, sign in face)
                for values in search.solutions(rule.variable.data, orders[1], shared)
                for face in rule.faces.values()
            }
            for chosen in product(faces, repeat=rule.source.width):
                ports = dict(zip(rule.ports, (value for face in chosen for value in face)))
                list(search.solutions(rule.constraint.data, orders[2], {**shared, **ports}))
    except _TooMuch:
        return False
    return True


def image_fits_the_kernel(rule: Rule, instance: Instance) -> bool:
    image, orders = image_of(rule, instance), search_orders(rule)
    copies = [(1, names) for names in image.variables] + [(2, names) for names in image.constraints]
    order = [*orders[0], *(names[own] for kind, names in copies for own in orders[kind])]
    try:
        list(_Search(rule).solutions(image.data, order, {}))
    except _TooMuch:
        return False
    return True
