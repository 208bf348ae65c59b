"""The claims about the paper as theorems, and Lean's construction for Theorem 3 against `pbs_to_mcpp`."""

import json
import operator
import random
import subprocess
from itertools import product
from pathlib import Path

import networkx as nx
from exported import Package

from certify.folders import check_folder
from certify.lean.building import build, lake
from certify.lean.exports import export_of_folder
from certify.lean.package import write_package
from certify.lean.paper.conjunction import conjunction
from certify.verify.paper.hardness import of_theorem_form
from reductions import pbs_to_mcpp
from reductions.paper.pbs_to_mcpp import _connected
from reductions.problems.pbs import PBS


def evaluated(package, space, preamble, terms):
    """The values of terms over the statement's own definitions, which must print as JSON."""
    lines = "".join(f"#eval IO.println (toString ({term}))\n" for term in terms)
    text = f"import Statement\nopen {space}\n{preamble}\n{lines}"
    run = subprocess.run(
        [lake(), "env", "lean", "--stdin"], input=text, cwd=package.path, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout
    values = [json.loads(line) for line in run.stdout.splitlines()]
    assert len(values) == len(terms)
    return values


def test_counterexamples_and_gadgets(cli):
    cli("claims", "lemma-1", "lemma-8", "mcpp-gadgets", "--jobs", 1, "-o", "folder")
    package = Package(cli, "folder")
    package.build()

    rng, path = random.Random(1), [(0, 1), (1, 2)]
    cases = [[rng.sample(range(3), rng.randint(1, 3)) for _ in range(3)] for _ in range(40)]
    term = f"{cases}.map fun bags => decide (IsPathDecomposition [(0, 1, ()), (1, 2, ())] bags)"
    preamble = (
        "instance (G : List (Nat × Nat × Unit)) (bags) : Decidable (IsPathDecomposition G bags) :=\n"
        "  @instDecidableAnd _ _ inferInstance inferInstance"
    )
    (found,) = evaluated(package, "lemma_8", preamble, [term])
    expected = [
        all(any({u, v} <= set(bag) for bag in bags) for u, v in path) and set(bags[0]) & set(bags[2]) <= set(bags[1])
        for bags in cases
    ]
    assert found == expected
    assert set(expected) == {False, True}

    package.fails_with("(p + q)", "(p + q + 1)")
    package.fails_with("(joins.map Prod.fst).Nodup →", "joins.length ≤ 1 →")


# A link as [tail, head, [cost, cost back or 0]], where a vertex is a list of numbers.
_LISTING = """
def code {V} (old : V → List Nat) : V ⊕ Nat × Nat → List Nat := Sum.elim old fun (i, k) => [i, k]
def listing {V} (name : V → List Nat) (G : List (Link V)) :=
  G.map fun (u, v, c, back, _) => [name u, name v, [c, back.getD 0]]
def heavy (D : List (Arc Nat)) pairs doubles M := listing (code ([·])) (image (identified D pairs) doubles M)
def light (D : List (Arc Nat)) pairs doubles M :=
  listing (code (code ([·]) · ++ [0, 0])) (subdivided (image (identified D pairs) doubles M))
"""


def as_digraph(links):
    """Each pair of vertices has the costs of the links between them, and each vertex a hash of its surroundings."""
    graph = nx.DiGraph()
    for u, v, costs in sorted(links, key=lambda link: link[2]):
        graph.add_edge(u, v, costs=graph.get_edge_data(u, v, {"costs": ""})["costs"] + str(costs))
    colour = dict.fromkeys(graph, 0)
    for _ in range(12):
        colour = {
            v: hash(
                tuple(
                    tuple(sorted((colour[w], own["costs"]) for w, own in side[v].items()))
                    for side in (graph.succ, graph.pred)
                )
            )
            for v in graph
        }
    nx.set_node_attributes(graph, colour, "colour")
    return graph


def assert_same_links(links, image_links):
    theirs = as_digraph([(tuple(u), tuple(v), tuple(costs)) for u, v, costs in links])
    ours = as_digraph([(link.tail, link.head, (link.cost, link.back_cost or 0)) for link in image_links])
    assert nx.is_isomorphic(ours, theirs, node_match=operator.eq, edge_match=operator.eq)


def test_theorem_3(cli):
    cli("claims", "theorem-3-equivalence", "--jobs", 1, "-o", "folder")
    package = Package(cli, "folder")
    package.build()

    three_components = PBS(
        [(0, 1, 0), (0, 1, 0), (2, 2, -1), (3, 4, 0), (4, 3, 0), (5, 5, 0), (5, 5, 0)], [(1, 0), (5, 6)]
    )
    cases = list(product([*of_theorem_form(4, 3), three_components], (False, True)))
    terms, images, joins = [], [], 0
    for problem, unit in cases:
        images.append(reduction := pbs_to_mcpp(problem, unit=unit))
        pairs = [(x, y) for x, y in _connected(problem, None)[0].items() if x != y]
        forest = nx.MultiGraph([arc[:2] for arc in problem.arcs])
        assert len(pairs) == nx.number_connected_components(forest) - 1
        forest.add_edges_from(pairs)
        assert nx.is_connected(forest)  # so each pair joins two components, as `Connects` asks
        joins += len(pairs)
        m2 = len(problem.double_arcs)
        m1 = len(problem.arcs) - 2 * m2 - 1
        assert reduction.threshold == (3 * m1 + 2 * m2 + 5) * (m1 + 3) + 3 * m1 + 5
        arcs = [tuple(arc) for arc in problem.arcs]
        terms.append(f"{'light' if unit else 'heavy'} {arcs} {pairs} {list(problem.double_arcs)} {m1 + 3}")
    (found,) = evaluated(package, "theorem_3_equivalence", _LISTING, [f"[{', '.join(terms)}]"])
    assert joins and len(found) == len(cases)
    for links, reduction in zip(found, images):
        assert_same_links(links, reduction.image.links)

    package.fails_with("3 * m₁ + 5\n", "3 * m₁ + 6\n")
    package.fails_with("arc u z M, arc v z M]", "arc u z M, arc v z 1]")


def test_a_reduction_can_be_one_of_several_claims(cli):
    cli("prove", "clique-to-vertex-cover", "-o", "folder")
    part = export_of_folder(check_folder("folder"), Path("folder"))
    write_package(conjunction("Both.", {"theorem-1": part, "theorem-2": part}), Path("package"))
    assert build(Path("package"), is_native=False)
