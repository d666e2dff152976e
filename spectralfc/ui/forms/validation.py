"""Choosing a simulation, and running it."""

from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import streamlit as st

import spectralfc
from spectralfc import simulation
from spectralfc.figures.choosing import METHOD_TITLES
from spectralfc.simulation.conditions import CONDITIONS
from spectralfc.ui.forms.keeping import kept
from spectralfc.ui.state import session
from spectralfc.ui.state.jobs import Job, Progress
from spectralfc.ui.state.project import Project

PROCESSES: dict[str, Any] = {
    "Brain-like, fitted to HCP scans (TR 0.72 s)": simulation.brainlike,
    "The paper's VAR(1) (TR 1 s)": simulation.paper_var1,
    "The paper's VMA(3) (TR 1 s)": simulation.paper_vma3,
}


@dataclass(frozen=True)
class Experiment:
    """What to simulate."""

    process: str
    condition: str
    regions: int
    hz: float
    frames: int
    scans: int
    people: int
    seed: int

    def run(self, report: Progress) -> tuple[pd.DataFrame, dict[str, list[str]]]:
        """Return each method's scores, and its notes on the first person."""
        process, lengths = PROCESSES[self.process](self.regions), [self.frames] * self.scans
        scores = simulation.experiment(
            process,
            lengths,
            [self.hz],
            methods=list(METHOD_TITLES),
            condition=self.condition,
            repeats=self.people,
            seed=self.seed,
            progress=report,
        )
        rng, spoil = np.random.default_rng(self.seed), CONDITIONS[self.condition]
        scans = [spoil(process.scan(length, rng), process.tr, rng) for length in lengths]
        first = spectralfc.load(scans, tr=process.tr)
        notes = {}
        for method, title in METHOD_TITLES.items():
            result = spectralfc.analyze(first, [self.hz], method=method)
            notes[title] = [note for note in result.notes if note not in first.notes]
        return simulation.summarise(scores), notes


Run = tuple[Experiment, Job[Any]]
_runs: WeakKeyDictionary[Project, list[Run]] = WeakKeyDictionary()  # the newest last


def chosen_experiment() -> Experiment:
    """Ask what to simulate."""
    process = st.selectbox(
        "Process", PROCESSES, **kept("validate_process", next(iter(PROCESSES)), among=PROCESSES)
    )
    condition = st.selectbox(
        "Scans are", CONDITIONS, **kept("validate_condition", "clean", among=CONDITIONS)
    )
    left, right = st.columns(2)
    return Experiment(
        process,
        condition,
        left.number_input("Regions", 5, 400, **kept("validate_regions", 94)),
        right.number_input("Frequency (Hz)", 0.0, 0.69, **kept("validate_hz", 0.05)),
        left.number_input("Frames a scan", 50, 5000, step=50, **kept("validate_frames", 1200)),
        right.number_input("Scans", 1, 8, **kept("validate_scans", 1)),
        left.number_input("People", 2, 200, **kept("validate_repeats", 8)),
        right.number_input("Seed", 0, **kept("validate_seed", 0)),
    )


def last_run(chosen: Experiment, *, again: bool) -> Run:
    """Return this visitor's simulation. The chosen one starts if asked, or if there is none.

    One that was cancelled gives way to the one before it, if that had ended.
    """
    runs = _runs.setdefault(session.current_project(), [])
    if again or not runs:
        for _, job in runs:
            job.cancel()
        runs[:] = [*[run for run in runs if run[1].succeeded][-1:], (chosen, Job(chosen.run))]
    elif len(runs) > 1 and runs[-1][1].cancelled:
        runs.pop()
    return runs[-1]
