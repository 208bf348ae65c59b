"""The flags for reading a problem."""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from certify.cli.parser import Parser
from certify.readers.options import Options, flag_of, options_among

_GROUPS = {
    "part": "what to cover",
    "service": "how each street is served",
    "driving": "the vehicle and its turns",
    "trips": "trips",
    "file": "reading a file",
    "table": "reading a table",
    "map": "reading a map",
}
_PLACEHOLDERS = {"decimal": "MARK", "precision": "N", "area": "AREA.geojson", "require": "KINDS", "u_turn_cost": "COST"}
_PLACEHOLDERS |= {"max_cost": "COST", "capacity": "LOAD", "vehicles": "K", "avoid": "KINDS", "done": "TRACK.gpx"}
_PLACEHOLDERS |= {"vehicle": "SIZES", "left_turn_cost": "COST", "snap": "METRES", "layer": "NAME"}


def add_reading_flags(parser: Parser, *, ends: bool = True) -> None:
    """A flag that the command has already, as `encode` has --max-cost, keeps its meaning and is no reading option."""
    groups = {key: parser.add_argument_group(title) for key, title in _GROUPS.items()}
    taken = {flag for action in parser.actions() for flag in action.option_strings}
    own = [option.name for option in fields(Options) if flag_of(option.name) in taken]
    parser.set_defaults(not_for_reading=own)
    parser.take_negative_coordinates()
    for option in fields(Options):
        about, flag = option.metadata, flag_of(option.name)
        settings: dict[str, Any] = {"action": "store_true"}
        if about["kinds"] != (bool,):
            settings = {"type": about["kinds"][0], "choices": about["choices"] or None}
            settings["metavar"] = "NAME" if option.name.endswith("column") else _PLACEHOLDERS.get(option.name)
        if tuple in about["kinds"]:
            settings["action"] = "append"
        if option.name not in own and (ends or option.name not in ("start", "end")):
            groups[about["group"]].add_argument(flag, help=about["help"], **settings)


def options_of(arguments: Namespace) -> Options:
    return Options.of(options_among(vars(arguments) | dict.fromkeys(getattr(arguments, "not_for_reading", ()))))
