"""A recurring job in a TOML file, whose keys are the flags of `solve`."""

import os
import re
from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields
from decimal import Decimal
from typing import Any, NamedTuple

from certify.cli.parser import Parser
from certify.cli.short_help import shorten_help
from certify.readers.conditions import quoted
from certify.readers.files import naming, read_text
from certify.readers.limits import MAX_GADGET_BYTES
from certify.readers.maps.areas import is_inline
from certify.readers.options import Options, is_pinned
from reductions.errors import InputError, brief, suggestion, within

# Listed here, since `check` must know them without loading a solver.
_OF_SOLVE = ["files", "output", "route", "report", "miles", "engine", "time_limit", "jobs", "scheduler"]
_OF_SOLVE += ["problem", "k", "number"]
_NAMES = [*_OF_SOLVE, *(option.name for option in fields(Options))]
KEYS = {"file" if name == "files" else name.replace("_", "-"): name for name in _NAMES}
_PATHS = ("files", "output", "route", "report", "area", "done", "problem")
_REPEATED = ("files", "route", "number", "require", "avoid", "done")
_TABLES = ("require", "avoid", "vehicle", "number")


class Settings(NamedTuple):
    path: str
    values: dict[str, Any]  # as the flags would give them


class _Read(Action):
    def __call__(self, parser: ArgumentParser, namespace: Namespace, path: Any, _: str | None = None) -> None:
        if namespace.settings:
            raise InputError("--settings takes one file")
        actions = {action.dest: action for action in self.const.actions()}
        for action in actions.values():
            action.required = False  # only the files are, and the settings may name them
        with naming(path):
            namespace.settings = Settings(path, _values(path, actions))


def add_settings_flags(parser: Parser, about: str, usage: str) -> None:
    """Call it after the flags that have a default, so that one which is given can be told from one which is not."""
    parser.add_argument("--settings", action=_Read, const=parser, metavar="JOB.toml", help=about)
    parser.add_argument("--unset", action="append", metavar="KEY", help="disregard this key of the settings")
    defaults = {own.dest: own.default for own in parser.actions() if own.default and own.default != SUPPRESS}
    parser.set_defaults(**dict.fromkeys(defaults), last_resort=defaults)
    shorten_help(parser, usage, "--settings JOB.toml [flags]")


def fill_in(arguments: Namespace) -> None:
    """What no flag has given comes from the settings, and else is at its default."""
    for name, value in (arguments.last_resort | _in_force(arguments)).items():
        if (given := getattr(arguments, name, None)) is None or given is False or given == []:
            setattr(arguments, name, value)
    if arguments.settings and not arguments.files:
        raise InputError(f'{arguments.settings.path}: name the input, as in file = "town.osm", or give it as FILE')


def fill_in_for_check(arguments: Namespace) -> None:
    """The settings state the whole job, so a certificate must not bring options of its own."""
    fill_in(arguments)
    if arguments.settings:
        arguments.evidence = arguments.evidence or getattr(arguments, "output", None)
        if not arguments.evidence:
            raise InputError(f"{arguments.settings.path}: there is no key 'output'; give the certificate as CERT")
        if "problem" in arguments:
            raise InputError(f"{arguments.settings.path}: with 'problem', check the folder without --settings")
        arguments.strict = True


def _in_force(arguments: Namespace) -> dict[str, Any]:
    if arguments.unset and not arguments.settings:
        raise InputError("--unset applies only with --settings")
    with within("--unset"):
        unset = {_name_of(key.strip()) for keys in arguments.unset or () for key in keys.split(",")}
    values = arguments.settings.values if arguments.settings else {}
    return {name: value for name, value in values.items() if name not in unset}


def _name_of(key: str) -> str:
    if name := KEYS.get(key.replace("_", "-")):
        return name
    if key in ("json", "strict", "settings", "unset"):
        raise InputError(f"give --{key} on the command line")
    hint = suggestion("file" if key.lower() in ("input", "map") else key, KEYS)
    raise InputError(f"unknown key {brief(key)}{hint or '; the keys are file and the flags of certify solve'}")


def _values(path: str, actions: dict[str, Action]) -> dict[str, Any]:
    from certify.statements.files import read_toml

    values: dict[str, Any] = {}
    for key, value in read_toml(path).items():
        try:
            if (name := _name_of(key)) in values:
                raise InputError(f"{key} is given twice, in two spellings")
            with within(key):
                values[name] = _value(name, value, actions.get(name), os.path.dirname(path))
        except InputError as error:
            raise error.within(line) if (line := _line_of(key, path)) else error from None
    return values


def _line_of(key: str, path: str) -> str | None:
    lines = enumerate(read_text(path, MAX_GADGET_BYTES).split("\n"), 1)
    pattern = re.compile(rf"""[\s\["']*{re.escape(key[:100])}["']?\s*[=.\]]""")
    return next((f"line {number}" for number, line in lines if pattern.match(line)), None)


def _value(name: str, value: Any, action: Action | None, folder: str) -> Any:
    """There is no action for a flag that only `solve` has, if the command is `check`."""
    if action is None and name != "output":
        return value
    if action and action.nargs == 0:
        if not isinstance(value, bool):
            raise InputError(f"expected true or false, without quotes, not {brief(value)}")
        return value
    texts = _texts(name, value)
    items = [_placed(name, text, folder) if name in _PATHS else _typed(text, action) for text in texts]
    if name in _REPEATED:
        return items or ([] if name in _OF_SOLVE else None)
    if len(items) != 1:
        raise InputError("expected one value, not a list")
    return items[0]


def _texts(name: str, value: Any) -> list[str]:
    """What would follow the flag, for each time that it is given."""
    if isinstance(value, dict) and name in _TABLES:
        # In TOML, every key below a [header] belongs to it.
        for key in (key for key in value if key.replace("_", "-") in KEYS and name != "number"):
            column = f', or write {name} = "{key}=..." if a column is meant' * (name != "vehicle")
            raise InputError(f"the setting {key} lies in this table; move it above [{name}]{column}")
        pairs = [f"{key}={','.join(map(_cell, _listed(own)))}" for key, own in value.items()]
        if empty := [key for key, own in value.items() if own == []]:
            raise InputError(f"{brief(empty[0])} has no values")
        return [",".join(pairs)] if name == "vehicle" else pairs
    if name in ("start", "end") and isinstance(value, list):
        if len(value) != 2:
            raise InputError("expected a vertex, or [latitude, longitude]")
        return [",".join(map(_text, value))]
    return [_text(own) for own in _listed(value)]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _cell(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else quoted(_text(value))


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        found = {bool: "true or false", list: "a list", dict: "a table"}.get(type(value), brief(str(value)))
        raise InputError(f"expected text in quotes or a number, not {found}")
    return f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 100 else str(value)


def _typed(text: str, action: Action | None) -> Any:
    try:
        value = action.type(text) if action and callable(action.type) else text
    except ArgumentTypeError as error:
        raise InputError(str(error)) from None
    except ValueError:
        kind = "a number" if action and action.dest == "time_limit" else "a whole number"
        raise InputError(f"expected {kind}, not {brief(text)}") from None
    if action and action.choices and value not in action.choices:
        raise InputError(f"expected one of {', '.join(map(str, action.choices))}, not {brief(text)}")
    return value


def _placed(name: str, text: str, folder: str) -> str:
    """A path is relative to the settings, so that the job runs from any folder."""
    if (name == "area" and is_inline(text)) or (name == "done" and is_pinned(text)):
        return text
    if not text or re.search("[\0-\x1f]", text):
        raise InputError(f"{brief(text)} is no name of a file" + "; write / for a backslash" * bool(text))
    path = os.path.join(folder, os.path.expanduser(text))
    is_shipped_problem = name == "problem" and not text.endswith(".toml") and not os.path.isfile(path)
    return text if is_shipped_problem else path
