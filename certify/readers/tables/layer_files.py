"""The files of a shapefile or GeoPackage, copied under plain names and measured before GDAL sees them.

GDAL takes some names for addresses or archives, and reads a file that is cut short as far as it goes.
"""

import os
import sqlite3
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from certify.readers import limits
from certify.readers.files import PathLike, chunks
from certify.readers.guards import require_few_links
from certify.readers.recognition import SHAPEFILE_MAGIC, SQLITE_MAGIC, ZIP_MAGIC
from certify.readers.record import Reading
from reductions.errors import InputError, TooLargeError, brief, listing, suggestion

_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
_LINE_TYPES = (3, 13, 23)  # in a shapefile: plain, with heights, and with measures
_HEADER_BYTES, _POINT_BYTES = 100, 16


class Layer(NamedTuple):
    name: str
    has_lines: bool


def chosen_layer(layers: list[Layer], reading: Reading) -> str:
    """That of --layer, or else the only one with lines."""
    names, drawn = [own.name for own in layers], [own.name for own in layers if own.has_lines]
    spelled = listing(list(map(brief, drawn or names)), 30)
    if (wanted := reading.options.layer) is not None:
        plain = wanted.casefold().removesuffix(".shp")
        found = [name for name in names if name == wanted]
        found = found or [name for name in names if plain in (name.casefold(), name.casefold().rpartition("/")[2])]
        if len(found) != 1:
            raise InputError(
                f"--layer: {brief(wanted)} names no single layer{suggestion(wanted, names)}; there are {spelled}"
            )
        return found[0]
    if len(drawn) > 1:
        raise InputError(f"several layers have lines: {spelled}; choose one with --layer")
    if not drawn:
        raise InputError(f"no layer has lines{f'; there are {spelled}' * bool(names)}")
    if len(layers) > 1:
        reading.note(f"the layer {brief(drawn[0])} was read, as the only one of {len(layers):,} that has lines")
    return drawn[0]


def staged(path: PathLike, content: Iterator[bytes], folder: Path, reading: Reading) -> Path:
    """The .shp or .gpkg file in the folder."""
    main = _copy(content, folder / "given")
    if _start(main, 4) == ZIP_MAGIC:
        main = _unzipped(main, reading)
    elif _start(main, 4) == SHAPEFILE_MAGIC:
        source = Path(path)
        chosen_layer([Layer(source.stem, True)], reading)
        for other in sorted(source.parent.iterdir(), key=lambda own: own.stem == source.stem):
            if other.stem.lower() == source.stem.lower() and other.suffix.lower() in _COMPANIONS:
                _copy(chunks(other, limits.MAX_MAP_BYTES), folder / f"layer{other.suffix.lower()}")
    elif os.path.isfile(log := f"{os.fspath(path)}-wal"):  # while QGIS has the file open, its edits are there
        _copy(chunks(log, limits.MAX_MAP_BYTES), folder / "layer.gpkg-wal")
    if _start(main, 16) == SQLITE_MAGIC:
        return main.rename(folder / "layer.gpkg")
    if _start(main, 4) != SHAPEFILE_MAGIC:
        raise InputError("this is neither a shapefile nor a GeoPackage")
    main = main.rename(folder / "layer.shp")
    _require_whole_shapefile(main)
    return main


def _start(file: Path, size: int) -> bytes:
    with file.open("rb") as stream:
        return stream.read(size)


def _copy(content: Iterable[bytes], target: Path) -> Path:
    with target.open("wb") as stream:
        stream.writelines(content)
    return target


def _unzipped(file: Path, reading: Reading) -> Path:
    try:
        with zipfile.ZipFile(file) as archive:
            members = {PurePosixPath(own.filename.replace("\\", "/")): own for own in archive.infolist()}
            members = {name: own for name, own in members.items() if not name.name.startswith("._")}  # macOS adds these
            main = _main_member(archive, members, reading)
            stem = str(main.with_suffix("")).lower()
            parts = {
                f"layer{name.suffix.lower()}": own
                for name, own in members.items()
                if name.suffix.lower() in _COMPANIONS and str(name.with_suffix("")).lower() == stem
            } | {"unzipped": members[main]}
            if sum(own.file_size for own in parts.values()) > limits.MAX_MAP_BYTES:
                raise TooLargeError(f"the content is past the limit of {limits.MAX_MAP_BYTES // 2**20:,} MiB")
            for target, own in parts.items():
                with archive.open(own) as stream:
                    _copy(iter(partial(stream.read, 2**20), b""), file.with_name(target))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"the zip file cannot be unpacked ({str(error)[:100]})") from None
    return file.with_name("unzipped")


def _main_member(
    archive: zipfile.ZipFile, members: dict[PurePosixPath, zipfile.ZipInfo], reading: Reading
) -> PurePosixPath:
    shapes = {str(name.with_suffix("")): name for name in members if name.suffix.lower() == ".shp"}
    packages = [name for name in members if name.suffix.lower() == ".gpkg"]
    if not shapes and len(packages) == 1:
        return packages[0]
    if not shapes:
        raise InputError("the zip file holds no shapefile, nor a single GeoPackage; unpack it")
    layers = []
    for stem, name in shapes.items():
        with archive.open(members[name]) as stream:
            layers.append(Layer(stem, int.from_bytes(stream.read(36)[32:], "little") in _LINE_TYPES))
    return shapes[chosen_layer(layers, reading)]


def _require_whole_shapefile(main: Path) -> None:
    sizes, starts = {}, {}
    for suffix in (".shp", ".shx", ".dbf"):
        if not (file := main.with_suffix(suffix)).exists():
            raise InputError(f"a shapefile needs its {suffix} file beside it, and that is missing")
        sizes[suffix], starts[suffix] = file.stat().st_size, _start(file, 32).ljust(32, b"\xff")
    rows, header, row = struct.unpack_from("<IHH", starts[".dbf"], 4)
    announced = {suffix: 2 * int.from_bytes(starts[suffix][24:28]) for suffix in (".shp", ".shx")}
    for suffix, size in (announced | {".dbf": header + rows * row}).items():
        if sizes[suffix] < size:
            raise InputError(f"the {suffix} file is cut short: it has {sizes[suffix]:,} of {size:,} bytes")
    if (shapes := (announced[".shx"] - _HEADER_BYTES) // 8) != rows:
        raise InputError(f"the .shx file lists {shapes:,} shapes, but the .dbf file has {rows:,} rows")
    _require_small(rows, (header - 33) // 32, sizes[".shp"])


def require_small_table(package: Path, table: str) -> None:
    """The count of features that a GeoPackage states may be out of date, so they are counted."""

    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    try:
        with closing(sqlite3.connect(package)) as base:
            query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?"
            if (found := base.execute(query, (table,)).fetchone()) is None:
                raise InputError(f"the layer {brief(table)} has no geometry")
            lengths = f"SELECT length({quoted(found[0])}) AS size FROM {quoted(table)} LIMIT {limits.MAX_LINKS + 1}"
            rows, size = base.execute(f"SELECT count(*), total(size) FROM ({lengths})").fetchone()
            _require_small(rows, len(base.execute(f"SELECT * FROM {quoted(table)} LIMIT 0").description), size)
    except sqlite3.Error as error:
        raise InputError(f"this is no sound GeoPackage ({error})") from None


def _require_small(rows: int, columns: int, geometry_bytes: float) -> None:
    require_few_links(rows)
    if rows * columns > limits.MAX_CELLS:
        raise TooLargeError(f"the layer is past the limit of {limits.MAX_CELLS:,} cells")
    if geometry_bytes > _POINT_BYTES * limits.MAX_MAP_NODES:
        raise TooLargeError(f"the lines are past the limit of {_POINT_BYTES * limits.MAX_MAP_NODES:,} bytes")
