"""Users' text, in a form that no reader of our files takes for more than text."""

import re

from certify.writers.exact_json import dumps


def plain_text(value: object) -> str:
    """The value without the characters that XML and HTML forbid."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(value))


def inert_cell(value: object) -> object:
    """A cell that a spreadsheet will not run as a formula."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str):
        return dumps(value)
    is_live = value[:1] in ("\t", "\r") or value.lstrip()[:1] in ("=", "+", "-", "@")
    is_number_or_point = re.fullmatch(r"-[0-9.]+(,-?[0-9.]+)?", value)
    return plain_text("'" + value if is_live and not is_number_or_point else value)
