"""An analysis beside a study's test, with a draft, a record of what was run, and a saved result."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, ClassVar

from spectralfc.cohort.people import digest
from spectralfc.errors import InputError
from spectralfc.results.stored import StoredResult
from spectralfc.ui.state.cohorts import Cohort
from spectralfc.ui.state.drafts import Design
from spectralfc.ui.state.jobs import Job, Progress


def inputs_of(cohort: Cohort, design: Design, own: dict[str, Any]) -> dict[str, str]:
    """Return a digest of each thing that other steps can change, under its name in a notice."""
    others = {"the participants table": design.participants} | own
    return {"people's results": cohort.stamp} | {name: digest(v) for name, v in others.items()}


def changed(before: dict[str, str], now: dict[str, str]) -> list[str]:
    """Name the inputs that differ."""
    return [name for name, own in now.items() if before.get(name) != own]


@dataclass(kw_only=True)
class SideRun(ABC):
    """Results come from the `record`, which only a run replaces."""

    KIND: ClassVar[type[StoredResult]]
    STEM: ClassVar[str]  # of its files' names

    record: Any = None
    failure: BaseException | None = None  # why the last run left the record as it was
    picture: tuple[object, bytes] | None = None  # the figure on screen, and what it is of
    _attempt: tuple[Any, Path, Job[Any]] | None = None
    _result: Any = None

    @property
    def attempt(self) -> Job[Any] | None:
        """The run that was asked for, until it is settled."""
        return self._attempt[2] if self._attempt else None

    def settle(self) -> None:
        """Enter a run that has ended in the record."""
        if (attempt := self._attempt) and attempt[2].wait(0):
            asked, kept, job = attempt
            self._attempt, self.failure = None, job.failure
            if job.succeeded:
                self.record, self._result, self.picture = asked, job.result(), None
                for path in kept.parent.glob(f"{self.STEM}-*.h5"):
                    if path != kept:
                        path.unlink(missing_ok=True)

    def result(self, folder: Path) -> Any:
        """The record's result. If its file is lost, nothing counts as run."""
        if self.record and self._result is None:
            try:
                self._result = self.KIND.read(self._path(folder, self.record))
            except InputError:
                self.record = None
        return self._result

    @abstractmethod
    def cancel_changes(self) -> None:
        """Set the draft back to what was run."""

    def _start(self, asked: Any, folder: Path, make: Callable[[Progress], StoredResult]) -> None:
        """`asked` enters the record only if the work succeeds."""
        if self.attempt:
            self.attempt.stop()
        self.settle()
        kept = self._path(folder, asked)

        def work(report: Progress) -> StoredResult:
            result = make(report)
            result.save(kept)
            return result

        self._attempt, self.failure = (asked, kept, Job(work)), None

    def _path(self, folder: Path, asked: Any) -> Path:
        """The name depends on the question, so a record never finds another's result."""
        return folder / f"{self.STEM}-{digest(asdict(asked))[:12]}.h5"
