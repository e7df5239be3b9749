"""Files written whole or not at all."""

import os
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ifc_plumbing.model.errors import PlumbingError

_PREFIX = ".ifc-plumbing-"
_ABANDONED_AFTER_S = 6 * 3600


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A place to write. Its files move into `folder` together once all are whole; on any failure none does."""
    made = [path for path in (folder, *folder.parents) if not os.path.exists(path)]
    # Not tempfile's: on Windows its private permissions would go with the files.
    scratch = folder / f"{_PREFIX}{uuid.uuid4().hex[:8]}"
    try:
        (scratch / "new").mkdir(parents=True)
        _sweep(folder)
        yield scratch / "new"
        _move_in(scratch, folder)
    except OSError as error:
        raise PlumbingError(f"{folder}: cannot write there ({error.strerror or error}). Nothing was changed.") from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for path in made:
            with suppress(OSError):
                path.rmdir()


def _sweep(folder: Path) -> None:
    """Clear away what a killed run left."""
    for path in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(path)


def _move_in(scratch: Path, folder: Path) -> None:
    moves = [(path, folder / path.name) for path in sorted((scratch / "new").iterdir())]
    for path, target in moves:
        _flush(path)
        _check_free(target)
    done: list[tuple[Path, Path | None]] = []
    try:
        for number, (path, target) in enumerate(moves):
            earlier = _keep(target, scratch / str(number))
            os.replace(path, target)
            done.append((target, earlier))
    except BaseException:
        for target, earlier in done:
            if earlier:
                os.replace(earlier, target)
            else:
                target.unlink()
        raise


def _flush(path: Path) -> None:
    """Force a file onto the disk, since a full disk may only say so here."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def _check_free(target: Path) -> None:
    try:
        with suppress(FileNotFoundError), target.open("r+b"):
            pass
    except OSError as error:
        raise PlumbingError(
            f"{target}: cannot be replaced ({error.strerror}). If it is open in Excel or another program, close it. "
            "Nothing was changed."
        ) from None


def _keep(target: Path, spare: Path) -> Path | None:
    if not target.exists():
        return None
    try:
        os.link(target, spare)
    except OSError:
        shutil.copy2(target, spare)
    return spare
