import itertools
import re
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
from exported import Package

from certify.folders import check_folder
from certify.gadgets import Gadget, Problem, check_gadget, compare_gadgets
from certify.lean.building import build
from certify.lean.exports import export_of_folder
from certify.lean.package import Export, write_package
from tests import enumeration

EXAMPLES = Path(__file__).parents[2] / "examples"
TABLES = [
    path
    for path in sorted((EXAMPLES / "gadgets").glob("*.toml"))
    if tomllib.loads(path.read_text())["problem"] not in ("mcpp", "pbs")
]
A_AND_B = {"A": {"min": 1}, "B": {"min": -2, "max": 40}}
_folders = itertools.count()


def exported(*gadgets, verdict=None):
    folder, gadgets = Path(f"evidence{next(_folders)}"), [Gadget(**g) if isinstance(g, dict) else g for g in gadgets]
    result = (check_gadget if len(gadgets) == 1 else compare_gadgets)(*gadgets, folder)
    assert verdict in (None, result.verdict)
    return export_of_folder(check_folder(folder), folder), result


def build_together(exports, *, is_native=False):
    """In one package, each in a namespace."""
    assert [own.is_native for own in exports] == [is_native] * len(exports)
    imports = dict.fromkeys(line for own in exports for line in re.findall(r"^import .*\n", own.proof, re.MULTILINE))
    statements = [f"namespace C{i}\n{own.statement}\nend C{i}" for i, own in enumerate(exports)]
    proofs = [f"namespace C{i}\n{re.sub(r'(?m)^import .*', '', own.proof)}\nend C{i}" for i, own in enumerate(exports)]
    statements.append("def Statement : Prop := " + "".join(f"C{i}.Statement ∧ " for i in range(len(exports))) + "True")
    proofs.append(
        f"theorem certified : Statement := ⟨{''.join(f'C{i}.certified, ' for i in range(len(exports)))}trivial⟩"
    )
    whole = Export("All.", "\n".join(statements), "".join(imports) + "\n".join(proofs), is_native=is_native)
    write_package(whole, Path("package"))
    build(Path("package"), is_native=is_native)


def test_the_examples_build_by_the_kernel():
    exports = [exported(path)[0] for path in TABLES]
    assert sum("def Statement : Prop := ¬" in own.statement for own in exports) == 1
    build_together(exports)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("coloring", "(.a, .b), ", ""),
        ("max-sat", "A ≥ 1", "A ≥ 0"),
        ("ising", "(3/5 : Rat)", "(7/10 : Rat)"),
        ("permanent", "1 + enter", "2 + enter"),
        ("hamiltonian-cycle", "(.c, .a), ", ""),
    ],
)
def test_a_statement_that_is_false_by_one_change_does_not_build(cli, name, old, new):
    cli("gadget", EXAMPLES / "gadgets" / f"{name}.toml", "-o", "evidence")
    package = Package(cli, "evidence")
    if name == "max-sat":  # so that the proof's own copy of the range agrees
        proof = package.path / "Proof.lean"
        proof.write_text(proof.read_text(encoding="utf-8").replace("[(1, none),", "[(0, none),"), encoding="utf-8")
    if name == "hamiltonian-cycle":  # so that the proof's order of the edges stays right
        new = "(.c, .c), "
    package.fails_with(old, new)


def spin_table(gadget):
    names, table = enumeration.names_of(gadget), {}
    for spins in (dict(zip(names, own)) for own in itertools.product((-1, 1), repeat=len(names))):
        signs = ((-1) ** [spins[name] for name in term[:-1]].count(-1) for term in gadget["terms"])
        energy = sum(sign * Fraction(term[-1]) for sign, term in zip(signs, gadget["terms"]))
        state = tuple(spins[port] for port in gadget["ports"])
        table[state] = (min(energy, table.get(state, [energy])[0]), None)
    return table


@pytest.mark.parametrize("problem", [*enumeration.PROBLEMS, "ising"])
def test_each_definition_gives_the_table_of_plain_enumeration(problem):
    exports = []
    for seed in range(4):
        gadget = enumeration.random_gadget("qubo" if problem == "ising" else problem, seed)
        if problem == "ising":
            gadget = gadget | {"problem": problem, "fixed": {}}
        if problem == "hamiltonian-cycle" and not gadget["ports"]:
            continue
        export, result = exported(gadget, verdict="verified")
        plain = spin_table(gadget) if problem == "ising" else enumeration.table(gadget)
        rows = {tuple(row["ports"].values()): Fraction(row.get("value") or 0) for row in result.states}
        assert rows == {state: value for state, (value, _) in plain.items()}
        exports.append(export)
    build_together(exports)


def test_tables_and_claims_with_parameters():
    weights, exports = ("A", "B", "A/2 - B", 2, "1/3", "3 - A"), []
    for problem in ("max-cut", "qubo", "vertex-cover", "permanent", "constraints"):
        gadget = enumeration.random_gadget(problem, 5, weights)
        exports.append(exported(gadget | {"parameters": A_AND_B})[0])
    path = {"problem": "max-cut", "ports": ["x", "v"], "edges": [["x", "a", "A"], ["a", "b", "2*k"], ["b", "v", "A"]]}
    path |= {"parameters": {"A": {"min": 1}, "k": {"min": 1}}}
    least = "(A + 2*k - abs(A - 2*k)) / 2"
    true = {"relation": "x != v", "gap": least, "value": "2*A + 2*k - (x == v) * (A if A < 2*k or 0 > k else 2*k)"}
    exports.append(exported(path | {"claim": true}, verdict="proved")[0])
    exports.append(exported(path | {"claim": {"gap": "A"}}, verdict="refuted")[0])
    # Only whole numbers make this true.
    whole = {"value": "2*A + 2*k - (x == v) * (A if 2*A <= 4*k + 1 else 2*k)"}
    exports.append(exported(path | {"claim": whole}, verdict="proved")[0])
    cubed = {"problem": "permanent", "arcs": [[own, own, "A"] for own in "abc"], "parameters": A_AND_B}
    exports.append(exported(cubed | {"claim": {"value": "A**3"}}, verdict="proved")[0])
    build_together(exports)


def test_comparisons():
    def path(problem, names, *weight, **keys):
        edges = [[u, v, *weight] for u, v in itertools.pairwise(names)]
        return {
            "problem": problem,
            "ports": [names[0], names[-1]],
            "arcs" if problem == "permanent" else "edges": edges,
            **keys,
        }

    def loops(weight):
        return {"problem": "permanent", "ports": "io", "arcs": [*map(list, ("ia", "ao", "aa")), ["b", "b", weight]]}

    ranges = {"parameters": {"A": {"min": 1}}}
    differ = {"problem": "constraints", "ports": ["p", "q"], "domains": {"p": 2, "q": 2}, "conditions": ["p != q"]}
    pairs = [
        (path("independent-set", "uv"), path("independent-set", "uabv"), "proved"),
        (path("independent-set", "uv"), path("independent-set", "uav"), "refuted"),
        (path("dominating-set", "uv"), path("dominating-set", "uabcv"), "proved"),
        (path("max-cut", "uv", "A", **ranges), path("max-cut", "uabv", "A", **ranges), "proved"),
        (path("max-cut", "uv", "A", **ranges), path("max-cut", "uabv", 1), "refuted"),
        (path("coloring", "uabv", colors=2), differ, "proved"),
        (path("hamiltonian-cycle", "uav"), path("hamiltonian-cycle", "vabu"), "proved"),
        (loops(2) | {"ports": ["i", "o"]}, loops("A") | ranges | {"ports": ["i", "o"]}, "proved"),
        (loops(2) | {"ports": ["i", "o"]}, loops("A - 3") | ranges | {"ports": ["i", "o"]}, "refuted"),
    ]
    build_together([exported(first, second, verdict=verdict)[0] for first, second, verdict in pairs])


class Grundy(Problem):
    """Each vertex has the least number that none of its neighbours has. Neighbours that are 0 and 1 earn 1."""

    name, keys, objective = "grundy", ("edges",), "max"

    def build(self, data, network):
        edges = [edge[:2] for edge in data.edges()]
        number = {vertex: network.variable(vertex, range(3)) for vertex in data.vertices()}
        for vertex, own in number.items():
            nearby = [number[u if v == vertex else v] for u, v in edges if vertex in (u, v)]
            network.require(lambda own, *others: own == min(set(range(4)) - set(others)), own, *nearby)
        for u, v in edges:
            network.weigh(1, number[u].takes(0), number[v].takes(1))


def test_odd_names_words_counts_and_problems_of_users():
    odd = ["in", "3", "α", "a-b", "edges", "v", "color", "x y", "rec"]
    names = {"problem": "coloring", "colors": 3, "ports": odd[:2] + odd[4:7], "edges": list(itertools.pairwise(odd))}
    words = {"problem": "constraints", "ports": ["light", "n"], "domains": {"light": ["red", "number"], "n": [-1, 2]}}
    words |= {"conditions": ["('red' == light) == (n < 0)"], "fixed": {"light": "red"}}
    sums = {"problem": "constraints", "ports": ["x0"], "domains": {f"x{i}": 2 for i in range(8)}}
    sums |= {"conditions": ["sum(variables) - 2*x3 == 4", "(sum(variables) + 1) % 2 == 1"], "parameters": A_AND_B}
    sums |= {"maximize": ["A * (x1 + x2 - x0)", "max(0, x0 + x1 + x2 + x3 + x4 + x5 + x6 - 6)", "B if x3 else x4 / 2"]}
    fixed = {"problem": "hamiltonian-cycle", "ports": list("pqr"), "fixed": {"p": "q"}}
    fixed |= {"edges": list(map(list, ("ab", "bc", "ca", "pa", "qb", "rc")))}
    dominated = {"problem": "dominating-set", "ports": ["p"], "edges": [["p", "a"], ["a", "b"]]}
    cut = {"problem": "max-cut", "ports": ["x", "side"], "edges": [["x", "a"], ["a", "side"]]}
    cases = [
        (names | {"claim": {"relation": "ports[0] != x3 and edges != v != color", "count": 2}}, "refuted"),
        (names | {"claim": {"relation": "ports[0] != x3 and edges != v != color"}}, "proved"),
        (words | {"claim": {"relation": "light == 'red' and n == -1", "count": "n * n"}}, "proved"),
        (sums, "verified"),
        (fixed | {"claim": {"relation": "p == 'q' and q == 'p' and r == null"}}, "proved"),
        (dominated | {"fixed": {"p": 1, "b": 1}, "claim": {"value": 2, "count": 1}}, "proved"),
        (cut | {"claim": {"relation": "x == side", "count": 1}}, "proved"),
        ({"problem": "sat", "clauses": [], "claim": {"relation": True}}, "proved"),
        (Gadget(Grundy, ["a"], edges=[["a", "b"], ["b", "c"]], claim={"value": 1, "count": 1}), "proved"),
    ]
    exports = [exported(gadget, verdict=verdict)[0] for gadget, verdict in cases]
    assert [list(own.left_out) for own in exports] == [[]] * len(cases)
    build_together(exports)


def test_a_wide_gadget_needs_native_evaluation():
    pairs = [[u, v, (u * v) % 7 - 3] for u, v in itertools.combinations(range(13), 2)]
    build_together([exported({"problem": "qubo", "ports": [0, 1], "terms": pairs})[0]], is_native=True)


@pytest.mark.parametrize("name", ["xor-qubo", "sat-to-coloring"])
def test_what_synthesis_finds(cli, name):
    assert cli("synthesize", EXAMPLES / "wanted" / f"{name}.toml", "-o", "evidence").status == 0
    package = Package(cli, "evidence")
    assert "that no smaller gadget does the same" in package.left_out
    package.build()
