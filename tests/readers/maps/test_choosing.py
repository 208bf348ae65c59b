"""What to serve and what to avoid, by any column or tag; the size of the vehicle."""

import json
from fractions import Fraction

import osmium
import pytest
from small_maps import blocks, extract, served, usable

import certify
from certify.readers.maps.vehicles import measure_in

TABLE = (
    'from,to,cost,name,DAY,Zone No\na,b,1,Elm,Mon,1.0\nb,c,1,Oak,"mon, Thu",02\nc,a,1,"Ash, '
    'Upper",,1\nc,a,1,Fir,Tue,3\n'
)
RING = [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0)], {"name": "Ring"}


def bypassed(way=None, node=None):
    """Two streets to serve, joined by a short way and a long one."""
    return extract(
        ([(-1, 0), (0, 0)], {"name": "West"}),
        ([(1, 0), (2, 0)], {"name": "East"}),
        ([(0, 0), (0.5, 0), (1, 0)], {"name": "Arch", "highway": "primary"} | (way or {})),
        ([(0, 0), (0, 1), (1, 1), (1, 0)], {"name": "Bypass", "highway": "tertiary"}),
        nodes={(0.5, 0): node or {}},
    )


@pytest.mark.parametrize(
    ("require", "streets"),
    [
        ("DAY=Mon", "Elm Oak"),
        ("day = thu, TUE,", "Oak Fir"),
        ("DAY=", "Ash,"),
        ("DAY=*", "Elm Oak Fir"),
        ("zone_no=1,2", "Elm Oak Ash,"),
        ('name="Ash, Upper",Fir', "Ash, Fir"),
        (["DAY=Mon", "6=1"], "Elm"),
        (["DAY=Thu", "DAY=Tue"], "Oak Fir"),
        ({"DAY": ["Mon", ""], "Zone No": 1}, "Elm Ash,"),
    ],
)
def test_any_column_chooses(write, require, streets):
    path = write("a.csv", TABLE)
    assert {name.split()[0] for name in served(certify.read(path, require=require))} == set(streets.split())
    certificate = certify.solve(path, require=require).certificate
    assert certify.check(path, certificate) and certify.check(path, certificate, strict=True, require=require)
    assert "made with --require" in certify.check(path, certificate, require="name=Elm,Fir").reason


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"require": "DAYS=Mon"}, "did you mean 'DAY'"),
        ({"avoid": "SIDE=north"}, "--avoid: no street has a column or tag 'SIDE'"),
        ({"require": "DAY=Sun"}, "This network has 'mon'"),
        ({"require": "DAY=Mon,name=Elm"}, "repeat the flag"),
        ({"avoid": "DAY!=Mon"}, "expected KINDS or COLUMN=A,B"),
        ({"require": "residential"}, "or give COLUMN=A,B with one of 'from'"),
        ({"require": "DAY=Tue", "avoid": "name=Fir"}, "no street to serve is left.*'Fir'"),
        ({"vehicle": "height=3,8"}, "--vehicle: expected each of height"),
    ],
)
def test_refusals(write, options, cause):
    with pytest.raises(certify.InputError, match=cause):
        certify.read(write("a.csv", TABLE), **options)


def test_a_value_that_looks_alike_gets_a_note(write):
    graph = certify.read(write("a.csv", TABLE.replace("Tue", "Mon.")), require="DAY=Mon")
    assert served(graph) == {"Elm", "Oak"}
    assert "--require: 'mon.' is spelled otherwise, and was not taken to match" in graph.notes


def test_a_required_kind_joins_the_network(write):
    ways = [
        ([(1, 0), (1, 1)], {"name": "Alley", "highway": "service", "service": "alley", "lit": "yes"}),
        ([(2, 0), (3, 0)], {"name": "Drive", "highway": "service"}),
        ([(2, 1), (3, 1)], {"name": "Yard", "highway": "service", "access": "private"}),
    ]
    path = write("a.json", extract((RING[0], RING[1] | {"lit": "yes"}), *ways))
    assert served(certify.read(path, require="service,residential")) == {"Ring", "Alley", "Drive"}
    assert usable(certify.read(path, require="service=alley")) == {"Ring", "Alley"}
    assert usable(certify.read(path, require="lit=yes")) == {"Ring"}
    old = certify.solve(path, require="service,residential", edition=4)
    assert blocks(old.cost) == 6 and certify.check(path, old.certificate)
    assert not certify.check(path, old.certificate, strict=True, require="service,residential")


def test_avoided_streets_are_named_and_counted(write, cli):
    write("a.json", bypassed({"toll": "yes"}))
    result = cli(
        "solve", "a.json", "--require", "residential", "--avoid", "toll=yes", "--avoid", "ford=yes", "-o", "c", "--json"
    )
    assert blocks(result.json["cost"]) == 10 and result.json["dropped"] == [2]
    notes = "\n".join(result.json["notes"])
    assert "(0 to serve, of cost 0, and 1 others): 'Arch' near 0.00000,0.00050 (link 2)" in notes
    assert "no street has the tag 'ford'" in notes
    assert cli("check", "a.json", "c").status == 0 and cli("check", "a.json", "c", "--avoid", "tertiary").status == 1
    assert certify.read("a.json", avoid="primary").unserved == {2: "that are avoided"}


@pytest.mark.parametrize("options", [{}, {"u_turn_cost": 1}])
def test_streets_out_of_reach_are_named_and_counted(write, options):
    out = [(2, 0), (3, 0)], {"name": "Exit", "oneway": "yes"}
    path = write("a.json", extract(RING, out, ([(3, 0), (4, 0)], {"name": "Far", "highway": "primary"})))
    with pytest.raises(certify.NoTourError, match=r"'Exit' near 0\.00000,0\.00250 \(link 2\)"):
        certify.solve(path, require="residential", **options)
    note = certify.read(path, require="residential", largest_component=True, **options).notes[-1]
    assert "(1 to serve, of cost 111.2, and 1 others; vertices: 2): 'Exit' near" in note


@pytest.mark.parametrize(
    ("text", "size", "value"),
    [
        ("3.8", "height", "3.8"),
        ("3,8 m", "height", "3.8"),
        ("380 cm", "height", "3.8"),
        ("12'6\"", "height", "3.81"),
        ("12' 6''", "height", "3.81"),
        ("12\u20326\u2033", "height", "3.81"),
        ("12 ft 6 in", "height", "3.81"),
        ("10'", "width", "3.048"),
        ("7.5t", "weight", "7.5"),
        ("7500 kg", "weight", "7.5"),
        ("10000 lbs", "weight", "4.5359237"),
        ("5 st", "weight", "4.5359237"),
        ("5 tons", "weight", None),
        ("7,500", "weight", None),
        ("3 t", "height", None),
        ("below_default", "height", None),
        ("0", "width", None),
    ],
)
def test_units(text, size, value):
    assert measure_in(text, size) == (value and Fraction(value))


@pytest.mark.parametrize("where", ["way", "node"])
@pytest.mark.parametrize(
    ("tags", "vehicle", "fits"),
    [
        ({"maxheight": "3.8"}, "height=3.8", True),
        ({"maxheight": "12'5\""}, "height=3.8", False),
        ({"maxheight": "default", "maxheight:physical": "3.7"}, "height=3.8", False),
        ({"maxheight": "2"}, "width=2.5", True),
        ({"maxwidth": "3;2.4"}, {"width": 2.5}, False),
        ({"maxweight": "7.5"}, "weight=18", False),
        ({"maxweightrating:hgv": "12"}, "weight=18", False),
        ({"hgv": "no"}, "weight=18", False),
        ({"hgv": "no"}, "weight=3.5", True),
        ({"maxlength": "10"}, "length=12", False),
    ],
)
def test_the_vehicle_goes_round(write, where, tags, vehicle, fits):
    path = write("a.json", bypassed(**{where: tags}))
    solution = certify.solve(path, require="residential", vehicle=vehicle, ignore_restrictions=True)
    assert blocks(solution.cost) == (6 if fits else 10)
    assert certify.check(path, solution.certificate)


@pytest.mark.parametrize("where", ["way", "node"])
def test_a_limit_that_is_not_understood_gets_a_note(write, where):
    graph = certify.read(write("a.json", bypassed(**{where: {"maxheight": "low"}})), vehicle="height=3")
    assert "Arch" in usable(graph) and not graph.turns
    assert any("maxheight=low, which is not understood" in note and "'Arch'" in note for note in graph.notes)


@pytest.mark.parametrize(
    ("tags", "ends"),
    [
        ({"maxweight:forward": "3"}, [(3, 2, None)]),
        ({"maxweight:backward": "3"}, [(2, 3, None)]),
        ({"maxweight:backward": "3", "oneway": "-1"}, []),
        ({"maxweight:forward": "3", "oneway": "-1"}, [(3, 2, None)]),
    ],
)
def test_a_limit_in_one_direction(write, tags, ends):
    graph = certify.read(write("a.json", bypassed(tags)), vehicle="weight=5")
    assert [(link.tail, link.head, link.back_cost) for link in graph.links if link.number == 2] == ends
    assert all(graph.geometry.shapes[link.number][0] == graph.geometry.points[link.tail] for link in graph.links)


def test_a_table_may_give_the_unit_in_its_header(write):
    path = write("a.csv", "Junction (from),Junction (to),cost,name,Max height (ft)\na,b,1,Low,12\na,b,1,High,13\n")
    assert usable(certify.read(path, from_column=1, to_column=2, vehicle="height=3.8")) == {"High"}


def test_limits_on_the_nodes_of_a_pbf_file(write):
    path = write("a.json", bypassed(node={"maxheight": "2"}))
    with osmium.SimpleWriter("a.osm.pbf") as writer:
        for own in json.loads(path.read_text())["elements"]:
            if own["type"] == "node":
                writer.add_node(
                    osmium.osm.mutable.Node(id=own["id"], location=(own["lon"], own["lat"]), tags=own["tags"])
                )
            else:
                writer.add_way(osmium.osm.mutable.Way(id=own["id"], nodes=own["nodes"], tags=own["tags"]))
    turns = [certify.read(file, vehicle="height=3").turns for file in (path, "a.osm.pbf")]
    assert turns[0] == turns[1] == {(2, 5, 3): None, (3, 5, 2): None}


def test_an_empty_list_of_values_does_not_stand_for_the_blanks(write):
    path = write("a.csv", "from,to,length,day\na,b,1,Mon\nb,c,1,\n")
    with pytest.raises(certify.InputError, match="require: 'day' has no values"):
        certify.read(path, require={"day": []})
