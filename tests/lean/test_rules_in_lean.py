import itertools
import random
import re
import tomllib
from pathlib import Path

import pytest
from exported import Package

from certify.statements.images import image_of
from certify.statements.rule import Rule
from certify.statements.rule_source import Instance, Use

RULES = Path(__file__).parents[2] / "examples" / "rules"


def package_of(cli, *files, verdict="proved"):
    assert cli("prove", *files, "-o", "proof", "--json").json["verdict"] == verdict
    return Package(cli, "proof")


def changed(write, name, old, new):
    text = (RULES / f"{name}.toml").read_text()
    assert old in text
    return write("changed.toml", text.replace(old, new, 1))


def image_of_ours(rule):
    """A claim in Lean that the statement's image of a random instance is the one that `reduce` builds."""
    draw, source = random.Random(1), rule.source
    uses = [[Use(draw.randrange(3), draw.choice(source.signs)) for _ in range(source.width)] for _ in range(2)]
    data = image_of(rule, Instance("012", uses)).data

    def vertex(name):
        own, number = re.fullmatch(r"(.*?)(_c?\d)?", name).groups("")
        return f"(.«{own}» {int(number[2]) - 1 if 'c' in number else number[1:]})"

    def listed(items):
        return f"[{', '.join(items)}]"

    def literal(text):
        return f"({vertex(text.lstrip('-'))}, {str(text[0] != '-').lower()})"

    is_weighed = rule.kind.weighs == "links"
    links = [f"({vertex(u)}, {vertex(v)}{f', {[*w, 1][0]}' * is_weighed})" for u, v, *w in data.get("edges", ())]
    links += [f"({listed(map(vertex, names))}, {weight})" for *names, weight in data.get("terms", ())]
    for i, clause in enumerate(data.get("clauses", ())):
        weight = f", {data['weights'][i]}" if is_weighed else ""
        links.append(f"({listed(map(literal, clause))}{weight})")
    if source.has_clauses:
        rows = listed("#v" + listed(f"({i}, {str(sign).lower()})" for i, sign in own) for own in uses)
        instance = f"fun (j : Fin 2) (i : Fin {source.width}) => (#v{rows} : Vector (Vector _ {source.width}) 2)[j][i]"
    else:
        instance = f"fun j : Fin 2 => (#v{listed(f'({u.variable}, {v.variable})' for u, v in uses)} : Vector _ 2)[j]"
    return f"example : image (n := 3) ({instance}) = {listed(links)} := by with_unfolding_all rfl\n"


@pytest.mark.parametrize("path", sorted(RULES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_shipped_rule_is_a_theorem_about_the_image_that_reduce_builds(cli, path):
    package = package_of(cli, path)
    with open(package.path / "Proof.lean", "a", encoding="utf-8") as proof:
        proof.write(image_of_ours(Rule(**tomllib.loads(path.read_text()))))
    assert not package.is_native and not package.left_out
    package.build()


@pytest.mark.parametrize(
    ("name", "old", "new", "claim"),
    [
        ("sat-to-coloring", '["out", "off"], ', "", "KeepsAnswer"),
        ("sat-to-independent-set", '["c", "r"]]', '["c", "r"], ["a", "q"], ["a", "r"]]', "KeepsAnswer"),
        ("sat-to-dominating-set", '["no", "spare"], ', "", "KeepsAnswer"),
        ("independent-set-to-qubo", '["u", "v", 1]', '["u", "v", "1/2"]', "KeepsAnswer"),
        ("coloring-to-4-coloring", "parsimonious = 4", "parsimonious = 3", "KeepsCount"),
        ("sat-4-to-sat", '["-a", "either"], ', "", "KeepsCount"),
        ("sat-to-max-sat", "gap = 2", "gap = 3", "HasGap"),
    ],
)
def test_a_refuted_rule_is_false(cli, write, name, old, new, claim):
    package = package_of(cli, changed(write, name, old, new), verdict="refuted")
    assert f"def Statement : Prop := ¬ {claim}" in package.statement
    package.build()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("sat-to-independent-set", ":= n + m", ":= n + m - 1"),
        ("sat-to-max-sat", "2 * (m - kept", "3 * (m - kept"),
        ("coloring-to-4-coloring", "(4 * k)", "(5 * k)"),
        ("not-all-equal-to-max-cut", "(c, a, 1)", "(c, b, 1)"),
    ],
)
def test_a_false_statement_does_not_build(cli, name, old, new):
    package_of(cli, RULES / f"{name}.toml").fails_with(old, new)


def test_a_wrong_edge_fails_though_the_proof_has_it_too(cli):
    package = package_of(cli, RULES / "not-all-equal-to-max-cut.toml")
    statement = package.path / "Statement.lean"
    statement.write_text(package.statement.replace("(c, a, 1)", "(c, b, 1)"), encoding="utf-8")
    package.fails_with("(.port 2, .port 0, 1)", "(.port 2, .port 1, 1)", "Proof.lean")


def test_rules_in_a_row(cli):
    package = package_of(cli, RULES / "sat-to-not-all-equal.toml", RULES / "not-all-equal-to-max-cut.toml")
    assert package.left_out == ["that each image is an instance for the next rule"]
    package.build()


def test_odd_names_weights_and_shared_faces(cli, write):
    rule = """
        source = { problem = "sat", width = 1 }
        target = { problem = "vertex-cover" }
        [shared]
        edges = [["rec", "3"], ["a-/", "a-/"]]
        weights = { rec = "1/2" }
        [variable]
        edges = [["in", "α"]]
        literals = [["in", "a-/"], ["α", "a-/"]]
        weights = { in = 0.25, "α" = 0.25 }
        true = "α == 0"
        [clause]
        ports = ["n", "j"]
        edges = [["n", "i"], ["j", "Vertex"], ["n", "i"]]
        weights = { i = "1/3" }
        [threshold]
        clause = 0
    """
    package_of(cli, write("odd.toml", rule)).build()


def test_a_large_part_is_searched_natively(cli, write):
    path = [list(edge) for edge in itertools.pairwise(["u", *(f"p{i}" for i in range(12)), "v"])]
    text = (RULES / "max-cut-to-qubo.toml").read_text().replace('"qubo"', '"max-cut"').split("terms")[0]
    text += f"edges = {path}"
    package = package_of(cli, write("long.toml", text))
    assert package.is_native
    assert any("_native" in axiom for axiom in package.build())


def test_the_counts_agree_with_plain_enumeration(cli):
    package, draw, lines = package_of(cli, RULES / "max-cut-to-qubo.toml"), random.Random(2), []
    for bits in itertools.product((False, True), repeat=4):
        edges = [(draw.randrange(4), draw.randrange(4)) for _ in range(5)]
        clauses = [[(draw.randrange(4), draw.random() < 0.5) for _ in range(draw.randrange(3))] for _ in range(5)]
        values = f"(fun v : Fin 4 => #v{list(bits)}[v])"
        counts = {
            "setSize": sum(bits),
            f"cutSize {edges}": sum(bits[u] != bits[v] for u, v in edges),
            f"satisfiedClauses {clauses}": sum(any(bits[x] == sign for x, sign in own) for own in clauses),
        }
        lines += [f"example : Certify.{term} {values} = {count} := by decide +kernel" for term, count in counts.items()]
    with open(package.path / "Proof.lean", "a", encoding="utf-8") as proof:
        proof.write("\n".join(lines).replace("True", "true").replace("False", "false"))
    package.build()
