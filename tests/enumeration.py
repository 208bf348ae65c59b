"""Tables and verdicts of gadgets by plain enumeration, sharing no code with the product; and seeded gadgets."""

import math
import random
from collections import defaultdict
from fractions import Fraction
from itertools import product

SENSE = dict.fromkeys(("max-sat", "max-cut", "independent-set"), max)
SENSE |= dict.fromkeys(("qubo", "vertex-cover", "dominating-set"), min)
PROBLEMS = ["sat", "exactly-one", "not-all-equal", *SENSE, "coloring", "edge-coloring", "hamiltonian-cycle"]
PROBLEMS += ["permanent", "constraints"]


def number(text, names=None):
    """Python's own reading of an expression, with exact division."""
    exact = {name: Fraction(value) if type(value) is int else value for name, value in (names or {}).items()}
    return Fraction(eval(str(text).replace("/", "*ONE/"), {"ONE": Fraction(1), **exact}))


def links_of(gadget):
    return gadget.get("edges", gadget.get("arcs", []))


def names_of(gadget):
    names = [*gadget["ports"], *gadget.get("vertices", []), *gadget.get("fixed", {}), *gadget.get("domains", {})]
    names += [end for link in links_of(gadget) for end in link[:2]]
    names += [literal.lstrip("-") for clause in gadget.get("clauses", []) for literal in clause]
    names += [name for term in gadget.get("terms", []) for name in term[:-1]]
    return list(dict.fromkeys(names + list(gadget.get("weights", {}) if "edges" in gadget else [])))


def on_vertices(gadget, x, weigh):
    """The value of an assignment, or None."""
    kind, edges = gadget["problem"], links_of(gadget)
    truths = [[x[t.lstrip("-")] != t.startswith("-") for t in clause] for clause in gadget.get("clauses", [])]
    if kind == "max-sat":
        return sum(weigh(w) for w, own in zip(gadget.get("weights", [1] * len(truths)), truths) if any(own))
    if kind == "qubo":
        return sum(weigh(term[-1]) for term in gadget["terms"] if all(x[name] for name in term[:-1]))
    if kind == "max-cut":
        return sum(weigh([*edge, 1][2]) for edge in edges if x[edge[0]] != x[edge[1]])
    if kind == "constraints":
        objective = gadget.get("minimize", gadget.get("maximize", 0))
        return weigh(objective, x) if all(eval(text, dict(x)) for text in gadget["conditions"]) else None
    holds = {
        "sat": lambda: all(map(any, truths)),
        "exactly-one": lambda: all(sum(own) == 1 for own in truths),
        "not-all-equal": lambda: all(len(set(own)) == 2 for own in truths),
        "coloring": lambda: all(x[u] != x[v] for u, v in edges),
        "independent-set": lambda: not any(x[u] and x[v] for u, v in edges),
        "vertex-cover": lambda: all(x[u] or x[v] for u, v in edges),
        "dominating-set": lambda: all(domination(edges, x, v) for v in x if v not in gadget["ports"]),
    }[kind]()
    return sum(weigh(gadget.get("weights", {}).get(v, 1)) for v in x if x[v] and kind in SENSE) if holds else None


def domination(edges, x, vertex):
    return 2 if x[vertex] else int(any(vertex in edge and (x[edge[0]] or x[edge[1]]) for edge in edges))


def on_links(gadget, marks, weigh):
    """The ports' values and the value of a choice for each link, or None."""
    kind, ports, links = gadget["problem"], gadget["ports"], links_of(gadget)
    inner = [name for name in names_of(gadget) if name not in ports]
    state = {port: next(mark for link, mark in zip(links, marks) if port in link[:2]) for port in ports}
    taken = [link for link, mark in zip(links, marks) if mark]
    if kind == "edge-coloring":
        ends = [(end, mark) for link, mark in zip(links, marks) for end in link]
        return (state, 0) if len(set(ends)) == len(ends) else None
    if kind == "permanent":
        is_cover = all([arc[end] for arc in taken].count(vertex) == 1 for vertex in inner for end in (0, 1))
        return (state, math.prod(weigh([*arc, 1][2]) for arc in taken)) if is_cover else None
    if any([end for edge in taken for end in edge].count(vertex) != 2 for vertex in inner):
        return None
    partner = dict.fromkeys(ports)
    for port in ports:
        at = port
        while edge := next((edge for edge in taken if at in edge), None):
            taken.remove(edge)
            at = edge[edge[0] == at]
        if at != port:
            partner[port], partner[at] = at, port
    return None if taken else (partner, 0)


def solutions(gadget, parameters):
    def weigh(text, more=None):
        return number(text, parameters | (more or {}))

    kind, names, ports = gadget["problem"], names_of(gadget), gadget["ports"]
    values = range(gadget.get("colors", 2))
    if kind in ("edge-coloring", "hamiltonian-cycle", "permanent"):
        found = (on_links(gadget, marks, weigh) for marks in product(values, repeat=len(links_of(gadget))))
        yield from filter(None, found)
        return
    domains = [gadget["domains"][name] if kind == "constraints" else values for name in names]
    for x in (dict(zip(names, own)) for own in product(*domains)):
        if (value := on_vertices(gadget, x, weigh)) is not None:
            seen = {port: domination(links_of(gadget), x, port) for port in ports} if kind == "dominating-set" else {}
            yield x | seen, value


def sense_of(gadget):
    return SENSE.get(gadget["problem"], min if "minimize" in gadget else max if "maximize" in gadget else None)


def table(gadget, parameters=None):
    """For each state, its value and its count."""
    by_state = defaultdict(list)
    for x, value in solutions(gadget, parameters or {}):
        if all(x[name] == wanted for name, wanted in gadget.get("fixed", {}).items()):
            by_state[tuple(x[port] for port in gadget["ports"])].append(value)
    if gadget["problem"] == "permanent":
        return {state: (sum(values), len(values)) for state, values in by_state.items() if sum(values)}
    best = sense_of(gadget) or min
    return {state: (best(values), values.count(best(values))) for state, values in by_state.items()}


def claim_holds(gadget, parameters=None):
    found, claim, ports, best = table(gadget, parameters), gadget["claim"], gadget["ports"], sense_of(gadget)
    top = best((value for value, _ in found.values()), default=0) if best else None
    good = {state for state, (value, _) in found.items() if top in (None, value)}
    size = 3 if gadget["problem"] == "dominating-set" else gadget.get("colors", 2)
    states = list(product(*(gadget.get("domains", {}).get(port, range(size)) for port in ports)))

    def said(key, state):
        return number(claim[key], dict(zip(ports, state)) | (parameters or {}))

    def as_state(pairing):
        return tuple(next((pair[pair[0] == port] for pair in pairing if port in pair), None) for port in ports)

    valued = states if gadget["problem"] == "permanent" else found
    checks = {
        "relation": lambda: good == {state for state in states if said("relation", state)},
        "paths": lambda: good == set(map(as_state, claim["paths"])),
        "value": lambda: all(found.get(state, [0])[0] == said("value", state) for state in valued),
        "gap": lambda: all(abs(found[s][0] - top) >= said("gap", s) for s in found if s not in good),
        "count": lambda: all(found[state][1] == claim["count"] for state in good),
    }
    return all(checks[key]() for key in claim if key != "planar")


CONDITIONS = ["a != b", "a + 2*b <= c + 1", "(a + b + c) % 2 == 1", "a < c or not d", "len({a, b, c}) == 2"]
CONDITIONS += ["d in (0, 2)", "max(a, d) >= abs(b - c)", "a * b <= d", "(a if b else c) != d", "a // 2 == d // 2"]


def random_gadget(problem, seed, weights=(1, 1, 2, 3, -1, 0, "1/2", "5/3")):
    """It may have loops, parallel links, repeated literals, empty clauses, unused ports and no solution."""
    chance = random.Random(f"{problem} {seed}")
    names = list("abcdefg"[: chance.randint(2, 6)])
    gadget = {"problem": problem, "ports": chance.sample(names, chance.randint(0, min(3, len(names))))}
    pairs = [chance.sample(names, 2) if chance.random() < 0.95 else [names[0]] * 2 for _ in range(chance.randint(0, 7))]
    if problem in ("edge-coloring", "hamiltonian-cycle", "permanent"):
        inner = names[:4]
        pairs = [
            chance.sample(inner, 2) if chance.random() < 0.9 else [inner[0]] * 2 for _ in range(chance.randint(1, 6))
        ]
        gadget["ports"] = [f"p{i}" for i in range(chance.randint(0, 4))]
        pairs = pairs[: 3 if problem == "edge-coloring" else None]
        pairs += [chance.sample([port, chance.choice(inner)], 2) for port in gadget["ports"]]
    elif chance.random() < 0.3 and problem != "constraints":
        gadget["fixed"] = {chance.choice(names): chance.randint(0, 1)}
    if problem in ("sat", "exactly-one", "not-all-equal", "max-sat"):
        sizes = chance.choices([0, 1, 2, 3, 4], [0.1, 1, 3, 6, 1], k=chance.randint(0, 6 if "sat" in problem else 3))
        gadget["clauses"] = [[chance.choice(["", "-"]) + name for name in chance.choices(names, k=k)] for k in sizes]
        return gadget | ({"weights": chance.choices(weights, k=len(sizes))} if problem == "max-sat" else {})
    if problem == "qubo":
        return gadget | {"terms": [[*pair[: chance.choice([0, 1, 2, 2])], chance.choice(weights)] for pair in pairs]}
    if problem == "constraints":
        domains = {name: sorted(chance.sample(range(-1, 4), chance.randint(1, 4))) for name in "abcd"}
        gadget |= {"domains": domains, "ports": chance.sample(list(domains), 2)}
        gadget["conditions"] = chance.sample(CONDITIONS, chance.randint(0, 3))
        objective = f"({chance.choice(weights)}) * (a - b*c) + (d == a) + ({chance.choice(weights)})"
        return gadget | chance.choice([{}, {"minimize": objective}, {"maximize": objective}])
    if problem in ("max-cut", "permanent"):
        pairs = [[*pair, chance.choice(weights)] for pair in pairs]
    elif "coloring" in problem:
        gadget["colors"] = chance.choice([2, 3, 3, 4] if len(pairs) < 6 else [3])
    elif problem in SENSE:
        gadget["weights"] = {name: chance.choice(weights) for name in chance.sample(names, 2)}
    return gadget | {"arcs" if problem == "permanent" else "edges": pairs}


def neighbours_of(gadget):
    """The gadgets with one link, clause, term or condition less, and some with one more."""
    key = next(key for key in ("edges", "arcs", "clauses", "terms", "conditions") if key in gadget)
    items, weights = gadget[key], gadget.get("weights") if key == "clauses" else None
    has_outside = gadget["problem"] in ("edge-coloring", "hamiltonian-cycle", "permanent")
    free = [name for name in names_of(gadget) if not (has_outside and name in gadget["ports"])]
    for i, item in enumerate(items):
        if not (has_outside and set(item[:2]) & set(gadget["ports"])):
            less = {key: items[:i] + items[i + 1 :]} | ({"weights": weights[:i] + weights[i + 1 :]} if weights else {})
            yield gadget | less
    for u, v in product(free, repeat=2):
        more = {"clauses": [u, f"-{v}"], "terms": [u, v, 1], "conditions": f"{u} <= {v}"}.get(key, [u, v])
        if u < v or (u != v and key in ("arcs", "clauses")):
            yield gadget | {key: [*items, more]} | ({"weights": [*weights, 1]} if weights else {})
