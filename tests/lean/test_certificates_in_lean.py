"""Theorems about tours and subgraphs, built by Lean. Small cases share one file, which saves starting it."""

import io
import random
import re
import runpy
import subprocess
from itertools import pairwise, product
from pathlib import Path

import pytest
from exported import Package

import brute
import certify
from certify import PBS, MixedGraph
from certify.checker.certificate import CertificateReader, serialise
from certify.checker.linear import refute
from certify.checker.rejection import Rejection
from certify.checking import opened
from certify.lean.building import lake
from certify.lean.certificates.export import export_of
from certify.lean.certificates.tables import Numbering, Renumbering, as_text
from certify.lean.exports import export_of_certificate
from certify.lean.package import Export, write_package
from certify.search.engines.budget import Budget
from certify.search.engines.routes import find_route
from certify.search.engines.tours import find_tour
from certify_encodings.linear import Row

TESTS = Path(__file__).parent.parent
IMPORTS = "import Certify.Postman.Reading\nimport Certify.Subgraphs.Certificates\n"
SQUARE = {"edges": [["a", "b", 3], ["a", "c", 4], ["b", "d", 2]], "arcs": [["b", "c", 1], ["c", "a", 2], ["d", "c", 5]]}


def lean(text):
    """What Lean prints for the text, which may use the library."""
    proof = IMPORTS + "theorem certified : True := trivial"
    write_package(Export("Nothing.", "def Statement : Prop := True", proof), package := Path("cases"))
    subprocess.run([lake(), "build"], cwd=package, capture_output=True, check=True)
    (package / "Cases.lean").write_text(IMPORTS + text, encoding="utf-8")
    run = subprocess.run([lake(), "env", "lean", "Cases.lean"], cwd=package, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout[:3000]
    return run.stdout


def in_namespaces(texts):
    bodies = (re.sub("^import .*", "", text, flags=re.MULTILINE) for text in texts)
    return "".join(f"namespace Case{i}\n{body}\nend Case{i}\n" for i, body in enumerate(bodies))


def prove_all(exports):
    assert not any(own.is_native for own in exports)
    assert lean(in_namespaces(f"{own.statement}\n{own.proof}" for own in exports)) == ""


def accepted(exports):
    """For each export, whether the library's checker accepts it."""
    checks = [re.sub("noncomputable |:= by\n.*", "", own.proof, flags=re.DOTALL) for own in exports]
    texts = [f"{own.statement}\n{check}".replace("theorem checked :", "#eval") for own, check in zip(exports, checks)]
    verdicts = lean(in_namespaces(texts)).split()
    assert len(verdicts) == len(exports)
    return [{"true": True, "false": False}[own] for own in verdicts]


def cost_in(export):
    return int(re.search(r"(\d+) ≤ costOf walk", export.statement)[1])


def solved(cli, path, *flags):
    assert cli("solve", path, "-o", "proof.cert", *flags).status == 0
    return Package(cli, path, "proof.cert")


def test_a_small_tour_is_a_theorem_of_the_kernel_and_a_changed_one_is_none(cli, write):
    package = solved(cli, write("square.json", {"problem": "mcpp", **SQUARE}))
    assert not package.is_native
    package.build()
    best = brute.best_tour(MixedGraph(**SQUARE))
    package.fails_with(f"{best} ≤", f"{best + 1} ≤")
    package.fails_with("arc .d .c 5]", "arc .d .c 5, arc .c .b 0]")
    package.fails_with("edge .a .c 4", "edge .a .c 3")


def test_the_examples_are_theorems(cli, examples):
    solved(cli, examples / "village.csv", "--largest-component").build()
    package = solved(cli, examples / "subgraph.json")
    package.build()
    package.fails_with("[(3, 4)]", "[]")
    package.fails_with("(.a, .b, -2)", "(.a, .b, -3)")


def test_a_large_tour_is_checked_natively_and_never_from_an_earlier_build(cli, write):
    links = brute.hard_graph(1).links
    rows = [(f"v -/{own.tail}", f"v -/{own.head}", own.cost, own.back_cost is None) for own in links]
    graph = {"edges": [own[:3] for own in rows if not own[3]], "arcs": [own[:3] for own in rows if own[3]]}
    package = solved(cli, write("hard.json", {"problem": "mcpp", **graph}))
    assert package.is_native
    assert len(package.build()) == 4
    last_step = (package.path / "certificate.txt").read_text().split("\n")[-1]
    package.fails_with(last_step, "+4", "certificate.txt")
    package.fails_with('required\n"', 'required\n0 1 5 5 required\n"', "Graph.lean")
    package.fails_with('required\n"', 'required\nno link\n"', "Graph.lean")
    package.build()


@pytest.mark.parametrize("weight", [0, -1])
def test_large_subgraph_problems_are_checked_natively(cli, write, weight):
    arcs = [[i, (i + 1) % 120, (-1) ** i] for i in range(120)] + [[0, 60, 2], [0, 60, weight - 1], [60, 0, 0]]
    problem = {"problem": "pbs", "arcs": [*arcs, [7, 7, weight]], "double_arcs": [[120, 121]]}
    package = solved(cli, write("ring.json", problem))
    assert ("¬ ∃ taken" in package.statement) == (weight == 0)
    assert len(package.build()) == 4


def random_tours(seeds):
    """Graphs with chains, loops, free links and optional ones, and ends of each sort."""
    for seed in seeds:
        chance = random.Random(seed)
        size, edges, arcs = chance.randint(1, 4), [], []
        for i in range(chance.randint(1, 5)):
            inner = [f"{i}.{j}" for j in range(chance.choice([0, 0, 1, 2]))]
            path = [chance.randrange(size), *inner, chance.randrange(size)]
            for ends in pairwise(path):
                costs = chance.choices([0, 1, 2, 5, 9], k=2)
                is_arc = chance.random() < 0.25
                (arcs if is_arc else edges).append([*chance.sample(ends, 2), *costs[: 2 - is_arc]])
        share = chance.choice([0, 0, 0.4, 0.7, 1])
        graph = MixedGraph(edges, arcs, optional=[i for i in range(len(edges + arcs)) if chance.random() < share])
        ends = dict(zip(["start", "end"], chance.choices(graph.vertices, k=chance.randrange(3))))
        if (best := brute.best_tour(graph, **ends)) is not None:
            yield graph, ends, best


def certificates_of(graph, ends):
    """One in each encoding that can show the optimum."""
    with opened(graph, certificate := certify.solve(graph, **ends).certificate, {}) as (loaded, reader):
        problem, findings = loaded.problem, []
        if reader.claim["encoding"] != "route-1":
            findings = [find_tour(problem, "lp", Budget(), 1, "tour-1"), find_route(problem, "lp", Budget(), 1)]
        others = [serialise(problem.fingerprint(), reader.options, own.claim, own.steps) for own in findings]
    return [certificate, *others]


def test_the_optimum_in_each_encoding_is_a_theorem():
    cases = [
        (export_of_certificate(graph, own, {}), best)
        for graph, ends, best in random_tours(range(30))
        for own in certificates_of(graph, ends)
    ]
    assert len(cases) > 30
    assert all(cost_in(export) == best for export, best in cases)
    prove_all([export for export, _ in cases])


def test_odd_inputs_gaps_and_clausal_certificates_give_theorems():
    names = ["in", "Vertex", "arc", "α", "-/ sorry", 1, "1", -1, "", "rec", "default", "ctorIdx", "G"]
    ring = MixedGraph([(u, v, "0.25") for u, v in zip(names, [*names[1:], names[0]])])
    square = MixedGraph(**SQUARE)
    cases = [(MixedGraph(), {}), (ring, {"start": "in", "end": "α"}), (square, {"time_limit": 0})]
    cases += [(square, {"engine": "sat"}), (MixedGraph([(10**30, 0, 10**20)]), {}), (PBS(), {})]
    cases += [(MixedGraph([(1, 2, 1), (2, 3, 1), (3, 4, 1)], optional=[1]), {"engine": "sat", "start": 2})]
    cases += [(MixedGraph([(1, 2, 1), (3, 4, 1), (4, 5, 2)]), {"largest_component": True})]
    exports = [export_of_certificate(own, certify.solve(own, **options).certificate, {}) for own, options in cases]
    assert "no such walk costs less than" in exports[2].says
    prove_all(exports)


def test_each_answer_about_subgraphs_is_a_theorem():
    problems = [brute.random_pbs(seed) for seed in range(24)]
    exports = [export_of_certificate(own, certify.solve(own).certificate, {}) for own in problems]
    answers = ["¬ ∃ taken" in own.statement for own in exports]
    assert answers == [brute.least_weight(own) == 0 for own in problems]
    assert set(answers) == {True, False}
    prove_all(exports)


def test_no_proof_passes_for_a_problem_that_has_a_subgraph():
    exports = []
    for seed in range(40):
        problem = brute.random_pbs(seed)
        certificate = certify.solve(problem, engine="lp").certificate
        lighter = [(*arc[:2], arc.weight - 2) for arc in problem.arcs]
        for changed in (PBS(lighter, problem.double_arcs, problem.forbidden_pairs), PBS(problem.arcs)):
            if brute.least_weight(problem) == 0 > brute.least_weight(changed):
                exports.append(export_of(changed, CertificateReader(io.BytesIO(certificate))))
    assert len(exports) > 8
    assert not any(accepted(exports))


@pytest.fixture
def checker_tests(monkeypatch):
    monkeypatch.syspath_prepend(TESTS / "routes")
    files = ["checker/test_linear.py", "routes/test_checking_routes.py"]
    return [runpy.run_path(str(TESTS / own)) for own in files]


@pytest.fixture
def checks_of(monkeypatch):
    """Runs a test of our own checker. Of each check that it makes and Lean can read: the graph, export and verdict."""

    def run(test):
        calls, check = [], certify.check
        with monkeypatch.context() as patch:
            patch.setattr(certify, "check", lambda *given: calls.append((*given, check(*given))) or calls[-1][-1])
            for case in next((mark.args[1] for mark in getattr(test, "pytestmark", [])), [()]):
                test(*case)
        for graph, certificate, result in calls:
            try:
                with opened(graph, certificate, {}) as (loaded, reader):
                    if "must have the keys" not in (result.reason or "") and reader.claim.get("proof") == "linear":
                        yield loaded.problem, export_of(loaded.problem, reader), result.valid
            except (Rejection, ValueError):  # also for a chain that cannot be walked either way
                continue

    return run


def test_the_broken_certificates_of_our_checker_are_rejected(checker_tests, checks_of):
    linear, routes = checker_tests
    tests = [linear["test_each_forged_tour_is_rejected"], linear["test_a_walk_must_keep_its_ends"]]
    tests += [routes["test_a_broken_leave_step_is_rejected"], routes["test_a_walk_must_be_legal"]]
    _, exports, verdicts = zip(*(own for test in tests for own in checks_of(test)))
    assert verdicts.count(False) >= 14
    assert True in verdicts
    assert accepted(exports) == list(verdicts)


def test_whatever_passes_for_a_changed_graph_is_true(checker_tests, checks_of):
    cases = list(checks_of(checker_tests[0]["test_whatever_passes_for_a_changed_graph_is_true"]))[::41]
    verdicts = accepted([export for _, export, _ in cases])
    assert set(verdicts) == {True, False}
    for (graph, export, is_valid), is_accepted in zip(cases, verdicts):
        assert brute.best_tour(graph) == cost_in(export) if is_accepted else not is_valid


def test_both_checkers_judge_the_same_steps_alike(checker_tests):
    """A broken step is also followed by the rest of a proof, so that it alone is at fault."""
    linear, cases = checker_tests[0], []
    broken = [steps for steps, _ in linear["test_each_broken_step_is_rejected"].pytestmark[0].args[1]]
    endings = [[], *([["odd", [0]], ["close", [row], [1]]] for row in range(3, 7)), [["close", [3], [1]]]]
    proofs = [linear["BY_CASES"], [["round", 2, [0], [1]], ["close", [3, 0], [2, -1]]]]
    proofs += [steps + ending for steps in broken for ending in endings]
    for steps, bound in product(proofs, (1, 2)):
        try:
            table = Renumbering(*[Numbering([], 0)] * 2, None).steps(steps)
        except Rejection:
            continue
        try:
            refute([Row([0, 1], [2, -2], bound, True)], linear["UPPER"], steps)
            cases.append((bound, table, "true"))
        except Rejection as rejection:
            if "past the limit" not in str(rejection):  # Lean has none
                cases.append((bound, table, "false"))
    text = as_text([[[bound], *table] for bound, table, _ in cases])
    verdicts = lean(f"""open Certify.Linear in
#eval (tablesOf "{text}").forM fun table => IO.println <|
  System.isRefutedBy {{ rows := [⟨⟨[(0, 2), (1, -2)], -table.head!.head!⟩, true⟩], upper := #[5, 5] }}
    (table.tail.map stepOf)""").split()
    assert verdicts == [verdict for _, _, verdict in cases]
    assert verdicts.count("true") > 3
    assert verdicts.count("false") > 150


def test_the_definitions_of_walks_agree_with_enumeration():
    links = [(0, 1, 1, 2, True), (1, 0, 2, None, True), (1, 1, 1, 1, False)]
    steps = list(product(range(4), range(2), range(2), (1, 2)))
    allowed = {(i, u, v, cost) for i, (u, v, cost, _, _) in enumerate(links)}
    allowed |= {(i, v, u, back) for i, (u, v, _, back, _) in enumerate(links) if back is not None}
    walks = [walk for length in range(4) for walk in product(steps, repeat=length)]
    expected = [
        f"{s} {t} {sum(step[3] for step in walk)} {str({0, 1} <= {step[0] for step in walk}).lower()}"
        for s, t, walk in product(range(2), range(2), walks)
        if allowed.issuperset(walk)
        and all(a[2] == b[1] for a, b in pairwise(walk))
        and ((walk[0][1], walk[-1][2]) == (s, t) if walk else s == t)
    ]
    printed = lean(f"""open Certify.Walks
def G : List (Link Nat) := [windyEdge 0 1 1 2, arc 1 0 2, notRequired (edge 1 1 1)]
instance (step : Step Nat) : Decidable (IsStep G step) :=
  decidable_of_iff (∃ l ∈ G[step.1]?, (l.1, l.2.1, l.2.2.1) = step.2 ∨
      (l.2.1, l.1, l.2.2.2.1) = (step.2.1, step.2.2.1, some step.2.2.2)) <| by
    obtain ⟨i, u, v, c⟩ := step
    rcases h : G[i]? with _ | ⟨a, b, cost, back, required⟩ <;> simp [IsStep, h, -Bool.exists_bool] <;> grind
instance (walk : List (Step Nat)) : Decidable (Covers G walk) :=
  decidable_of_iff (∀ l ∈ G.zipIdx, l.1.2.2.2.2 → l.2 ∈ walk.map Prod.fst)
    ⟨fun h i _ _ _ _ found => h (_, i) (List.mem_zipIdx_iff_getElem?.mpr found) rfl,
      fun h ((u, v, c, back, _), i) mem required => h i u v c back (required ▸ List.mem_zipIdx_iff_getElem?.mp mem)⟩
instance (s t walk) : Decidable (IsWalk G s t walk) := inferInstanceAs (Decidable (_ ∧ _))
def sequences : Nat → List (List (Step Nat))
  | 0 => [[]]
  | n + 1 => {steps}.flatMap fun step => (sequences n).map (step :: ·)
#eval for s in [0, 1] do for t in [0, 1] do for walk in (List.range 4).flatMap sequences do
  if IsWalk G s t walk then IO.println s!"{{s}} {{t}} {{costOf walk}} {{decide (Covers G walk)}}"
""")
    assert printed.splitlines() == expected


def test_the_definitions_of_subgraphs_agree_with_enumeration():
    problems = [brute.random_pbs(seed, most=8) for seed in range(12)]
    instances = [([tuple(arc) for arc in own.arcs], [*own.double_arcs], [*own.forbidden_pairs]) for own in problems]
    printed = lean(f"""open Certify.Subgraphs
instance (arcs : List (Arc (Fin 9))) (ds fs taken) : Decidable (IsProperlyBalanced arcs ds fs taken) :=
  decidable_of_iff ((∀ x, (subgraph arcs taken).countP (·.1 = x) =
      (subgraph arcs taken).countP (·.2.1 = x)) ∧
    (∀ p ∈ ds, taken p.1 = taken p.2) ∧ ∀ p ∈ fs, ¬ (taken p.1 ∧ taken p.2)) (by simp [IsProperlyBalanced, IsBalanced])
#eval ({instances} : List (List (Arc (Fin 9)) × _ × _)).forM fun (arcs, ds, fs) => do
  for set in List.range (2 ^ arcs.length) do
    if IsProperlyBalanced arcs ds fs (Nat.testBit set) then
      IO.println s!"{{set}} {{weightOf (subgraph arcs (Nat.testBit set))}}"
""")
    found = [
        [(sum(2**i for i in arcs), own.weight(arcs)) for arcs in brute.balanced_subgraphs(own)] for own in problems
    ]
    assert printed.splitlines() == [f"{chosen} {weight}" for own in found for chosen, weight in sorted(own)]
