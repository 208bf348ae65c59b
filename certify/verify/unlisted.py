"""Whether a list of states has all that satisfy a condition."""

from collections.abc import Iterator, Mapping

from certify.statements.claim import Statement
from reductions.errors import TooLargeError
from reductions.expressions.intervals import span_of
from reductions.expressions.terms import Term
from reductions.problems.network import State

_MOST_STEPS = 200_000


def unlisted_state(statement: Statement, condition: Term, listed: Mapping[State, object]) -> State | None:
    """A state for which the condition holds, and which is not listed. Ports get their values one by one, and a
    branch ends as soon as the others could not make the condition true."""
    domains = statement.vocabulary.domains()
    keys, steps = list(domains), iter(range(_MOST_STEPS + len(listed) * sum(map(len, domains.values()))))
    spans = {key: (min(values), max(values)) for key, values in domains.items()}

    def extensions(state: State) -> Iterator[State]:
        if next(steps, None) is None:
            raise TooLargeError("claim: it leaves too many states open until their last port; state it plainly")
        chosen = {key: (domains[key][position],) * 2 for key, position in zip(keys, state)}
        if not span_of(condition, spans | chosen)[1]:
            return
        if len(state) == len(keys):
            yield state
        else:
            for position in range(len(domains[keys[len(state)]])):
                yield from extensions((*state, position))

    return next((state for state in extensions(()) if state not in listed), None)
