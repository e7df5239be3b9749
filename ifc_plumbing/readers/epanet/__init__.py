"""EPANET .inp files. EPANET itself parses them, and is loaded only when one is read."""

from pathlib import Path

from ifc_plumbing.model.as_read import Model
from ifc_plumbing.readers.epanet.lines import looks_like_inp

__all__ = ["looks_like_inp", "read_inp"]


def read_inp(path: Path) -> Model:
    """The network as it stands at time zero."""
    from ifc_plumbing.readers.epanet.network import read_network

    return read_network(path)
