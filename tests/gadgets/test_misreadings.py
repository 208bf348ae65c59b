"""Input that could be taken to mean something else. It is read as it is meant, or refused."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product

import pytest

import enumeration
from certify.gadgets import Gadget, Line, Problem, check_gadget, compare_gadgets
from reductions.errors import InputError

SIZES = ["small", "large"]
BAR = [(5, "m"), ("m", 7)]


def constraints(domains, *conditions, **keys):
    return Gadget("constraints", list(domains), domains=domains, conditions=list(conditions), **keys)


def own(build, ports=(), claim=None, **settings):
    problem = type("Own", (Problem,), {"build": lambda _, data, network: build(network), **settings})
    return Gadget(problem, ports, claim=claim)


def states(gadget):
    return [tuple(state["ports"].values()) for state in check_gadget(gadget).states]


def values(gadget):
    return [state["value"] for state in check_gadget(gadget).states]


def verdict(gadget):
    return check_gadget(gadget).verdict


@pytest.mark.parametrize("number", [1.5, 2.0, Fraction(1, 3), Decimal("2"), Decimal("0.1")])
def test_a_domain_has_no_fractions(number):
    for domain in ([number], [0, number], number):
        with pytest.raises(InputError, match=r"domains\.t"):
            constraints({"t": domain})


def test_a_decimal_is_no_name_and_no_word():
    with pytest.raises(InputError, match=r"edges\[0\]"):
        Gadget("max-cut", edges=[[1.1, 1.10]])
    with pytest.raises(InputError, match="fixed"):
        constraints({"t": ["1/2", "1"]}, fixed={"t": 0.5})


@pytest.mark.parametrize(
    "text",
    [
        *("s < 'large'", "s >= t", "s", "not s", "s + 0 == t", "-s == t", "s % 2 == 0", "abs(s) == 1", "'small'"),
        *("max(s, t) == s", "any(s, t)", "sum(s, t) > 0", "(s if n else t) > 0", "s == n", "s in (0, 1)", "s**2 > 0"),
        "n == 'small'",
    ],
)
def test_words_are_no_numbers(text):
    domains = {"s": SIZES, "t": SIZES, "n": 2}
    with pytest.raises(InputError, match=r"conditions\[0\].*word"):
        constraints(domains, text)
    with pytest.raises(InputError, match=r"claim\.relation.*word"):
        constraints(domains, claim={"relation": text})
    with pytest.raises(InputError, match=r"maximize.*word"):
        constraints(domains, maximize=text)


@pytest.mark.parametrize(
    "text",
    [
        "s == (t if n else 'no # 1')",
        "(s, n) in [('small', 1), (t, 0)]",
        "len({s, t}) == n + 1  # or 'small'",
        "s not in ('small', t)",
        "(s, t) != (t, s)",
        "(s == 'a  b') + n == 1",
    ],
)
def test_words_are_compared_as_in_python(text):
    domains = {"s": [*SIZES, "no # 1", "a  b", "a b"], "t": SIZES[::-1], "n": [0, 1]}
    expected = [state for state in product(*domains.values()) if eval(text, dict(zip(domains, state)))]
    assert states(constraints(domains, text, claim={"relation": text})) == expected


def test_null_is_not_0():
    def gadget(relation):
        return own(lambda net: net.require(lambda v: v != 1, net.variable("v", [0, None, 1])), ["v"], relation)

    assert verdict(gadget({"relation": "v == 0"})) == "refuted"
    assert verdict(gadget({"relation": "v in (0, null)"})) == "proved"
    assert verdict(gadget({"relation": f"v in (0, {10**25} * {10**25})"})) == "refuted"
    with pytest.raises(InputError, match="word or null"):
        gadget({"relation": "not v"})


def test_the_partner_of_a_numbered_port_may_be_written_as_a_number():
    def claimed(relation):
        return verdict(Gadget("hamiltonian-cycle", [5, 7], edges=BAR, claim={"relation": relation}))

    assert [claimed("ports == (7, 5)"), claimed("x5 == '7' and x7 == 5"), claimed("x5 != 7")] == [
        "proved",
        "proved",
        "refuted",
    ]
    with pytest.raises(InputError, match="compared with a number"):
        claimed("x5 == 0")


@pytest.mark.parametrize("text", ["5 != 7", "5 or 7", "distinct(5, 7)", "x5 == 0 or 5 + 7 > 1", "abs(5 - 7) in (1, 2)"])
def test_a_number_is_not_taken_for_its_port(text):
    with pytest.raises(InputError, match="write x5"):
        Gadget("coloring", [5, 7], colors=3, edges=BAR, claim={"relation": text})


def test_names_that_look_alike_stay_apart():
    wide = "\N{FULLWIDTH LATIN SMALL LETTER A}"
    assert states(constraints({wide: 2, "a": 2}, f"{wide} > a")) == [(1, 0)]


@pytest.mark.parametrize("name", ["b'", "a-b", "a#2", "True", "if", "(0, 1)"])
def test_a_name_that_cannot_be_written_points_to_its_index(name):
    with pytest.raises(InputError, match=r"write ports\[2\]"):
        Gadget("sat", ["a", "b", name], clauses=[], claim={"relation": f"{name} == {name}"})


@pytest.mark.parametrize("literal", ["not p", "NOT(p)", "+p", "\N{EN DASH}p", "p or q", "-", r"\neg p"])
def test_another_way_to_write_a_literal_makes_no_variable(literal):
    with pytest.raises(InputError, match=r"clauses\[1\]"):
        Gadget("sat", clauses=[["p", "not", "not_p"], [literal]])


def scaled(*factors, **parameters):
    loops = [[f"z{i}", f"z{i}", factor] for i, factor in enumerate(factors)]
    return Gadget("permanent", ["s", "t"], arcs=[["s", "a", 2], ["a", "t"], ["a", "a"], *loops], parameters=parameters)


@pytest.mark.parametrize(
    ("factors", "parameters", "zero"),
    [
        (["K"], {"K": {}}, {"K": 0}),
        (["K"], {"K": {"min": 1}}, None),
        (["K - 900"], {"K": {}}, {"K": 900}),
        (["K - 900"], {"K": {"max": 899}}, None),
        (["2*K - 901", "3*K - 5"], {"K": {"min": -9}}, None),
        (["K - 70", "K - 70", "2*K - 9"], {"K": {}}, {"K": 70}),
        (["K + 40"], {"K": {"min": -90}}, {"K": -40}),
        (["K + 100*L - 250"], {"K": {"max": 60}, "L": {}}, {"K": 50, "L": 2}),
        (["2*K - 2*L + 1"], {"K": {}, "L": {}}, None),
        (["K", "L"], {"K": {"min": 1}, "L": {"min": 1}}, None),
        (["K - 20", "L"], {"K": {"max": 30}, "L": {"min": 1, "max": 30}}, {"K": 20, "L": 1}),
    ],
)
def test_permanents_that_differ_by_a_factor_of_0_are_not_alike(factors, parameters, zero):
    pair = scaled(), scaled(*factors, **parameters)
    for result in (compare_gadgets(*pair), compare_gadgets(*pair[::-1])):
        assert result.verdict == ("refuted" if zero else "proved")
        assert (result.counterexample or {}).get("parameters") == zero


def test_a_factor_that_cannot_be_settled_is_refused():
    product_of_two = scaled("K - 20", "L - 30", K={}, L={})
    assert compare_gadgets(product_of_two, scaled("K - 20", "L - 30", 5, K={}, L={})).verdict == "proved"
    with pytest.raises(InputError, match="ever 0"):
        compare_gadgets(scaled(), product_of_two)


@pytest.mark.parametrize(("objective", "planar"), [("p*r - abs(q - s)", False), ("(p*q + r*s + p + r) / 2", True)])
def test_planarity_sees_the_objective(objective, planar):
    assert verdict(constraints(dict.fromkeys("pqrs", 2), maximize=objective, claim={"planar": planar})) == "proved"


def test_planarity_of_ones_own_problem_needs_a_graph_that_shows_everything():
    def weighted(net):
        for a, b in ("pr", "qs"):
            net.weigh(1, net.variable(a).true, net.variable(b).true)

    def drawn(net):
        weighted(net)
        net.lines += [Line("p", "r"), Line("q", "s")]

    def renamed(net):
        net.ports = {name: net.variable(name.upper()) for name in "pqrs"}

    for build, planar in product((weighted, renamed), (True, False)):
        with pytest.raises(InputError, match=r"claim\.planar"):
            own(build, list("pqrs"), {"planar": planar}, objective="max")
    assert verdict(own(drawn, list("pqrs"), {"planar": True}, objective="max")) == "refuted"


def test_the_scope_says_what_is_proved():
    edges = [(a, b, "W") for a in "abc" for b in "xyz"]
    result = check_gadget(Gadget("max-cut", edges=edges, parameters={"W": {}}, claim={"planar": False}))
    assert result.scope == "not planar, over every state of the ports, for all whole numbers W >= 0"


@pytest.mark.parametrize("key", ["relation", "paths", "value", "gap", "count", "planar"])
def test_none_is_no_claim(key):
    with pytest.raises(InputError, match=f"claim.{key}: None"):
        Gadget("max-cut", edges=[], claim={key: None})


@pytest.mark.parametrize(("constants", "sums"), [((2, 5), ["10", "70"]), ((1, -1), ["-1", "-7"]), ((0,), [])])
def test_constants_are_factors_in_a_sum_of_products(constants, sums):
    def build(net):
        net.weigh(7, net.variable("v").true)
        for constant in constants:
            net.weigh(constant)

    assert values(own(build, ["v"], objective="sum")) == sums


def test_a_weighted_helper_must_be_settled_in_a_sum_of_products():
    def settled(net):
        net.weigh(4, net.variable("v").true, net.variable("w").true)

    assert values(own(settled, ["v"], objective="sum")) == ["2", "5"]
    with pytest.raises(InputError, match="helper has a weight"):
        check_gadget(own(lambda net: net.weigh(4, net.helper().true), objective="sum"))


def test_arcs_and_edges_in_dimacs_are_not_mixed_up(write):
    arcs, edges = write("a.gr", "p sp 2 2\na 1 2\na 2 1\n"), write("e.col", "p edge 2 1\ne 1 2\n")
    assert values(Gadget("permanent", source=arcs)) == ["1"]
    with pytest.raises(InputError, match="line 2: this is an arc"):
        Gadget("max-cut", source=arcs)
    with pytest.raises(InputError, match="line 2: this is an edge"):
        Gadget("permanent", source=edges)


def test_a_hamiltonian_gadget_needs_ports():
    with pytest.raises(InputError, match=r"ports: .* split a vertex"):
        Gadget("hamiltonian-cycle", edges=list(combinations("abcd", 2)))


def test_solutions_that_cancel_are_counted(cli):
    def gadget(**claim):
        arcs = [["s", "a", 3], ["s", "a", -3]]
        return Gadget(
            "permanent", ["p", "q"], arcs=[["p", "s"], *arcs, ["a", "q"], ["a", "a"], ["s", "s"]], claim=claim
        )

    counted = check_gadget(gadget(), "out", count=True)
    assert [(state["value"], state["count"]) for state in counted.states] == [("1", 1), ("0", 2)]
    assert cli("check", "out").status == 0
    assert (verdict(gadget(count=1)), verdict(gadget(count="1 + p"))) == ("refuted", "proved")


def test_many_parameters_with_maxima():
    edges = [[*pair, name] for pair, name in zip(combinations("wxyz", 2), "PQRSTU")]
    gadget = {"problem": "max-cut", "ports": ["w", "x"], "edges": edges}
    ranges = {name: {"min": i - 2, "max": 2 * i} for i, name in enumerate("PQRSTU")}
    result, chance = check_gadget(Gadget(**gadget, parameters=ranges), time_limit=30), random.Random(0)
    for _ in range(100):
        point = {name: chance.randint(*limits.values()) for name, limits in ranges.items()}
        found = [enumeration.number(state["value"], point) for state in result.states]
        assert found == [value for _, (value, _) in sorted(enumeration.table(gadget, point).items())]


def test_expressions_that_unfold_too_far_are_refused():
    def gadget(value):
        return Gadget("qubo", terms=[["W"]], parameters={"W": {}}, claim={"value": value})

    assert verdict(gadget("abs(" * 5 + "W" + ")" * 5)) == "proved"
    for value in ("abs(" * 6 + "W" + ")" * 6, "max(0, " * 11 + "W" + ")" * 11, "(" * 6 + "W" + ")**8" * 6):
        with pytest.raises(InputError, match=r"claim\.value.* more than"):
            gadget(value)


def test_ones_own_problem_takes_pythons_numbers():
    def build(net):
        v, w = net.variable("v", [False, True]), net.variable("w")
        net.require_sum([(Fraction(1, 3), v.true), (0.1, w.true)], 0.2)
        net.require(lambda a: a is True, v)
        net.weigh(0.1, v.true)
        net.weigh({"": 0.2}, w.true)

    assert values(own(build, ["v", "w"], objective="min")) == ["1/10", "3/10"]


@pytest.mark.parametrize(
    ("domain", "settings", "cause"),
    [
        ([None, 1], {"stand_in": "higher"}, "stand_in"),
        (SIZES, {"stand_in": "lower"}, "stand_in"),
        ([0, 1], {"objective": "least"}, "objective: expected one of"),
        ([0.5], {}, "a value must be"),
    ],
)
def test_a_mistake_in_ones_own_problem_is_named(domain, settings, cause):
    with pytest.raises(InputError, match=cause):
        own(lambda net: net.variable("v", domain), ["v"], **settings)


@pytest.mark.parametrize(
    "text", ["(a, b) in [(0, 2), (1, 1)]", "ports not in ((0, 2), (1, 1))", "2 in ports", "-(a - b)**2 == b**3 - 2**2"]
)
def test_tuples_and_powers_are_read_as_in_python(text):
    expected = [(a, b) for a, b in product(range(3), repeat=2) if eval(text, {"a": a, "b": b, "ports": (a, b)})]
    gadget = constraints({"a": 3, "b": 3}, text.replace("ports", "variables"), claim={"relation": text})
    assert (states(gadget), verdict(gadget)) == (expected, "proved")


@pytest.mark.parametrize("text", ["ports in (0, 1)", "ports > 0", "(a, b) == (0, 1, 1)", "a**b", "a**-1", "a**0.5"])
def test_lists_and_powers_that_have_no_meaning(text):
    with pytest.raises(InputError, match=r"list|exponent"):
        constraints({"a": 3, "b": 3}, claim={"relation": text})


def test_a_gadget_without_ports_says_that_it_has_a_solution(cli, write):
    shown = cli("gadget", write("a.toml", 'problem = "sat"\nclauses = [["p"]]')).out
    assert (shown.splitlines()[0], "impossible" in shown) == ("no ports; there is a solution", False)


def test_a_fixed_port_of_a_dominating_set_has_three_values():
    def size(ports, value):
        return values(Gadget("dominating-set", ports, edges=[("p", "q")], weights={"p": 5}, fixed={"p": value}))

    assert (size([], 1), size(["p"], 2), size(["p"], 1)) == (["5"], ["5"], ["1"])
