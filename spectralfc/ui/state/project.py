"""All of a visitor's work, kept in a folder as they go."""

import json
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from spectralfc.errors import InputError
from spectralfc.results.base import Result
from spectralfc.support.files import (
    PARTIAL_PREFIX,
    PROJECT_FILE,
    PROJECT_LOCK,
    atomic_folder,
    atomic_path,
    confined_to,
    may_read,
)
from spectralfc.ui.server import startup
from spectralfc.ui.server.sources import Source
from spectralfc.ui.state import project_file
from spectralfc.ui.state.project_file import CONTRAST, FORMAT_VERSION, INPUTS, KIND, Records
from spectralfc.ui.state.workspace import Workspace

if TYPE_CHECKING:
    from spectralfc.ui.state.study import Study

T = TypeVar("T")


class Project:
    """One person's workspace and a study, each opened when it is first needed.

    `is_saved` says whether the folder is the user's own. `widgets` holds the choices that only
    a page knows, such as a figure's width.
    """

    def __init__(
        self, folder: Path, roots: tuple[Path, ...] = (), *, is_saved: bool = False
    ) -> None:
        if roots and (not is_saved or folder.resolve().is_relative_to(roots[0])):
            roots = (*roots, folder)  # or its own lock would shut it out
        self.folder, self.is_saved, self._records = folder, is_saved, Records(folder, roots)
        with confined_to(*roots if is_saved else ()):
            self._state = (
                project_file.read_state(folder)
                if is_saved or (folder / PROJECT_FILE).exists()
                else {}
            )
            if not all(map(may_read, folder.rglob("*") if roots and is_saved else ())):
                raise InputError(f"{folder.name} holds a link that leads outside the data folder.")
        self.widgets: dict[str, Any] = dict(self._state.get("widgets", {}))
        self.page: str = self._state.get("page", "")
        self._workspace: Workspace | None = None
        self._study: Study | None = None
        self._contrast: Result | None = None
        self._written, self._lock = "", threading.RLock()
        self._is_closed = False

    @property
    def workspace(self) -> Workspace:
        """One person's data."""
        with self._lock:
            if self._workspace is None:
                self._workspace = self._restored("person", self._records.person)
            self._workspace = self._workspace or Workspace.starting_with(startup.source)
            return self._workspace

    @property
    def study(self) -> "Study":
        """The study."""
        from spectralfc.ui.state.study import Study

        with self._lock:
            self._study = self._study or self._restored("study", self._records.study)
            if self._study is None:
                self._study = Study(folder=self.folder)
                if startup.study:
                    self._study.open(startup.study)
            return self._study

    @property
    def has_study(self) -> bool:
        """Whether the Group page has been used."""
        return self._study is not None or bool(self._state.get("study"))

    @property
    def is_busy(self) -> bool:
        """Whether a study is being worked on."""
        return self._study is not None and self._study.is_busy

    def show_example(self, name: str) -> None:
        """Open an example study. The visitor's own is set aside, not lost."""
        with self._lock:
            if self.study.record.source:
                self._state["set_aside"] = self._records.of_study(self.study)
            self.study.open_example(name)

    @property
    def has_study_aside(self) -> bool:
        """Whether an example is shown in place of the visitor's own study."""
        return bool(self._state.get("set_aside")) and not self.study.record.source

    def return_to_study(self) -> None:
        """Undo `show_example`."""
        with self._lock:
            self.study.stop()
            self._study = self._restored("set_aside", self._records.study)

    def loss_by_analysing(self, source: Source) -> str:
        """Say what analysing these files would discard, if anything."""
        study = self.study
        study.settle()
        if source == study.record.source:
            return ""
        if study.record.is_continued_by(source):
            if not study.analysed:
                return ""
            return (
                f"Everyone's results in the study of {study.label} will be replaced, and so will "
                "its test. The participants table and the design stay."
            )
        if label := self._own_study():
            return (
                f"These files will replace the study of {label}, with its participants table, "
                "design and results. To keep it, first save a copy on the Project step."
            )
        return ""

    def loss_of_draft(self) -> str:
        """Say what leaving an example would discard, if anything."""
        source = self.study.draft.source
        return f"You chose {source.files.label}, and did not analyse it." if source else ""

    def loss_of_scans(self) -> str:
        """Say what opening another person would discard, if anything."""
        if (source := self.workspace.source) is None:
            return ""
        return (
            f"Other data will take the place of {source.files.label}, of how it was read and of "
            "any comparison. Files on your own disk stay as they are."
        )

    def loss_by_leaving(self) -> str:
        """Say what opening another project would discard, if anything."""
        if self.is_saved:
            return ""
        if label := self._own_study():
            return f"The study of {label} is not saved. To keep it, first save the project."
        if (self._state.get("person") or {}).get("source"):
            return "The scans on the Data page are not saved. To keep them, first save the project."
        return self.loss_of_draft()

    def close(self) -> None:
        """Write for the last time, since the folder may be another visitor's from now on."""
        self._stop()
        with suppress(InputError):
            self.write()
        self._is_closed = True

    def _stop(self) -> None:
        """End the study's work, so that nothing writes to the folder. It resumes when needed."""
        if self._study:
            self._study.stop()

    def write(self) -> None:
        """Bring the folder up to date, if anything has changed."""
        with self._lock:
            if self._is_closed:
                return
            state = self._state | {"format": KIND, "format_version": FORMAT_VERSION}
            state |= {"page": self.page, "widgets": self.widgets}
            if self._workspace:
                state["person"] = self._records.of_person(self._workspace)
                self._keep_contrast(self._workspace.contrast)
            if self._study:
                state["study"] = self._records.of_study(self._study)
                if self._study.record.source:
                    state.pop("set_aside", None)
            if (text := json.dumps(state, indent=1, default=str)) == self._written:
                return
            with atomic_path(self.folder / PROJECT_FILE) as scratch:
                scratch.write_text(text, encoding="utf-8")
            self._state, self._written = state, text
            for upload in self.folder.glob(f"{INPUTS}/spectralfc-*"):
                if json.dumps(upload.name) not in text:
                    shutil.rmtree(upload, ignore_errors=True)

    def copy_to(self, target: Path) -> None:
        """Make a new project of this one. Work that is under way resumes there."""
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise InputError(f"{target.name} exists already. Name a new or an empty folder.")
        if any((folder / PROJECT_FILE).is_file() for folder in target.resolve().parents):
            raise InputError(f"{target.name} lies inside a project. Name a folder outside it.")
        self._stop()
        self.write()
        with atomic_folder(target) as scratch:
            # Linked into the copy, the project's or the cohort's lock would lock both.
            own = shutil.ignore_patterns(f"{PARTIAL_PREFIX}*", PROJECT_LOCK, "_lock")
            shutil.copytree(self.folder, scratch, True, own, project_file.link_or_copy)

    def _own_study(self) -> str:
        """The label of the visitor's own study, whether it is open or set aside."""
        if self.study.record.source:
            return self.study.label
        return self._state["set_aside"]["label"] if self.has_study_aside else ""

    def _keep_contrast(self, contrast: Result | None) -> None:
        if contrast is None:
            (self.folder / CONTRAST).unlink(missing_ok=True)
        elif contrast is not self._contrast:
            contrast.save(self.folder / CONTRAST)
        self._contrast = contrast

    def _restored(self, part: str, restore: Callable[[dict[str, Any]], T]) -> T | None:
        try:
            return restore(self._state[part]) if self._state.get(part) else None
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise project_file.damaged(self.folder) from error
