"""Shapefiles and GeoPackages, through GDAL. A feature is a row, as in GeoJSON."""

import codecs
import re
import warnings
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from certify.readers.files import WINDOWS_1252, PathLike, decode
from certify.readers.maps import coordinates
from certify.readers.maps.lines import binary_lines
from certify.readers.maps.osm_tags import unpacked_tags
from certify.readers.record import Reading
from certify.readers.tables.geojson import table_of_features
from certify.readers.tables.layer_files import Layer, chosen_layer, require_small_table, staged
from certify.readers.tables.links import graph_of_table
from reductions.errors import InputError, brief
from reductions.problems.mixed_graph import MixedGraph

# By the language byte of a .dbf file. Programs write 3 or 87 whatever the text is, so those say nothing.
_CODE_PAGES = {1: 437, 2: 850, 19: 932, 38: 866, 77: 936, 78: 949, 79: 950, 80: 874, 100: 852, 101: 866, 120: 950}
_CODE_PAGES |= {121: 949, 122: 936, 123: 932, 124: 874, 125: 1255, 126: 1256, 200: 1250, 201: 1251, 202: 1254}
_CODE_PAGES |= {203: 1253, 204: 1257}
_UNITS = {"metre": "m", "meter": "m", "foot": "ft", "us survey foot": "ft"}


def read_layer(path: PathLike, content: Iterator[bytes], reading: Reading) -> MixedGraph:
    with TemporaryDirectory() as folder:
        file = staged(path, content, Path(folder), reading)
        is_shapefile = file.suffix == ".shp"
        encoding = _encoding(file, reading) if is_shapefile else None
        if reading.options.crs:
            file.with_suffix(".prj").unlink(missing_ok=True)
        about, numbers, shapes, columns = _features(file, reading)
        has_system = file.with_suffix(".prj").exists()
    crs = _system(about["crs"], reading)
    if has_system and not about["crs"]:
        raise InputError("the .prj file names no known coordinate system; name it with --crs")
    headers, cells = list(map(str, about["fields"])), [list(map(_cell, column)) for column in columns]
    if is_shapefile:
        headers, *cells = _decoded([headers, *cells], encoding, reading)
    places, rows, lines, skipped = [], [], [], []
    for row, (number, shape) in enumerate(zip(numbers, shapes)):
        place = f"feature {number}"
        if not shape or not (drawn := binary_lines(shape, place)).parts:
            skipped.append(place)
            continue
        given = {header: column[row].strip() for header, column in zip(headers, cells)}
        places.append(place)
        rows.append(unpacked_tags(given.get("other_tags")) | {key: cell for key, cell in given.items() if cell})
        lines.append(drawn._replace(crs=crs))
    reading.note_places(skipped, "left out, as the geometry is empty or no line")
    if not rows:
        raise InputError("the layer has no lines")
    table = table_of_features(places, rows, lines, reading, fields=headers)
    graph = graph_of_table(table, reading)
    if graph.geometry.crs and table.roles.get("cost") in (None, table.roles["geometry"]):
        from certify.readers.maps.projections import unit_of

        graph.geometry.unit = _UNITS.get(unit_of(graph.geometry.crs, "the layer").name.lower(), "")
    return graph


def _features(file: Path, reading: Reading) -> Any:
    try:
        import pyogrio.errors
        import pyogrio.raw
    except ImportError:
        raise InputError(
            "reading a shapefile or GeoPackage needs pyogrio: install the extra 'gis', or pip install pyogrio"
        ) from None
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        try:
            if file.suffix == ".shp":
                # Latin-1 keeps every byte, so that the text can be decoded as a whole, and refused if it does not fit.
                found = pyogrio.raw.read(file, encoding="ISO-8859-1", return_fids=True, datetime_as_string=True)
            else:
                listed = pyogrio.list_layers(file)
                layers = [Layer(name, bool(re.search("Line|Curve|Unknown", kind or ""))) for name, kind in listed]
                require_small_table(file, layer := chosen_layer(layers, reading))
                found = pyogrio.raw.read(file, layer=layer, return_fids=True, datetime_as_string=True)
        except pyogrio.errors.CRSError as error:
            raise InputError(f"the coordinate system is faulty ({_said(error, file)}); name it with --crs") from None
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError) as error:
            raise InputError(f"the layer cannot be read: {_said(error, file)}") from None
    for text in dict.fromkeys(_said(own.message, file) for own in doubts if own.category is RuntimeWarning):
        reading.note(f"GDAL says: {text}")
    if found[2] is None:
        raise InputError("the layer has no geometry")
    return found


def _said(message: object, file: Path) -> str:
    return " ".join(str(message).replace(f"{file.parent}/", "").split())[:200]


def _cell(value: Any) -> str:
    """A float stands for the shortest decimal that gives it."""
    if value is None or isinstance(value, bytes) or (text := str(value)) == "nan":
        return ""
    if not isinstance(value, str) and re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]{1,2})?", text):
        return f"{Decimal(text):f}".removesuffix(".0")
    return text


def _encoding(file: Path, reading: Reading) -> str | None:
    """As --encoding, the .cpg file or the .dbf file names it."""
    if reading.options.encoding:
        return reading.options.encoding
    if (named := file.with_suffix(".cpg")).exists():
        with named.open("rb") as stream:
            text = stream.read(100).removeprefix(codecs.BOM_UTF8).decode("latin-1").strip()
        named.unlink()
        name = re.sub(r"(?i)^(?:ansi|oem|windows)? ?(?=[0-9]+$)", "cp", re.sub(r"^8859-?", "iso8859-", text))
        try:
            return codecs.lookup(name).name
        except (LookupError, ValueError):
            reading.note(f"the .cpg file names the unknown encoding {brief(text)}, and was ignored")
    with file.with_suffix(".dbf").open("rb") as stream:
        language = stream.read(30)[-1]
    return f"cp{_CODE_PAGES[language]}" if language in _CODE_PAGES else None


def _decoded(columns: list[list[str]], encoding: str | None, reading: Reading) -> list[list[str]]:
    raw = {cell: cell.encode("latin-1") for column in columns for cell in column if not cell.isascii()}
    if encoding is None and _texts(raw, "utf-8") is None:
        try:
            decode(b"\n".join(raw.values()))
        except InputError:
            raise InputError(
                "the .dbf file is neither UTF-8 nor Windows-1252; name its code page with --encoding"
            ) from None
        reading.note("the .dbf file is not UTF-8, so it was read as Windows-1252; --encoding changes that")
        texts: dict[str, str] | None = {cell: cell.translate(WINDOWS_1252) for cell in raw}
    else:
        texts = _texts(raw, encoding or "utf-8")
    if texts is None:
        raise InputError(f"the .dbf file is not valid {brief(encoding)}; name its encoding with --encoding")
    return [[texts.get(cell, cell) for cell in column] for column in columns]


def _texts(raw: dict[str, bytes], encoding: str) -> dict[str, str] | None:
    """A field of fixed width may end within a character, which is then dropped."""
    try:
        b" ".decode(encoding, "ignore")  # refuses codecs that are not for text
        texts = {cell: codecs.getincrementaldecoder(encoding)().decode(data) for cell, data in raw.items()}
    except (UnicodeError, LookupError):
        return None
    return None if texts and all(map(str.isascii, texts.values())) else texts


def _system(crs: str | None, reading: Reading) -> str:
    """The name by which the coordinates are understood; "" if the layer has none."""
    if not crs or re.match(r'\w+\["undefined', crs, re.IGNORECASE):
        return ""
    if re.match(r"LOCAL_CS|ENGCRS", crs):
        return "plane"
    usual = coordinates.usual_name(crs)
    if (
        reading.options.crs
        or usual in coordinates.MERCATORS
        or (usual.startswith("EPSG") and coordinates.is_geographic(usual))
    ):
        return usual
    from certify.readers.maps.projections import is_in_degrees

    if not is_in_degrees(crs, "the layer"):
        if coordinates.is_geographic(crs):
            raise InputError(f"{brief(crs)} does not count degrees from Greenwich; convert the layer to EPSG:4326")
        return crs
    reading.note(
        f"degrees in {brief(crs)} were taken as in WGS 84; with an old datum, a route may lie beside the streets"
    )
    return "EPSG:4326"
