"""The pages, run without a browser."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import spectralfc as sfc
from spectralfc.examples import example
from spectralfc.person.stationarity import stationarity
from spectralfc.ui.server import startup
from spectralfc.ui.server.access import DATA_ROOT_VARIABLE
from spectralfc.ui.server.sources import Files, Source
from spectralfc.ui.server.startup import APP_ROOT
from spectralfc.ui.state.project import Project
from spectralfc.ui.state.visits import visits


@pytest.fixture
def scan(tmp_path):
    path = tmp_path / "run.npy"
    np.save(path, example("simulated").scans[0][:, :10])
    return path


@pytest.fixture
def fits(monkeypatch):
    """The options of every analysis that the app starts."""
    calls, analyze = [], sfc.analyze

    def recorded(recording, progress, **options):
        calls.append(options)
        return analyze(recording, progress=progress, **{"frequencies": [0.03, 0.1]} | options)

    monkeypatch.setattr(sfc, "analyze", recorded)
    return calls


@pytest.fixture
def start(monkeypatch, tmp_path):
    monkeypatch.setenv(DATA_ROOT_VARIABLE, str(tmp_path))
    # Streamlit leaves its script as __main__, which later tests' worker processes would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def start(path, **options):
        monkeypatch.setattr(startup, "source", Source(Files((path,)), options))
        return AppTest.from_file(APP_ROOT / "app.py", default_timeout=120).run()

    return start


def project(app):
    return visits.project(app.session_state["token"])


def visit(app, name):
    app.switch_page(f"pages/{name}.py").run()
    assert not app.exception
    return app


def field(app, label):
    return next(each for each in app.text_input if each.label.startswith(label))


def box(app, label):
    return next(each for each in app.selectbox if each.label.startswith(label))


def press(app, label):
    next(b for b in app.button if b.label == label and not b.disabled).click().run()


def test_only_a_change_of_method_refits(start, scan, fits):
    app = start(scan, tr=1.0)
    app.selectbox(key="alpha_Workspace").set_value((0.2, "frequency")).run()
    for name in ("data", "export", "explore"):
        assert not visit(app, name).error
    assert project(app).workspace.result().settings.alpha == 0.2
    assert fits == [{}]
    app.selectbox(key="Method").set_value("published")
    press(app, "Analyse again")
    assert fits == [{}, {"method": "published"}]


def test_a_missing_tr_is_one_message_and_can_be_given(start, scan, fits):
    app = start(scan)
    assert ["repetition time" in error.value for error in app.error] == [True]
    field(visit(app, "data"), "Repetition").set_value("2")
    press(app, "Read again")
    assert not app.error
    assert project(app).workspace.recording.tr == 2.0


def test_a_bad_file_loses_nothing(start, scan, fits, tmp_path):
    (tmp_path / "bad.tsv").write_text("not a scan")
    app = visit(start(scan, tr=1.0), "data")
    app.text_area[0].set_value("bad.tsv").run()
    press(app, "Load")
    assert len(app.error) == 1
    assert not visit(app, "explore").error
    assert project(app).workspace.label == "run.npy"


def test_a_saved_result_opens_without_a_fit(start, scan, tmp_path, request):
    sfc.analyze(sfc.load(scan, tr=1.0), [0.05], alpha=0.03).save(tmp_path / "result.h5")
    fits = request.getfixturevalue("fits")
    app = start(tmp_path / "result.h5")
    for name in ("data", "export", "explore"):
        assert not visit(app, name).error
    assert app.selectbox(key="alpha_Workspace").value == (0.03, "frequency")
    assert fits == []


def test_visitors_do_not_share_data(start, scan, fits):
    first, second = start(scan, tr=1.0), start(scan, tr=1.0)
    press(visit(first, "data"), "Open example")
    assert "HCP" in visit(first, "explore").subheader[0].value
    assert "run" in visit(second, "explore").subheader[0].value


def test_a_fault_shows_no_traceback(start, scan, monkeypatch):
    monkeypatch.setattr(sfc, "analyze", lambda *_, **__: 1 / 0)
    app = start(scan, tr=1.0)
    assert not app.exception
    assert ["fault of its own" in error.value for error in app.error] == [True]


def test_corrections_apply_and_a_refused_one_loses_nothing(start, scan, fits):
    app = visit(start(scan, tr=1.0), "data")
    workspace = project(app).workspace
    app.multiselect[1].set_value(["Region 2"])
    field(app, "Split into runs").set_value("450")
    press(app, "Apply")
    assert [run.shape for run in workspace.recording.scans] == [(450, 9)] * 2
    field(app, "Split into runs").set_value("500 500")
    press(app, "Apply")
    assert len(app.error) == 1 and len(workspace.recording.scans) == 2


def test_an_ambiguous_file_gets_its_option_on_the_spot(start, tmp_path, fits):
    np.savetxt(tmp_path / "noise.txt", np.random.default_rng(0).standard_normal((90, 100)))
    app = visit(start(tmp_path / "noise.txt", tr=1.0), "data")
    next(box for box in app.selectbox if box.label == "Orientation").set_value("regions-by-frames")
    press(app, "Read again")
    assert project(app).workspace.recording.scans[0].shape == (100, 90)


def test_the_papers_figure_is_one_click(start, scan, fits):
    app = visit(start(scan, tr=1.0), "compare")
    app.session_state["compare_what"] = "Methods"
    press(app.run(), "The paper's volcano plots")
    assert not app.error and app.dataframe[0].value.shape == (8, 8)
    assert [fit["method"] for fit in fits[-2:]] == ["nodewise", "published"]


def test_any_change_shows_the_librarys_test(start, scan):
    app = start(scan, tr=1.0)
    app.session_state["compare_what"] = "Any change"
    assert not visit(app, "compare").error
    expected = stationarity(project(app).workspace.recording)
    assert expected["z"].notna().all() and np.allclose(app.dataframe[0].value["z"], expected["z"])


def step(app, name):
    next(group for group in app.get("button_group") if group.label == "Step").set_value(name).run()
    assert not app.error


def test_a_study_from_folder_to_a_project_and_back(start, scan, fits, cohort_folder, tmp_path):
    shutil.copytree(cohort_folder, tmp_path / "scans")
    app = visit(start(scan, tr=1.0), "group")
    assert "simulated" in app.caption[0].value
    step(app, "People")
    field(app, "Or a folder").set_value("scans").run()
    assert "Found 16 people" in [each.value for each in app.subheader]
    field(app, "Repetition").set_value("1").run()
    press(app, "Analyse everyone")
    next(m for m in app.multiselect if m.label == "Leave people out").set_value(["sub-16"]).run()
    press(app, "Next: design")
    assert "patient against control, 7 and 8 people" in app.markdown[0].value.replace("\\", "")
    press(app, "Run the test")
    edges = project(app).study.tests().result().edges(0.1)
    assert list(edges.iloc[0][["region_a", "region_b"]]) == ["Area 0", "Area 1"]

    step(app, "Project")
    field(app, "A new folder").set_value("../outside")
    press(app, "Save the project")
    assert "outside the data folder" in app.error[0].value
    field(app, "A new folder").set_value("mine")
    press(app, "Save the project")
    assert not app.error and "is saved" in app.success[0].value
    step(app, "People")
    press(app, "A simulated study")
    press(app, "Back to your study")
    assert project(app).study.record.design.left_out == ["sub-16"]
    command = [sys.executable, "-m", "spectralfc", "cohort", "scans", "--tr", "1", "--workers", "1"]
    said = subprocess.check_output([*command, "--out", "mine/cohort"], cwd=tmp_path, text=True)
    assert "Fitted 0, up to date 16" in said
    shutil.rmtree(tmp_path / "scans")
    again = Project(tmp_path / "mine", is_saved=True).study
    pd.testing.assert_frame_equal(again.tests().result().edges(0.1), edges)


def test_only_the_token_reopens_a_visitors_work(start, scan, fits):
    first = start(scan, tr=1.0)
    press(visit(first, "data"), "Open example")
    token = first.session_state["token"]
    for offered, label in ((token, "HCP"), (token[:-1], "run")):
        app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=120)
        app.query_params["work"] = offered
        assert label in app.run().subheader[0].value
        assert any("no longer kept" in note.value for note in app.info) == (offered != token)


def test_borrowing_needs_no_second_fit(start, scan, fits):
    app = start(scan, tr=1.0)
    app.toggle(key="borrow").set_value(True).run()
    assert project(app).workspace.result().settings.borrow and fits == [{}]


@pytest.mark.parametrize("what", ["Frequencies", "Bands", "Runs"])
def test_a_difference_is_shown_and_exported(start, tmp_path, what):
    np.save(path := tmp_path / "runs.npy", np.vstack(example("simulated").scans[:2])[:, :10])
    app = start(path, tr=1.0, runs=900)
    app.session_state["compare_what"] = what
    assert not visit(app, "compare").error
    assert project(app).workspace.contrast.settings.same_scans == (what != "Runs")
    press(app, "Export")
    assert "we compared" in app.code[0].value
