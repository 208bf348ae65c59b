import bz2
import gc
import gzip
from pathlib import Path

import pytest

import certify
from certify.writers.files import write_atomically

CLEAN = "from,to,cost,oneway\nCafé,b,1.5,no\nb,c,2,yes\nc,Café,1200.25,yes\n"
LINKS = [("Café", "b", 150, 150), ("b", "c", 200, None), ("c", "Café", 120025, None)]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
CORBERAN = (
    "NOMBRE : tiny\r\nVERTICES : 3\r\nARISTAS_REQ : 3\r\nARISTAS_NOREQ : 1\r\nLISTA_ARISTAS_REQ :\r\n"
    "(   1,   2)   coste   4   6\r\n(   2,3)   coste   5   99999999\r\n(   1,   3)   coste   99999999   7\r\n"
    "LISTA_ARISTAS_NOREQ :\r\n( 3, 2) coste 1 1\r\n 1 10 20\r\n 2 30 40\r\nconexas (a\xa4adir): 1\r\n"
).encode("latin-1")


def links(path, **options):
    return [link[1:5] for link in certify.read(path, **options).links]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        gzip.compress(CLEAN.encode(), mtime=0),
        bz2.compress(CLEAN.encode()),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n", ",,\n")),
        *(CLEAN.replace(",", delimiter) for delimiter in ("\t", ";", "|", " , ")),
        EUROPEAN,
        EUROPEAN.replace("1200", "1.200"),
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("1200.25", '"1,200.25"'),
        CLEAN.replace("1200.25", "1.20025E+03"),
        CLEAN.replace("from,to,cost,oneway", " Source , TARGET ,Length (m),One-Way"),
        CLEAN.replace("yes", "TRUE").replace("no\n", "0\n"),
        CLEAN.replace(",no", ",").replace("b,c,2,yes", "c,b,2,-1"),
        "Winter plan\nDrawn up,in May\n\n" + CLEAN,
    ],
    ids=lambda content: repr(content[:30]),
)
def test_tables_as_people_save_them(content, write):
    assert links(write("streets.csv", content)) == LINKS


def test_columns_by_name_and_position(write):
    assert links(write("a.csv", "a,b,3\nb,c,4\n")) == [("a", "b", 3, 3), ("b", "c", 4, 4)]
    assert links(write("b.csv", CLEAN.partition("\n")[2]), oneway_column="4") == LINKS
    named = write("c.csv", "von,nach,hin,her,cost\na,b,1,2,9\n")
    assert links(named, from_column="von", to_column="nach", cost_column="hin", back_cost_column="her") == [
        ("a", "b", 1, 2)
    ]
    assert [x.required for x in certify.read(write("d.csv", "u,v,w,required\n1,2,3,1\n2,3,4,no\n")).links] == [
        True,
        False,
    ]
    assert links(write("e.csv", "from;to;cost\na;b;1.234\n"), decimal=",") == [("a", "b", 1234, 1234)]


def test_guesses_are_stated(write):
    notes = " ".join(certify.read(write("a.csv", "from,to,length,cost\né,b,1,2\n".encode("cp1252"))).notes)
    assert all(flag in notes for flag in ("--encoding", "--cost-column", "--oneway-column"))


def test_the_corberan_format(write):
    graph = certify.read(write("tiny", CORBERAN))
    assert [x[1:] for x in graph.links] == [
        (1, 2, 4, 6, True),
        (2, 3, 5, None, True),
        (3, 1, 7, None, True),
        (3, 2, 1, 1, False),
    ]
    assert graph.geometry.points[2] == (30, 40)


def mcpp(edges):
    return f'{{"problem": "mcpp", "edges": {edges}}}'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", CLEAN.replace(",2,", ",-2,"), "line 3: the cost -2 is negative"),
        ("a.csv", CLEAN.replace(",2,", ",NaN,"), "line 3: the cost 'NaN' is not a finite number"),
        ("a.csv", CLEAN.replace(",2,", ",,"), "line 3: the cost is missing"),
        ("a.csv", CLEAN.replace(",2,", ",1e999,"), "line 3: a cost may have at most 40 digits"),
        ("a.csv", CLEAN.replace("b,c", ",c"), "line 3: a vertex is missing"),
        ("a.csv", CLEAN.replace("1.5", "1,5"), "line 2: 5 cells under 4 headers"),
        ("a.csv", CLEAN.replace("no\n", "maybe\n"), "line 2: oneway must be yes or no"),
        ("a.csv", CLEAN.replace("oneway", "required").replace(",no", ","), "line 2: required must be yes or no"),
        ("a.csv", CLEAN.replace("cost", "price"), "--cost-column"),
        ("a.csv", CLEAN.replace("oneway", "cost"), "two columns could be cost"),
        ("a.csv", CLEAN.replace("b,c", '"b,c'), "line 3: a quoted cell"),
        ("a.csv", CLEAN.partition("\n")[2], "no header"),
        ("a.csv", "from;to;cost\na;b;1.234\n", "line 2: 1.234 could have"),
        ("a.csv", "from;to;cost\na;b;1.5\na;b;1,5\n", "decimal marks differ"),
        ("a.csv", "from,to,cost\n", "no links"),
        ("a.csv", " \n", "empty"),
        ("a.xlsx", b"PK\x03\x04\x00\x00\x08", "save the sheet as CSV"),
        ("a.csv", gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cut short"),
        ("a.json", mcpp("[[1, 2, NaN]]"), "edges[0]: the cost 'nan'"),
        ("a.json", mcpp("[[1, 2, true]]"), "edges[0]: the cost"),
        ("a.json", mcpp("[[1.5, 2, 1]]"), "edges[0]: a vertex must be"),
        ("a.json", mcpp("[[1, 2]]"), "edges[0]: expected [u, v, cost]"),
        ("a.json", mcpp('[], "arks": []'), "unknown key 'arks'"),
        ("a.json", mcpp('[], "edges": []'), "appears twice"),
        ("a.json", mcpp('[], "optional": [0]'), "no link 0"),
        ("a.json", mcpp("[[1, 2, 3],]"), "line 1, column"),
        ("a.json", mcpp("[" * 10**5), "nested past the limit"),
        ("a.json", mcpp(f"[[1, 2, {'9' * 10**5}]]"), "digits"),
        ("a.json", '{"problem": "pbs", "arcs": [[1, 2, 0.5]]}', "expected an integer"),
        ("a.json", '{"problem": "clique", "parts": [[1, 2]], "edges": [[1, 2]]}', "same class"),
        ("a.json", '{"problem": "tsp"}', "must be one of"),
        ("tiny", CORBERAN.replace(b"REQ : 3", b"REQ : 4"), "but 3 are listed"),
        ("tiny", CORBERAN.replace(b"   4   6", b" 4"), "line 6"),
        ("a.gr", "p tdp 2 1\n1 3\n", "line 2"),
        ("a.gr", "p tdp 2 2\n1 2\n", "but 1 are listed"),
        ("a.gr", "p tdp 99999999999 0\n", "past the limit"),
        ("a.osm", '<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "entities are not expanded"),
        ("a.osm", "<osm>" + "<a>" * 1000, "nested past the limit"),
        ("a.osm", '<osm><node id="1" lat="95" lon="0"/></osm>', "out of range"),
        ("a.osm", "<osm><way", "not valid XML"),
        ("a.osm", "<osm></osm>", "no streets"),
        ("a.pbf", "nonsense", "not a valid .pbf"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_bad_files_get_the_place_and_the_cause(name, content, cause, cli, write):
    result = cli("solve", write(name, content), "--json")
    assert result.status == 2
    assert name in result.err
    assert cause in result.json["error"]


def test_limits_hold_after_decompression(write, monkeypatch):
    monkeypatch.setattr("certify.readers.limits.MAX_FILE_BYTES", 2**21)
    with pytest.raises(certify.TooLargeError, match="limit of 2 MiB"):
        certify.read(write("bomb.csv.gz", gzip.compress(b"a,b,1\n" * 10**6)))
    monkeypatch.setattr("certify.checking.MAX_CERTIFICATE_BYTES", 10)
    with pytest.raises(certify.TooLargeError):
        certify.check(certify.MixedGraph(), write("large.cert", "x" * 11))


def test_a_failed_write_leaves_the_old_file(write):
    def parts():
        yield "half"
        raise OSError("the disk is full")

    with pytest.raises(certify.InputError, match="disk is full"):
        write_atomically(write("route.csv", "old"), parts())
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("route.csv", "old")]


def test_convert_keeps_the_problem(cli, write):
    for source in (write("a.csv", CLEAN), write("tiny", CORBERAN)):
        assert cli("convert", source, "-o", "out.json").status == 0
        before, after = (certify.read(path) for path in (source, "out.json"))
        assert sorted(map(str, (x[1:] for x in before.links))) == sorted(map(str, (x[1:] for x in after.links)))
        assert before.geometry == after.geometry


def test_what_is_not_western_text_needs_its_encoding_named(write):
    cyrillic = write("a.csv", "from,to,cost\nМосква,b,1\n".encode("cp1251"))  # noqa: RUF001
    assert links(cyrillic, encoding="cp1251")[0][0] == "Москва"
    for path in (cyrillic, write("b.csv", CLEAN.encode() + b"\xe9,b,1,no\n")):
        with pytest.raises(certify.InputError, match="--encoding"):
            certify.read(path)


def test_names_that_look_alike_are_pointed_out(write):
    assert "'Mill' and 'mill' look alike" in certify.read(write("a.csv", "Mill,b,1\nb,mill,1\n")).notes[-1]


@pytest.mark.parametrize("running", [True, False])
def test_reading_leaves_the_garbage_collector_as_it_was(write, running):
    (gc.enable if running else gc.disable)()
    try:
        certify.read(write("good.csv", CLEAN))
        with pytest.raises(certify.InputError):
            certify.read(write("bad.csv", CLEAN + "a,b,-1,no\n"))
        assert gc.isenabled() == running
    finally:
        gc.enable()
