"""Move files so that all the moves can be taken back. Windows refuses to move an open file."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path


class NotUndone(OSError):
    """A move failed, and so did taking the others back."""


@dataclass
class Moves:
    trash: Path  # a scratch folder on the same disk
    _done: list[tuple[Path, Path]] = field(default_factory=list)  # from, and to
    _made: list[Path] = field(default_factory=list)  # folders

    def move(self, source: Path, target: Path) -> None:
        """A file that stands in the way is kept under another name."""
        self._made += [each for each in reversed(target.parents) if not each.exists()]
        target.parent.mkdir(parents=True, exist_ok=True)
        if os.path.lexists(target):
            self.keep(target)
        os.replace(source, target)
        self._done.append((source, target))

    def keep(self, path: Path) -> None:
        """Move a file that is not ours out of the way."""
        names = (path.with_stem(f"{path.stem}.kept-{n}") for n in range(1, 10_000))
        kept = next(each for each in names if not os.path.lexists(each))
        path.rename(kept)
        self._done.append((path, kept))

    def remove(self, path: Path) -> None:
        self.move(path, self.trash / str(len(self._done)))

    def overwrite(self, source: Path, target: Path) -> None:
        """The target is the old file or the new one at every moment."""
        shutil.copy2(target, copy := self.trash / str(len(self._done)))
        os.replace(source, target)
        self._done += [(target, copy), (source, target)]

    def undo(self) -> None:
        for source, target in reversed(self._done):
            source.parent.mkdir(parents=True, exist_ok=True)
            os.replace(target, source)
        for folder in reversed(self._made):
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def all_or_none(trash: Path) -> Iterator[Moves]:
    moves = Moves(trash)
    try:
        yield moves
    except OSError:
        try:
            moves.undo()
        except OSError as error:
            raise NotUndone(error.errno, error.strerror, error.filename) from error
        raise
