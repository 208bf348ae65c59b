"""Problems and claims as linear systems, CNF and SMT-LIB. No solver runs here.

The package is internal: use `certify`.
"""

__all__: list[str] = []
