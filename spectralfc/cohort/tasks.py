"""The work on one person. It runs on a worker, and returns only a few numbers."""

import json
import math
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from spectralfc.cohort.people import Person, digest
from spectralfc.cohort.roster import STATE_FOLDER
from spectralfc.cohort.staging import stage, staged
from spectralfc.errors import InputError
from spectralfc.io.folders.discovery import POOLED_PEOPLE
from spectralfc.io.folders.motion import mean_displacement
from spectralfc.io.loading import load
from spectralfc.person.analysis import distinct_events, fit_spectra, spectra_of
from spectralfc.person.result import Connectivity
from spectralfc.recording import Recording
from spectralfc.settings import Settings
from spectralfc.spectra.gcv import gcv_half_width
from spectralfc.spectra.scans import Spectra
from spectralfc.spectra.widths import Coverage
from spectralfc.store import containers
from spectralfc.support.files import atomic_path, confined_to
from spectralfc.support.notes import bare, silently, warnings_in
from spectralfc.support.threads import single_threaded_blas
from spectralfc.version import __version__

STAGED_SUFFIX = ".staged"


@dataclass(frozen=True)
class Place:
    """Where results go, and the folders that reading is confined to, if any."""

    out: Path
    roots: tuple[Path, ...] = ()

    def state(self, person: Person, suffix: str) -> Path:
        """Return where a run keeps something about a person, out of sight."""
        return self.out / STATE_FOLDER / f"{person.name}{suffix}"


@dataclass(frozen=True)
class Survey:
    """What the cohort's plan needs to know of one person."""

    fingerprint: str
    regions: list[str]
    left_out: list[str]
    coverage: dict[str, Any]  # the fields of `Coverage`
    half_width: float
    orientations: list[str]
    warnings: list[str]  # without their lead, or the names of the person's files


@dataclass(frozen=True)
class Unclear:
    """A person whose files do not show which axis is time. The others' may."""

    problem: str


@dataclass(frozen=True)
class Plan:
    """What all people's own analyses share.

    `options` are those of `analyze`. `asked` holds the user's own `frequencies` and `half_width`,
    from which the group step makes its windows.
    """

    regions: list[str]
    frequencies: list[Any]
    half_width: float
    options: dict[str, Any] = field(default_factory=dict)
    asked: dict[str, Any] = field(default_factory=dict)


def survey(person: Person, place: Place) -> Survey | Unclear:
    """Read a person's scans and measure them, unless an earlier run did."""
    memo = place.state(person, ".json")
    with confined_to(*place.roots):
        fingerprint = digest([person.fingerprint(), __version__, Connectivity.FORMAT.version])
        with suppress(OSError, ValueError, TypeError):
            if (known := Survey(**json.loads(memo.read_bytes()))).fingerprint == fingerprint:
                return known
        try:
            recording = _recording_of(person)
        except InputError as error:
            if error.option != "orientation":
                raise
            return Unclear(str(error))
    with single_threaded_blas():
        spectra = spectra_of(recording)
    measured = Survey(
        fingerprint,
        recording.regions["name"].tolist(),
        recording.left_out,
        asdict(Coverage.of(spectra)),
        gcv_half_width(spectra),
        recording.orientations,
        _impersonal_warnings(recording),
    )
    stage(recording, spectra, place.state(person, STAGED_SUFFIX), fingerprint)
    with atomic_path(memo) as scratch:
        scratch.write_text(json.dumps(vars(measured)))
    return measured


def fit(person: Person, place: Place, plan: Plan, scans_fingerprint: str) -> dict[str, Any]:
    """Write a person's result file unless it is up to date, and return their row of quality."""
    path, waiting = place.out / f"{person.name}.h5", place.state(person, STAGED_SUFFIX)
    fingerprint = digest([scans_fingerprint, vars(plan)])
    with suppress(InputError), containers.reading(path, Connectivity.FORMAT) as file:
        if (known := containers.read_json(file, "origin")).get("fingerprint") == fingerprint:
            return {"status": "kept"} | known["cohort"]["quality"]
    if (ready := staged(waiting, scans_fingerprint)) is None:
        with confined_to(*place.roots):
            recording, spectra = _recording_of(person), None
    else:
        recording, spectra = ready
    if recording.regions["name"].tolist() != plan.regions:
        recording, spectra = _on_regions(recording, plan.regions), None
    result = _analysed(recording, spectra, plan)
    with confined_to(*place.roots):
        motion = mean_displacement(person.paths, person.options.get("confounds", ()))
    if math.isfinite(motion):
        result.origin["cohort"]["quality"]["mean_fd"] = motion
    identity = {"person": person.id, "session": person.session, "fingerprint": fingerprint}
    result.origin.update(identity, files=[path.name for path in person.paths])
    result.save(path)
    waiting.unlink(missing_ok=True)
    return {"status": "fitted"} | result.origin["cohort"]["quality"]


def quality(result: Connectivity) -> dict[str, Any]:
    """Return how much data a result rests on, and how many of its windows were fitted."""
    scans, windows = result.scans, result.windows
    return {
        "scans": len(scans),
        "tr": result.settings.tr,
        "minutes": scans["minutes"].sum(),
        "censored": (scans["censored"].sum() + scans["spikes"].sum()) / scans["frames"].sum(),
        "n_coefficients": windows["n_coefficients"].median(),
        "converged": windows["converged"].mean(),
    }


def _recording_of(person: Person) -> Recording:
    with silently():
        recording = load(list(person.paths), **person.options)
    # Whose the files are is settled by now, perhaps by a manifest.
    return replace(recording, notes=[n for n in recording.notes if POOLED_PEOPLE not in n.lower()])


def _impersonal_warnings(recording: Recording) -> list[str]:
    texts = list(map(bare, warnings_in(recording.notes)))
    for name in sorted(recording.scan_names, key=len, reverse=True):
        texts = [text.removeprefix(f"{name}: ").replace(name, "a scan") for text in texts]
    return texts


def _analysed(recording: Recording, spectra: Spectra | None, plan: Plan) -> Connectivity:
    """Return a person's own result, with what the group step needs."""
    settings = Settings(
        recording.tr, half_width=plan.half_width, half_width_rule="given", **plan.options
    )
    with single_threaded_blas():
        spectra = spectra or spectra_of(recording)
        own = (
            spectra
            if settings.method == "calibrated"
            else spectra_of(recording, preprocessed=False)
        )
        result = fit_spectra(recording, own, plan.frequencies, settings, threads=1)
    if not result.windows["n_coefficients"].any():
        raise InputError(f"No frequency could be analysed, because {result.windows['problem'][0]}.")
    summary = {
        "layout": digest([plan.regions, plan.frequencies, settings.method]),
        "asked": plan.asked,
        "denoising": result.origin.get("denoising"),
        "warnings": _impersonal_warnings(recording),
        "events": distinct_events(recording),
        "censored": [np.flatnonzero(s.censored | s.spikes).tolist() for s in spectra.scans],
        "quality": quality(result),
        "fitted": result.windows["converged"].tolist(),
        **asdict(Coverage.of(spectra)),
    }
    return replace(result, origin={"cohort": summary}, coefficients=spectra.coefficients())


def _on_regions(recording: Recording, names: list[str]) -> Recording:
    own = {name: column for column, name in enumerate(recording.regions["name"])}
    columns, notes = [own[name] for name in names], list(recording.notes)
    if extra := sorted(own.keys() - set(names)):
        notes.append(f"Left out, as not everyone in the cohort has them: {', '.join(extra)}.")
    return replace(
        recording,
        scans=[scan[:, columns] for scan in recording.scans],
        regions=recording.regions.iloc[columns].reset_index(drop=True),
        notes=notes,
    )
