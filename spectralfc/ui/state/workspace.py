"""What one visitor has open. It outlives pages and widgets, and no other visitor can reach it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import spectralfc
from spectralfc import examples
from spectralfc.errors import InputError
from spectralfc.person.analysis import with_borrowing
from spectralfc.person.inspection import Inspection, inspect
from spectralfc.person.result import Connectivity
from spectralfc.recording import Recording
from spectralfc.results.base import Result
from spectralfc.spectra.bands import BANDS
from spectralfc.support.notes import level_of
from spectralfc.support.progress import Glimpsing
from spectralfc.ui.server import startup
from spectralfc.ui.server.sources import Source
from spectralfc.ui.state.choices import OPENING_FREQUENCY, Choices
from spectralfc.ui.state.jobs import Job, Progress

_QUICK_SWEEP = 150  # regions: up to here a whole sweep comes too soon to need a first glimpse
_KEPT_FITS = 8
# The first example's fit at the opening frequency, made by scripts/make_first_screen.py.
FIRST_SCREEN = Path(spectralfc.__file__).parent / "data" / "first-screen.h5"


class CancelledFitError(InputError):
    """The visitor cancelled this fit, and has not asked for it again."""


def example_label(name: str) -> str:
    """How the app names an example."""
    if name == "simulated":
        return "Simulation with known edges"
    return f"HCP participant {name.partition('-')[2] or examples.HCP_PEOPLE[0]}"


@dataclass
class Viewing:
    """How a result is being looked at."""

    label: str = ""
    alpha: float = 0.05
    scope: str = "frequency"
    choices: Choices = field(default_factory=Choices)
    _shown: tuple[Result, Result] | None = None

    def thresholded(self, fitted: Result) -> Result:
        """A fit at the chosen false discovery rate: the same object until either changes."""
        last = self._shown[1] if self._shown and self._shown[0] is fitted else fitted
        self._shown = fitted, last.threshold(self.alpha, self.scope)
        return self._shown[1]


@dataclass
class Workspace(Viewing):
    """One person's open data, the choices made about it, and its fits."""

    source: Source | None = None  # None for an example.
    recording: Recording | None = None  # None for a saved result.
    problem: InputError | None = None  # Why the files last asked for did not open.
    fit_options: dict[str, Any] = field(default_factory=dict)
    bands: list[str] | None = None  # Fitted in place of the frequencies, while they are chosen.
    borrow: bool = False
    glimpse: Result | None = None  # The current frequency, while a long sweep runs or waits.
    comparison: Viewing = field(default_factory=Viewing)  # of a contrast, on the Compare page
    contrast: Result | None = None
    _saved: Result | None = None
    _inspection: Inspection | None = None
    _fits: dict[str, Job[Any]] = field(default_factory=dict)
    _cancelled: set[str] = field(default_factory=set)

    @classmethod
    def starting_with(cls, source: Source | None, example: str = "hcp") -> "Workspace":
        """Open the files from the command line or a project, or else an example."""
        workspace = cls(source=source)
        try:
            workspace.open(source) if source else workspace.open_example(example)
        except InputError as error:
            workspace.problem = error
        return workspace

    @property
    def has_data(self) -> bool:
        """Whether anything is open."""
        return bool(self.label)

    def open_example(self, name: str) -> None:
        """Replace the open data with an example."""
        self._adopt(examples.example(name), example_label(name), None)
        if name == "hcp" and not (startup.compiled.is_set() or self.fit_options or self.bands):
            self.glimpse = Connectivity.read(FIRST_SCREEN)

    def open(self, source: Source) -> None:
        """Replace the open data. If the files cannot be read, nothing changes."""
        self._adopt(source.open(), source.files.label, source)

    def inspection(self) -> Inspection:
        """What the open scans show without a fit."""
        assert self.recording is not None
        self._inspection = self._inspection or inspect(self.recording)
        return self._inspection

    @property
    def reached_bands(self) -> list[str]:
        """The customary bands that start below the open scans' Nyquist frequency."""
        assert self.recording is not None
        return [name for name, (low, _) in BANDS.items() if low < 0.5 / self.recording.tr]

    def frequency_in_passband(self) -> float:
        """The chosen frequency if the open scans hold it, or else one that they do."""
        low, high = self.inspection().spectra.passband
        wanted = self.choices.frequency, OPENING_FREQUENCY
        return next((hz for hz in wanted if low <= hz <= high), float(low + high) / 2)

    def forget_frequencies(self) -> None:
        """Go back from chosen frequencies to the sweep."""
        self.set_fit_options({n: v for n, v in self.fit_options.items() if n != "frequencies"})

    def cancel_fits(self) -> None:
        """Stop the running fits. They do not start again before `resume_fits`."""
        for key, job in list(self._fits.items()):
            if not job.wait(0):
                self._fits.pop(key).cancel()
                self._cancelled.add(key)

    def resume_fits(self) -> None:
        """Let cancelled fits start again."""
        self._cancelled.clear()

    def set_fit_options(self, options: dict[str, Any]) -> None:
        """Choose `analyze`'s keyword arguments. Only a real change costs a fit."""
        if options != self.fit_options:
            self.fit_options = options
            self._forget_fits()

    def fit(self, options: dict[str, Any] | None = None) -> Job[Any]:
        """An analysis of the open data, by default the chosen one. It starts now if it has not."""
        recording, saved = self.recording, self._saved
        if options is None:
            options = self.fit_options | ({"frequencies": self.bands} if self.bands else {})
            if recording is not None and self.borrow and self.can_borrow:
                plain = self.fit(options)
                return self._job(
                    f"{options!r}, borrowed",
                    lambda report: with_borrowing(plain.followed(report), recording),
                )

        def work(report: Progress) -> Result:
            if recording is None:
                if saved is None:
                    raise InputError("No scans are open. Choose some on the Data page.")
                return saved

            def keep(glimpse: Result) -> None:
                report(0, 0)  # which ends the work here, if other data were opened meanwhile
                self.glimpse = glimpse

            is_long = "frequencies" not in options and self._is_large
            progress = Glimpsing(report, self.choices.frequency, keep) if is_long else report
            return spectralfc.analyze(recording, progress=progress, **options)

        return self._job(repr(options), work)

    def faithful_glimpse(self) -> Result | None:
        """The glimpse, if it is what the chosen analysis will show in that window."""
        needs_all = (self.borrow and self.can_borrow) or self.scope == "sweep"
        return None if needs_all or self.bands else self.glimpse

    def fit_ahead(self) -> None:
        """Start a long fit before it is asked for, unless the scans may have been read wrongly."""
        notes = self.recording.notes if self.recording else []
        if self._is_large and "warning" not in map(level_of, notes):
            with suppress(CancelledFitError):
                self.fit()

    @property
    def _is_large(self) -> bool:
        return self.recording is not None and len(self.recording.regions) > _QUICK_SWEEP

    @property
    def can_borrow(self) -> bool:
        """Whether the open data and the chosen method allow it."""
        return bool(self.recording) and self.fit_options.get("method", "calibrated") == "calibrated"

    def fit_runs(self, names: list[str], options: dict[str, Any]) -> Job[Any]:
        """An analysis of some of the open scans."""
        assert self.recording is not None
        scans = dict(zip(self.recording.scan_names, self.recording.scans, strict=True))
        origin = {"denoising": self.recording.origin.get("denoising")}
        some = replace(
            self.recording, scans=[scans[n] for n in names], scan_names=names, origin=origin
        )
        if (events := some.events) is not None:
            places = {self.recording.scan_names.index(name): i for i, name in enumerate(names)}
            events = events[events["scan"].isin(places)]
            some = replace(some, events=events.assign(scan=events["scan"].map(places)))
        return self._job(
            repr((names, options)),
            lambda report: spectralfc.analyze(some, progress=report, **options),
        )

    def stationarity(self, seconds: float) -> Job[Any]:
        """The test of whether coupling changes within the open scans."""
        recording = self.recording
        assert recording is not None
        return self._job(
            f"stationarity {seconds}", lambda _: spectralfc.stationarity(recording, seconds=seconds)
        )

    def result(self) -> Result:
        """The chosen analysis, once it has ended."""
        return self.thresholded(self.fit().result())

    def _job(self, key: str, work: Callable[[Progress], Result]) -> Job[Any]:
        if key in self._cancelled:
            raise CancelledFitError("The fit was cancelled.")
        self._fits[key] = self._fits.pop(key) if key in self._fits else Job(work)
        if len(self._fits) > _KEPT_FITS:
            self._fits.pop(next(iter(self._fits))).cancel()
        return self._fits[key]

    def _adopt(self, data: Recording | Result, label: str, source: Source | None) -> None:
        before, same_files = (
            self.recording,
            source and self.source and source.files == self.source.files,
        )
        self._forget_fits()
        self.label, self.source, self.problem, self._inspection = label, source, None, None
        for viewing in (self, self.comparison):
            viewing.choices = Choices(viewing.choices.frequency, views=viewing.choices.views)
        if not isinstance(data, Recording):
            self.recording, self._saved = None, data
            self.alpha, self.scope = data.settings.alpha, data.settings.scope
            self.bands = None
            self.forget_frequencies()
            return
        self.recording, self._saved = data, None
        # Frequencies that suited the earlier scans may lie outside these.
        if not (same_files and before and (before.tr, before.passband) == (data.tr, data.passband)):
            self.forget_frequencies()
        if self.bands:
            self.bands = self.reached_bands
        if self.choices.frequency != OPENING_FREQUENCY:
            self.choices.frequency = self.frequency_in_passband()

    def _forget_fits(self) -> None:
        for job in self._fits.values():
            job.cancel()
        self.resume_fits()
        self._fits, self.glimpse, self._shown, self.contrast = {}, None, None, None
