"""What the export of a reduction or an instance says, leaves out and refuses. Lean is not needed."""

from pathlib import Path

import pytest

from certify.folders import check_folder
from certify.lean.exports import export_of_folder
from certify.lean.package import NoTheorem, files_of
from certify.lean.reductions import examples, export, theorem_2
from certify.lean.reductions.construction import Construction
from certify.lean.reductions.kernel import Variable, constant
from certify.lean.reductions.sides import Spelling
from certify.lean.reductions.statement import Text, whole
from certify.statements.reduction_files import problem_from, read_problem, read_reduction
from certify.verify.reduction.examples import Answer
from certify.verify.reduction.small import Reach
from certify.verify.reduction.theorem import Chain, Link

TESTS = Path(__file__).parents[1]
FOLDERS = TESTS / "fixtures" / "v3"


def statement_of(name):
    reduction = Construction(read_reduction(name), None, Spelling(), "", Variable(constant("Source")))
    return whole(Text(reduction, "Statement").blocks)


def test_a_proved_reduction_is_stated_without_its_maps():
    theorem = export_of_folder(check_folder(folder := FOLDERS / "reduction"), folder)
    statement = files_of(theorem)["Statement.lean"]
    assert statement.endswith("(IsSourceYes I ↔ IsTargetYes (image I))\n") and len(statement.splitlines()) <= 80
    assert "forward" not in statement and "forward" in theorem.modules["Maps"] and not theorem.is_native
    assert [own.split(",")[0] for own in theorem.left_out] == ["the size of the image", "the maps between solutions"]


def test_a_refuted_reduction_gives_the_negation():
    theorem = export_of_folder(check_folder(folder := FOLDERS / "refuted-reduction"), folder)
    assert theorem.statement.endswith("def Statement : Prop := ¬ Claim") and theorem.says.startswith("It is false")


@pytest.mark.parametrize(("size", "cause"), [(3, "only small instances"), (-1, "neither a proof")])
def test_other_verdicts_have_no_theorem(size, cause):
    finding = Chain([Link(read_reduction("partition-to-max-cut"), None, [], None, Reach(size))])
    with pytest.raises(NoTheorem, match=cause):
        export.export_of(check_folder(FOLDERS / "refuted-reduction")._replace(finding=finding), Path())


def test_theorem_2_needs_its_proof():
    with pytest.raises(NoTheorem, match="no complete proof"):
        theorem_2.export(FOLDERS / "claims")


def test_long_lines_are_broken():
    assert max(map(len, statement_of("exact-cover-to-3-dimensional-matching").splitlines())) <= 100


def test_abbreviations_keep_their_names_and_partial_conditions_say_so():
    statement = statement_of(TESTS / "lean" / "reductions" / "makespan.toml")
    assert "def Define.load (J : Target α β) (on : α → β) (m : β) : Int" in statement
    assert "(∃ _ ∈ J.Machine, True) ∧" in statement


def test_names_stay_names_and_remarks_stay_remarks():
    statement = statement_of(TESTS / "lean" / "reductions" / "keywords.toml")
    assert "«end» : Int → Int → Prop" in statement and "∃ (I' : Int → Int → Prop) (bit' : Int → Int)" in statement
    assert statement.count("/-") == statement.count("-/")


def test_constants_are_never_natural_numbers():
    assert "(1 - 2 : Int) < 0" in statement_of(TESTS / "lean" / "reductions" / "arithmetic.toml")


def test_a_wrong_answer_is_not_exported():
    problem = problem_from({"instance": {"k": "int"}, "solution": {"x": "int"}, "conditions": ["2 * x == k"]})
    assert "¬ IsSourceYes given" in export.answered(Answer(problem, {"k": 3}, None)).statement
    with pytest.raises(NoTheorem):
        export.answered(Answer(problem, {"k": 3}, {"x": 1}))


def test_a_large_instance_is_refused():
    vertices = list(range(examples.MOST_ROWS + 2))
    instance = {"Vertex": vertices, "adjacent": [[0, v] for v in vertices[1:]], "k": 1}
    with pytest.raises(NoTheorem, match="too many"):
        export.answered(Answer(read_problem("vertex-cover"), instance, {"in_cover": [0]}))
