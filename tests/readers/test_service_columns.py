"""Deadhead costs, passes, directions, demands and names from columns and tags; limits on trips; CARPLIB."""

import json
from decimal import Decimal

import networkx as nx
import pytest

import certify
from certify.readers.maps.assembly import is_roundabout

ALL = {f"{role}_column": role for role in ("deadhead", "passes", "serve", "demand")}
CARPLIB = """ NOMBRE : fork
 COMENTARIO : 20 (cota superior)
 VERTICES : 4
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 5
 TIPO_COSTES_ARISTAS : EXPLICITOS
 COSTE_TOTAL_REQ : 5
 LISTA_ARISTAS_REQ :
 ( 2, 3)  coste 2 demanda 4
 ( 2, 1)  coste 3 demanda 3
 LISTA_ARISTAS_NOREQ :
 ( 4, 2)  coste 7
 DEPOSITO :   4
"""


def services(graph):
    given = [(graph.service_of(link), link.required) for link in graph.links]
    return [(tuple(map(graph.amount, own.deadheads)), *own[1:], required) for own, required in given]


def overpass(*ways):
    nodes = [{"type": "node", "id": i, "lon": x / 1000, "lat": y / 1000} for i, (x, y) in enumerate(CORNERS)]
    listed = [
        {"type": "way", "id": i, "nodes": own, "tags": {"highway": "road"} | t} for i, (own, t) in enumerate(ways)
    ]
    return {"elements": nodes + listed}


CORNERS = [(0, 0), (1, 0), (4, 0), (1, 1)]


def test_a_table(write, cli):
    text = "from;to;cost;oneway;Deadhead (min);passes;serve;demand;L\n"
    text += "a;b;9;no;2,5;3;Forward;1,5;Elm\nb;c;4;-1;;;backward;;Oak\nc;a;4;no;4;0;;7;\n"
    graph = certify.read(write("a.csv", text), **ALL, name_column=9, capacity=2.50, max_cost="1e2", vehicles=2)
    half = Decimal("2.5")
    assert services(graph) == [
        ((half, half), 3, "forward", Decimal("1.5"), True),
        ((), 1, "either", 0, True),
        ((), 1, "either", 7, False),
    ]
    assert (graph.capacity, graph.max_cost, graph.vehicles, graph.geometry.names) == (
        half,
        100,
        2,
        {0: "Elm", 1: "Oak"},
    )
    assert "1 of the streets have no 'passes', and so need one pass (line 3 'Oak')" in graph.notes
    flags = [word for role in ALL.values() for word in (f"--{role}-column", role)]
    assert cli("convert", "a.csv", "-o", "a.json", *flags, "--capacity", 9).status == 0
    assert sorted(services(certify.read("a.json"))) == sorted(services(graph))
    assert certify.read("a.json").capacity == 9


@pytest.mark.parametrize(
    ("row", "options", "cause"),
    [
        ("a,b,1,no,2.5", {"passes_column": "x"}, "line 2: the number of passes must be a whole"),
        ("a,b,1,no,-1", {"demand_column": "x"}, "line 2: the demand -1 is negative"),
        ("a,b,1,no,north", {"serve_column": "x"}, "line 2: the direction to serve"),
        ("a,b,1,-1,forward", {"serve_column": "x"}, "line 2: a one-way link cannot be served against"),
        ("a,b,1 min,no,30 s", {"deadhead_column": "x"}, "different units"),
        ("a,b,1,no,", {"deadhead_column": "x"}, "blank for every street"),
        ("a,b,1,no,1", {"demand_column": "load"}, "--demand-column: no street has a column or tag 'load'"),
        ("a,b,1,no,1", {"capacity": 5}, "no street to serve has a demand"),
        ("a,b,1,no,1", {"max_cost": "far"}, "--max-cost"),
        ("a,b,1,no,1", {"vehicles": 0}, "--vehicles"),
    ],
)
def test_refusals(write, row, options, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.read(write("a.csv", f"from,to,cost,oneway,x\n{row}\n"), **options)


def test_a_column_may_serve_twice_and_a_deadhead_cost_is_not_the_cost(write):
    path = write("a.csv", "from,to,deadhead_cost,sweep_cost\na,b,2,30\n")
    graph = certify.read(path, deadhead_column="deadhead_cost", demand_column="sweep_cost")
    assert (graph.links[0].cost, services(graph)) == (30, [((2, 2), 1, "either", 30, True)])
    assert certify.read(write("b.csv", "from,to,weight,length\na,b,2,30\n"), demand_column="weight").links[0].cost == 30


def test_a_way_shares_its_amounts_among_its_pieces(write):
    tags = {"lanes": "2", "bins": "10", "name": "Rue", "name:en": "Street"}
    path = write(
        "a.json", overpass(([0, 1, 2], tags), ([1, 3], {"lanes": "2;3", "name": "Voie", "junction": "circular"}))
    )
    graph = certify.read(path, passes_column="lanes", demand_column="bins", name_column="name:en")
    assert [(own[1], own[3]) for own in services(graph)] == [(2, Decimal("2.5")), (2, Decimal("7.5")), (1, 0)]
    assert list(graph.geometry.names.values()) == ["Street", "Street", "Voie"]
    assert any("lanes='2;3', which is not understood" in note for note in graph.notes)
    assert [is_roundabout(graph.geometry, link.number) for link in graph.links] == [False, False, True]


def test_the_halves_of_a_street_in_osmnx():
    streets = nx.MultiDiGraph(crs="epsg:4326")
    streets.add_edge(1, 2, length=9, oneway=False, deadhead=2, passes=["1", "3"], serve="either", demand=4)
    streets.add_edge(2, 1, length=9, oneway=False, deadhead=5, passes=float("nan"), serve="forward", demand=4)
    nx.write_graphml(
        nx.MultiDiGraph([(u, v, {k: str(x) for k, x in d.items()}) for u, v, d in streets.edges(data=True)]),
        "a.graphml",
    )
    assert services(certify.read("a.graphml", **ALL)) == [((2, 5), 3, "backward", 4, True)]
    streets[2][1][0]["demand"] = 5
    with pytest.raises(certify.InputError, match="differ in their demand"):
        certify.solve(streets, demand_column="demand")


def test_a_graph_that_has_been_read_has_no_columns():
    with pytest.raises(certify.InputError, match=r"give it to certify\.read"):
        certify.solve(certify.MixedGraph([("a", "b", 1)]), passes_column="lanes")


@pytest.mark.parametrize("header", ["RD_NAME", "FULLNAME", "ST_NAME", "FULL_STREE", "Straßenname"])
def test_plain_headers_of_names(write, header):
    graph = certify.read(write("a.csv", f"from,to,cost,OWNER_NAME,{header}\na,b,1,Town,Elm St\n"))
    assert graph.geometry.names == {0: "Elm St"}


def test_carplib(write, cli):
    graph = certify.read(write("a.dat", CARPLIB))
    assert [(x.tail, x.head, x.cost, x.back_cost, graph.service_of(x).demand, x.required) for x in graph.links] == [
        (2, 3, 2, 2, 4, True),
        (2, 1, 3, 3, 3, True),
        (4, 2, 7, 7, 0, False),
    ]
    assert (graph.start, graph.capacity, graph.vehicles, graph.notes) == (4, 5, None, ())
    other = certify.read("a.dat", start="2", capacity=7)
    assert (other.start, other.capacity, len(other.notes)) == (2, 7, 2)
    assert "give --start 4" in cli("convert", "a.dat", "-o", "a.json").out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (" DEPOSITO :   4\n", "", "DEPOSITO"),
        ("DEPOSITO :   4", "DEPOSITO : 9", "the vertex 9 is on no link"),
        (" ( 2, 3)  coste 2 demanda 4\n", "", "announces '2' links, but 1"),
        ("coste 2 demanda 4", "coste 2", "line 11: expected"),
        ("coste 7", "coste 7 demanda 1", "line 14: a link under LISTA_ARISTAS_NOREQ has a demand"),
        ("VEHICULOS : 1", "CAPACIDAD : 6", "given before"),
    ],
)
def test_faulty_carplib(write, old, new, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.read(write("a.dat", CARPLIB.replace(old, new)))


def test_the_limit_of_encode_asks_for_no_trips(write, cli):
    write("a.csv", "from,to,cost\na,b,1\n")
    assert cli("encode", "a.csv", "--to", "cnf", "-o", "a.cnf", "--max-cost", 2).status == 0
    with open("a.cnf.map.json") as legend:
        assert json.load(legend)["limit"] == 2
