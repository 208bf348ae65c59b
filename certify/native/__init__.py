"""The optional C extension. `speedups` is None if it was not built or CERTIFY_PURE_PYTHON is set."""

import os
from importlib import import_module
from typing import Any


def _load() -> Any:
    try:
        return None if os.environ.get("CERTIFY_PURE_PYTHON") else import_module("certify.native._speedups")
    except ImportError:
        return None


speedups = _load()
