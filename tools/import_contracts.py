"""A contract for import-linter that says all that a package may import, not what it may not."""

import sys

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, fields, output


class Only(Contract):
    """Each source may import itself, the allowed modules and the standard library."""

    source_modules = fields.ListField(subfield=fields.StringField())
    allowed_modules = fields.ListField(subfield=fields.StringField())

    def check(self, graph: ImportGraph, verbose: bool, **kwargs: object) -> ContractCheck:
        sources: list[str] = self.source_modules  # type: ignore[assignment]
        allowed: list[str] = self.allowed_modules  # type: ignore[assignment]
        broken = [
            f"{module} imports {imported}"
            for source in sources
            for module in sorted({source, *graph.find_descendants(source)})
            for imported in sorted(graph.find_modules_directly_imported_by(module))
            if imported not in sys.stdlib_module_names
            if not any(f"{imported}.".startswith(f"{each}.") for each in (source, *allowed))
        ]
        return ContractCheck(kept=not broken, metadata={"broken": broken})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for line in check.metadata["broken"]:
            output.print_error(line)
