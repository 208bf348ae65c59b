"""CSV edge lists."""

import re

from certify.readers.options import Options
from certify.readers.tables.cells import Line, find_decimal_mark, plain_number, read_table, yes_or_no
from reductions.errors import InputError, brief, listing
from reductions.problems.mixed_graph import MixedGraph, RawLink

# Headers by role, the preferred first, in lower case and without punctuation.
_HEADERS = {
    "from": "from source node1 u tail start origin src fromnode sourcenode startnode fromid vertex1 v1 nodea",
    "to": "to target node2 v head end destination dst dest tonode targetnode endnode toid vertex2 v2 nodeb",
    "cost": "cost weight distance length dist len w lengthm distancem metres meters km miles time",
    "back_cost": "backcost reversecost costback costreverse backwardcost returncost reverseweight",
    "oneway": "oneway directed isoneway isdirected arc isarc",
    "required": "required isrequired mandatory req",
    "optional": "optional isoptional",
    "name": "name street trail road streetname",
}
_NEEDED = ("from", "to", "cost")
_MOST_TITLE_ROWS = 30
Columns = dict[str, int]


def parse_edge_list(text: str, options: Options) -> MixedGraph:
    lines, delimiter = read_table(text, options.delimiter)
    notes: list[str] = []
    header, columns, lines = _find_columns(lines, options, notes)
    if not lines:
        raise InputError("the table has no links")
    width = len(header.cells) if header else max(len(line.cells) for line in lines)
    lines = [line for line in lines if not header or line.cells != header.cells]
    costs = [columns[role] for role in ("cost", "back_cost") if role in columns]
    cells = ((number, row[i]) for number, row in lines for i in costs if i < len(row))
    mark = options.decimal or find_decimal_mark(cells, delimiter)
    if mark == "," and not options.decimal and any("," in row[i] for _, row in lines for i in costs if i < len(row)):
        notes.append("commas in costs were read as decimal marks; --decimal changes that")
    links, names = list[RawLink](), {}
    for line in lines:
        if len(line.cells) > width:
            hint = "; quote a cost that has a decimal comma" if delimiter == "," else ""
            raise InputError(f"line {line.number}: {len(line.cells)} cells under {width} headers{hint}")
        row = {role: line.cells[i] if i < len(line.cells) else "" for role, i in columns.items()}
        if row.get("name"):
            names[len(links)] = row["name"]
        links.append(_link(row, mark, f"line {line.number}"))
    if "oneway" not in columns:
        notes.append("no column marks one-way links, so all are two-way; --oneway-column names one")
    graph = MixedGraph.from_raw(links)
    graph.geometry.names, graph.notes = names, tuple(notes)
    return graph


def _link(row: dict[str, str], mark: str, place: str) -> RawLink:
    def flag(role: str, default: bool, blank: bool | None) -> bool:
        value = default if role not in row else yes_or_no(row[role]) if row[role] else blank
        if value is None:
            raise InputError(f"{place}: {role} must be yes or no, not {brief(row[role])}")
        return value

    tail, head = row["from"], row["to"]
    if not tail or not head:
        raise InputError(f"{place}: a vertex is missing")
    if row.get("oneway") == "-1":
        tail, head, row = head, tail, row | {"oneway": "yes", "cost": row.get("back_cost") or row["cost"]}
    costs = [row["cost"]] if flag("oneway", False, False) else [row["cost"], row.get("back_cost") or row["cost"]]
    required = flag("required", True, None) and not flag("optional", False, False)
    return RawLink(place, tail, head, [plain_number(cost, mark, place) for cost in costs], required)


def _simplified(header: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", header[:200].casefold())


def _find_columns(lines: list[Line], options: Options, notes: list[str]) -> tuple[Line | None, Columns, list[Line]]:
    """The header if there is one, the position of each role, and the rows of links."""
    named = {role: name for role in _HEADERS if (name := getattr(options, f"{role}_column", None))}
    for at, line in enumerate(lines[:_MOST_TITLE_ROWS]):
        if not _looks_like_link(line, named) and sum(map(bool, line.cells)) >= 2:
            remarks: list[str] = []
            columns = _match_header(line, named, remarks)
            if len({"from", "to", "cost"} & columns.keys()) >= 2 and not any(
                _looks_like_link(x, named) for x in lines[:at]
            ):
                _require_columns(line, columns, named)
                notes += remarks
                return line, columns, lines[at + 1 :]
    titles = next((at for at, line in enumerate(lines) if len(line.cells) > 1), len(lines))
    if titles == len(lines):
        raise InputError("no links found: expected rows such as 'from,to,cost'")
    first = lines[titles]
    if not _looks_like_link(first, named) or not all(map(_position, named.values())):
        _require_columns(first, _match_header(first, named, notes), named)
    columns = dict(zip(_NEEDED, range(3))) | {role: _position(name) - 1 for role, name in named.items()}
    widest = max(lines, key=lambda line: len(line.cells))
    if max(columns.values()) >= len(widest.cells):
        raise InputError(f"there is no column {max(columns.values()) + 1}")
    if len(widest.cells) > 3 and not named:
        raise InputError(
            f"line {widest.number}: there is no header to say what the {len(widest.cells)} columns hold; add "
            "one, or give positions, such as --cost-column 3 --oneway-column 4"
        )
    skipped = f", and line {lines[0].number} as a title" if titles else ""
    notes.append(
        f"no header: columns {', '.join(str(columns[r] + 1) for r in _NEEDED)} were read as from, to, cost{skipped}"
    )
    return None, columns, lines[titles:]


def _position(name: str) -> int:
    return int(name) if re.fullmatch("[0-9]{1,4}", name) else 0


def _looks_like_link(line: Line, named: dict[str, str]) -> bool:
    at = (_position(named.get("cost", "")) or 3) - 1
    return at < len(line.cells) and bool(re.fullmatch(r"[-+]?[.,]?[0-9][0-9.,eE+-]*", line.cells[at]))


def _match_header(line: Line, named: dict[str, str], notes: list[str]) -> Columns:
    headers = [_simplified(cell) for cell in line.cells]
    columns: Columns = {}
    for role, name in named.items():
        if name in line.cells or _simplified(name) in headers:
            columns[role] = line.cells.index(name) if name in line.cells else headers.index(_simplified(name))
        elif 0 < _position(name) <= len(headers):
            columns[role] = _position(name) - 1
    for role in (role for role in _HEADERS if role not in named):
        found = [
            i
            for word in _HEADERS[role].split()
            for i, h in enumerate(headers)
            if h == word and i not in columns.values()
        ]
        if found:
            columns[role] = found[0]
        if len(found) > 1 and role not in ("name", "optional"):
            flag = f"--{role.replace('_', '-')}-column"
            if headers[found[0]] == headers[found[1]]:
                raise InputError(f"line {line.number}: two columns could be {role}; give its position with {flag}")
            notes.append(
                f"{brief(line.cells[found[0]])} was read as {role}, not {brief(line.cells[found[1]])}; {flag} "
                "changes that"
            )
    return columns


def _require_columns(line: Line, columns: Columns, named: dict[str, str]) -> None:
    for role in (*named, *_NEEDED):
        if role not in columns:
            wanted = brief(named[role]) if role in named else f"for {role!r}"
            raise InputError(
                f"line {line.number}: no column {wanted} among {listing([brief(c, 30) for c in line.cells])}; "
                f"name it with --{role.replace('_', '-')}-column"
                + ("" if columns else ". If this line is a link, its cost is not a number")
            )
    if len({columns[role] for role in _NEEDED}) < 3:
        raise InputError(f"line {line.number}: from, to and cost must be three different columns")
