"""A certificate may not choose its own graph."""

import pytest

import brute
import certify
from certify.readers.tables import headers

TARIFF = "from,to,cost,fee\nx,y,50,1\ny,z,60,2\nz,x,70,3\nv,w,5,5\n"


@pytest.mark.parametrize(
    ("made", "flags", "status"),
    [
        ({"cost_column": "fee"}, "", 0),
        ({"cost_column": "fee"}, "--cost-column 4", 0),
        ({"cost_column": "fee"}, "--cost-column cost", 1),
        ({"cost_column": "fee"}, "--strict --largest-component", 1),
        ({"cost_column": "fee"}, "--strict --largest-component --cost-column fee", 0),
        ({}, "--cost-column cost", 0),
        ({}, "--cost-column fee", 1),
        ({}, "--strict", 1),
        ({}, "--start x", 1),
        ({}, "--precision 1", 1),
        ({}, "--required-only", 1),
        ({"start": "x"}, "--start y", 1),
        ({"start": "x", "end": "y"}, "--strict --largest-component --start x", 1),
        ({"start": "x", "end": "y"}, "--strict --largest-component --start x --end y", 0),
    ],
)
def test_the_flags_of_check_bind_the_certificate(made, flags, status, cli, write):
    write("a.cert", certify.solve(write("a.csv", TARIFF), largest_component=True, **made).certificate)
    result = cli("check", "a.csv", "a.cert", *flags.split())
    assert result.status == status
    assert ("was made with" if status else "largest_component = true") in result.out


def test_an_option_that_is_switched_off_binds_too(write):
    certificate = certify.solve(write("a.csv", TARIFF), largest_component=True).certificate
    assert not certify.check("a.csv", certificate, largest_component=False)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to,cost\nx,y,900\ny,z,8\nz,w,1\n", {"from_column": "y", "to_column": "z", "cost_column": "8"}),
        ("x,y,900\ny,z,1\n", {"from_column": "x", "to_column": "y", "cost_column": "900"}),
        ("u,v,no,900\nv,z,no,1\n", {"cost_column": "900"}),
        ("u,v,900\nv,z,1\n", {"cost_column": "900"}),
        ("id,from,to,cost\nA,x,y,900\nB,y,z,1\n", {"from_column": "x", "to_column": "y", "cost_column": "900"}),
        ("x,y,900,free\ny,z,1,1\n", {"from_column": "1", "to_column": "2", "cost_column": "4"}),
        ("from,to,cost,note\nx,y,900,free\ny,z,1,p;q;1\n", {"delimiter": ";"}),
        ("id,a,b,km\nA,x,y,900\nn,p,q,r\nB,y,z,1\n", {"from_column": "p", "to_column": "q", "cost_column": "r"}),
    ],
)
def test_no_option_turns_a_link_into_a_header(text, options, write, monkeypatch):
    with monkeypatch.context() as forger:
        for guard in ("_require_true_header", "_require_true_titles"):
            forger.setattr(headers, guard, lambda *_: None)
        forger.setattr(headers, "_LINK_WITH_ANOTHER_DELIMITER", headers.re.compile("(?!)"))
        forged = certify.solve(write("a.csv", text), **options)
    assert forged.cost == 2
    with pytest.raises(certify.InputError, match="a link"):
        certify.read("a.csv", **options)
    try:
        assert not certify.check("a.csv", forged.certificate)
    except certify.InputError as error:  # the file needs options to be read at all
        assert "a.csv" in str(error)


def test_a_header_may_be_a_year_or_sound_like_geometry(write):
    assert certify.solve(write("a.csv", "u,v,2025,2026\nx,y,1,4\n"), cost_column="2026").cost == 8
    assert certify.solve(write("b.csv", "u,v,shape\nx,y,4\n"), cost_column="shape").cost == 8


def test_a_certificate_without_an_edition_keeps_its_graph(write):
    nodes = '<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/><node id="3" lat="0" lon="0.002"/>'
    ways = "".join(
        f'<way id="{i}"><nd ref="{i}"/><nd ref="{i + 1}"/>'
        f'<tag k="highway" v="road"/><tag k="access" v="{access}"/></way>'
        for i, access in ((1, "yes"), (2, "restricted"))
    )
    path = write("a.osm", f"<osm>{nodes}{ways}</osm>")
    header, *steps = brute.lines_of(certify.solve(path, edition=1).certificate)
    del header["options"]["edition"]
    old, new = brute.joined([header, *steps]), certify.solve(path).certificate
    assert [float(certify.check(path, own).shown["cost"]) for own in (old, new)] == [444.8, 222.4]
    assert "edition 1" in certify.check(path, old).notes[0]
    assert "--edition 1" in certify.check(path, old, strict=True).reason
    assert certify.check(path, new, strict=True)


def test_a_certificate_for_unpaired_osmnx_rows_is_rejected(write):
    path = write("a.csv", "u,v,key,osmid,oneway,length\n1,2,0,3,False,10\n2,1,0,3,False,10\n2,2,0,4,True,1\n")
    header, *steps = brute.lines_of(certify.solve(path, two_way="separate").certificate)
    assert "OSMnx" in certify.check(path, brute.joined([header | {"options": {}}, *steps])).reason
