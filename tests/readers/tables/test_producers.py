"""Tables as OSMnx, pgRouting, GIS programs and spreadsheets write them."""

from decimal import Decimal

import pytest

import certify

# p > q is one-way, q - r two-way, and r > p one-way but drawn from p.
STREETS = [("p", "q", 4, None), ("q", "r", 6, 6), ("r", "p", 9, None)]
OSMNX = (
    "u,v,key,osmid,name,oneway,reversed,length\n"
    '1,2,0,"[7, 8]","[\'Long Lane\', ""King\'s Way""]",False,"[False, True]",40.00000000000001\n'
    "1,1,0,5,,False,False,25\n1,1,1,5,,False,True,25\n"
    '2,1,0,"[8, 7]",,False,"[False, True]",40\n'
    "2,3,0,9,,True,False,70\n3,2,0,10,,True,False,70\n"
)


def links(path, **options):
    return [link[1:5] for link in certify.read(path, **options).links]


def refusal(path, **options):
    with pytest.raises(certify.InputError) as caught:
        certify.solve(path, **options)
    return str(caught.value)


def coded(along, both, against, header="oneway"):
    last = f"p,r,9,{against}" if against else f"r,p,9,{along}"
    return f"from,to,length,{header}\np,q,4,{along}\nq,r,6,{both}\n{last}\n"


@pytest.mark.parametrize(
    "text",
    [
        coded("t", "f", None),
        coded("t", "\\N", None),
        coded("F", "B", "T"),
        coded("f", "b", "t"),
        coded("FT", "", "TF"),
        coded("FT", "<Null>", "TF") + "p,x,1,N\n",
        coded("FT", "B", "TF", "DIR_TRAVEL"),
        coded("YES", "UNKNOWN", "REVERSED"),
        coded("1", "0", "-1", "Is One-Way Street"),
        "source,target,cost_s,reverse_cost_s\np,q,4,-4\nq,r,6,6\np,r,-9,9\n",
        "source,target,cost,rev_cost\np,q,4,-4\nq,r,6,6\np,r,-9,9\n",
        "gid,source,target,length_m,one_way\n1,p,q,4,1\n2,q,r,6,2\n3,p,r,9,-1\n",
        "source,target,cost,reverse_cost\np,q,4,-1\nq,r,6,6\np,r,-1,9\np,x,-1,-1\n",
        "source,target,cost,reverse_cost,one_way,oneway\np,q,4,-4,1,YES\nq,r,6,6,3,REVERSIBLE\np,r,-9,9,-1,REVERSED\n",
    ],
)
def test_one_way_codes(text, write):
    assert links(write("a.csv", text)) == STREETS


def test_a_closed_street_is_left_out_with_a_note(write):
    notes = certify.read(write("a.csv", coded("FT", "", "TF") + "p,x,1,N\n")).notes
    assert any("line 5: left out" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "codes", "expected"),
    [
        (coded("T", "F", None), "postgresql", STREETS),
        (coded("F", "", "T"), "geofabrik", STREETS),
        (coded("1", "2", None), "osm2pgrouting", STREETS),
        (coded("F", "N", "T"), "arcgis", STREETS[::2]),
    ],
)
def test_codes_that_could_mean_two_things_are_refused(text, codes, expected, write):
    assert "--oneway-codes" in refusal(write("a.csv", text))
    assert links("a.csv", oneway_codes=codes) == expected


def test_columns_that_contradict_each_other_are_refused(write):
    assert "line 2" in refusal(write("a.csv", "source,target,cost,reverse_cost,oneway\np,q,-1,4,yes\n"))
    assert "disagree" in refusal(write("b.csv", "source,target,cost,one_way,oneway\np,q,4,1,NO\n"))
    assert "negative" in refusal(write("c.csv", "source,target,cost,back_cost\np,q,4,-1\n"))


def test_reverse_cost_is_not_mixed_with_another_unit(write):
    header = "source,target,cost,reverse_cost,length_m,cost_s,reverse_cost_s\n"
    path = write("a.csv", header + "p,q,0.1,-0.1,4,1,-1\nq,r,0.2,0.2,6,2,3\np,r,-0.3,0.3,9,-5,5\n")
    assert links(path, cost_column="length_m") == STREETS
    assert [link[2:] for link in links(path, cost_column="cost_s")] == [(1, None), (2, 3), (5, None)]


def test_osmnx_has_two_rows_for_a_two_way_street(write):
    solution = certify.solve(write("edges.csv", OSMNX))
    assert (solution.status, solution.cost) == ("optimal", Decimal("245.00000000000002"))
    assert "4 rows were read as 2 two-way streets" in solution.notes[0]
    assert certify.read("edges.csv").geometry.names[0] == "Long Lane / King's Way"
    assert len(links("edges.csv", two_way="separate")) == 6


def test_the_halves_of_a_street_may_take_different_times(write):
    path = write("a.csv", "u,v,key,osmid,oneway,travel_time\n1,2,0,5,False,10\n2,1,0,5,False,12\n")
    assert links(path, cost_column="travel_time") == [("1", "2", 10, 12)]


def test_twin_rows_of_unknown_origin_are_refused_until_a_flag_settles_them(write):
    path = write(
        "a.csv", "from,to,cost\n" + "".join(f"{u},{v},5\n{v},{u},5\n" for u, v in ("ab", "bc", "ca")) + "a,c,2\n"
    )
    assert "--two-way paired" in refusal(path)
    costs = {policy: certify.solve(path, two_way=policy).cost for policy in ("paired", "all", "none", "separate")}
    assert costs == {"paired": 19, "all": 19, "none": 37, "separate": 34}
    assert [link[3] for link in links(path, two_way="paired")] == [5, 5, 5, None]


def test_a_few_parallel_streets_are_no_twins(write):
    graph = certify.read(write("a.csv", "from,to,cost\na,b,1\nb,a,1\nb,c,1\nc,a,1\n"))
    assert len(graph.links) == 4
    assert "--two-way" in graph.notes[0]


PLAIN = [("a", "b", 1200, 1200), ("b", "c", 30, 30), ("c", "a", 4, 4)]
ROWS = "a,b,1200\nb,c,30\nc,a,4\n"


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("BEGIN_NODE,END_NODE,ROAD_LENGTH\n" + ROWS, "'ROAD_LENGTH' was read as cost"),
        ("FNODE_,TNODE_,Shape_Leng\n" + ROWS, "'FNODE_' was read as from"),
        ("From,To,Length (m)\nid,id,[m]\n" + ROWS, "line 2: skipped as a row of units"),
        ("from,to,cost\nnode,node,-\n" + ROWS, "line 2: skipped as a row of units"),
        ("from,to,cost\n,,EUR\n" + ROWS, "line 2: skipped as a row of units"),
        ("from,to,cost\n" + ROWS + "Total,,1234\n", "line 5: skipped as a row of totals"),
        ("from,to,cost\n" + ROWS + ",,1234\n", "line 5: skipped as a row of totals"),
        ("from,to,cost\n" + ROWS + "TOTAL,3 streets,1234\n", "line 5: skipped as a row of totals"),
        ("from,to,cost\n" + ROWS + "Total,,1300\n", "are rows missing"),
        ("from,to,cost\na,b,1200\nSubtotal,,1200\nb,c,30\nc,a,4\n", "line 3: skipped as a row of totals"),
        ("from,to,cost\na,b,1200\nfrom,to,cost\nb,c,30\nc,a,4\n", "line 3: skipped as a repeat"),
        ("Gritting plan\nfrom,to,cost\n" + ROWS, "line 1: skipped as a title"),
        ('from,to,cost\na,b,"$1,200.00"\nb,c,$30.00\nc,a,$ 4.00\n', "in '$'"),
        ("from;to;cost\na;b;1.200,00 €\nb;c;30,00 €\nc;a;4,00 €\n", "in '€'"),
        ("from,to,cost\na,b,1200 m\nb,c,30m\nc,a,4 m\n", "in 'm'"),
    ],
)
def test_what_spreadsheets_add(text, note, write):
    graph = certify.read(write("a.csv", text))
    assert [link[1:5] for link in graph.links] == PLAIN
    assert any(note in own for own in graph.notes)


def test_ids_that_a_spreadsheet_has_shortened_are_pointed_out(write):
    assert "line 2: a vertex has an exponent" in certify.read(write("a.csv", "u,v,w\n1.23457E+11,7,1\n")).notes[0]


def test_a_place_called_total_is_a_place(write):
    assert len(links(write("a.csv", "from,to,cost\na,Total,1\na,b,1\nTotal,b,2\n"))) == 3
    assert "line 3: a vertex is missing" in refusal(write("b.csv", "from,to,cost\na,Total,1\nTotal,,1\n"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,cost\na,b,1 km\nb,a,300 m\n", "different units"),
        ("from,to,cost\na,b,$1\nb,a,€1\n", "different units"),
        ("from,to,cost\na,b,m\nb,a,1\n", "line 2"),
        ("from,to,cost\na,b,-$1\n", "negative"),
        ("from,to,road_length,walk_length\na,b,1,2\n", "--cost-column"),
    ],
)
def test_what_cannot_be_guessed_is_refused(text, cause, write):
    assert cause in refusal(write("a.csv", text))


def test_a_refusal_keeps_the_notes_before_it(cli, write):
    for rows in ("a,b,-1,no\n", "a,b,1,yes\n"):
        result = cli("solve", write("a.csv", "Plan\nfrom,to,cost,oneway\n" + rows), "--json")
        assert result.json["notes"] == ["line 1: skipped as a title"]
        assert "note: line 1: skipped as a title" in result.err


def test_names_that_split_the_graph_are_named(write):
    message = refusal(write("a.csv", "from,to,cost\nOld Gate,b,1\nb,c,1\nold  gate,D,1\nd,e,1\n"))
    assert "'Old Gate' and 'old  gate', 'D' and 'd'" in message
    assert "--largest-component" not in message
    assert "--largest-component" in refusal(write("b.csv", "from,to,cost\nA,b,1\na,c,1\nx,y,1\n"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "from,to,cost\n1,2,0.125\n2,1,2.375001\n"),
        ("a.json", '{"problem": "mcpp", "edges": [[1, 2, 0.125], [2, 1, 2.375001]]}'),
        ("a", "LISTA_ARISTAS_REQ :\n(1, 2) coste 0.125 0.125\n(2, 1) coste 2.375001 2.375001\n"),
    ],
)
def test_precision_rounds_every_format_half_to_even(name, text, write):
    solution = certify.solve(write(name, text), precision=2)
    assert solution.cost == Decimal("2.5")
    assert certify.check(name, solution.certificate).options == {"precision": 2}
    assert certify.solve(certify.read(name), precision=0).cost == 2
