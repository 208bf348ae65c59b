"""The optional C extension. `speedups` is None if it was not built, is out of date, or CERTIFY_PURE_PYTHON is set."""

import os
import warnings
from importlib import import_module
from typing import Any

_INTERFACE = 4  # as in module.c


def _load() -> Any:
    if os.environ.get("CERTIFY_PURE_PYTHON"):
        return None
    try:
        module = import_module("certify.native._speedups")
    except ImportError:
        return None
    if getattr(module, "INTERFACE", None) != _INTERFACE:
        warnings.warn("the C extension is from older sources, and is not used; build it again", stacklevel=1)
        return None
    return module


speedups = _load()
