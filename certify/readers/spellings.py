"""The ways in which files say yes and no."""

_YES = {"yes", "y", "true", "1", "1.0", "1,0", "on", "ja", "oui", "si", "sí", "wahr", "vrai", "verdadero"}
_NO = {"no", "n", "false", "0", "0.0", "0,0", "off", "nein", "non", "falsch", "faux", "falso"}


def yes_or_no(text: str) -> bool | None:
    """None if it is neither. OSMnx writes a list where it has merged ways; that is yes if any item is."""
    spelling = text.lower()
    if spelling in _YES or spelling in _NO:
        return spelling in _YES
    items = {item.strip(" '\"") for item in spelling.strip("[]").split(",")}
    return bool(items & _YES) if items <= _YES | _NO else None
