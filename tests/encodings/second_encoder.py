"""The encodings once more, written from docs/certificates.md alone.

Nothing here may import from the project or be copied from it: where the two agree, the page says enough.
"""

from collections import Counter, defaultdict, deque
from itertools import combinations, product
from typing import NamedTuple

MOST_NEEDS = 20_000


class Link(NamedTuple):
    tail: object
    head: object
    cost: int | None
    back: int | None
    required: bool

    def turned(self):
        return Link(self.head, self.tail, self.back, self.cost, self.required)


class System(NamedTuple):
    upper: list
    costs: list
    constant: int
    rows: list


def row(terms, bound, is_equation):
    """Make a row of (variable, coefficient) terms: in order of first mention, added up, and without zeros."""
    total = Counter()
    for variable, coefficient in terms:
        total[variable] += coefficient
    variables = [variable for variable in total if total[variable]]
    return variables, [total[variable] for variable in variables], bound, is_equation


def vertices_of(links):
    return list(dict.fromkeys(vertex for link in links for vertex in link[:2]))


# The postman system


def tour_system(roads, start, end):
    """Build `tour-1`; `end` is None for a closed walk."""
    most = sum(road.required for road in roads) + 1
    upper, costs, constant = [], [], 0
    departures, right = defaultdict(list), Counter()
    for road in roads:
        variables = [(most, road.cost, 1)]
        if road.back is not None:
            variables.append((most, road.back, -1))
            if road.required:
                variables.append((1, road.back - road.cost, -2))
        for bound, cost, leaving in variables:
            departures[road.tail].append((len(upper), leaving))
            departures[road.head].append((len(upper), -leaving))
            upper.append(bound)
            costs.append(cost)
        if road.required:
            constant += road.cost
            right[road.head] += 1
            right[road.tail] -= 1
    if end is not None:
        right[start] += 1
        right[end] -= 1
    return System(upper, costs, constant, [row(departures[v], right[v], True) for v in vertices_of(roads)])


def chains(links, start, end):
    """Merge links into the roads of `tour-chains-1`. None if a chain can be walked neither way."""
    ends = defaultdict(list)
    for number, link in enumerate(links):
        ends[link.tail].append(number)
        ends[link.head].append(number)
    inner = {v for v, at in ends.items() if len(at) == 2 and all(links[number].required for number in at)}
    inner -= {start, end}
    used = set()

    def plus(one, other):
        return None if one is None or other is None else one + other

    def extended(road):
        while road.head in inner and (free := set(ends[road.head]) - used):
            number = free.pop()
            used.add(number)
            link = links[number] if links[number].tail == road.head else links[number].turned()
            road = Link(road.tail, link.head, plus(road.cost, link.cost), plus(road.back, link.back), True)
        return road

    roads = []
    for number, link in enumerate(links):
        if number not in used:
            used.add(number)
            road = extended(extended(link).turned()).turned()
            if road.cost is None and road.back is None:
                return None
            roads.append(road.turned() if road.cost is None else road)
    return roads


# The PBS system


def pbs_system(arcs, double_arcs, forbidden_pairs):
    """Build `pbs-1` from arcs (tail, head, weight)."""
    first = list(range(len(arcs)))  # A class goes by its first arc.

    def merge(classes):
        first[:] = [min(classes) if old in classes else old for old in first]

    def balance(vertex, names):
        terms = []
        for name, (tail, head, _) in zip(names, arcs, strict=True):
            if tail == vertex:
                terms.append((name, 1))
            if head == vertex:
                terms.append((name, -1))
        return row(terms, 0, True)

    for pair in double_arcs:
        merge(pair)
    for vertex in vertices_of(arcs) * 2:
        classes, coefficients, _, _ = balance(vertex, first)
        positive = sum(coefficient > 0 for coefficient in coefficients)
        if sum(coefficients) == 0 and 1 in (positive, len(classes) - positive):
            merge(classes)

    order = sorted(set(first))
    variable = [order.index(name) for name in first]
    costs = [0] * len(order)
    for j, (_, _, weight) in zip(variable, arcs, strict=True):
        costs[j] += weight
    balances = [balance(vertex, variable) for vertex in vertices_of(arcs)]
    rows = [equation for equation in balances if equation[0]]
    rows += [row([(variable[a], -1), (variable[b], -1)], -1, False) for a, b in forbidden_pairs]
    return System([1] * len(order), costs, 0, rows)


# Clauses


class Formula:
    def __init__(self):
        self.variables = 0
        self.clauses = []
        self.sums = 0  # How often the adders were used, so that a test can tell that it reached them.

    def new(self):
        self.variables += 1
        return self.variables

    def make(self, *literals):
        """Make a clause of those literals that exist."""
        self.clauses.append({literal for literal in literals if literal is not None})

    def at_least(self, terms, bound):
        bound -= sum(weight for weight, _ in terms if weight < 0)
        terms = [(abs(weight), x if weight > 0 else -x) for weight, x in terms if weight]
        terms.sort(key=lambda term: -term[0])
        rest = sum(weight for weight, _ in terms)
        if bound > rest:
            return self.make()
        if bound <= 0:
            return None
        layers, needs = [[bound]], 0
        for weight, _ in terms:
            rest -= weight
            layers.append(sorted({left for m in layers[-1] for left in (m, m - weight) if 0 < left <= rest}))
            needs += len(layers[-1])
            if needs > MOST_NEEDS:
                return self.adders(terms, bound)
        return self.diagram(terms, layers)

    def diagram(self, terms, layers):
        node = {(i, m): self.new() for i, layer in enumerate(layers) for m in layer}
        self.make(node[0, layers[0][0]])
        for (i, m), here in node.items():
            weight, x = terms[i]
            self.make(-here, x, node.get((i + 1, m)))
            if m > weight:
                self.make(-here, node[i + 1, m - weight])

    def adders(self, terms, bound):
        self.sums += 1
        columns = defaultdict(deque)
        for weight, x in terms:
            for p in range(weight.bit_length()):
                if weight >> p & 1:
                    columns[p].append(x)
        digits, p = [], 0
        while bound >> p or any(column for q, column in columns.items() if q >= p):
            column = columns[p]
            while len(column) > 1:
                low, carry = self.add([column.popleft() for _ in range(min(3, len(column)))])
                column.append(low)
                columns[p + 1].append(carry)
            digits.append(column[0] if column else None)
            p += 1
        for p, digit in enumerate(digits):
            if bound >> p & 1:
                self.make(digit, *(digits[q] for q in range(p + 1, len(digits)) if not bound >> q & 1))

    def add(self, inputs):
        low, carry = self.new(), self.new()
        for values in product((False, True), repeat=len(inputs)):
            otherwise = [-x if value else x for x, value in zip(inputs, values, strict=True)]
            self.make(*otherwise, low if sum(values) % 2 else -low)
            self.make(*otherwise, carry if sum(values) >= 2 else -carry)
        return low, carry


def system_cnf(system, limit):
    columns = list(zip(system.costs, system.upper, strict=True))
    floor = system.constant + sum(cost * bound for cost, bound in columns if cost < 0)
    slack = max(0, limit - floor)
    upper = [min(bound, slack // cost) if cost > 0 else bound for cost, bound in columns]
    formula = Formula()
    digits = [[formula.new() for _ in range(bound.bit_length())] for bound in upper]
    rows = [row([(j, -1)], -bound, False) for j, bound in enumerate(upper)]
    rows += system.rows
    rows.append(row([(j, -cost) for j, cost in enumerate(system.costs)], system.constant - limit, False))
    for variables, coefficients, bound, is_equation in rows:
        terms = [(a << p, x) for j, a in zip(variables, coefficients, strict=True) for p, x in enumerate(digits[j])]
        formula.at_least(terms, bound)
        if is_equation:
            formula.at_least([(-weight, x) for weight, x in terms], -bound)
            if bound % 2:
                formula.make(*(x for weight, x in terms if weight % 2))
    return formula


# Widths


def core_edges(edges, core):
    """Renumber the edges within `core`, and drop loops and repeats."""
    kept = {}
    for u, v in edges:
        if u != v and u in core and v in core:
            kept.setdefault(frozenset((u, v)), (core.index(u), core.index(v)))
    return list(kept.values())


def pathwidth_cnf(n, edges, k):
    formula = Formula()
    before = {}
    for u, v in combinations(range(n), 2):
        before[u, v] = formula.new()
        before[v, u] = -before[u, v]
    for u, v, w in combinations(range(n), 3):
        formula.make(before[v, u], before[w, v], before[u, w])
        formula.make(before[u, v], before[v, w], before[w, u])
    for t in range(n):
        outside = {v: formula.new() for v in range(n) if v != t}
        for u, v in edges + [(v, u) for u, v in edges]:
            if v != t:
                formula.make(outside[v], before[v, t], before.get((t, u)))
        formula.at_least([(-1, x) for x in outside.values()], -k)
    return formula


def treedepth_cnf(n, edges, k):
    formula = Formula()
    low = {(v, r): formula.new() for v in range(n) for r in range(k)}
    for v in range(n):
        formula.make(low.get((v, k - 1)))
        for r in range(k - 1):
            formula.make(-low[v, r], low[v, r + 1])
    path = {}
    for r in range(k):
        for u, v in combinations(range(n), 2):
            linked = path[u, v, r] = path[v, u, r] = formula.new()
            formula.make(-linked, low[u, r])
            formula.make(-linked, low[v, r])
            if r == 0:
                formula.make(-linked)
            else:
                formula.make(-linked, low[u, r - 1], low[v, r - 1])
                formula.make(-path[u, v, r - 1], linked)
        for u, v in edges:
            formula.make(-low[u, r], -low[v, r], path[u, v, r])
            for w in range(n):
                if w not in (u, v):
                    formula.make(-path[w, u, r], -low[v, r], path[w, v, r])
                    formula.make(-path[w, v, r], -low[u, r], path[w, u, r])
    return formula
