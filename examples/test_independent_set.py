"""3-SAT to Independent Set, tested with pytest: a correct version and a subtly wrong one."""

from itertools import combinations

import pytest
from hypothesis import given, settings

from certify import Graph, testing
from certify.testing import strategies


def occurrences(formula):
    return [(i, literal) for i, clause in enumerate(formula.clauses) for literal in clause]


def reduce(formula):
    """A vertex for each literal in each clause. Edges join those of one clause, and opposite literals."""
    numbered = list(enumerate(occurrences(formula)))
    edges = [(u, v) for (u, (i, x)), (v, (j, y)) in combinations(numbered, 2) if i == j or x == -y]
    return Graph(edges, range(len(numbered))), len(formula.clauses)


def reduce_wrongly(formula):
    """It remembers where each literal was seen, but only the last place."""
    edges, seen = [], {}
    for v, (i, literal) in enumerate(occurrences(formula)):
        edges += [(u, v) for u, (j, _) in enumerate(occurrences(formula)[:v]) if i == j]
        if -literal in seen:
            edges.append((seen[-literal], v))
        seen[literal] = v
    return Graph(edges, range(len(occurrences(formula)))), len(formula.clauses)


def is_independent_set(instance, chosen):
    graph, size = instance
    return len(set(chosen)) >= size and not any(u in chosen and v in chosen for u, v in graph.edges)


def find_independent_set(instance):
    graph, size = instance
    return next((c for c in combinations(graph.vertices, size) if is_independent_set(instance, c)), None)


def forward(formula, _image, model):
    """One true literal from each clause."""
    return list({i: v for v, (i, literal) in enumerate(occurrences(formula)) if literal in model}.values())


def backward(formula, _image, chosen):
    return [occurrences(formula)[v][1] for v in chosen]


def make_test(reduction):
    return testing.ReductionTest(
        reduction,
        source=testing.satisfiable,
        target=testing.Decider(find_independent_set, is_independent_set),
        forward=forward,
        backward=backward,
        parameter=lambda image: image[1],
        bound=lambda formula: len(formula.clauses),
    )


def test_the_correct_version_on_all_small_formulas():
    report = make_test(reduce).check(testing.cnf_formulas(3, 4, up_to_isomorphism=True))
    assert report.yes > 0
    assert report.no > 0


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(strategies.cnf_formulas(variables=5, max_clauses=6))
def test_the_correct_version_on_larger_formulas(formula):
    make_test(reduce).check_one(formula)


def test_the_wrong_version_is_caught(tmp_path):
    test = make_test(reduce_wrongly)
    report = test.run(testing.cnf_formulas(3, 4, up_to_isomorphism=True), save_to=tmp_path)
    assert report.verdict == "refuted"
    assert len(report.counterexample.instance.clauses) == 3
    with pytest.raises(AssertionError):
        test.replay(report.counterexample.path)
    make_test(reduce).replay(report.counterexample.path)
