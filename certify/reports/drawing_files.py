"""The drawings of a folder of evidence: their files, and a test of each stored one."""

from collections.abc import Callable, Mapping
from functools import partial

from certify.reports.pictures import Picture
from certify.reports.svg import svg
from certify.reports.tikz import tikz
from certify.reports.tracing import svg_shows, tikz_shows


def drawing_files(pictures: Mapping[str, Picture]) -> dict[str, str]:
    files = {}
    for name, picture in pictures.items():
        files[f"{name}.svg"] = svg(picture, with_caption=True)
        files[f"{name}.tikz"] = tikz(picture)
    return files


def drawing_judges(pictures: Mapping[str, Picture]) -> dict[str, Callable[[str], bool]]:
    judges: dict[str, Callable[[str], bool]] = {}
    for name, picture in pictures.items():
        judges[f"{name}.svg"] = partial(svg_shows, picture=picture, with_caption=True)
        judges[f"{name}.tikz"] = partial(tikz_shows, picture=picture)
    return judges
