"""Files that a visitor has named or uploaded, and opening them."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import spectralfc
from spectralfc.errors import InputError
from spectralfc.store import containers
from spectralfc.support.files import confined_to, may_read
from spectralfc.ui.server.access import PathAccess

# The launch needs this module before the server starts, and these two load the solver.
if TYPE_CHECKING:
    from spectralfc.recording import Recording
    from spectralfc.results.base import Result

_SEVERAL = ("confounds", "events")  # the options that take a list of files


class UploadFolder:
    """A private folder that is deleted as soon as nothing refers to it, or at exit.

    Given a `kept` one, which lies in a project, it deletes nothing.
    """

    def __init__(self, kept: Path | None = None) -> None:
        self.path = kept or Path(tempfile.mkdtemp(prefix="spectralfc-"))
        if kept is None:
            weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def add(self, upload: BinaryIO) -> Path:
        """Store an upload under its own name, by which sidecars are found, less any folders."""
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", upload.name)[-1])
        path = self.path / (name if name.strip(". ") else "upload")
        upload.seek(0)
        try:
            with path.open("xb") as file:
                shutil.copyfileobj(upload, file)
        except FileExistsError:
            raise InputError(f"Two files are called {name}. Remove or rename one.") from None
        except OSError as error:
            raise InputError(f"{name} could not be stored: {error.strerror}.") from error
        return path


@dataclass(frozen=True)
class Files:
    """Paths, with the folder that keeps them alive if they were uploaded."""

    paths: tuple[Path, ...]
    folder: UploadFolder | None = field(default=None, compare=False)
    roots: tuple[Path, ...] = ()  # reading is confined to these, if there are any

    @classmethod
    def from_uploads(cls, uploads: Iterable[BinaryIO]) -> "Files":
        """Copy uploads to a folder of their own."""
        folder = UploadFolder()
        return cls(tuple(folder.add(upload) for upload in uploads), folder, (folder.path,))

    @classmethod
    def typed(cls, lines: Iterable[str], access: PathAccess) -> "Files":
        """Check typed paths, and keep the confinement that reading them must obey."""
        return cls(tuple(map(access.check, lines)), roots=access.roots)

    @property
    def label(self) -> str:
        """A short name for the whole set."""
        others = len(self.paths) - 1
        return self.paths[0].absolute().name + (f" and {others} more" if others else "")


@dataclass(frozen=True)
class Source:
    """One person's scans with how to read them, or one saved result."""

    files: Files
    options: Mapping[str, Any] = field(default_factory=dict)
    attachments: Mapping[str, Files] = field(default_factory=dict)  # for options that name files

    @property
    def roots(self) -> tuple[Path, ...]:
        """What reading is confined to: nothing, unless the scans themselves are confined."""
        attached = [root for files in self.attachments.values() for root in files.roots]
        return self.files.roots and (*self.files.roots, *attached)

    def open(self) -> "Recording | Result":
        """Read the files."""
        with confined_to(*self.roots):
            return self._saved() or self._recording()

    def load_options(self) -> dict[str, Any]:
        """Return the keyword arguments for `load`."""
        paths = {name: files.paths for name, files in self.attachments.items()}
        # With a label image, a built-in atlas gives its names.
        names = (
            {"labels": self.options["atlas"]}
            if "atlas" in paths and "atlas" in self.options
            else {}
        )
        return {
            **self.options,
            **names,
            **{n: p if n in _SEVERAL else p[0] for n, p in paths.items()},
        }

    def _saved(self) -> "Result | None":
        paths = self.files.paths
        saved = [path for path in paths if may_read(path) and containers.kind_of(path)]
        if saved and len(paths) > 1:
            raise InputError(f"{saved[0].name} is a saved result. Open it on its own.")
        if saved and containers.kind_of(saved[0]).endswith("prediction"):
            raise InputError(f"{saved[0].name} is a prediction. Open it on the Group page.")
        if saved and containers.kind_of(saved[0]).endswith("time result"):
            raise InputError(f"{saved[0].name} is a study over time. Open it on the Group page.")
        return spectralfc.read_result(saved[0]) if saved else None

    def _recording(self) -> "Recording":
        paths, uploaded = list(self.files.paths), self.files.folder
        recording = spectralfc.load(paths, **self.load_options())
        origin = dict(recording.origin)
        # An upload's path means nothing later, so a script looks for the file beside itself.
        if uploaded:
            origin["source"] = [path.name for path in paths]
        for option, files in self.attachments.items():
            names = [path.name if files.folder else str(path) for path in files.paths]
            origin["options"] = origin["options"] | {
                option: names if option in _SEVERAL else names[0]
            }
        return replace(recording, origin=origin)
