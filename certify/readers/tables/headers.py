"""Where the links of a table begin. No option may turn a link into a header or a title."""

import re
from typing import NamedTuple

from certify.readers.maps.lines import looks_like_lines
from certify.readers.record import Reading
from certify.readers.tables.amounts import amount_in
from certify.readers.tables.cells import Line, Sheet
from certify.readers.tables.roles import (
    ESSENTIAL,
    Roles,
    assign_roles,
    essential_roles,
    missing_column,
    named_columns,
    position_in,
)
from reductions.errors import InputError

_MOST_TITLE_ROWS = 30
_LINK_WITH_ANOTHER_DELIMITER = re.compile(r"[^,;\t|]++([,;\t|]).*\1[ \"]*[0-9]")


class Layout(NamedTuple):
    header: Line | None
    roles: Roles
    body: list[Line]


def find_layout(sheet: Sheet, reading: Reading) -> Layout:
    named = named_columns(reading.options)
    at = _header_position(sheet.lines, named)
    if at is None:
        layout = _without_header(sheet.lines, named, reading)
    else:
        header = sheet.lines[at]
        layout = Layout(header, assign_roles(header.cells, f"line {header.number}", reading), sheet.lines[at + 1 :])
        _require_essentials(header, layout)
        _require_true_header(header, layout, reading)
    above = sheet.lines[: len(sheet.lines) - len(layout.body)]
    titles = above if at is None else above[:-1]
    _require_true_titles(titles, layout)
    if sheet.is_delimiter_forced:
        for line in above:
            if _LINK_WITH_ANOTHER_DELIMITER.match(sheet.delimiter.join(line.cells)[:1000]):
                raise InputError(f"line {line.number}: this is a link, which --delimiter would turn into a title")
    reading.note_places([f"line {line.number}" for line in titles], "skipped as a title")
    return layout


def _looks_like_link(line: Line, named: dict[str, str]) -> bool:
    position = position_in(named.get("cost", ""))
    cell = line.cell(2 if position is None else position)
    return amount_in(cell) is not None or any(map(looks_like_lines, line.cells))


def _header_position(lines: list[Line], named: dict[str, str]) -> int | None:
    candidates = []
    for line in lines[:_MOST_TITLE_ROWS]:
        if _looks_like_link(line, named):
            break
        candidates.append(line)
    for loosely in (False, True):
        for at, line in enumerate(candidates):
            if sum(map(bool, line.cells)) >= 2 and essential_roles(line.cells, named, loosely=loosely) >= 2:
                return at
    first_link = lines[len(candidates) : len(candidates) + 1]
    if candidates and first_link and any(map(looks_like_lines, first_link[0].cells)):
        # Lines can stand in for the vertices and the cost, so the header need name nothing else.
        full = [at for at, line in enumerate(candidates) if len(line.cells) >= len(first_link[0].cells)]
        return full[0] if full else None
    return None


def _require_essentials(header: Line, layout: Layout) -> None:
    roles = layout.roles
    if "geometry" not in roles and layout.body and not roles.keys() >= set(ESSENTIAL):
        drawn = [i for i, cell in enumerate(layout.body[0].cells) if looks_like_lines(cell)]
        if drawn:
            roles["geometry"] = drawn[0]
    has_lines = "geometry" in roles and any(looks_like_lines(line.cell(roles["geometry"])) for line in layout.body)
    if not has_lines and "cost" in roles and roles["cost"] == roles.get("geometry"):
        del roles["geometry"]  # a column of numbers that happens to be called so
    for role in ESSENTIAL:
        if role not in roles and not has_lines:
            raise missing_column(role, header.cells, f"line {header.number}")
    positions = [roles[role] for role in ESSENTIAL if role in roles]
    if len(set(positions)) < len(positions):
        raise InputError(f"line {header.number}: from, to and cost must be three different columns")


def _require_true_header(header: Line, layout: Layout, reading: Reading) -> None:
    """A row with a number in it is a header only if it has usual names of its own, which no link uses."""
    own_names = essential_roles(header.cells, {}, loosely=True)
    has_number = any(amount_in(cell) or looks_like_lines(cell) for cell in header.cells)
    if own_names == len(ESSENTIAL) or not (has_number or named_columns(reading.options)):
        return
    if own_names < 2 or has_number:
        reading.note(f"line {header.number} was read as the header")
    ends = [layout.roles[role] for role in ("from", "to") if role in layout.roles]
    names = {header.cell(position) for position in ends}
    rows = (line for line in layout.body if line.cells != header.cells)
    if has_number and (own_names < 2 or any(not names.isdisjoint(map(line.cell, ends)) for line in rows)):
        raise InputError(
            f"line {header.number}: this may be a link, so no option can make it the header; give columns by "
            "position, such as --cost-column 3, or rename a header that is a number"
        )


def _require_true_titles(titles: list[Line], layout: Layout) -> None:
    roles = layout.roles
    is_found_by_options = layout.header and essential_roles(layout.header.cells, {}) < 2
    for above, line in zip([None, *titles], titles):
        has_ends = all(line.cell(roles[role]) for role in ("from", "to") if role in roles)
        fits_header = has_ends and "cost" in roles and amount_in(line.cell(roles["cost"]))
        follows_header = above and essential_roles(above.cells, {}) >= 2 and any(map(amount_in, line.cells))
        if fits_header or (is_found_by_options and follows_header) or _looks_like_link(line, {}):
            raise InputError(f"line {line.number}: this may be a link, but it stands above the header")


def _without_header(lines: list[Line], named: dict[str, str], reading: Reading) -> Layout:
    titles = next((at for at, line in enumerate(lines) if len(line.cells) > 1), None)
    if titles is None:
        raise InputError("no links found: expected rows such as 'from,to,cost'")
    first, positions = lines[titles], {role: position_in(name) for role, name in named.items()}
    if not _looks_like_link(first, named) or None in positions.values():
        roles = assign_roles(first.cells, f"line {first.number}", reading)
        role = next((role for role in ESSENTIAL if role not in roles), None)
        if role is None:
            raise InputError(
                f"line {first.number}: this may be a link or the header; give all columns by position if it is a "
                "link, or else rename the header that is a number"
            )
        error = missing_column(role, first.cells, f"line {first.number}")
        raise error if roles else InputError(f"{error}. If this line is a link, its cost is not a number")
    roles = dict(zip(ESSENTIAL, range(3))) | {role: at for role, at in positions.items() if at is not None}
    widest = max(lines, key=lambda line: len(line.cells))
    if max(roles.values()) >= len(widest.cells):
        raise InputError(f"there is no column {max(roles.values()) + 1}")
    if len(widest.cells) > 3 and not named:
        raise InputError(
            f"line {widest.number}: there is no header to say what the {len(widest.cells)} columns hold; add "
            "one, or give positions, such as --cost-column 3 --oneway-column 4"
        )
    reading.note(f"no header: columns {', '.join(str(roles[r] + 1) for r in ESSENTIAL)} were read as from, to, cost")
    return Layout(None, roles, lines[titles:])
