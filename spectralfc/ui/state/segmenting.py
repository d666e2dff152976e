"""A study over time: the chosen length of a segment, what was run, and how it is looked at."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from spectralfc.group.segments.analysis import analyze_time
from spectralfc.group.segments.result import TimeResult
from spectralfc.ui.state.cohorts import Cohort
from spectralfc.ui.state.drafts import Design
from spectralfc.ui.state.side_runs import SideRun, changed, inputs_of
from spectralfc.ui.state.workspace import Viewing

VIEWS = ("Each segment", "Change", "Time × frequency")
_TAKEN = ("formula", "test", "reference", "measure", "moderate", "where", "paired", "cluster")


def time_options(design: Design) -> dict[str, Any]:
    """Return the part of a design that `analyze_time` takes. Two bands are each followed."""
    options = design.options()
    return {name: options[name] for name in _TAKEN if name in options} | {
        "frequencies": options.get("frequencies") or options.get("contrast"),
        "permutations": design.permutations,
        "leave_out": sorted(design.left_out),
    }


@dataclass(frozen=True)
class Segmented:
    """What was run. `inputs` has a digest of each thing that other steps can change."""

    seconds: float
    inputs: dict[str, str]

    @classmethod
    def of(cls, seconds: float, design: Design, cohort: Cohort) -> Self:
        """Freeze what is chosen now."""
        own = {"the design": time_options(design)}
        return cls(seconds, inputs_of(cohort, design, own))

    def changes_in(self, now: "Segmented") -> list[str]:
        """Name what differs."""
        changes = changed(self.inputs, now.inputs)
        return changes if self.seconds == now.seconds else [*changes, "the segments' length"]


@dataclass(kw_only=True)
class Segmenting(SideRun, Viewing):
    """`seconds` is the draft. The rest of the question is the study's `Design`."""

    KIND, STEM = TimeResult, "time"

    seconds: float = 120.0
    view: str = VIEWS[0]

    @classmethod
    def from_plain(cls, saved: dict[str, Any] | None) -> Self:
        """Undo `plain`. An older project has nothing saved."""
        if not saved:
            return cls()
        found = cls(**{name: saved[name] for name in ("seconds", "view", "alpha", "scope")})
        found.record = saved["run"] and Segmented(**saved["run"])
        found.choices.take(saved["choices"])
        return found

    def plain(self) -> dict[str, Any]:
        """Return what a project's file keeps."""
        plain = {name: getattr(self, name) for name in ("seconds", "view", "alpha", "scope")}
        return plain | {"run": self.record and asdict(self.record), "choices": asdict(self.choices)}

    def run(self, cohort: Cohort, design: Design, folder: Path) -> None:
        """Start on the draft."""
        outcomes, seconds, design = cohort.outcomes, self.seconds, design.copy()
        assert outcomes is not None
        self._start(
            Segmented.of(seconds, design, cohort),
            folder,
            lambda report: analyze_time(
                outcomes, seconds, design.table(), progress=report, **time_options(design)
            ),
        )

    def cancel_changes(self) -> None:
        if self.record:
            self.seconds, self.failure = self.record.seconds, None
