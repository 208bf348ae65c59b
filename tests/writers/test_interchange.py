import json
import re
from itertools import product
from pathlib import Path

import highspy
import pytest
import z3
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Glucose4

import brute
import certify
import outside
from certify.readers.json_format import from_document
from certify.writers.json_text import to_document


@pytest.fixture
def encode(cli, write):
    def run(problem, to, *flags):
        assert cli("encode", write("in.json", to_document(problem)), "--to", to, "-o", f"out.{to}", *flags).status == 0
        return f"out.{to}", json.loads(Path(f"out.{to}.map.json").read_text())

    return run


def is_satisfiable(path):
    if path.endswith("smt2"):
        (solver := z3.Solver()).from_file(path)
        return solver.check() == z3.sat
    with Glucose4(bootstrap_with=CNF(from_file=path).clauses) as solver:
        return solver.solve()


def optimum(path, legend):
    if path.endswith("wcnf"):
        with RC2(WCNF(from_file=path)) as solver:
            solver.compute()
            return solver.cost + legend["offset"]
    if path.endswith("lp"):
        (highs := highspy.Highs()).silent()
        highs.setOptionValue("threads", 1)
        highs.readModel(path)
        highs.run()
        return round(highs.getObjectiveValue())
    solver, (_, objective, *rows) = z3.Optimize(), Path(path).read_text().splitlines()

    def total(line):
        return z3.Sum([int(c) * z3.If(z3.Bool(x), 1, 0) for c, x in re.findall(r"([+-]\d+) (x\d+)", line)])

    for row in rows:
        *_, sense, bound, _ = row.split()
        solver.add(total(row) >= int(bound) if sense == ">=" else total(row) == int(bound))
    goal = solver.minimize(total(objective))
    solver.check()
    return goal.value().as_long()


@pytest.mark.parametrize("seed", range(6))
def test_other_solvers_find_the_right_answers_in_our_files(seed, encode):
    graph, problem = brute.random_graph(seed, 4, 6), brute.random_pbs(seed)
    best, least = brute.best_tour(graph), brute.least_weight(problem)
    for to in ("cnf", "smt2"):
        assert [is_satisfiable(encode(graph, to, "--max-cost", limit)[0]) for limit in (best - 0.5, best)] == [
            False,
            True,
        ]
        assert is_satisfiable(encode(problem, to)[0]) == (least < 0)
    for to, (instance, expected) in product(("wcnf", "opb", "lp"), ((graph, best), (problem, least))):
        assert optimum(*encode(instance, to)) == expected


def test_the_map_leads_from_a_model_to_a_tour(encode):
    graph = from_document(to_document(brute.random_graph(5, 4, 7)))
    path, legend = encode(graph, "cnf", "--max-cost", brute.best_tour(graph))
    with Glucose4(bootstrap_with=CNF(from_file=path).clauses) as solver:
        assert solver.solve()
        true, cost = set(solver.get_model()), sum(link.cost for link in graph.links)
    for variable in legend["variables"]:
        link, value = (
            graph.links[variable["link"]],
            sum(2**i for i, digit in enumerate(variable["digits"]) if digit in true),
        )
        cost += (
            value
            * {"on": link.cost, "back": link.back_cost, "flip": (link.back_cost or 0) - link.cost}[variable["role"]]
        )
    assert cost == brute.best_tour(graph)


@pytest.fixture
def export(cli, write):
    def run(problem, certificate, to):
        return cli(
            "export",
            write("in.json", to_document(problem)),
            write("in.cert", certificate),
            "--to",
            to,
            "-o",
            f"out.{to}",
        )

    return run


def test_vipr_exports_prove_the_same_bounds(export):
    rules = set()
    for graph in [*map(brute.random_graph, range(15)), *map(brute.hard_graph, range(8))]:
        graph = from_document(to_document(graph))
        solution = certify.solve(graph)
        assert export(graph, solution.certificate, "vipr").status == 0
        assert outside.check_vipr(Path("out.vipr").read_text()) == (solution.cost, str(solution.cost))
        rules |= {step[0] for step in brute.lines_of(solution.certificate)[1:]}
    assert rules >= {"odd", "round"}


def test_a_vipr_export_says_when_each_derivation_can_be_forgotten(export, without_half_cuts):
    graph = from_document(to_document(brute.hard_graph(1, 100)))
    export(graph, certify.solve(graph).certificate, "vipr")
    text = Path("out.vipr").read_text()
    assert outside.check_vipr(text) and text.count("{ uns") > 1
    assert text.count("} -1\n") == 1 and text.endswith("} -1\n")
    for rule in ("asm", "rnd"):
        too_soon = re.sub(rf"({{ {rule} [^}}]*}} )(\d+)", lambda own: f"{own[1]}{int(own[2]) - 1}", text, count=1)
        with pytest.raises(AssertionError):
            outside.check_vipr(too_soon)


def test_proofs_of_none_export_to_both_formats(export):
    problems = [problem for problem in map(brute.random_pbs, range(30)) if brute.least_weight(problem) == 0]
    for problem in problems:
        export(problem, certify.solve(problem, engine="lp").certificate, "vipr")
        assert outside.check_vipr(Path("out.vipr").read_text()) == (0, "inf")
        export(problem, certify.solve(problem, engine="sat").certificate, "lrat")
        assert outside.check_lrat(Path("out.cnf").read_text(), Path("out.lrat").read_text())
    assert problems


def test_a_width_exports_to_lrat_only_if_sat_proved_it(export):
    graph = certify.Graph(brute.grid(4, 4))
    assert export(graph, certify.width(graph, "treedepth", engine="sat").certificate, "lrat").status == 0
    assert outside.check_lrat(Path("out.cnf").read_text(), Path("out.lrat").read_text())
    assert " d " in Path("out.lrat").read_text()
    assert "--engine sat" in export(graph, certify.width(graph, "treedepth", engine="search").certificate, "lrat").err
    assert export(graph, b"forged", "lrat").status == 1
