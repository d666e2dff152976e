"""A project's choices as plain data, and back. docs/result-file.md describes the layout."""

import json
import os
import re
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import spectralfc
from spectralfc.errors import InputError
from spectralfc.support.files import PROJECT_FILE, atomic_folder, may_read
from spectralfc.ui.server.sources import Files, Source, UploadFolder
from spectralfc.ui.state.drafts import Design, Draft, Record
from spectralfc.ui.state.migration import study_from_version_1
from spectralfc.ui.state.workspace import Viewing, Workspace

if TYPE_CHECKING:
    from spectralfc.ui.state.study import Study

KIND, FORMAT_VERSION = "spectralfc project", 2
INPUTS, CONTRAST = "inputs", "contrast.h5"
_VIEWING = ("label", "alpha", "scope")
_PERSON = ("fit_options", "bands", "borrow")
_STUDY = ("step", "analysed", "suggested")


def read_state(folder: Path) -> dict[str, Any]:
    """Return what a project's file holds."""
    try:
        state = (
            json.loads((folder / PROJECT_FILE).read_bytes())
            if may_read(folder / PROJECT_FILE)
            else {}
        )
        version = {KIND: int(state["format_version"])}[state["format"]]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder} is not a project, or its {PROJECT_FILE} is damaged. "
            "Give one that the app saved."
        ) from error
    if version > FORMAT_VERSION:
        raise InputError(f"{folder} was saved by a newer spectralfc. Upgrade spectralfc.")
    if version == 1:
        try:
            parts = [part for part in ("study", "set_aside") if state.get(part)]
            state |= {part: study_from_version_1(state[part]) for part in parts}
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise damaged(folder) from error
    return state


def damaged(folder: Path) -> InputError:
    """Return the error for a project whose file lacks something."""
    return InputError(
        f"{folder / PROJECT_FILE} is damaged. Open the folder cohort beside it, which still holds "
        "everyone's results."
    )


def link_or_copy(source: str, target: str) -> None:
    """Files in a project are replaced and never changed, so two folders can share one."""
    try:
        os.link(source, target, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(source, target, follow_symlinks=False)


@dataclass(frozen=True)
class Records:
    """Turns what is open into plain data for one folder, and back.

    The file is not trusted to say what may be read: `roots` confines all that it names.
    """

    folder: Path
    roots: tuple[Path, ...]

    def of_person(self, workspace: Workspace) -> dict[str, Any]:
        """Return the record of one person's data and choices."""
        example = workspace.recording and workspace.recording.origin.get("example")
        own = {"source": self._of_source(workspace.source), "example": example}
        return (
            own
            | _of_viewing(workspace, _PERSON)
            | {"comparison": _of_viewing(workspace.comparison, ())}
        )

    def person(self, record: dict[str, Any]) -> Workspace:
        """Undo `of_person`. Files that no longer open leave a problem to settle, as at launch."""
        workspace = Workspace.starting_with(
            self._source(record["source"]), record["example"] or "hcp"
        )
        label = workspace.label
        _restore(workspace, record, _PERSON)
        _restore(workspace.comparison, record["comparison"], ())
        workspace.label = label
        with suppress(InputError):
            workspace.contrast = spectralfc.read_result(self.folder / CONTRAST)
        return workspace

    def of_study(self, study: "Study") -> dict[str, Any]:
        """Return the record of a study."""
        study.settle()
        draft, run = study.draft, study.record
        return _of_viewing(study, _STUDY) | {
            "draft": {"source": self._of_source(draft.source), "design": vars(draft.design.copy())},
            "prediction": study.predicting.plain(),
            "time": study.segmenting.plain(),
            "run": {
                "source": self._of_source(run.source),
                "example": run.example,
                "design": run.design and vars(run.design),
            },
        }

    def study(self, record: dict[str, Any]) -> "Study":
        """Undo `of_study`."""
        from spectralfc.ui.state.predicting import Predicting
        from spectralfc.ui.state.segmenting import Segmenting
        from spectralfc.ui.state.study import EXAMPLES, Study

        draft, run = record["draft"], record["run"]
        study = Study(
            folder=self.folder,
            predicting=Predicting.from_plain(record.get("prediction")),
            segmenting=Segmenting.from_plain(record.get("time")),
            draft=Draft(self._source(draft["source"]), Design(**draft["design"]).copy()),
            record=Record(
                self._source(run["source"]),
                run["example"] if run["example"] in EXAMPLES else "",
                run["design"] and Design(**run["design"]),
            ),
        )
        _restore(study, record, _STUDY)
        return study

    def _of_source(self, source: Source | None) -> dict[str, Any] | None:
        if source is None:
            return None
        attachments = {name: self._of_files(files) for name, files in source.attachments.items()}
        return self._of_files(source.files) | {
            "options": dict(source.options),
            "attachments": attachments,
        }

    def _source(self, record: dict[str, Any] | None) -> Source | None:
        if record is None:
            return None
        attachments = {name: self._files(each) for name, each in record["attachments"].items()}
        return Source(self._files(record), record["options"], attachments)

    def _of_files(self, files: Files) -> dict[str, Any]:
        """Uploads are copied into the project. Other files stay where they are."""
        if files.folder is None:
            return {"upload": None, "paths": [str(path.absolute()) for path in files.paths]}
        held = files.folder.path
        if not (copy := self.folder / INPUTS / held.name).exists():
            with atomic_folder(copy) as scratch:
                shutil.copytree(held, scratch, copy_function=link_or_copy)
        return {
            "upload": held.name,
            "paths": [path.relative_to(held).as_posix() for path in files.paths],
        }

    def _files(self, record: dict[str, Any]) -> Files:
        if record["upload"] is None:
            return Files(tuple(map(Path, record["paths"])), roots=self.roots)
        held = self.folder / INPUTS / re.sub(r"[^\w-]", "_", record["upload"])
        return Files(tuple(held / name for name in record["paths"]), UploadFolder(held), (held,))


def _of_viewing(viewing: Viewing, more: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(viewing, name) for name in _VIEWING + more} | {
        "choices": asdict(viewing.choices)
    }


def _restore(viewing: Viewing, record: dict[str, Any], more: tuple[str, ...]) -> None:
    for name in _VIEWING + more:
        setattr(viewing, name, record[name])
    viewing.choices.take(record["choices"])
