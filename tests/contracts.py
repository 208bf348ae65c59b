"""An import-linter contract. Its own `forbidden` would need a list of every library there is."""

import sys

from importlinter import Contract, ContractCheck, fields, output

OURS = {"certify", "certify_encodings", "reductions"}


class StandardLibraryOnly(Contract):
    source_modules = fields.SetField(subfield=fields.StringField())
    allowed = fields.SetField(subfield=fields.StringField())

    def check(self, graph, verbose):
        modules = [m for m in graph.modules if any(f"{m}.".startswith(f"{own}.") for own in self.source_modules)]
        foreign = {
            f"{module} -> {imported}"
            for module in modules
            for imported in graph.find_modules_directly_imported_by(module)
            if imported.partition(".")[0] not in OURS | sys.stdlib_module_names
        }
        return ContractCheck(kept=foreign <= self.allowed, metadata={"imports": sorted(foreign - self.allowed)})

    def render_broken_contract(self, check):
        for line in check.metadata["imports"]:
            output.print_error(line)
