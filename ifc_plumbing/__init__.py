"""Size, check and schedule the water supply of an IFC or Revit model.

The names in `__all__` are the public API. Every module below this one is private, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ifc_plumbing.model.errors import PlumbingError
from ifc_plumbing.version import VERSION

if TYPE_CHECKING:
    from ifc_plumbing.model.as_read import Model as Network
    from ifc_plumbing.model.results import Finding, Results
    from ifc_plumbing.pipeline.api import analyze, audit, read, size

__all__ = ["Finding", "Network", "PlumbingError", "Results", "analyze", "audit", "read", "size"]
__version__ = VERSION

# Loaded on first use, so that the command line starts at once.
_HOMES = {"Finding": "model.results.Finding", "Results": "model.results.Results", "Network": "model.as_read.Model"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module, _, own_name = _HOMES.get(name, f"pipeline.api.{name}").rpartition(".")
        return getattr(import_module(f"{__name__}.{module}"), own_name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
