import json
import math
import re
from pathlib import Path

import pytest

from certify.reports.sheets import colour_of
from certify.writers.plans import Trip


def test_the_report_of_a_graph_without_coordinates(cli, write):
    write("a.csv", "from,to,cost,oneway\na,b,1,no\nb,b,1,no\nb,pit,1,yes\n")
    assert "needs a latitude" in cli("solve", "a.csv", "--largest-component", "--route", "a.gpx").err
    cli("solve", "a.csv", "--largest-component", "--report", "a.html")
    data = json.loads(re.search(r'application/json">(.*?)</script>', Path("a.html").read_text())[1])
    assert [link[1] for link in data["links"]] == ["repeated", "once", "unserved"]
    assert len(data["steps"]) == 3


@pytest.mark.parametrize(
    ("onwards", "other", "name", "cue"),
    [
        ((0, 9), None, "Side St", ["Turn left"]),
        ((0, -9), None, "Main St", ["Turn right"]),
        ((9, 9), None, "Side St", ["Bear left"]),
        ((-9, -3), None, "Side St", ["Turn sharp right"]),
        ((9, 1), None, "Side St", ["Straight on"]),
        ((9, 1), None, "Main St", []),
        ((9, 1), (0, 9), "Main St", []),
        ((9, 2), (9, -2), "Main St", ["Keep left"]),
        ((9, 0), (9, 3), "Side St", ["Keep right"]),
    ],
)
def test_a_cue_has_the_true_direction(onwards, other, name, cue, cli, write):
    places = {"a": (-9, 0), "b": (0, 0), "c": onwards, "d": other}
    points = [[vertex, [own / 10_000 for own in place]] for vertex, place in places.items() if place]
    edges = [["a", "b", 1], *(["b", vertex, 1] for vertex, _ in points[2:])]
    geometry = {"geographic": True, "points": points, "names": [[0, "Main St"], [1, name]]}
    write("a.json", {"problem": "mcpp", "edges": edges, "optional": [2] if other else [], "geometry": geometry})
    cli("solve", "a.json", "--start", "a", "--end", "c", "--report", "a.html")
    rows = re.findall("<tr data-step.*", Path("a.html").read_text())
    assert [row.split("<td>")[3] for row in rows] == ["Head east", *cue, "Arrive"]


def cues_in(path):
    """The cells of each row after its number; a remark follows the street in brackets."""
    page = Path(path).read_text().replace("<small>", " (").replace("</small>", ")")
    page = re.sub("</?span.*?>", "", page)
    return [row.split("<td>")[2:] for row in re.findall("<tr data-step.*?(?=</tbody>|\n)", page)]


def drawn(places, edges=(), arcs=(), names=(), ring=(), **more):
    """Places are in metres, and a link costs its length."""
    graph = {"problem": "mcpp", **more}
    for key, links in ("edges", edges), ("arcs", arcs):
        graph[key] = [[u, v, round(math.dist(places[u], places[v]))] for u, v in links]
    points = [[vertex, [own / 111_195 for own in place]] for vertex, place in places.items()]
    geometry = {"points": points, "names": list(enumerate(names)), "kinds": [[link, "roundabout"] for link in ring]}
    return graph | {"geometry": {"geographic": True, "unit": "m", **geometry}}


def roundabout(optional, arcs=(), size=20):
    """Arms E, N, W and S, which are links 0 to 3, round a ring that runs anticlockwise."""
    ring = {"e": (size, 0), "n": (0, size), "w": (-size, 0), "s": (0, -size)}
    places = ring | {vertex.upper(): (6 * x, 6 * y) for vertex, (x, y) in ring.items()} | {"X": (90, 90)}
    arms = ["eE", "nN", "wW", "sS"]
    return drawn(places, arms, ["en", "nw", "ws", "se", *arcs], "ENWS", range(4, 8), optional=list(optional))


@pytest.mark.parametrize(
    ("end", "arcs", "cue"),
    [
        ("N", [], "take the 1st exit"),
        ("W", [], "take the 2nd exit"),
        ("S", [], "take the 3rd exit"),
        ("W", ["Xn"], "take the 2nd exit"),  # a way in is no exit
        ("W", ["nX"], "take the 3rd exit"),  # a way out is one, although the route could not come back
        ("N", ["nX"], "take the 2nd exit"),  # of two at one vertex, the right one comes first
    ],
)
def test_a_roundabout_is_one_cue_that_names_the_exit(end, arcs, cue, cli, write):
    write("a.json", roundabout(range(1, 8 + len(arcs)), arcs))
    cli("solve", "a.json", "--start", "E", "--end", end, "--report", "a.html")
    assert [row[1:3] for row in cues_in("a.html")] == [
        ["Head west", "E"],
        [f"At the roundabout {cue}", end],
        ["Arrive", ""],
    ]


@pytest.mark.parametrize(
    ("start", "end", "optional", "size", "cues"),
    [
        ("E", "E", range(4), 20, ["At the roundabout take the 4th exit: E (serve the roundabout)"]),
        (
            "E",
            "N",
            range(4),
            20,
            ["At the roundabout go once round and take the 1st exit: N (serve the first 112 m of the roundabout)"],
        ),
        ("E", "W", [1, *range(3, 8)], 20, ["At the roundabout take the 2nd exit: W (no service on the roundabout)"]),
        (
            "E",
            "W",
            [0, 1, 2, 3, 4, 6, 7],
            20,
            ["At the roundabout take the 2nd exit: W (serve the last 28 m of the roundabout)"],
        ),
        ("E", "w", range(1, 8), 20, ["Enter the roundabout: the roundabout"]),
        ("e", "W", [0, 1, 3, 6, 7], 20, ["Head north-west, and take the 2nd exit: W"]),
        (
            "E",
            "W",
            [1, 3, 4, 6, 7],
            200,
            ["Enter the roundabout: the roundabout", "Straight on: the roundabout", "Leave the roundabout: W"],
        ),
    ],
)
def test_a_roundabout_that_is_served_or_holds_an_end(start, end, optional, size, cues, cli, write):
    cli("solve", write("a.json", roundabout(optional, size=size)), "--start", start, "--end", end, "--report", "a.html")
    assert [f"{row[1]}: {row[2]}" for row in cues_in("a.html")[start == "E" : -1]] == cues


@pytest.mark.parametrize(
    ("jog", "optional", "rows"),
    [
        (8, [], [["100 m", "Turn left, then right", "C", "108 m", "serve"], ["208 m", "Arrive", "", "", ""]]),
        (8, [1], [["100 m", "Turn left, then right", "C (no service on the first 8 m)", "108 m", "serve"]]),
        (8, [2], [["100 m", "Turn left, then right", "C (serve the first 8 m)", "108 m", "pass"]]),
        (
            20,
            [1],
            [["100 m", "Turn left", "B", "20 m", "pass"], ["120 m", "Turn right", "C", "100 m", "serve"]],
        ),
    ],
)
def test_turns_that_come_at_once_are_one_cue(jog, optional, rows, cli, write):
    places = {"a": (-100, 0), "b": (0, 0), "c": (0, jog), "d": (100, jog)}
    write("a.json", drawn(places, ["ab", "bc", "cd"], names="ABC", optional=optional))
    cli("solve", "a.json", "--start", "a", "--end", "d", "--report", "a.html")
    assert cues_in("a.html")[1 : 1 + len(rows)] == rows


@pytest.mark.parametrize(
    ("unit", "flags", "distances"),
    [
        ("m", ["--miles"], ["0.00 mi", "328 ft", "0.06 mi", "2.00 mi"]),
        ("ft", ["--miles"], ["0.00 mi", "100 ft", "0.02 mi", "0.61 mi"]),
        ("ft", [], ["0 m", "30 m", "30 m", "981 m"]),
    ],
)
def test_distances_in_miles_or_from_feet(unit, flags, distances, cli, write):
    graph = drawn({"a": (-100, 0), "b": (0, 0), "c": (0, 3219)}, ["ab", "bc"])
    graph["geometry"]["unit"] = unit
    cli("solve", write("a.json", graph), "--start", "a", "--end", "c", "--report", "a.html", *flags)
    assert [cell for row in cues_in("a.html")[:2] for cell in (row[0], row[3])] == distances


def test_a_sheet_gives_distances_where_costs_are_times(cli, write):
    write("a.csv", 'from,to,minutes,geometry\na,b,7,"LINESTRING (0 0, 0.005 0, 0.01 0)"\n')
    cli("solve", "a.csv", "--cost-column", "minutes", "--start", "a", "--report", "a.html")
    assert [row[0] for row in cues_in("a.html")] == ["0 m", "1.11 km", "2.22 km"]
    assert "Cost <b>14</b>" in Path("a.html").read_text()
    assert "--miles needs" in cli("solve", write("b.csv", "from,to,cost\na,b,7\n"), "--report", "b.html", "--miles").err


def test_each_trip_has_its_colour_its_sheet_and_its_page(cli, write):
    write(
        "a.csv", "from,to,cost,demand\n" + "".join(f"yard,{end},{cost},{cost}\n" for end, cost in zip("abc", (6, 7, 8)))
    )
    flags = ["--start", "yard", "--demand-column", "demand", "--capacity", "10", "--report", "a.html", "--json"]
    trips, page = cli("solve", "a.csv", *flags).json["trips"], Path("a.html").read_text()
    assert len(set(re.findall('class="sheet" id="trip-." style="--trip:(.*?)"', page))) == len(trips) == 3
    for number, trip in enumerate(trips, 1):
        rows = cues_in(f"a-{number}.html")
        assert rows == cues_in("a.html")[3 * number - 3 : 3 * number]
        assert [row[4] == "serve" for row in rows[:2]] == [step["served"] for step in trip["walk"]]
        assert (rows[-1][0], rows[0][5] + rows[1][5]) == (str(trip["cost"]), str(trip["load"]))
    assert len({colour_of(Trip(number, [])) for number in range(1, 200)}) == 199


def test_a_plan_with_nothing_to_serve_has_no_sheet(cli, write):
    write("a.csv", "from,to,cost,required\na,b,1,no\n")
    result = cli("solve", "a.csv", "--start", "a", "--max-cost", "5", "--report", "a.html", "--route", "out.csv")
    assert (result.status, cues_in("a.html"), Path("a-1.html").exists()) == (0, [], False)
