"""Costs that floating point cannot tell apart."""

import random

import pytest

import brute
import certify

PRICES = {
    "full precision": lambda chance: chance.uniform(5, 300),
    "equal but for the last digit": lambda chance: f"111.1950837241914{chance.randint(0, 9)}",
    "large": lambda chance: chance.randint(10**12, 10**13),
    "large, with small differences": lambda chance: 10**30 + chance.randint(0, 50),
    "of many sizes": lambda chance: 10 ** chance.choice([0, 12, 25]) + chance.randint(0, 5),
}


def repriced(graph, price):
    edges = [(link.tail, link.head, price(link)) for link in graph.links if link.back_cost is not None]
    return certify.MixedGraph(edges, [(link.tail, link.head, price(link)) for link in graph.links[len(edges) :]])


@pytest.mark.parametrize("kind", PRICES)
def test_small_graphs_agree_with_brute_force(kind):
    for seed in range(25):
        chance = random.Random(seed)
        graph = brute.random_graph(seed, costs=[PRICES[kind](chance) for _ in range(6)])
        solution = certify.solve(graph)
        assert (solution.status, solution.cost) == ("optimal", graph.amount(brute.best_tour(graph)))


@pytest.mark.parametrize("kind", PRICES)
def test_graphs_that_need_cuts_are_certified(kind):
    chance = random.Random(1)
    assert certify.solve(repriced(brute.hard_graph(1, 40), lambda _: PRICES[kind](chance))).status == "optimal"


@pytest.mark.parametrize("seed", range(3))
def test_a_huge_surcharge_on_each_pass_orders_tours_as_a_moderate_one_does(seed):
    graph = brute.hard_graph(seed, 40)
    moderate, huge = (certify.solve(repriced(graph, lambda link, n=n: n + link.cost)) for n in (10**5, 10**30))
    assert huge.status == "optimal"
    assert divmod(huge.cost, 10**30) == divmod(moderate.cost, 10**5)


@pytest.mark.parametrize("seed", [2, 16])
def test_a_node_that_seems_past_the_cutoff_by_rounding_alone_is_refined(seed):
    chance = random.Random(seed)
    graph = repriced(brute.hard_graph(seed, 90), lambda _: PRICES["of many sizes"](chance))
    assert certify.solve(graph).status == "optimal"
