"""Rewrite the sample models: `python -m sample_models.generator [FOLDER]`."""

import sys
from pathlib import Path

from sample_models.generator import Options, apartments, export, lookout, mixed_supply, tower


def write_samples(folder: Path) -> list[Path]:
    return [
        *export(apartments(), folder / "apartments.ifc", Options(unit="ft")),
        *export(lookout(), folder / "lookout.ifc", Options(unit="ft")),
        *export(mixed_supply(), folder / "mixed-supply.ifc", Options(unit="m", language="es")),
        *export(tower(), folder / "tower.ifc", Options(unit="ft")),
    ]


if __name__ == "__main__":
    for path in write_samples(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent):
        print(path)
