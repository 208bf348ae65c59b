"""Processor time of `certify solve` on unsatisfiable formulas, against CaDiCaL writing LRAT.

python -m benchmarks.refutations CADICAL [--seeds 0 1 2]
"""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path
from statistics import geometric_mean

import networkx as nx

from benchmarks.measuring import header, row
from certify import Cnf
from certify.writers.formulas import dimacs

Clauses = list[list[int]]
_CHAIN = "chain of a million clauses"


def _pigeons(holes: int) -> Clauses:
    rows = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return [*rows, *([-a, -b] for column in zip(*rows) for a, b in combinations(column, 2))]


def _random_clauses(variables: int, width: int, ratio: float, chance: random.Random) -> Clauses:
    drawn = (chance.sample(range(1, variables + 1), width) for _ in range(int(ratio * variables)))
    return [[chance.choice((x, -x)) for x in clause] for clause in drawn]


def _parity(literals: list[int], odd: bool) -> Clauses:
    signs = (own for own in product((1, -1), repeat=len(literals)) if own.count(-1) % 2 != odd)
    return [[sign * x for sign, x in zip(own, literals)] for own in signs]


def _tseitin(vertices: int, chance: random.Random) -> Clauses:
    graph = nx.random_regular_graph(4, vertices, seed=chance)
    number = {frozenset(edge): i for i, edge in enumerate(graph.edges, 1)}
    return [own for v in graph for own in _parity([number[frozenset((v, u))] for u in graph[v]], v == 0)]


def _colouring(vertices: int, edges: int, colours: int, chance: random.Random) -> Clauses:
    has = [[colours * v + c + 1 for c in range(colours)] for v in range(vertices)]
    graph = nx.gnm_random_graph(vertices, edges, seed=chance)
    return [*has, *([-a, -b] for u, v in graph.edges for a, b in zip(has[u], has[v]))]


def _commuting_products(bits: int) -> Clauses:
    """Two multipliers, for x times y and y times x, whose outputs differ."""
    cnf = Cnf(variables=2 * bits)

    def gate(inputs: list[int], is_xor: bool) -> int:
        out = cnf.variable()
        both = [[-out, inputs[0]], [-out, inputs[1]], [out, -inputs[0], -inputs[1]]]
        for clause in _parity([*inputs, out], False) if is_xor else both:
            cnf.add(*clause)
        return out

    def times(xs: range, ys: range) -> Iterator[int]:
        carries: list[int] = []
        for place in range(bits):
            first, *rest = [*(gate([xs[i], ys[place - i]], False) for i in range(place + 1)), *carries]
            carries = []
            while rest:
                first, carry = gate(pair := [first, rest.pop()], True), gate(pair, False)
                if rest:
                    first, other = gate(pair := [first, rest.pop()], True), gate(pair, False)
                    carry = gate([carry, other], True)
                carries.append(carry)
            yield first

    xs, ys = range(1, bits + 1), range(bits + 1, 2 * bits + 1)
    cnf.add(*[gate(list(pair), True) for pair in zip(times(xs, ys), times(ys, xs))])
    return list(map(list, cnf.clauses))


def formulas(seeds: list[int]) -> Iterator[tuple[str, Clauses]]:
    yield "10 pigeons in 9 holes", _pigeons(9)
    yield "products of 8 bits commute", _commuting_products(8)
    for seed in seeds:
        chance = random.Random(seed)
        yield f"random 3-SAT, seed {seed}", _random_clauses(250, 3, 4.5, chance)
        yield f"random 5-SAT, seed {seed}", _random_clauses(55, 5, 23, chance)
        yield f"Tseitin, seed {seed}", _tseitin(28, chance)
        yield f"4-colouring, seed {seed}", _colouring(140, 660, 4, chance)
    yield _CHAIN, [[1], *([-x, x + 1] for x in range(1, 999_999)), [-999_999]]


def _seconds(command: list[str], status: int) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    if subprocess.run(command, capture_output=True).returncode != status:
        raise SystemExit(f"{command[0]} gave an unexpected answer")
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cadical", help="the program, from release 3 on")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    arguments, ratios = parser.parse_args(), []
    header("formula", "CaDiCaL (s)", "ours (s)", "ratio")
    for name, clauses in formulas(arguments.seeds):
        with tempfile.TemporaryDirectory() as folder:
            Path(file := f"{folder}/f.cnf").write_text("".join(dimacs(Cnf(clauses))))
            theirs = _seconds([arguments.cadical, "--lrat", "-q", file, f"{folder}/f.lrat"], 20)
            ours = _seconds([sys.executable, "-m", "certify", "solve", file, "-o", f"{folder}/f.cert"], 0)
        row([name, theirs, ours, ours / theirs])
        ratios += [ours / theirs] * (1 <= theirs <= 10 and name != _CHAIN)
    print(f"geometric mean over the {len(ratios)} that take CaDiCaL 1 to 10 s: {geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
