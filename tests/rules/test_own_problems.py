"""`constraints` and users' classes, as the targets of rules and the problems of families."""

import tomllib
from itertools import product
from pathlib import Path

import networkx as nx
import pytest

import certify
from certify.gadgets import Family, Problem, check_gadget
from certify.reports.findings.unproved_rule import notes_on_values
from certify.rules import Rule, apply_rule, prove_rule
from reductions.errors import InputError

OWN = Path(__file__).parents[2] / "examples" / "own-problems"
TO_CYCLE = tomllib.loads((OWN / "coloring-to-cycle-homomorphism.toml").read_text())
COUNTER = tomllib.loads((OWN / "counter.toml").read_text())
TWO_COLOURS = {"problem": "coloring", "colors": 2}


class Pentagon(Problem):
    keys, is_local = ("edges",), True

    def build(self, data, network):
        edges = data.edges()
        at = {name: network.variable(name, range(5)) for name in data.vertices()}
        for u, v, *_ in edges:
            network.require(lambda a, b: (a - b) % 5 in (1, 4), at[u], at[v])


class Stable(Problem):
    keys, is_local, objective = ("edges",), True, "max"

    def build(self, data, network):
        for u, v, *_ in data.edges():
            network.forbid_all([network.variable(u).true, network.variable(v).true])
        for name in data.vertices():
            network.weigh(1, network.variable(name).true)


class AtMostThree(Stable):
    def build(self, data, network):
        super().build(data, network)
        network.require_sum([(-1, own.true) for own in network.named.values()], -3)


class Undeclared(Stable):
    is_local = False


class ThroughHelpers(Problem):
    keys, is_local = ("edges",), True

    def build(self, data, network):
        edges = data.edges()
        at = {name: network.variable(name) for name in data.vertices()}
        for u, v, *_ in edges:
            network.require(lambda a, b, own: a == own != b, at[u], at[v], network.helper())


class NegatedPorts(Stable):
    def build(self, data, network):
        super().build(data, network)
        for name in data.ports:
            network.ports[name] = network.helper()
            network.require(lambda own, port: own != port, network.variable(name), network.ports[name])


class FreePorts(Stable):
    def build(self, data, network):
        super().build(data, network)
        for name in data.ports:
            network.weigh(-1, network.variable(name).true)


class Empty(Stable):
    def build(self, data, network):
        pass


def wire(problem, value="n + 1 + (x and y)"):
    step = {"edges": [("y", "a"), ("a", "z")], "moves": {"y": "z"}}
    return Family(problem, ["x", "y"], edges=[("x", "a"), ("a", "y")], step=step, claim={"value": value})


def test_a_rule_to_constraints_is_proved_checked_and_applied():
    rule = Rule(**TO_CYCLE)
    assert prove_rule(rule, "out").verdict == "proved"
    assert certify.check(rule, "out")
    applied = apply_rule(rule, nx.relabel_nodes(nx.complete_graph(3), {0: "é", 1: "ä"}))
    colours = {"é": 0, "ä": 4, "2": 2}
    image = applied.forward(colours)
    assert all(eval(own, dict(image)) for own in applied.image["conditions"])
    assert applied.backward(image) == colours
    with pytest.raises(InputError, match="no solution"):
        applied.backward(dict.fromkeys(image, 0))


def test_a_wrong_rule_to_constraints_is_refuted():
    edge = {"ports": ["u", "v"], "conditions": ["u + v == 12"]}
    keys = {"source": TWO_COLOURS, "target": {"problem": "constraints"}, "edge": edge}
    assert (
        prove_rule(Rule(**keys, vertex={"domains": {"x": [7, 5]}, "ports": ["x"], "true": "x == 7"})).verdict
        == "proved"
    )
    wrong = Rule(**keys, vertex={"domains": {"x": [7, 5, 6]}, "ports": ["x"], "true": "x == 7"})
    assert len(prove_rule(wrong).counterexample["source"]["edges"]) == 3


def test_objectives_add_up_over_the_parts():
    vertex = {"domains": {"s": [-1, 1]}, "ports": ["s"], "true": "s == 1"}
    edge = {"ports": ["u", "v"], "minimize": "u * v"}
    rule = Rule(source={"problem": "max-cut"}, target={"problem": "constraints"}, vertex=vertex, edge=edge, scale=2)
    result = prove_rule(rule)
    assert (result.verdict, result.threshold["formula"]) == ("proved", "m - 2*k")


def test_a_class_is_the_target_of_a_rule_and_its_folder_needs_no_code():
    edge = {"ports": ["u", "v"], "edges": [("u", "a"), ("a", "b"), ("b", "v")]}
    keys = {"target": {"problem": Pentagon}, "vertex": {"ports": ["x"], "value": "x"}, "edge": edge}
    result = prove_rule(Rule(source=TO_CYCLE["source"], **keys), "out")
    assert (result.verdict, "Pentagon is taken to be local" in result.notes[0]) == ("proved", True)
    assert certify.check("out")


def test_no_part_gets_a_helper_of_the_shared_part():
    keys = {"source": TWO_COLOURS, "target": {"problem": ThroughHelpers}, "shared": {"edges": [("s", "t")]}}
    keys["vertex"] = {"ports": ["x"], "value": "x"}
    assert prove_rule(Rule(**keys, edge={"ports": ["u", "v"], "edges": [("u", "v")]})).verdict == "proved"
    with pytest.raises(InputError, match="rename it"):
        Rule(**keys, edge={"ports": ["u", "v"], "edges": [("u", "helper2")]})


def test_a_family_of_constraints_agrees_with_its_members():
    family = Family(**COUNTER)
    assert check_gadget(family, "out").verdict == "proved"
    assert certify.check(family, "out")
    states = {tuple(own["ports"].values()) for own in check_gadget(family.member(4)).states}
    assert states == {(sum(bits) % 3, *bits) for bits in product((0, 1), repeat=4)}


def test_ports_of_a_family_keep_their_own_domains():
    step = {"domains": {"z": [9, -2]}, "conditions": ["z != y"], "moves": {"y": "z"}}
    keys = {"domains": {"x": 3, "y": [-2, 9]}, "conditions": ["y == 9"], "step": step}
    claim = "y == (9 if n % 2 == 0 else -2)"
    assert check_gadget(Family("constraints", ["x", "y"], claim={"relation": claim}, **keys)).verdict == "proved"
    found = check_gadget(Family("constraints", ["x", "y"], claim={"relation": "y == 9"}, **keys)).counterexample
    assert (found["parameters"], found["ports"]["y"] in (-2, 9)) == ({"n": 1}, True)


def test_a_class_weighs_a_glued_vertex_once():
    assert check_gadget(wire(Stable)).verdict == "proved"
    assert check_gadget(wire(Stable, "n + 1 + x")).verdict == "refuted"


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (AtMostThree, "is not local"),
        (Undeclared, "set is_local = True"),
        ("own.toml", "cannot be glued"),
        (NegatedPorts, "treats a port otherwise"),
        (FreePorts, "treats a port otherwise"),
        (Empty, "gives 'x' no variable"),
    ],
)
def test_what_is_not_local_is_refused(problem, message):
    with pytest.raises(InputError, match=message):
        wire(problem)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"domains": {"bit": 2, "next": 4}}, "needs the domain of the port"),
        ({"domains": {"bit": 2, "next": 3, "total": 2}}, "in another piece"),
        ({"domains": {"bit": [1, 2], "next": 3}}, "members of groups"),
        ({"domains": {"bit": 2, "next": ["a", "b"]}, "conditions": []}, "must be integers"),
        ({"conditions": ["nxt == 1"]}, "'nxt' has no domain; did you mean 'next'"),
        ({"conditions": ["sum(variables) == 1"]}, "write the names out"),
        ({"domains": {"bit": 2, "next": 3, "a'": 2}}, "no usable name"),
        ({"minimize": "bit", "maximize": "bit"}, "negate one"),
    ],
)
def test_pieces_that_do_not_fit_are_refused(step, message):
    with pytest.raises(InputError, match=message):
        Family(**COUNTER | {"step": COUNTER["step"] | step})


def test_a_rule_says_what_in_the_set_is(examples):
    keys = tomllib.loads((examples / "rules" / "sat-to-dominating-set.toml").read_text())
    keys["variable"] |= {"true": f"{keys['variable']['literals'][0]} == 2"}
    assert any('"in the set" is 1 in a rule' in note for note in notes_on_values(Rule(**keys)))
