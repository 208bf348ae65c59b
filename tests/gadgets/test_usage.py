"""Where gadgets come from, what goes wrong in their files, and what comes out."""

import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import certify
import outside
from certify.gadgets import Gadget, Problem, check_gadget, read_gadget
from certify.reports.catalogue_page import catalogue_page
from settling import forge

ROOT = Path(__file__).parents[2]
DIAMOND = nx.Graph([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
SAME = {"relation": "x1 == x4"}


def test_a_graph_from_each_source(cli, write):
    write("d.col", "c a diamond\np edge 4 5\n" + "".join(f"e {u} {v}\n" for u, v in DIAMOND.edges))
    write("twice.col", "p edge 4 10\n" + "".join(f"e {u} {v}\ne {v} {u}\n" for u, v in DIAMOND.edges))
    nx.write_graph6(nx.union(nx.empty_graph(1), DIAMOND), "d.g6")
    for source in (DIAMOND, "d.col", "twice.col", "d.g6", certify.Graph(DIAMOND.edges)):
        assert check_gadget(Gadget("coloring", [1, 4], colors=3, source=source, claim=SAME)).verdict == "proved"
    assert (
        cli(
            "gadget", "d.col", "--problem", "coloring", "--colors", 3, "--ports", "1,4", "--relation", "x1 == x4"
        ).status
        == 0
    )
    write(
        "a.toml", 'problem = "coloring"\ncolors = 3\nports = [1, 4]\nsource = "d.col"\n[claim]\nrelation = "x1 == x4"'
    )
    assert cli("gadget", "a.toml", "-o", "out").status == 0
    Path("d.col").unlink()
    assert cli("check", "out").status == 0


@pytest.mark.parametrize("size", [0, 1, 7, 70])
def test_graph6_as_networkx_writes_it(size):
    graph = nx.gnp_random_graph(size, 0.3, seed=size)
    data = Gadget("max-cut", graph6=nx.to_graph6_bytes(graph).decode()).document()
    assert (len(data["vertices"]), sorted(map(tuple, data["edges"]))) == (size, sorted(graph.edges))


def test_weights_and_tuples_from_networkx():
    graph = nx.grid_2d_graph(1, 2)
    graph.edges[(0, 0), (0, 1)]["weight"] = 0.25
    graph.nodes[0, 0]["weight"] = 5
    assert check_gadget(Gadget("max-cut", [(0, 0)], source=graph)).states[0]["value"] == "1/4"
    assert check_gadget(Gadget("independent-set", source=graph)).states[0]["value"] == "5"


def test_a_formula_in_dimacs(write):
    path = write("a.cnf", "c x1 = x3\np cnf 3 4\n1 2 0 -1 -2 0\n2 3 0\n-2\n-3 0\n%\n0\n")
    assert check_gadget(Gadget("sat", [1, 3], source=path, claim={"relation": "x1 == x3"}))


def test_a_dimod_model_has_the_energies_that_dimod_gives():
    dimod = pytest.importorskip("dimod")
    model = dimod.BQM({"s": 0.5, ("t", 1): -1}, {("s", ("t", 1)): 0.75}, 2, "SPIN")
    states = check_gadget(Gadget("qubo", ["s", ("t", 1)], source=model)).states
    energies = [model.energy({"s": s, ("t", 1): t}) for s in (-1, 1) for t in (-1, 1)]
    assert [eval(state["value"]) for state in states] == energies


class Matching(Problem):
    """A set of edges, no two of which meet. A port is 1 if it is matched."""

    name, keys, objective = "matching", ("edges",), "max"

    def build(self, data, network):
        at = {}
        for i, edge in enumerate(data.edges()):
            network.weigh(1, (taken := network.variable(f"e{i}")).true)
            for end in edge[:2]:
                at.setdefault(end, []).append(taken.true)
        for vertex, own in at.items():
            network.require_exactly_one([~network.variable(vertex).true, *own])


def test_a_problem_of_ones_own_replays_without_its_code(cli):
    path = Gadget(Matching, ["a", "d"], edges=[("a", "b"), ("b", "c"), ("c", "d")], claim={"value": "1 + a*d"})
    assert check_gadget(path, "out", count=True).verdict == "proved"
    assert cli("check", "out", "--json").json["gadgets"][0]["network"]["written_as"] == "matching"


COLOURING = 'problem = "coloring"\ncolors = 3\nports = ["left"]\nedges = [["left", "b"]]\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (COLOURING.replace("colors", "colours"), "unknown key 'colours'; did you mean 'colors'?"),
        (COLOURING.replace("coloring", "colouring"), "did you mean 'coloring'?"),
        (COLOURING.replace("problem", "problm"), "did you mean 'problem'?"),
        (COLOURING + "[claim]\nrealtion = 'left'", "claim: unknown key 'realtion'; did you mean 'relation'?"),
        (COLOURING + "[claim]\nrelation = 'lft == 1'", "claim.relation: unknown name 'lft'; did you mean 'left'?"),
        (COLOURING + "[claim]\nrelation = 'left = 1'", "equality as =="),
        (COLOURING + "[claim]\nrelation = '__import__(\"os\")'", "is not allowed"),
        (COLOURING + "[claim]\nrelation = 'left % 0'", "can divide"),
        (COLOURING + "[claim]\nvalue = 1", "has no weights"),
        (COLOURING + "[claim]\npaths = []", "only to hamiltonian-cycle"),
        (COLOURING + "[claim]\nplanar = 'yes'", "claim.planar"),
        (COLOURING + "fixed = { b = 3 }", "fixed: 'b' cannot be 3"),
        (COLOURING + "source = 'nowhere.col'", "No such file"),
        (COLOURING.replace('"b"]', '"b", 2]'), "edges[0]: expected [u, v]"),
        (COLOURING.replace("colors = 3", ""), "colors is missing"),
        (COLOURING.replace('["left"]', '["left", "left"]'), "listed twice"),
        ('problem = "sat"\nclauses = [["~x"]]', 'write "x" or "-x"'),
        ('problem = "max-sat"\nclauses = [["x"]]\nweights = [1, 2]', "there are 2, but 1 clauses"),
        ('problem = "max-cut"\nedges = [[1, 2, nan]]', "expected a number"),
        ('problem = "max-cut"\nparameters = { M = {} }\nedges = [[1, 2, "M*M"]]', "sum of multiples"),
        (
            'problem = "max-cut"\nparameters = { M = {} }\nedges = [[1, 2, "M"]]\n[claim]\ncount = 1',
            "depends on the parameters",
        ),
        ('problem = "max-cut"\nparameters = { M = {} }\nedges = []\n[claim]\nvalue = "M % 2"', "stand under"),
        ('problem = "permanent"\nports = ["a"]\narcs = [["a", "b"], ["b", "a"]]', "needs one link, not 2"),
        ('problem = "constraints"\nports = ["Y"]\ndomains = { y = 2 }', "has no domain; did you mean 'y'?"),
        ('problem = "constraints"\ndomains = { y = 9999999999 }', "past the limit"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_names_its_key(text, cause, cli, write):
    result = cli("gadget", write("a.toml", text), "--json")
    assert (result.status, "a.toml" in result.err) == (2, True)
    assert cause in result.json["error"]


def test_a_port_that_occurs_nowhere_is_pointed_out(write):
    result = check_gadget(write("a.toml", COLOURING.replace('["left"]', '["Left"]')))
    assert result.notes == ["ports: 'Left' is not in the edges; did you mean 'left'?"]


def test_the_page_of_problems_is_the_one_that_the_code_gives(cli):
    assert (ROOT / "docs" / "problems.md").read_text("utf-8") == catalogue_page()
    for entry in cli("gadget", "--list", "--json").json["problems"][:-2]:
        assert read_gadget(ROOT / "examples" / "gadgets" / f"{entry['name']}.toml").problem.name == entry["name"]


def test_a_refutation_shows_its_state_and_a_solution(examples):
    found = check_gadget(gadget := read_gadget(examples / "gadgets" / "coloring-draft.toml")).counterexample
    assert found["ports"]["y"] != found["ports"]["z"]
    assert found["ports"].items() <= found["solution"].items()
    assert all(found["solution"][line.tail] != found["solution"][line.head] for line in gadget.network.lines)


@pytest.mark.parametrize(
    ("edges", "planar", "obstruction"),
    [
        (["ab", "bc", "cd", "da", "ac"], True, None),
        (["ac", "bd"], True, "K"),
        (["ac", "bd"], ["a", "c", "b", "d"], None),
        (["ac", "bd"], False, None),
        (["ab"], False, ""),
        ([u + v for u, v in combinations("vwxyz", 2)], True, "K5"),
        ([u + v for u in "uvw" for v in "xyz"], True, "K3,3"),
    ],
)
def test_planarity_with_the_ports_in_order(edges, planar, obstruction, cli):
    gadget = Gadget("coloring", list("abcd"), colors=1, edges=list(map(tuple, edges)), claim={"planar": planar})
    result = check_gadget(gadget, "out")
    assert result.verdict == ("proved" if obstruction is None else "refuted")
    assert (result.counterexample or {}).get("obstruction", "").startswith(obstruction or "")
    assert cli("check", "out").status == 0


def test_names_stay_text_in_all_that_is_written(cli):
    script, tex = "</svg><script>1</script>", r"\input{x}$_%"
    result = check_gadget(Gadget("sat", [script, tex], clauses=[[script, tex]]), "out")
    assert "<script>" not in Path("out/report.html").read_text() + result._repr_html_()
    assert all(r"\input" not in file.read_text() for file in Path("out").glob("*.t[ie][kx]*"))
    assert ElementTree.parse("out/state-1.svg").getroot().tag.endswith("svg")
    assert cli("check", "out").status == 0


def test_a_notebook_gets_the_table_and_pictures(examples):
    gadget = read_gadget(examples / "gadgets" / "max-cut.toml")
    shown = check_gadget(gadget)._repr_html_()
    assert (shown.count("<tr>"), shown.count("<svg"), gadget._repr_svg_().count("<circle")) == (9, 9, 3 + 1)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_takes_the_table_and_the_drawings(cli, examples):
    cli("gadget", examples / "gadgets" / "max-sat.toml", "-o", "out")
    body = r"\input{out/table.tex}\input{out/state-1.tikz}"
    Path("a.tex").write_text(rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}")
    assert subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], capture_output=True).returncode == 0


def test_refutations_export_to_lrat(cli, examples):
    cli("gadget", examples / "gadgets" / "vertex-cover.toml", "--count", "-o", "out")
    proofs = cli("export", "out", "--to", "lrat", "-o", "proofs", "--json").json["proofs"]
    assert len(proofs) > 8
    for proof in map(Path, proofs):
        assert outside.check_lrat(proof.with_suffix(".cnf").read_text(), proof.read_text())


def test_an_interruption_keeps_what_is_settled_and_the_run_goes_on(cli, examples, monkeypatch):
    from certify.search.engines import zero_one

    asked, find_best = [], zero_one.find_best

    def interrupted_at_the_fifth(system, budget, *rest):
        asked.append(system)
        budget.interrupted = len(asked) == 5
        return find_best(system, budget, *rest)

    monkeypatch.setattr(zero_one, "find_best", interrupted_at_the_fifth)
    words = "gadget", examples / "gadgets" / "vertex-cover.toml", "-o", "out", "--json"
    stopped = cli(*words)
    assert (stopped.status, stopped.json["verdict"], len(stopped.json["states"])) == (3, "unknown", 4)
    assert stopped.json["scope"].startswith("stopped by the time limit or Ctrl-C")
    checked = cli("check", "out", "--json").json
    assert checked["states"] == stopped.json["states"] and checked["scope"].startswith("a certificate is missing")
    assert (cli(*words).json["verdict"], len(asked)) == ("proved", 1 + 8)


@pytest.mark.parametrize("name", ["coloring", "permanent", "zero-arc"])
def test_without_time_nothing_is_proved(name, cli, examples):
    assert cli("gadget", examples / "gadgets" / f"{name}.toml", "--time-limit", "0").status == 3


def test_too_many_solutions_to_count_is_unknown(monkeypatch):
    monkeypatch.setattr("certify.verify.table.states.MAX_LISTED", 10)
    result = check_gadget(Gadget("sat", clauses=[list("abcde")], claim={"count": 11}))
    assert (result.verdict, "more than 10" in result.scope) == ("unknown", True)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda points: points.pop(), "may be missing"),
        (lambda points: points.append(points[0]), "listed twice"),
        (lambda points: points.append("0100"), "breaks a row"),
        (lambda points: points.append("01"), "breaks a row"),
        (lambda points: points.append(7), "malformed"),
    ],
)
def test_a_forged_list_of_states_is_rejected(change, reason, cli, examples):
    cli("gadget", examples / "gadgets" / "sat.toml", "-o", "out")
    forge("out", evidence=lambda cases: change(*cases["gadget"]["witnesses"].values()))
    assert reason in cli("check", "out", "--json").json["reason"]


def test_a_certificate_under_another_key_is_rejected(cli, examples):
    def swap(cases):
        own, (*_, a, b) = cases["gadget"]["certificates"], cases["gadget"]["certificates"]
        own[a], own[b] = own[b], own[a]

    cli("gadget", examples / "gadgets" / "max-cut.toml", "-o", "out")
    forge("out", evidence=swap)
    assert "another problem" in cli("check", "out", "--json").json["reason"]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("table.tex", "0 & 0 & 0 & 0", "0 & 0 & 0 & 2"),
        ("report.html", "<td>2</td>", "<td>3</td>"),
        ("state-1.svg", "#f08f63", "#ffffff"),
        ("manifest.json", "0 if x == y == z else 2", "2"),
        ("manifest.json", '"count": false', '"count": true'),
    ],
)
def test_an_edited_file_is_rejected(name, old, new, cli, examples):
    cli("gadget", examples / "gadgets" / "max-cut.toml", "-o", "out")
    file = Path("out", name)
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))
    assert cli("check", "out").status == 1


def test_a_no_break_space_is_named(cli, write):
    assert "no-break space" in cli("gadget", write("a.toml", 'problem =\N{NO-BREAK SPACE}"sat"')).err
