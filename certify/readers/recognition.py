"""Which format a file is in, from its first bytes and its name."""

import re

from certify.readers.files import marked_encoding
from reductions.errors import InputError

FORMULA_FORMATS = ("cnf", "smt2", "wcnf", "qubo", "opb")
LAYER_FORMATS = ("shapefile", "geopackage")
_MAP_FORMATS = ("graphml", "osm", "pbf", "geojson", "overpass", *LAYER_FORMATS)
FORMATS = ("json", "csv", "corberan", "carplib", "gr", "col", *_MAP_FORMATS, *FORMULA_FORMATS)
_GEOJSON_TYPES = ("FeatureCollection", "Feature", "LineString", "MultiLineString", "GeometryCollection")
_DIMACS_COMMENTS = re.compile(r"\s*+([cC][^\r\n]*+[\r\n]\s*+)*+")
SHAPEFILE_MAGIC, SQLITE_MAGIC, ZIP_MAGIC = b"\0\0\x27\x0a", b"SQLite format 3\0", b"PK\3\4"


def suffix_of(name: str) -> str:
    """In lower case, and behind that of any packing."""
    return re.sub(r"\.(gz|bz2|xz|lzma)$", "", name.lower()).rpartition(".")[2]


def format_of(start: bytes, name: str) -> str:
    if b"OSMHeader" in start[:32] or name.endswith(".pbf"):
        return "pbf"
    text = start[:65536].decode(marked_encoding(start) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
    suffix = suffix_of(name)
    if kind := _layer_format(start, suffix):
        return kind
    if suffix == "toml":
        raise InputError("this looks like a gadget, reduction or rule; use 'certify gadget' or 'certify prove'")
    if text.startswith('{"format":"mcpp-certify"'):
        raise InputError("this is a certificate; give the problem first, and then its certificate")
    if suffix in ("csv", "tsv"):
        return "csv"
    if text.startswith("<"):
        if re.search(r"<(\w+:)?gpx\b", text[:2000]):
            raise InputError("this is a GPX track; give the map first, and the track with --done")
        if root := re.search(r"<(?:\w+:)?(graphml|osm)\b", text):
            return root[1]
        raise InputError("this XML is neither GraphML nor an OpenStreetMap extract")
    if text.startswith(("{", "[")) or suffix in ("json", "geojson"):
        return "json"
    if suffix == "smt2" or re.match(r"(;.*+[\r\n]\s*+)*+\(\s*(set-|declare-|define-|assert)", text):
        return "smt2"
    if kind := dimacs_dialect(text, suffix):
        return kind
    if suffix in ("opb", "wbo") or re.match(r"\* +#variable= *[0-9]", text):
        return "opb"
    if suffix == "lp" or re.match(r"(minimize|maximize)\s*[\r\n]", text, re.IGNORECASE):
        raise InputError("this is CPLEX LP, which is written here but not read; give it to HiGHS, SCIP or the like")
    if "ARISTAS_REQ" in (capitals := text.upper()):
        return "carplib" if re.search(r"COSTE\s+\S+\s+DEMANDA\s", capitals) else "corberan"
    if suffix in ("g6", "graph6") or text.startswith(">>graph6<<"):
        raise InputError("this is graph6, which only 'certify gadget --problem' and 'certify reduce RULE' read")
    return "gr" if suffix == "gr" or re.search(r"^p +(tdp|tw|pw) +\d", text, re.MULTILINE) else "csv"


def dimacs_dialect(text: str, suffix: str) -> str | None:
    """By the first line that is no comment, or else by the suffix."""
    rest = text[_DIMACS_COMMENTS.match(text).end() :]  # type: ignore[union-attr]
    if header := re.match(r"p\s+(cnf|wcnf|qubo)\s", rest, re.IGNORECASE):
        return header[1].lower()
    if suffix != "gr" and re.match(r"p\s+(edges?|col)\s+[0-9]", rest, re.IGNORECASE):
        return "col"
    if re.match(r"h([ \t]+-?[1-9][0-9]*)*+[ \t]+0[ \t]*+([\r\n]|$)", rest):
        return "wcnf"
    return {"cnf": "cnf", "qdimacs": "cnf", "wcnf": "wcnf", "qubo": "qubo", "col": "col", "clq": "col"}.get(suffix)


def format_of_json(document: object) -> str:
    if not isinstance(document, dict) or "problem" in document:
        return "json"
    if document.get("type") in _GEOJSON_TYPES:
        return "geojson"
    if "geometryType" in document:
        raise InputError(
            "this is Esri JSON; convert it to GeoJSON first, in QGIS or with GDAL: "
            "ogr2ogr -f GeoJSON -t_srs EPSG:4326 streets.geojson FILE.json"
        )
    return "overpass" if "elements" in document else "json"


def _layer_format(start: bytes, suffix: str) -> str | None:
    if suffix in ("shx", "dbf", "prj", "cpg"):
        raise InputError("this is one part of a shapefile; give the file that ends in .shp")
    if start.startswith(SQLITE_MAGIC) or suffix == "gpkg":
        return "geopackage"
    names_a_layer = re.search(rb"\.(shp|shx|dbf|prj|cpg|gpkg)", start[:400], re.IGNORECASE)
    is_zipped = start.startswith(ZIP_MAGIC) and (names_a_layer or suffix in ("zip", "shz"))
    return "shapefile" if is_zipped or start.startswith(SHAPEFILE_MAGIC) or suffix == "shp" else None
