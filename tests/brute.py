"""Slow, obvious answers that share no code with the product, and seeded instances to ask about."""

import heapq
import json
import random
from functools import cache
from itertools import combinations, count, permutations, product

from certify import PBS, MixedGraph
from reductions.problems.mixed_graph import RawLink


def best_tour(graph, start=None, end=None):
    """Dijkstra over (where the walk is, what it has covered). The cost in units, or None."""
    goal = frozenset(link.number for link in graph.links if link.required)
    if not goal and start is None:
        return 0
    if start is None:
        start = next(link.tail for link in graph.links if link.required)
    order, seen = count(), set()
    queue = [(0, next(order), start, frozenset())]
    while queue:
        cost, _, at, covered = heapq.heappop(queue)
        if covered == goal and at == (start if end is None else end):
            return cost
        if (at, covered) not in seen:
            seen.add((at, covered))
            for link in graph.links:
                for u, v, price in ((link.tail, link.head, link.cost), (link.head, link.tail, link.back_cost)):
                    if u == at and price is not None:
                        heapq.heappush(queue, (cost + price, next(order), v, covered | ({link.number} & goal)))
    return None


def balanced_subgraphs(problem):
    for taken in product((0, 1), repeat=len(problem.arcs)):
        arcs = [arc for arc, x in zip(problem.arcs, taken) if x]
        if (
            all(taken[a] == taken[b] for a, b in problem.double_arcs)
            and not any(taken[a] and taken[b] for a, b in problem.forbidden_pairs)
            and sorted(repr(arc.tail) for arc in arcs) == sorted(repr(arc.head) for arc in arcs)
        ):
            yield [i for i, x in enumerate(taken) if x]


def least_weight(problem):
    return min(sum(problem.arcs[i].weight for i in arcs) for arcs in balanced_subgraphs(problem))


def pathwidth(graph):
    """The vertex separation number, counted on the placed side."""

    def separation(order):
        return max(
            sum(not set(graph.neighbours[v]) <= set(order[:i]) for v in order[:i]) for i in range(len(order) + 1)
        )

    return min(map(separation, permutations(graph.vertices)))


def treedepth(graph):
    @cache
    def depth(vertices):
        if not vertices:
            return 0
        part = {min(vertices)}
        for _ in vertices:
            part |= {u for v in part for u in graph.neighbours[v] if u in vertices}
        if part != vertices:
            return max(depth(frozenset(part)), depth(vertices - part))
        return 1 + min(depth(vertices - {v}) for v in vertices)

    return depth(frozenset(graph.vertices))


def random_links(chance, vertices, links, costs, optional=0.0):
    raw = []
    for _ in range(links):
        cost, kind = chance.choice(costs), chance.random()
        prices = [cost] if kind < 0.45 else [cost, cost] if kind < 0.85 else [cost, chance.choice(costs)]
        raw.append(
            RawLink("", chance.randrange(vertices), chance.randrange(vertices), prices, chance.random() >= optional)
        )
    return MixedGraph.from_raw(raw)


def random_graph(seed, vertices=5, links=8, costs=(0, 1, 1, 2, 3, 7)):
    """One with a tour. It may have loops, parallel links, zero costs and costs that differ by direction."""
    chance = random.Random(seed)
    while (
        best_tour(graph := random_links(chance, chance.randint(1, vertices), chance.randint(2, links), costs)) is None
    ):
        pass
    return graph


def hard_graph(seed, vertices=60, degree=5):
    """Half arcs and half edges, the mix that needs cuts and branching."""
    chance = random.Random(seed)
    arcs = [(v, (v + 1) % vertices, chance.randint(20, 99)) for v in range(vertices)]
    links = [(*chance.sample(range(vertices), 2), chance.randint(20, 99)) for _ in range(vertices * (degree - 2) // 2)]
    return MixedGraph(links[len(links) // 5 :], arcs + links[: len(links) // 5])


def random_pbs(seed, vertices=4, most=10, weights=(-3, -1, 0, 1, 2, 4, 5)):
    chance = random.Random(seed)
    arcs, doubles, forbidden = [], [], []
    while len(arcs) < chance.randint(1, most):
        (u, v), kind = chance.choices(range(vertices), k=2), chance.random()
        if u == v and chance.random() < 0.8:
            continue
        arcs.append((u, v, chance.choice(weights)))
        if kind < 0.45:
            (doubles if kind < 0.25 else forbidden).append((len(arcs) - 1, len(arcs)))
            arcs.append((*((u, v) if kind < 0.25 else (v, u)), chance.choice(weights)))
    return PBS(arcs, doubles, forbidden)


def grid(rows, columns):
    cells = list(product(range(rows), range(columns)))
    return [(str(a), str(b)) for a, b in combinations(cells, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]


def lines_of(certificate):
    return [json.loads(line) for line in certificate.splitlines()]


def joined(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()
