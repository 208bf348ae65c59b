"""Seeded gadgets with places and moves, each with the answer of a plain search that uses none of the product."""

import random
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

import networkx as nx

Keys = dict[str, Any]


class Case(NamedTuple):
    keys: Keys  # of a gadget's file
    holds: bool
    shortest: int | None = None  # the fewest moves to a state that should be out of reach


def _is_solution(keys: Keys, value: dict[str, int]) -> bool:
    edges, ports = keys.get("edges", ()), keys["ports"]
    match keys["problem"]:
        case "coloring":
            return all(value[u] != value[v] for u, v in edges)
        case "independent-set":
            return not any(value[u] and value[v] for u, v in edges)
        case "vertex-cover":
            return all(value[u] or value[v] for u, v in edges)
        case "dominating-set":
            return all(v in ports or value[v] or _has_chosen_neighbour(keys, value, v) for v in value)
    return all(any(value[own.lstrip("-")] != own.startswith("-") for own in clause) for clause in keys["clauses"])


def _has_chosen_neighbour(keys: Keys, value: dict[str, int], vertex: str) -> bool:
    return any(value[other] for edge in keys["edges"] if vertex in edge for other in edge)


def state_of(keys: Keys, value: dict[str, int]) -> tuple[int, ...]:
    if keys["problem"] == "dominating-set":
        return tuple(2 if value[port] else int(_has_chosen_neighbour(keys, value, port)) for port in keys["ports"])
    return tuple(value[port] for port in keys["ports"])


def solutions_of(keys: Keys) -> list[dict[str, int]]:
    names = keys["vertices"]
    tried = (dict(zip(names, own)) for own in product(range(keys.get("colors", 2)), repeat=len(names)))
    return [value for value in tried if _is_solution(keys, value)]


def is_move(keys: Keys, before: dict[str, int], after: dict[str, int]) -> bool:
    changed, move = [name for name in before if before[name] != after[name]], keys["reconfiguration"]["move"]
    if move == "change":
        return len(changed) == 1
    is_jump = len(changed) == 2 and sum(before.values()) == sum(after.values())
    return is_jump and (move == "jump" or changed in keys["edges"] or changed[::-1] in keys["edges"])


def random_gadget(chance: random.Random, problem: str, most_ports: int = 3) -> Keys:
    names = [f"v{i}" for i in range(chance.randint(3, 5 if problem == "coloring" else 7))]
    keys: Keys = {"problem": problem, "vertices": names}
    keys["ports"] = chance.sample(names, chance.randint(1, min(most_ports, len(names))))
    if problem == "sat":
        literals = ([chance.choice(("", "-")) + own for own in chance.sample(names, 3)] for _ in names * 2)
        return keys | {"clauses": [own[: chance.choice((2, 3, 3))] for own in literals]}
    density = chance.uniform(0.2, 0.6)
    edges = [list(pair) for pair in combinations(names, 2) if chance.random() < density]
    return keys | {"edges": edges} | ({"colors": 3} if problem == "coloring" else {})


def condition_for(states: set[tuple[int, ...]]) -> str:
    return " or ".join(f"ports == {list(state)}" for state in sorted(states)) or "False"


def with_moves(move: str, seed: int) -> Case:
    chance = random.Random(f"{move} {seed}")
    problems = ["independent-set", "vertex-cover", "dominating-set"] + ["sat"] * (move != "slide")
    solutions: list[dict[str, int]] = []
    while not solutions:
        keys = random_gadget(chance, chance.choice(problems + ["coloring"] * 3 * (move == "change")))
        solutions = solutions_of(keys)
    start = chance.choice(solutions)
    keys["reconfiguration"] = {"move": move, "start": start}
    if move != "change":
        solutions = [own for own in solutions if sum(own.values()) == sum(start.values())]
        keys["reconfiguration"]["tokens"] = sum(start.values())
    states, graph = [state_of(keys, own) for own in solutions], nx.empty_graph(len(solutions))
    graph.add_edges_from(pair for pair in combinations(graph, 2) if is_move(keys, *map(solutions.__getitem__, pair)))
    if seed % 2:
        classes = (graph.subgraph(i for i in graph if states[i] == state) for state in set(states))
        said = chance.random() < 0.8
        return Case(keys | {"claim": {"connected": said}}, all(map(nx.is_connected, classes)) == said)
    distances = nx.single_source_shortest_path_length(graph, solutions.index(start))
    claimed = reached = {states[i] for i in distances}
    if chance.random() < 0.6:
        claimed = reached ^ {chance.choice([*states, tuple(chance.randrange(2) for _ in keys["ports"])])}
    shortest = min((steps for i, steps in distances.items() if states[i] not in claimed), default=None)
    return Case(keys | {"claim": {"reachable": condition_for(claimed)}}, claimed == reached, shortest)


def is_within(keys: Keys, u: str, v: str) -> bool:
    (a, b), (c, d) = (map(Fraction, keys["positions"][own]) for own in (u, v))
    return (a - c) ** 2 + (b - d) ** 2 <= Fraction(keys["claim"]["unit_disk"]) ** 2


def with_disks(seed: int) -> Case:
    """On a coarse grid, so that many distances are exactly the limit."""
    chance = random.Random(f"disk {seed}")
    unit, names = Fraction(1, chance.choice((1, 2, 3, 10))), [f"v{i}" for i in range(chance.randint(2, 9))]
    positions = {name: [str(unit * chance.randint(-4, 4)) for _ in "xy"] for name in names}
    keys: Keys = {"problem": "independent-set", "ports": names[:1], "vertices": names, "positions": positions}
    keys["claim"] = {"unit_disk": str(unit * chance.choice((1, 2, 3, 5, Fraction(3, 2))))}
    pairs = list(combinations(names, 2))
    edges = {pair for pair in pairs if is_within(keys, *pair)}
    wrong = set(chance.sample(pairs, chance.randrange(2)))
    return Case(keys | {"edges": sorted(map(list, edges ^ wrong))}, not wrong)


def _cells_of(a: tuple[int, int], b: tuple[int, int]) -> set[tuple[int, int]]:
    """The pixels of a segment that runs along a row, a column or a diagonal."""
    steps = max(abs(b[0] - a[0]), abs(b[1] - a[1]))
    return {(a[0] + (b[0] - a[0]) * i // steps, a[1] + (b[1] - a[1]) * i // steps) for i in range(steps + 1)}


def with_drawing(seed: int) -> Case:
    """The edges run in eight directions, so a picture of pixels shows what touches and what is outside. With at most
    three ports every order is right."""
    chance = random.Random(f"drawing {seed}")
    sites = chance.sample(list(product(range(5), repeat=2)), chance.randint(5, 14))
    at = {f"v{i}": (8 * x, 8 * y) for i, (x, y) in enumerate(sites)}
    straight = [(u, v) for u, v in combinations(at, 2) if len({abs(a - b) for a, b in zip(at[u], at[v])} - {0}) == 1]
    edges, inked, is_plane, is_careful = [], set(at.values()), True, chance.random() < 0.7
    for u, v in chance.sample(straight, len(straight) if is_careful else min(5, len(straight))):
        pixels = _cells_of(at[u], at[v]) - {at[u], at[v]}
        if not is_careful or pixels.isdisjoint(inked):
            edges.append([u, v])
            is_plane, inked = is_plane and pixels.isdisjoint(inked), inked | pixels
    edges = [edge for edge in edges if not is_careful or chance.random() < 0.85]
    inked = set(at.values()).union(*(_cells_of(at[u], at[v]) for u, v in edges))
    paper = nx.grid_2d_graph(range(-1, 34), range(-1, 34))
    paper.remove_nodes_from(inked)
    outside, ports = nx.node_connected_component(paper, (-1, -1)), chance.sample(sorted(at), 3)
    nearby = list(product(range(-2, 3), repeat=2))
    is_seen = all(any((at[port][0] + x, at[port][1] + y) in outside for x, y in nearby) for port in ports)
    keys = {"problem": "independent-set", "ports": ports, "vertices": list(at), "edges": edges, "positions": at}
    return Case(keys | {"claim": {"planar": "drawing"}}, is_plane and is_seen)
