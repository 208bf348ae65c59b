"""Which column holds what, from the headers."""

import re
from collections.abc import Sequence

from certify.readers.options import Options, flag_of
from certify.readers.record import Reading
from reductions.errors import InputError, brief, listing

Roles = dict[str, int]
"""The position of the column for each role."""

# Headers by role, the preferred first, in lower case and without punctuation.
_USUAL = {
    "from": "from source node1 u tail start origin src fromnode sourcenode startnode fromid vertex1 v1 nodea",
    "to": "to target node2 v head end destination dst dest tonode targetnode endnode toid vertex2 v2 nodeb",
    "cost": "cost weight distance length dist len w lengthm distancem metres meters km miles time",
    "back_cost": "backcost reversecost costback costreverse backwardcost returncost reverseweight",
    "oneway": "oneway directed isoneway isdirected arc isarc",
    "required": "required isrequired mandatory req",
    "optional": "optional isoptional",
    "name": "name street trail road streetname",
    "geometry": "geometry geom thegeom wkt wktgeom geomwkt wktgeometry geometrywkt wkbgeometry linestring shape",
}
_NODE = "(node|vertex|junction|jnct|intersection|point|osm)?(id|no)?"
_BACK = "(reverse|rev|back|backward|return)"
_MEASURE = "(cost|weight|length|distance|len|dist|time)(s|m|km|min)?"
# Tried for a role that no usual header fills.
_LOOSE = {
    "from": f"(from|start|source|begin|origin){_NODE}|(f|a|i)(node|junction|jnct)(id)?|node(from|start)|von",
    "to": f"(to|end|target|destination){_NODE}|(t|b|j)(node|junction|jnct)(id)?|node(to|end)|nach",
    "cost": f"(?!{_BACK}|max|rcost|.*{_BACK}$)(.*(length|distance|cost).*"
    "|.*(leng|len|dist|miles|meters|metres|km)|(len|dist)(km|m|ft|mi))",
    "back_cost": f"rcost|{_BACK}{_MEASURE}|{_MEASURE}{_BACK}",
    "oneway": ".*oneway(street|road|dir|direction|flag|code|ind|yn)?",
}
_STREET = "(st|str|stree|street|rd|road|route|trail|way)"
# The whole name comes before one that may lack its "Street" or "Avenue". A shapefile cuts headers to ten letters.
_NAMES = (
    f"full{_STREET}?(name|nam|nm)|full{_STREET}|{_STREET}(name|nam|nm)?(full|label)|stlabel|linearnamefull",
    f"{_STREET}(name|nam|na|nm)1?|name1|stname(base)?",
    "(strassen?|straat|gatu|vej)(name|nam|naam|namn|navn)?|nom(voie|rue)?|nombre|nome|naam|calle|rue",
)
ESSENTIAL = ("from", "to", "cost")


def simplified(header: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", header[:200].casefold())


def named_columns(options: Options) -> dict[str, str]:
    """But for the name, which is looked up with the columns of the service, and may be a tag."""
    return {role: name for role in _USUAL if role != "name" and (name := getattr(options, f"{role}_column", None))}


def position_in(name: str) -> int | None:
    """A column may be named by its position, from 1."""
    return int(name) - 1 if re.fullmatch("[0-9]{1,4}", name) and int(name) else None


def essential_roles(cells: Sequence[str], named: dict[str, str], *, loosely: bool = False) -> int:
    """How many of from, to and cost these cells would fill, if they were headers."""
    headers, roles = list(map(simplified, cells)), _named_roles(cells, named)
    for role in ESSENTIAL:
        if role not in named:
            found = _usual(role, headers, roles) or (_loose(role, headers, roles) if loosely else [])
            if found:
                roles[role] = found[0]
    return len(roles.keys() & ESSENTIAL)


def assign_roles(cells: Sequence[str], place: str, reading: Reading) -> Roles:
    named, headers = named_columns(reading.options), list(map(simplified, cells))
    roles = _named_roles(cells, named)
    for role in named.keys() - roles.keys():
        raise missing_column(role, cells, place, brief(named[role]))
    if "cost" in roles and headers[roles["cost"]] in _USUAL["geometry"].split():  # asks for measured lengths
        roles.setdefault("geometry", roles["cost"])
    # A load is often called weight, which would otherwise be the cost.
    is_load = simplified(reading.options.demand_column or "") == "weight"
    costless = ["" if is_load and header == "weight" else header for header in headers]
    for role in _USUAL:
        if role not in roles and (found := _usual(role, costless, roles)):
            roles |= _chosen(role, found, cells, place, reading)
    deadhead = simplified(reading.options.deadhead_column or "") or None
    for role in _LOOSE:
        if role in roles or not (found := _loose(role, headers, roles)):
            continue
        found = [i for i in found if headers[i] != deadhead] or found
        if role in ESSENTIAL or reading.follows_edition(2):
            roles |= _only(role, found, cells, place, reading, is_needed="geometry" not in roles)
    if "back_cost" in roles and "back_cost" not in named:
        _match_back_cost(roles, cells, reading)
    if "name" not in roles and not reading.options.name_column:
        roles |= _plain_name(cells, roles, reading)
    return roles


def _plain_name(cells: Sequence[str], taken: Roles, reading: Reading) -> Roles:
    """A name changes no graph, so the likeliest header will do."""
    free = {i: simplified(cell) for i, cell in enumerate(cells) if i not in taken.values()}
    for position in (i for pattern in _NAMES for i, header in free.items() if re.fullmatch(pattern, header)):
        reading.note(f"{brief(cells[position])} was read as the street's name; --name-column changes that")
        return {"name": position}
    return {}


def _named_roles(cells: Sequence[str], named: dict[str, str]) -> Roles:
    headers, roles = list(map(simplified, cells)), {}
    for role, name in named.items():
        position = position_in(name)
        if name in cells:
            roles[role] = cells.index(name)
        elif simplified(name) in headers:
            roles[role] = headers.index(simplified(name))
        elif position is not None and position < len(cells):
            roles[role] = position
    return roles


def _usual(role: str, headers: list[str], taken: Roles) -> list[int]:
    words = _USUAL[role].split()
    found = [i for i, header in enumerate(headers) if header in words and i not in taken.values()]
    return sorted(found, key=lambda i: words.index(headers[i]))


def _loose(role: str, headers: list[str], taken: Roles) -> list[int]:
    return [i for i, header in enumerate(headers) if re.fullmatch(_LOOSE[role], header) and i not in taken.values()]


def _chosen(role: str, found: list[int], cells: Sequence[str], place: str, reading: Reading) -> Roles:
    """The preferred of several usual headers."""
    first, *others = found
    if not others or role in ("name", "optional", "geometry"):
        return {role: first}
    flag = flag_of(f"{role}_column")
    if simplified(cells[first]) != simplified(cells[others[0]]):
        rivals = " or ".join(brief(cells[other]) for other in others[:3])
        reading.note(f"{brief(cells[first])} was read as {role}, not {rivals}; {flag} changes that")
        return {role: first}
    if role == "oneway" and cells[first] != cells[others[0]]:  # osm2pgrouting has both one_way and oneway
        return {"oneway": others[0], "oneway_again": first}
    raise InputError(f"{place}: two columns could be {role}; give its position with {flag}")


def _only(role: str, found: list[int], cells: Sequence[str], place: str, reading: Reading, is_needed: bool) -> Roles:
    """Loose matches have no order of preference, so there must be just one."""
    flag = flag_of(f"{role}_column")
    if len(found) == 1:
        reading.note(f"{brief(cells[found[0]])} was read as {role}; {flag} changes that")
        return {role: found[0]}
    if role in ESSENTIAL and not is_needed:
        return {}
    raise InputError(f"{place}: {listing([brief(cells[i]) for i in found])} could each be {role}; name one with {flag}")


def _match_back_cost(roles: Roles, cells: Sequence[str], reading: Reading) -> None:
    """reverse_cost goes with cost. Beside another column, such as length_m, only its sign counts."""
    headers = list(map(simplified, cells))
    partner = re.sub("backward|reverse|return|back|rev|^r(?=cost)", "", headers[roles["back_cost"]], count=1)
    if "cost" in roles and headers[roles["cost"]] == partner:
        return
    if partner not in headers or not reading.follows_edition(2):
        back = brief(cells[roles["back_cost"]])
        reading.note(f"{back} was read as the cost backwards, in the same unit; --back-cost-column changes that")
        return
    roles["forward_sign"], roles["back_sign"] = headers.index(partner), roles.pop("back_cost")
    own_reverse = "reverse" + headers[roles["cost"]] if "cost" in roles else None
    if own_reverse in headers:
        roles["back_cost"] = headers.index(own_reverse)
    else:
        reading.note("the cost is the same both ways; --back-cost-column names a column for the way back")


def missing_column(role: str, cells: Sequence[str], place: str, wanted: str = "") -> InputError:
    return InputError(
        f"{place}: no column {wanted or f'for {role!r}'} among {listing([brief(cell, 30) for cell in cells])}; "
        f"name it with {flag_of(f'{role}_column')}"
    )
