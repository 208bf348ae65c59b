"""Find a clique by solving a postman problem: Theorem 2, then Theorem 3, and the tour carried back."""

from pathlib import Path

import certify
from reductions import clique_to_pbs, pbs_to_mcpp, tour_from_walk

graph = certify.read(Path(__file__).with_name("clique.json"))
to_pbs = clique_to_pbs(graph)
to_mcpp = pbs_to_mcpp(to_pbs.image, bags=to_pbs.bags)
print(f"PBS: {len(to_pbs.image.arcs)} arcs, pathwidth at most {to_pbs.width}")
print(f"MCPP: {len(to_mcpp.image.links)} links, pathwidth at most {to_mcpp.width}, W = {to_mcpp.threshold}")

solution = certify.solve(to_mcpp.image)
print(f"The best tour costs {solution.cost}: {solution.status}, resting on a {solution.rests_on}")
if solution.cost == to_mcpp.threshold:
    print("That is W, so there is no clique")
else:
    subgraph = to_mcpp.backward(tour_from_walk(to_mcpp.image, solution.walk or []))
    print("That is W - 1, and the tour spells out the clique", to_pbs.backward(subgraph))
