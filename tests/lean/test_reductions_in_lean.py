"""Lean accepts the exports of reductions and instances, and their statements mean what Python does.

CERTIFY_TRIALS=10 draws ten times as many expressions. With CERTIFY_ALL_REDUCTIONS=1, the whole library is built.
"""

import gzip
import json
import os
import random
import re
from pathlib import Path

import pytest
from exported import Package

from benchmarks import plain_language as plain
from benchmarks import plain_reductions
from certify.lean.building import build
from certify.lean.package import Export, write_package
from certify.lean.reductions import export
from certify.lean.reductions.construction import Construction
from certify.lean.reductions.equivalence import about_the_image
from certify.lean.reductions.facts import Facts
from certify.lean.reductions.ground import Ground
from certify.lean.reductions.kernel import EQ, PROP, TRIVIAL, Variable, constant
from certify.lean.reductions.prover import Prover
from certify.lean.reductions.sides import Spelling
from certify.lean.reductions.statement import Text
from certify.statements.reduction_files import problem_from, read_reduction, reduction_from, shipped
from certify.verify.reduction.examples import Answer
from tests.first_order import random_reductions as drawn

ROOT, OWN = Path(__file__).parents[2], Path(__file__).with_name("reductions")
TRIALS = int(os.environ.get("CERTIFY_TRIALS", "1"))
SOME = ["clique-to-vertex-cover", "sat-to-3-sat", "chromatic-number-to-exact-cover", "multicolored-clique-to-clique"]
SOME += ["exact-cover-to-steiner-tree", "knapsack-to-partition-naive"]
ONLY_VERIFIED = ["exact-cover-to-knapsack", "partition-to-max-cut", "vertex-cover-to-directed-hamiltonian-cycle"]
THEOREM_2 = "multicolored-clique-to-properly-balanced-subgraph"
ALL = [name for name in shipped("reductions") if name not in (*ONLY_VERIFIED, THEOREM_2)]
CONE = """
source = "3-coloring"
target = "chromatic-number"
[image]
Vertex = ["old(v) for v in Vertex", "apex()"]
"adjacent(old(u), old(v))" = "adjacent(u, v)"
"adjacent(old(v), apex())" = "True"
k = "4"
[claim]
holds = ["len(image.Vertex) == len(Vertex) + 1"]
"""


def package_of(cli, *files, verdict="proved"):
    assert cli("prove", *files, "-o", "proof", "--json", "--time-limit", "600").json["verdict"] == verdict
    return Package(cli, "proof")


def build_together(exports):
    """In one package, each in a namespace of its own."""
    statements, maps, tables = [], [], []
    own = r"(?m)^([ct]) (?=(?:Source|Target|Image|image|given|Proof|Statement|Claim|Position|Tag|Arguments|Cases)\b)"
    for i, one in enumerate(exports):
        helpers = re.sub(r"(?m)^import .*", "", one.modules["Maps"])
        for texts, text in ((statements, one.statement), (maps, helpers)):
            still_open = text.count("noncomputable section") - len(re.findall(r"(?m)^end$", text))
            texts.append(f"namespace N{i}\n{text}\n" + "end\n" * still_open + f"end N{i}\n")
        imports, table, _ = one.proof.split('"')
        tables.append('theorems_of_table "' + re.sub(own, rf"\1 N{i}.", table) + '"\n')
    whole, proofs = (
        glue.join(f"N{i}.{name}" for i in range(len(tables)))
        for glue, name in ((" ∧ ", "Statement"), (", ", "Proof.statement"))
    )
    statement = "".join(statements) + f"def Statement : Prop := {whole} ∧ True"
    proof = (
        imports.removesuffix("theorems_of_table ")
        + "".join(tables)
        + f"theorem certified : Statement := ⟨{proofs}, trivial⟩"
    )
    modules = {"Maps": "import Statement\nimport Certify.Reductions.Logic\n" + "".join(maps)}
    write_package(Export("Several theorems.", statement, proof, modules=modules), Path("package"))
    build(Path("package"), is_native=False)


@pytest.mark.parametrize("name", ALL if os.environ.get("CERTIFY_ALL_REDUCTIONS") else SOME)
def test_the_library(cli, name):
    package = package_of(cli, name, verdict="refuted" if name.endswith(("-naive", "-as-published")) else "proved")
    assert not package.is_native
    package.build()


@pytest.mark.parametrize(
    "path", sorted([*OWN.iterdir(), *(ROOT / "examples" / "reductions").iterdir()]), ids=lambda own: own.stem
)
def test_the_examples(cli, path):
    package_of(cli, path, verdict="refuted" if "draft" in path.name else "proved").build()


def test_theorem_2():
    record = json.loads(gzip.decompress((ROOT / "tests/fixtures/v3/theorem-2-proof.json.gz").read_bytes()))
    write_package(
        export.proved([read_reduction(THEOREM_2)], [record["witnesses"]["reduction 0"]["proof"]]), Path("package")
    )
    build(Path("package"), is_native=False)


def test_a_chain_has_each_link_and_what_the_next_assumes(cli, write):
    second = (
        shipped("reductions")["clique-to-vertex-cover"].read_text().replace("[image]", 'assume = ["k >= 0"]\n[image]')
    )
    package = package_of(cli, "sat-to-clique", write("second.toml", second))
    assert "Link1.Claim ∧\n  Link2.Claim" in package.statement
    package.build()
    package.fails_with("(image I).k ≥ 0", "(image I).k ≥ 1")


def test_a_false_statement_is_not_proved(cli):
    package = package_of(cli, ROOT / "examples" / "reductions" / "packing.toml")
    package.fails_with("k := I.k", "k := I.k + 1")
    package.fails_with("if u < v ∧ I.adjacent u v", "if u < v")
    package.fails_with("w = u ∨ w = v", "w = u")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('k = "4"', 'k = "3"'),
        ('k = "4"', 'k = "len(Vertex) - 1"'),
        ('k = "4"', 'k = "3 + max(1 for v in Vertex)"'),
        ('"apex()"]', '"apex()", "more(v) for v in Vertex if 2 ** (len(Vertex) - 2) < 0"]'),
        ('"adjacent(u, v)"', '"u == v or adjacent(u, v)"'),
        ("len(Vertex) + 1", "len(Vertex) * 2 + 1"),
    ],
    ids=["answer", "promise", "line", "generator", "loop", "claim"],
)
def test_each_way_to_be_refuted(cli, write, old, new):
    package = package_of(cli, write("cone.toml", CONE.replace(old, new)), verdict="refuted")
    assert package.statement.endswith("def Statement : Prop := ¬ Claim\n")
    package.build()


def test_a_true_claim_is_not_refuted(cli, write):
    package = package_of(cli, write("cone.toml", CONE.replace('k = "4"', 'k = "3"')), verdict="refuted")
    package.fails_with("k := 3", "k := 4")


def test_the_answer_of_an_instance(cli, write):
    path = write("path.json", {"Vertex": list("abc"), "adjacent": [["a", "b"], ["b", "c"]]})
    assert (
        cli("solve", path, "--problem", "independent-set", "--k", "3", "-o", "answer", "--json").json["verdict"] == "no"
    )
    package = Package(cli, "answer")
    package.build()
    package.fails_with("k := 3", "k := 2")


def test_each_problem_has_the_answers_that_enumeration_gives():
    exports = []
    for name in shipped("problems"):
        document, answers = plain.problem_named(name), {}
        for instance in plain_reductions.drawn(document, 8, size=3):
            solution = plain_reductions.solve(document, instance)
            answers.setdefault(solution is None, Answer(problem_from(document), instance, solution))
        exports += map(export.answered, answers.values())
    assert len(exports) > 1.5 * len(shipped("problems"))
    build_together(exports)


@pytest.mark.parametrize("batch", range(TRIALS))
def test_expressions_have_pythons_values_and_fail_where_it_does(batch):
    exports, values = [], {True: [], False: []}
    instance = next(
        own for seed in range(100 * batch, 100 * batch + 99) if (own := drawn.instance(random.Random(seed)))["W"]
    )
    data = plain.to_plain(drawn.SOURCE["instance"], instance)
    for seed in range(60 * batch, 60 * batch + 60):
        text = drawn.expression(random.Random(seed), 2 + seed % 2)
        try:
            values[True].append(f"{text} == {int(plain.Scope({}, instance).function(text)())}")
        except plain.FAILURES:
            values[False].append(f"{text} >= 0 or True")
    for conditions, solution in [(values[True], {}), *(([own], None) for own in values[False][:3])]:
        problem = problem_from({"instance": drawn.SOURCE["instance"], "conditions": conditions})
        exports.append(export.answered(Answer(problem, data, solution)))
    build_together(exports)


def claims_are_their_terms(reduction):
    """The export that each claim, as it is printed, equals the prover's term. They need not be true."""
    instance, ground = Variable(constant("Source")), Ground()
    own = Construction(reduction, None, Spelling(), "", instance)
    text, prover = Text(own, "Claim"), Prover(ground, own.source.members, own.makers, False)
    blocks, clauses = list(about_the_image(text, prover, own.target.members, instance)), own.source.instance_clauses()
    prover.assume(Facts(prover.rules), clauses, Variable(prover.all(clauses)))
    for i, claim in enumerate(text.claims):
        blocks += text.printer.declared(
            f"def Proof.claim{i} (I : Source) : Prop :=\n  {text.printer.text(claim.phrase)}"
        )
        equation = prover.translate(claim.phrase, {})
        ground.table.theorem(
            EQ(PROP, constant(f"Proof.claim{i}")(instance), prover.denote(equation.value)),
            prover.rules.proof_of(equation),
        )
    return export.packed("", [*text.blocks, "def Statement := True"], blocks, ground, TRIVIAL, [])


@pytest.mark.parametrize("batch", range(TRIALS))
def test_random_claims_about_random_images_are_translated(batch):
    documents = (drawn.reduction(random.Random(seed), 1) for seed in range(6 * batch, 6 * batch + 6))
    with export.deep_terms():
        build_together(
            [
                claims_are_their_terms(reduction_from({"source": drawn.SOURCE, "target": drawn.TARGET, **own}))
                for own in documents
            ]
        )
