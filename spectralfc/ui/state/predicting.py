"""A study's prediction: what is being chosen, the record of what was run, and its result."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Self

from spectralfc.prediction.analysis import predict
from spectralfc.prediction.result import Prediction
from spectralfc.ui.state.cohorts import Cohort
from spectralfc.ui.state.drafts import WINDOWS, Design
from spectralfc.ui.state.jobs import Progress
from spectralfc.ui.state.side_runs import SideRun, changed, inputs_of


@dataclass
class Question:
    """What the Predict step's controls show. Who enters also depends on the study's `Design`."""

    target: str | None = None
    covariates: list[str] = field(default_factory=list)
    coded: list[str] = field(default_factory=list)  # columns of numbers that code groups
    hold_out: str | None = None
    cluster: str | None = None
    where: str = ""
    measure: str = "tangent"
    windows: str = WINDOWS[1]
    bands: list[str] = field(default_factory=lambda: ["slow-5", "slow-4", "0.01-0.1"])
    permutations: int = 1000

    def model(self) -> dict[str, Any]:
        """Return the keyword arguments of `build_sample`."""
        target, *covariates = (
            f"C({name})" if name in self.coded else name for name in (self.target, *self.covariates)
        )
        plain = {name: getattr(self, name) for name in ("hold_out", "cluster", "measure")}
        return plain | {"target": target, "covariates": covariates, "where": self.where.strip()}

    def options(self) -> dict[str, Any]:
        """Return the keyword arguments of `predict`."""
        bands = list(self.bands) if self.windows == WINDOWS[1] else None
        return self.model() | {"frequencies": bands, "permutations": self.permutations}

    def copy(self) -> Self:
        """Return a question that later choices do not reach."""
        return type(self)(**asdict(self))


@dataclass(frozen=True)
class Asked:
    """What was run. `inputs` has a digest of each thing that other steps can change."""

    question: Question
    inputs: dict[str, str]

    @classmethod
    def of(cls, question: Question, design: Design, cohort: Cohort) -> Self:
        """Freeze what is chosen now."""
        own = {"who is left out": sorted(design.left_out)}
        return cls(question.copy(), inputs_of(cohort, design, own))

    def changes_in(self, now: "Asked") -> list[str]:
        """Name what differs."""
        changes = changed(self.inputs, now.inputs)
        same = self.question.options() == now.question.options()
        return changes if same else [*changes, "the choices here"]


@dataclass
class Predicting(SideRun):
    """Controls change the `draft`. The `record` is what was `Asked`."""

    KIND, STEM = Prediction, "prediction"

    draft: Question = field(default_factory=Question)

    @classmethod
    def from_plain(cls, saved: dict[str, Any] | None) -> Self:
        """Undo `plain`. A project from before there were predictions has nothing saved."""
        if not saved:
            return cls()
        run = saved["run"] and Asked(Question(**saved["run"]["question"]), saved["run"]["inputs"])
        return cls(Question(**saved["draft"]).copy(), record=run)

    def plain(self) -> dict[str, Any]:
        """Return what a project's file keeps."""
        return {"draft": asdict(self.draft), "run": self.record and asdict(self.record)}

    def run(self, cohort: Cohort, design: Design, folder: Path) -> None:
        """Start on the draft."""
        asked, design = Asked.of(self.draft, design, cohort), design.copy()

        def work(report: Progress) -> Prediction:
            assert cohort.outcomes is not None
            options: dict[str, Any] = asked.question.options() | {"leave_out": design.left_out}
            return predict(cohort.outcomes, design.table(), progress=report, **options)

        self._start(asked, folder, work)

    def cancel_changes(self) -> None:
        if self.record:
            self.draft, self.failure = self.record.question.copy(), None
