"""Least gadgets by trying every gadget, sharing no code with the product; and seeded things to want."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product

import networkx as nx

from enumeration import SENSE, links_of, names_of, table

WITH_CLAUSES = ("sat", "exactly-one", "not-all-equal", "max-sat")
WITH_VERTICES = ("independent-set", "vertex-cover")
PROBLEMS = [*WITH_CLAUSES, "qubo", "max-cut", "coloring", *WITH_VERTICES]


def groups_of(gadget):
    clauses = [[literal.lstrip("-") for literal in clause] for clause in gadget.get("clauses", [])]
    return clauses + [edge[:2] for edge in links_of(gadget)] + [t[:2] for t in gadget.get("terms", []) if len(t) == 3]


def is_planar(gadget):
    graph, ports = nx.Graph(), gadget["ports"]
    for i, group in enumerate(groups_of(gadget)):
        graph.add_edges_from((i, name) for name in group)
    nx.add_cycle(graph, ports)
    graph.add_edges_from((-1, port) for port in ports)
    return nx.is_planar(graph)


def is_in_host(gadget, search, inner):
    host = nx.Graph(search["host"])
    named = [name for name in names_of(gadget) if name not in inner]
    for sites in permutations(set(host) - set(named), len(inner)):
        at = dict(zip(named + inner, named + list(sites)))
        own = {frozenset((at[u], at[v])) for group in groups_of(gadget) for u, v in combinations(group, 2)}
        there = set(map(frozenset, host.subgraph(at.values()).edges))
        if own == there or (own < there and not search.get("induced")):
            return True
    return False


def size_if_wanted(wanted, gadget):
    search, claim, ports, groups = wanted["search"], wanted["claim"], wanted["ports"], groups_of(gadget)
    inner = [name for name in names_of(gadget) if name not in ports and name not in wanted.get("fixed", {})]
    for name in names_of(gadget):
        degree = sum(name in group for group in groups)
        if degree > search.get("degree", degree) or (name in ports and degree > search.get("port_degree", degree)):
            return None
    values = {state: value for state, (value, _) in table(gadget).items()}
    best = SENSE.get(wanted["problem"], min)(values.values(), default=0)
    for state in product(range(wanted.get("colors", 2)), repeat=len(ports)):
        names = dict(zip(ports, state))
        if eval(search.get("ignore", "False"), dict(names)):
            continue
        if bool(eval(claim["relation"], names)) != (values.get(state) == best):
            return None
        if state in values and 0 < abs(values[state] - best) < claim.get("gap", search["minimize"] == "alpha"):
            return None
    if (claim.get("planar") and not is_planar(gadget)) or ("host" in search and not is_in_host(gadget, search, inner)):
        return None
    return {"inner": len(inner), "alpha": best}.get(search["minimize"], len(groups))


def _all_data(wanted, names):
    problem, search = wanted["problem"], wanted["search"]
    pairs = list(map(list, combinations(names, 2)))
    most = search.get("weights", {"max": 1})["max"]
    if problem in WITH_CLAUSES:
        groups = (group for width in range(1, search["width"] + 1) for group in combinations(names, width))
        items = [list(clause) for group in groups for clause in product(*([name, f"-{name}"] for name in group))]
        items += [[]] * (problem != "max-sat")
        # Some least gadget for these small relations has few clauses; a smaller one that is missed fails the test.
        for chosen in (own for count in range(4) for own in combinations(items, count)):
            for weights in product(range(1, most + 1), repeat=len(chosen)):
                yield {"clauses": list(chosen)} | ({"weights": list(weights)} if problem == "max-sat" else {})
    elif problem in ("qubo", "max-cut"):
        items = pairs + [[name] for name in names] * (problem == "qubo")
        for weights in product(range(-most * (problem == "qubo"), most + 1), repeat=len(items)):
            yield {"terms" if problem == "qubo" else "edges": [[*own, w] for own, w in zip(items, weights) if w]}
    else:
        for chosen in product((0, 1), repeat=len(pairs)):
            for weights in product(range(1, most + 1), repeat=len(names)):
                edges = {"edges": [pair for pair, is_in in zip(pairs, chosen) if is_in]}
                yield edges | ({"weights": dict(zip(names, weights))} if problem in WITH_VERTICES else {})


def least_size(wanted):
    blank, sizes = {key: own for key, own in wanted.items() if key not in ("search", "claim")}, set()
    for inner in range(wanted["search"]["inner"] + 1):
        names = [*wanted["ports"], *wanted.get("fixed", {}), *(f"i{i}" for i in range(inner))]
        sizes |= {size_if_wanted(wanted, blank | data | {"vertices": names}) for data in _all_data(wanted, names)}
    return min(map(Fraction, sizes - {None}), default=None)


def random_wanted(problem, seed):
    """Its relation is that of a random gadget, so that most have an answer, with one state changed now and then."""
    chance = random.Random(f"{problem} {seed}")
    total = 3 if problem in (*WITH_CLAUSES, "qubo") else 5 if problem == "coloring" else 4
    ports = list("xyzw"[: chance.randint(2, total - 1)])
    wanted = {"problem": problem, "ports": ports} | ({"colors": chance.choice([2, 3])} if problem == "coloring" else {})
    if total - len(ports) > 1 and chance.random() < 0.4:
        wanted["fixed"] = {"f": chance.randint(0, 1)}
    counted = "clauses" if problem in WITH_CLAUSES else "edges"
    measure = chance.choice(["inner", counted, *["alpha"] * (problem in ("max-sat", "max-cut"))])
    search = wanted["search"] = {"minimize": measure, "inner": total - len(ports) - len(wanted.get("fixed", {}))}
    search |= {"width": 2} if problem in WITH_CLAUSES else {}
    search |= {"weights": {"max": 1 if problem == "qubo" else 2}} if problem in SENSE else {}
    names = [*ports, *wanted.get("fixed", {}), *(f"i{i}" for i in range(search["inner"]))]
    data = chance.choice(list(_all_data(wanted, names)))
    values = table(wanted | data | {"vertices": names})
    best = SENSE.get(problem, min)((value for value, _ in values.values()), default=0)
    good = {state for state, (value, _) in values.items() if value == best}
    if chance.random() < 0.2:
        good = good ^ {tuple(chance.choices((0, 1), k=len(ports)))} or good
    good = good or {(0,) * len(ports)}

    def said(states):
        texts = [" and ".join(f"{port} == {value}" for port, value in zip(ports, own)) for own in sorted(states)]
        return " or ".join(f"({text})" for text in texts) or "False"

    wanted["claim"] = {"relation": said(good)}
    wanted["claim"] |= {"gap": 2} if problem in SENSE and chance.random() < 0.2 else {}
    wanted["claim"] |= {"planar": True} if chance.random() < 0.3 else {}
    for key, own in ("degree", chance.randint(1, 3)), ("port_degree", chance.randint(1, 2)):
        search |= {key: own} if chance.random() < 0.2 else {}
    if chance.random() < 0.15 and any(state[:2] != (1, 0) for state in good):
        search["ignore"] = "x == 1 and y == 0"
    if chance.random() < 0.3:
        sites = chance.sample([*names, "spare"], len(names) + 1)
        search["host"] = [
            [u, v] for (i, u), (j, v) in combinations(enumerate(sites), 2) if j == i + 1 or chance.random() < 0.6
        ]
        search |= {"induced": True} if problem in ("coloring", *WITH_VERTICES) and chance.random() < 0.5 else {}
    return wanted


def disagreement(wanted, result):
    """Why the product's result is wrong, or None. With clauses it may find a gadget too long for the plain search."""
    least = least_size(wanted)
    if result.verdict == "none":
        return None if least is None else f"there is a gadget of size {least}"
    if result.verdict != "proved" or size_if_wanted(wanted, result.gadget) != Fraction(result.size):
        return f"{result.verdict}, with a gadget that is not as stated"
    is_too_long = len(result.gadget.get("clauses", [])) > 3
    if least == Fraction(result.size) or (is_too_long and (least is None or least > Fraction(result.size))):
        return None
    return f"the least size is {least}, not {result.size}"
