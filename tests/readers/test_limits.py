"""Each limit, set low. benchmarks/refusals.py measures the refusals at full size."""

import gzip

import pytest

import certify
from certify.gadgets import read_gadget

WAY = '<osm><way id="1">{}</way></osm>'
GRAPHML = "<graphml><graph>{}</graph></graphml>"


@pytest.mark.parametrize(
    ("limit", "name", "text"),
    [
        ("MAX_LINES", "a.csv", "a,b,1\n" * 200),
        ("MAX_LINES", "a.csv", "a,b,1\r" * 200),
        ("MAX_LINES", "a.gr", "c\n" * 200),
        ("MAX_LINE_BYTES", "a.csv", "a,b," + "1" * 200),
        ("MAX_CELLS", "a.csv", "a,b,1" + "," * 200),
        ("MAX_LINKS", "a.csv", "a,b,1\n" * 300),
        ("MAX_LINKS", "a.json", f'{{"problem": "mcpp", "arcs": {[[1, 1, 1]] * 200}}}'),
        ("MAX_LINKS", "a.gr", "p tdp 2 1\n" + "1 2\n" * 200),
        ("MAX_LINKS", "a", "LISTA_ARISTAS_REQ :\n" + "(1, 2) coste 1 1\n" * 200),
        ("MAX_LINKS", "a.graphml", GRAPHML.format("<edge\n/>" * 200)),
        ("MAX_JSON_VALUES", "a.json", str([[]] * 200)),
        ("MAX_MAP_NODES", "a.osm", WAY.format("<nd />" * 200)),
        ("MAX_WAY_NODES", "a.osm", WAY.format('<nd ref="1"/>' * 200)),
    ],
    ids=lambda value: value[:16],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_input_past_a_limit_is_refused(limit, name, text, encoding, write, monkeypatch):
    monkeypatch.setattr(f"certify.readers.limits.{limit}", 100)
    with pytest.raises(certify.TooLargeError, match="past the limit"):
        certify.read(write(name + ".gz", gzip.compress(text.encode(encoding))))


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{{} = 1}}", "x = '''\"'''\n{} = 1"])
@pytest.mark.parametrize("part", ["a", '"a"', " 'a' "])
def test_a_toml_key_with_many_dots_is_refused(form, part, write):
    with pytest.raises(certify.TooLargeError, match="dotted key"):
        read_gadget(write("a.toml", form.format(".".join([part] * 4000))))


def test_dots_in_toml_text_are_no_key(write, examples):
    text = f"name = '{'a.' * 99}' # {'b.' * 99}\n" + (examples / "gadgets" / "zero-arc.toml").read_text()
    assert read_gadget(write("a.toml", text)).has_claim


def test_a_certificate_line_with_too_many_lists_is_rejected(monkeypatch):
    monkeypatch.setattr("certify.checker.certificate.MAX_LINE_LISTS", 100)
    assert "past the limit" in certify.check(certify.MixedGraph(), str([[]] * 200).encode()).reason
