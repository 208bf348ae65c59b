"""The constructions of Gutin, Jones and Wahlström, "Structural Parameterizations of the Mixed Chinese
Postman Problem" (arXiv 1410.5191). Standard library only.
"""

from reductions.clique_to_pbs import clique_to_pbs
from reductions.joining import join
from reductions.mcpp_to_pbs import first_tour, mcpp_to_pbs
from reductions.pbs_gadgets import checksum, choice, duplication
from reductions.pbs_to_mcpp import pbs_to_mcpp
from reductions.reduction import Reduction
from reductions.splitting import split_subgraph
from reductions.tours import tour_from_walk

__all__ = [
    "Reduction",
    "checksum",
    "choice",
    "clique_to_pbs",
    "duplication",
    "first_tour",
    "join",
    "mcpp_to_pbs",
    "pbs_to_mcpp",
    "split_subgraph",
    "tour_from_walk",
]
