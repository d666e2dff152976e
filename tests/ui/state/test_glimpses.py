import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import spectralfc as sfc
from spectralfc.figures.scene import scene
from spectralfc.group.windows import WindowTester
from spectralfc.person.result import Connectivity
from spectralfc.support.notes import warning
from spectralfc.ui.explorer.mounting import Packed
from spectralfc.ui.server import startup
from spectralfc.ui.state.choices import OPENING_FREQUENCY
from spectralfc.ui.state.study import Study
from spectralfc.ui.state.workspace import FIRST_SCREEN, Workspace


def test_the_stored_first_screen_is_what_a_fit_gives():
    """If this fails after a change to the method, run scripts/make_first_screen.py."""
    stored, fresh = Connectivity.read(FIRST_SCREEN), sfc.analyze(sfc.example())
    fresh = fresh.at(OPENING_FREQUENCY)
    assert stored.settings == fresh.settings
    for table in ("regions", "spectrum", "windows"):
        ours, theirs = (
            getattr(each, table).drop(columns="kkt_gap", errors="ignore")
            for each in (stored, fresh)
        )
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False)
    np.testing.assert_allclose(stored.partial_coherence, fresh.partial_coherence, atol=2e-3)
    np.testing.assert_allclose(stored.statistic, fresh.statistic, rtol=0.01, atol=0.05)
    assert np.count_nonzero(stored.significant != fresh.significant) <= 2


def test_the_stored_fit_shows_only_for_its_own_scan_and_options(monkeypatch):
    assert Workspace.starting_with(None).glimpse is None
    monkeypatch.setattr(startup, "compiled", threading.Event())
    workspace = Workspace.starting_with(None)
    assert workspace.glimpse.origin == workspace.recording.origin
    workspace.open_example("hcp-102311")
    assert workspace.glimpse is None
    workspace.open_example("hcp")
    workspace.set_fit_options({"method": "published"})
    assert workspace.glimpse is None
    workspace.open_example("hcp")
    assert workspace.glimpse is None


@pytest.mark.parametrize("cancelled", [False, True])
def test_a_study_shows_its_current_window_first_and_never_keeps_it(
    cancelled, tmp_path, monkeypatch
):
    study = Study(folder=tmp_path)
    study.open_example("hcp")
    study.cohort().result()
    before, design = study.record, study.draft.design
    design.windows, design.bands = "Bands", ["slow-5", "slow-3", "slow-4"]
    design.permutations, study.choices.frequency = 200, 0.12
    second, resume, test, calls = threading.Event(), threading.Event(), WindowTester.test, []

    def pausing(self, windows):
        calls.append(windows)
        if len(calls) == 2:
            second.set()
            resume.wait(60)
        return test(self, windows)

    monkeypatch.setattr(WindowTester, "test", pausing)
    study.run_test()
    assert second.wait(60)
    glimpse, attempt = study.glimpse, study.attempt
    study.settle()
    assert glimpse.windows["band"].tolist() == ["slow-3"] and study.record is before
    (frame,) = Packed(scene(glimpse), provisional=True).sweep["frames"]
    assert frame["summary"].startswith("Provisional") and "pattern" not in frame
    if cancelled:
        attempt.cancel()
    resume.set()
    attempt.wait(None)
    study.settle()
    assert study.glimpse is None
    if cancelled:
        assert study.record is before and not (study.place / "group.h5").exists()
        return
    whole = study.tests().result()
    assert whole.windows["band"].tolist() == design.bands and len(calls) == 3
    pd.testing.assert_frame_equal(
        glimpse.edges(all_pairs=True), whole.edges("slow-3", all_pairs=True)
    )


@pytest.fixture
def large(monkeypatch):
    """A workspace whose scan counts as one of many regions."""
    monkeypatch.setattr("spectralfc.ui.state.workspace._QUICK_SWEEP", 10)
    return Workspace.starting_with(None, "simulated")


def test_a_large_scans_glimpse_is_a_window_of_its_sweep_and_shows_only_as_that(large):
    large.choices.frequency = 0.0777
    whole = large.fit().result()
    pd.testing.assert_frame_equal(large.faithful_glimpse().edges(), whole.edges(0.0777))
    for name, value in ("borrow", True), ("scope", "sweep"), ("bands", ["slow-4"]):
        assert replace(large, **{name: value}).faithful_glimpse() is None


def test_a_borrowing_fit_shows_the_progress_of_the_fit_that_it_waits_for(large, monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(sfc, "analyze", lambda _, progress: (progress(1, 4), free.wait(60)))
    monkeypatch.setattr("spectralfc.ui.state.workspace.with_borrowing", lambda *_: "borrowed")
    large.borrow = True
    job = large.fit()
    while not (job.total or job.wait(0.02)):
        pass
    assert (job.done, job.total) == (1, 4)
    free.set()
    assert job.result() == "borrowed"


def test_a_large_scan_is_fitted_ahead_only_once_and_not_after_a_warning_or_a_cancel(
    large, monkeypatch
):
    started, free = [], threading.Event()
    monkeypatch.setattr(sfc, "analyze", lambda *_, **__: (started.append(1), free.wait(60)))
    small = Workspace.starting_with(None, "simulated")
    small.recording = sfc.load(large.recording.scans[0][:, :5], tr=1)
    small.fit_ahead()
    large.recording.notes.append(warning("the scan may be turned on its side."))
    large.fit_ahead()
    assert not small._fits and not large._fits
    large.recording.notes.pop()
    large.fit_ahead()
    (job,) = large._fits.values()
    assert large.fit() is job
    large.cancel_fits()
    large.fit_ahead()
    free.set()
    job.wait(None)
    assert not large._fits and started == [1]
