"""A spell of work on one case. It needs nothing from any other, so it can run on another machine."""

import random
from collections.abc import Iterator
from functools import partial
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from certify.checker.certificate import serialise
from certify.engines.budget import Budget
from certify.engines.sat import decide
from certify.evidence.oracle import Oracle
from certify.evidence.sweep import Examined, examined
from certify.gadgets.pieces import Data
from certify.synthesis.cases import ANY, Case, Lessons, case_outcome, question_for, spelled
from certify.synthesis.question import MAX_ENUMERATED
from certify.synthesis.search import alpha, unweighted, weighted
from certify.synthesis.search.guesses import Guess
from certify.synthesis.space import Space
from certify.synthesis.symmetry import is_symmetry
from certify.synthesis.wanted import Wanted, wanted_from
from reductions.errors import TooLargeError

_MOST_PERMUTED_PORTS = 4
_TIME_FOR_PROOF = 6  # times that for the search


class Task(NamedTuple):
    """A probe only looks for a gadget. For a case of any size, `rows` is the number of good states to use."""

    document: Data
    case: Case
    seconds: float
    lessons: Lessons | None = None
    is_probe: bool = False
    rows: int = 0
    time_left: float | None = None


class Attempt(NamedTuple):
    guess: Guess = Guess()
    lessons: Lessons | None = None
    refuted: tuple[Case, Examined] | None = None
    obstacle: str | None = None  # a limit that no more time would lift


def attempt(task: Task, whole: Budget | None = None) -> Attempt:
    wanted, budget = wanted_from(task.document), whole or Budget(task.time_left)
    try:
        return (_of_any_size if task.case.inner == ANY else _of_one_size)(wanted, task, budget)
    except TooLargeError as error:
        return Attempt(obstacle=str(error))


def _of_any_size(wanted: Wanted, task: Task, budget: Budget) -> Attempt:
    if (program := alpha.strongest(wanted, task.rows, budget.part(task.seconds))) is None:
        return Attempt()
    refuted = _refuted(wanted, Case(ANY, program.alpha), program.lessons, Oracle(budget=budget))
    return Attempt(Guess(program.gadget), refuted=refuted)


def _of_one_size(wanted: Wanted, task: Task, budget: Budget) -> Attempt:
    case, first = task.case, task.lessons or _first_lessons(Space(wanted, task.case.inner))
    lessons = {key: list(own) if isinstance(own, list) else own for key, own in first.items()}
    rng = random.Random(repr((case, task.seconds)))
    question, spell = question_for(wanted, case, lessons), budget.part(task.seconds)
    if wanted.sign:
        guess = weighted.guess(question, case, lessons, spell, rng)
    else:
        guess = unweighted.guess(question, lessons, spell, rng)
    if not guess.is_empty or task.is_probe:
        return Attempt(guess, lessons)
    oracle = Oracle(budget=(rest := budget.part(_TIME_FOR_PROOF * task.seconds)))
    if not wanted.sign:
        cnf = question_for(wanted, case, lessons).cnf
        if (proof := decide(cnf, rest).proof) is None:
            return Attempt(guess, lessons)
        lessons, proof = unweighted.trimmed(lessons, len(cnf.clauses), proof)
        fingerprint, claim = question_for(wanted, case, lessons).cnf.fingerprint(), {"kind": "model", "literals": None}
        oracle.earlier = [lessons, serialise(fingerprint, {}, claim, [proof]).decode()]
    refuted = _refuted(wanted, case, lessons, oracle)
    return Attempt(guess, None if refuted else lessons, refuted)


def _refuted(wanted: Wanted, case: Case, lessons: Lessons, oracle: Oracle) -> tuple[Case, Examined] | None:
    result = examined(partial(case_outcome, wanted, learnt=lambda: lessons), case.data(), oracle)
    return None if result.outcome.unknown or result.outcome.failure else (case, result)


def _first_lessons(space: Space) -> Lessons:
    wanted, free = space.wanted, len(space.wanted.ports) + len(space.inner)
    if wanted.sign and 2**free > MAX_ENUMERATED:
        raise TooLargeError(f"with weights, a search is limited to {MAX_ENUMERATED:,} assignments")
    states = wanted.good
    if wanted.problem == "coloring":  # one witness serves all states that differ by the names of unfixed colours
        states = list({_shape([*wanted.fixed.values(), *state]): state for state in reversed(states)}.values())
    return {
        "states": list(map(spelled, states)),
        "irreducible": wanted.problem == "coloring",
        "symmetries": [own for own in _renamings(space) if is_symmetry(space, own)],
        "assignments": list(map(spelled, product((0, 1), repeat=free))) if wanted.sign else [],
        "obstructions": [],
    }


def _shape(values: list[int]) -> tuple[int, ...]:
    return tuple(map(values.index, values))


def _renamings(space: Space) -> Iterator[list[Any]]:
    same, ports = [variable + 1 for variable in space.variables], len(space.wanted.ports)
    for variable in space.inner:
        yield [-own if own == variable + 1 else own for own in same]
    swappable = [
        *combinations(space.inner, 2),
        *(combinations(range(ports), 2) if ports > _MOST_PERMUTED_PORTS else ()),
    ]
    for u, v in swappable:
        yield [{u + 1: v + 1, v + 1: u + 1}.get(own, own) for own in same]
    if ports <= _MOST_PERMUTED_PORTS:
        yield from ([*order, *same[ports:]] for order in list(permutations(same[:ports]))[1:])
