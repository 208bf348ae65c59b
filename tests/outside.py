"""Small checkers for VIPR and LRAT, written from the formats' definitions and sharing nothing with ours."""

import math
from collections import Counter
from fractions import Fraction

SIGN = {"G": 1, "E": 0, "L": -1}


def check_vipr(text):
    """The range that the file proves for its objective."""
    words = iter(text.split())

    def after(keyword):
        while next(words) != keyword:
            pass
        return next(words)

    def pairs(count):
        return [(int(next(words)), Fraction(next(words))) for _ in range(int(count))]

    def constraint():
        _, sense, bound, count = (next(words) for _ in range(4))
        return SIGN[sense], Fraction(bound), objective if count == "OBJ" else dict(pairs(count))

    def dominates(a, b):
        is_absurd = not a[2] and (a[0] * a[1] > 0 or (a[0] == 0 and a[1] != 0))
        return is_absurd or (a[2] == b[2] and a[0] in (0, b[0]) and b[0] * (a[1] - b[1]) >= 0)

    after("OBJ")
    objective = dict(pairs(next(words)))
    count, _ = int(after("CON")), next(words)
    rows, assumed = [constraint() for _ in range(count)], [frozenset()] * count
    after("RTP")
    low, high = Fraction(next(words)), next(words)
    if int(after("SOL")):
        next(words)
        point = Counter(dict(pairs(next(words))))
        excesses = ((sense, sum(c * point[j] for j, c in terms.items()) - bound) for sense, bound, terms in rows)
        assert all(sense * excess >= 0 if sense else excess == 0 for sense, excess in excesses)
        assert sum(c * point[j] for j, c in objective.items()) == Fraction(high)
    last_use = [-1] * count

    def are_kept(numbers):
        return all(last_use[i] == -1 or last_use[i] >= len(rows) for i in numbers)

    for _ in range(int(after("DER"))):
        row, _, rule = constraint(), next(words), next(words)
        if rule == "asm":
            assumed.append(frozenset([len(rows)]))
        elif rule == "uns":
            first, below, second, above = (int(next(words)) for _ in range(4))
            assert are_kept([first, below, second, above])
            assert dominates(rows[first], row) and dominates(rows[second], row)
            assert rows[below][0] == -1 and rows[above] == (1, rows[below][1] + 1, rows[below][2])
            assumed.append(assumed[first] - {below} | assumed[second] - {above})
        else:
            used, total = pairs(next(words)), Counter()
            assert are_kept(i for i, _ in used) and all(rows[i][0] * factor >= 0 for i, factor in used)
            for i, factor in used:
                total.update({j: factor * c for j, c in rows[i][2].items()})
            bound = sum(factor * rows[i][1] for i, factor in used)
            assert rule == "lin" or all(c.denominator == 1 for c in total.values())
            assert dominates(
                (1, math.ceil(bound) if rule == "rnd" else bound, {j: c for j, c in total.items() if c}), row
            )
            assumed.append(frozenset().union(*(assumed[i] for i, _ in used)))
        rows.append(row)
        next(words)
        last_use.append(int(next(words)))
    assert not assumed[-1] and dominates(rows[-1], (1, low, objective))
    return low, high


def check_lrat(dimacs, lrat):
    """Whether the proof derives the empty clause."""
    clauses = {i: list(map(int, line.split()[:-1])) for i, line in enumerate(dimacs.splitlines()[1:], 1)}
    for number, *rest in (line.split() for line in lrat.splitlines()):
        if rest[0] == "d":
            for gone in rest[1:-1]:
                del clauses[int(gone)]
            continue
        lemma, hints = (list(map(int, part)) for part in (rest[: rest.index("0")], rest[rest.index("0") + 1 : -1]))
        true = {-x for x in lemma}
        for hint in hints[:-1]:
            (unit,) = {x for x in clauses[hint] if -x not in true}
            true.add(unit)
        assert all(-x in true for x in clauses[hints[-1]])
        clauses[int(number)] = lemma
    return [] in clauses.values()
