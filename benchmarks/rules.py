"""Change one edge, clause, term or weight of each rule in every way, and hold each verdict against plain search.

The images are built and solved here, by code that shares nothing with the product.

    python -m benchmarks.rules examples/rules/*.toml
"""

import math
import sys
import time
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement, product
from pathlib import Path
from typing import Any, NamedTuple

from certify.rules import Rule, RuleResult, prove_rule

Keys = dict[str, Any]
_WITH_CLAUSES = ("sat", "exactly-one", "not-all-equal", "max-sat")
_WITH_CHOSEN_VERTICES = ("independent-set", "vertex-cover", "dominating-set")
_MAXIMISED = ("max-sat", "max-cut", "independent-set")


class Factor(NamedTuple):
    names: tuple[str, ...]
    cost: Callable[..., Any]


class Case(NamedTuple):
    names: list[str]
    constraints: list[list[str]]


def _clause_cost(problem: str, signs: list[bool], weight: int, *values: int) -> Any:
    true = sum(value == sign for value, sign in zip(values, signs))
    if problem == "max-sat":
        return -weight if true else 0
    return 0 if {"sat": true, "exactly-one": true == 1, "not-all-equal": 0 < true < len(signs)}[problem] else math.inf


def _edge_cost(problem: str, weight: int, a: int, b: int) -> Any:
    if problem in ("max-cut", "dominating-set"):
        return -weight * (a != b and problem == "max-cut")
    return math.inf if {"coloring": a == b, "independent-set": a and b, "vertex-cover": not (a or b)}[problem] else 0


def _times(weight: int, *values: int) -> int:
    return weight * all(values)


def factors_of(problem: str, part: Keys, name: Callable[[str], str], weighed: list[str]) -> Iterator[Factor]:
    for i, clause in enumerate(part.get("clauses", ())):
        literals = [("-" * text.startswith("-") + name(text.lstrip("-"))).replace("--", "") for text in clause]
        weight = part["weights"][i] if "weights" in part else 1
        signs = [not text.startswith("-") for text in literals]
        yield Factor(tuple(text.lstrip("-") for text in literals), partial(_clause_cost, problem, signs, weight))
    for u, v, *weight in part.get("edges", ()):
        yield Factor((name(u), name(v)), partial(_edge_cost, problem, weight[0] if weight else 1))
    for *names, weight in part.get("terms", ()):
        yield Factor(tuple(map(name, names)), partial(_times, weight))
    if problem in _WITH_CHOSEN_VERTICES:
        sign = -1 if problem in _MAXIMISED else 1
        yield from (Factor((name(v),), partial(_times, sign * part.get("weights", {}).get(v, 1))) for v in weighed)


def least_cost(factors: list[Factor], colours: int) -> Any:
    """By eliminating one variable after another."""
    while names := {name for factor in factors for name in factor.names}:
        around = {name: set[str]() for name in sorted(names)}
        for factor in factors:
            for name in factor.names:
                around[name].update(factor.names)
        gone = min(around, key=lambda name: len(around[name]))
        scope, touching = tuple(around[gone] - {gone}), [factor for factor in factors if gone in factor.names]
        table: dict[tuple[int, ...], Any] = {}
        for values in product(range(colours), repeat=len(scope) + 1):
            given = dict(zip((gone, *scope), values))
            cost = sum(factor.cost(*map(given.get, factor.names)) for factor in touching)
            table[values[1:]] = min(cost, table.get(values[1:], math.inf))
        factors = [factor for factor in factors if gone not in factor.names]
        factors.append(Factor(scope, partial(_looked_up, table)))
    return sum(factor.cost() for factor in factors)


def _looked_up(table: dict[tuple[int, ...], Any], *values: int) -> Any:
    return table[values]


def _flat(items: Any) -> list[str]:
    return [name for item in items for name in (item if isinstance(item, list) else [item])]


def _names_in(part: Keys) -> list[str]:
    listed = [*part.get("clauses", ()), *(edge[:2] for edge in part.get("edges", ())), *part.get("vertices", ())]
    listed += [*(term[:-1] for term in part.get("terms", ())), *part.get("literals", ()), *part.get("ports", ())]
    return list(dict.fromkeys(name.lstrip("-") for name in _flat(listed)))


def _copy(shared: list[str], ports: dict[str, str], suffix: str, name: str) -> str:
    return ports.get(name) or (name if name in shared else f"{name}@{suffix}")


def image_cost(rule: Keys, case: Case) -> Any:
    problem, shared = rule["target"]["problem"], _names_in(rule.get("shared", {}))
    single, constraint = rule.get("variable") or rule["vertex"], rule.get("clause") or rule["edge"]
    factors = list(factors_of(problem, rule.get("shared", {}), str, shared))
    for name in case.names:
        own = [vertex for vertex in _names_in(single) if vertex not in shared]
        factors += factors_of(problem, single, partial(_copy, shared, {}, name), own)
    for j, literals in enumerate(case.constraints):
        ends = []
        for text in literals:
            face = _flat([single["literals"][text.startswith("-")]]) if "literals" in single else single["ports"]
            ends += ["-" * own.startswith("-") + _copy(shared, {}, text.lstrip("-"), own.lstrip("-")) for own in face]
        ports = dict(zip(_flat(constraint["ports"]), ends))
        own = [vertex for vertex in _names_in(constraint) if vertex not in shared and vertex not in ports]
        factors += factors_of(problem, constraint, partial(_copy, shared, ports, f"c{j}"), own)
    needs = []
    if problem == "dominating-set":
        for vertex in {name for factor in factors for name in factor.names}:
            near = {name for factor in factors if vertex in factor.names for name in factor.names}
            needs.append(Factor(tuple(near), lambda *values: 0 if any(values) else math.inf))
    return least_cost(factors + needs, rule["target"].get("colors", 2))


def is_wrong_on(rule: Keys, result: RuleResult, case: Case) -> bool:
    source, sign = rule["source"], -1 if rule["target"]["problem"] in _MAXIMISED else 1
    data = {"clauses" if "width" in source else "edges": case.constraints}
    own = least_cost(list(factors_of(source["problem"], data, str, case.names)), source.get("colors", 2))
    _, shared, single, constraint, per_k = (result.threshold or dict.fromkeys("abcde", "0")).values()
    parts = Fraction(shared) + Fraction(single) * len(case.names) + Fraction(constraint) * len(case.constraints)
    cost = image_cost(rule, case)
    if per_k == "0":
        return bool((own == 0) != (cost <= sign * parts))
    source_sign = -1 if source["problem"] in _MAXIMISED else 1
    return any((own <= k) != (cost <= sign * (parts + Fraction(per_k) * source_sign * k)) for k in (own, own - 1))


def small_cases(source: Keys) -> Iterator[Case]:
    if "width" not in source:
        for n in range(5):
            pairs = [[str(u), str(v)] for u, v in combinations(range(n), 2)]
            for chosen in product((0, 1), repeat=len(pairs)):
                yield Case(list(map(str, range(n))), [pair for pair, is_in in zip(pairs, chosen) if is_in])
        return
    for n, m in ((0, 0), (1, 0), (1, 1), (1, 2), (2, 1)):
        names = list(map(str, range(n)))
        clauses = product([sign + name for name in names for sign in ("", "-")], repeat=source["width"])
        yield from (Case(names, list(map(list, own))) for own in combinations_with_replacement(clauses, m))


def _changed_parts(part: Keys, names: list[str], key: str) -> Iterator[Keys]:
    items, weights = part.get(key, []), part.get("weights") if key == "clauses" else None
    for i, item in enumerate(items):
        without = {key: items[:i] + items[i + 1 :]} | ({"weights": weights[:i] + weights[i + 1 :]} if weights else {})
        yield part | without
        others = []
        for j, name in enumerate(item):
            if not isinstance(name, str):
                others += [[*item[:j], name + step] for step in (-1, 1)]
            elif key == "clauses":
                others += [[*item[:j], *own, *item[j + 1 :]] for own in ([], [("-" + name).replace("--", "")])]
        yield from (part | {key: [*items[:i], other, *items[i + 1 :]]} for other in others if other)
        if weights:
            yield part | {"weights": [weight + (i == j) for j, weight in enumerate(weights)]}
    for pair in combinations(names, 2):
        if sorted(pair) not in [sorted(item[:2], key=str) for item in items]:
            added = [*pair, 1] if key == "terms" else list(pair)
            yield part | {key: [*items, added]} | ({"weights": [*weights, 1]} if weights else {})


def changed_rules(rule: Keys) -> Iterator[Keys]:
    problem, shared = rule["target"]["problem"], _names_in(rule.get("shared", {}))
    key = "terms" if problem == "qubo" else "clauses" if problem in _WITH_CLAUSES else "edges"
    plain = {title: own for title, own in rule.items() if title != "claim"}
    for title in [title for title in ("shared", "variable", "vertex", "clause", "edge") if title in rule]:
        part = rule[title] | ({"vertices": shared} if title == "shared" else {})
        own = [name for name in _names_in(part) if title == "shared" or name not in shared]
        part = part if title in ("clause", "edge") else part | {"vertices": own}
        yield from (plain | {title: new} for new in _changed_parts(part, list(dict.fromkeys(own + shared)), key))
        if problem in _WITH_CHOSEN_VERTICES:
            inner = [name for name in own if title not in ("clause", "edge") or name not in _flat(part["ports"])]
            yield from (plain | {title: part | {"weights": {name: 2}}} for name in inner)


def judged(rule: Keys) -> str:
    """The verdict; in capitals if plain search contradicts it."""
    result = prove_rule(Rule(**rule))
    if result.counterexample:
        source = result.counterexample["source"]
        case = Case(source["vertices"], source.get("clauses", source.get("edges")))
        return "refuted" if is_wrong_on(rule, result, case) else "FALSELY REFUTED"
    if not any(is_wrong_on(rule, result, case) for case in small_cases(rule["source"])):
        return result.verdict
    return "FALSELY PROVED" if result.verdict == "proved" else "unknown and wrong"


def main() -> None:
    total: Counter[str] = Counter()
    for path in map(Path, sys.argv[1:]):
        start = time.perf_counter()
        verdicts = Counter(map(judged, changed_rules(tomllib.loads(path.read_text("utf-8")))))
        print(path.name, dict(verdicts), f"{time.perf_counter() - start:.0f} s", flush=True)
        total += verdicts
    print("all", dict(total))


if __name__ == "__main__":
    main()
