"""The tracks of a GPX file."""

from datetime import UTC, datetime
from typing import NamedTuple

from certify.readers import limits
from certify.readers.files import PathLike, chunks
from certify.readers.maps.distances import on_globe
from certify.readers.maps.xml_events import XmlFile, parse_xml, require_few_elements
from reductions.errors import InputError, TooLargeError, brief
from reductions.problems.mixed_graph import Point


class Fix(NamedTuple):
    point: Point
    seconds: float | None = None


class _Handler:
    def __init__(self) -> None:
        self.lines: dict[str, list[list[Fix]]] = {"trkpt": [[]], "rtept": [[]]}
        self.path: list[str] = []
        self.count = 0

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if not self.path and tag != "gpx":
            raise InputError(f"this is no GPX file: it begins with {brief(tag)}")
        self.path.append(tag)
        if tag in ("trk", "trkseg", "rte"):
            self.lines["rtept" if tag == "rte" else "trkpt"].append([])
        elif tag in self.lines:
            self.count += 1
            if self.count > limits.MAX_TRACK_POINTS:
                raise TooLargeError(f"the track is past the limit of {limits.MAX_TRACK_POINTS:,} points")
            self.lines[tag][-1].append(Fix(on_globe(attributes.get("lon"), attributes.get("lat"), f"line {line}")))

    def end(self, tag: str, text: str) -> None:
        self.path.pop()
        if tag == "time" and self.path[-1:] == ["trkpt"] and (fixes := self.lines["trkpt"][-1]):
            fixes[-1] = fixes[-1]._replace(seconds=_seconds(text))


def _seconds(text: str) -> float | None:
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None


def read_gpx(path: PathLike) -> list[list[Fix]]:
    """Each segment that was recorded without a pause; in a file without any, each planned route."""
    file, handler = XmlFile(path, chunks(path, limits.MAX_FILE_BYTES), None), _Handler()
    require_few_elements(file, {"trkpt": limits.MAX_TRACK_POINTS})
    parse_xml(file, handler.start, handler.end)
    if not (lines := list(filter(None, handler.lines["trkpt"])) or list(filter(None, handler.lines["rtept"]))):
        raise InputError("there is no track in it")
    return lines
