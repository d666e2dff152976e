"""Explore, Data, Compare, Export and Validate show what was chosen, and have no dead end."""

import io
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import spectralfc as sfc
from spectralfc.examples import example
from spectralfc.support.notes import warning
from spectralfc.ui.forms import figure_form
from spectralfc.ui.forms.validation import Experiment
from spectralfc.ui.server import startup
from spectralfc.ui.server.sources import Files, Source
from spectralfc.ui.server.startup import APP_ROOT
from spectralfc.ui.state import session
from spectralfc.ui.state.visits import visits
from spectralfc.ui.state.workspace import Workspace


@pytest.fixture
def source(tmp_path):
    np.save(path := tmp_path / "run.npy", np.vstack(example("simulated").scans[:2])[:, :8])
    return Source(Files((path,)), {"tr": 1.0, "runs": [900]})


@pytest.fixture
def filtered(tmp_path):
    np.save(path := tmp_path / "short.npy", example("simulated").scans[0][:200, :6])
    return Source(Files((path,)), {"tr": 2.0, "passband": [0.01, 0.08]})


@pytest.fixture
def start(monkeypatch):
    # Streamlit leaves its script as __main__, which later tests' worker processes would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def start(source, name, token=""):
        monkeypatch.setattr(startup, "source", source)
        app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=120)
        if token:
            app.query_params["work"] = token
        return visit(app.run(), name)

    return start


def visit(app, name):
    assert not app.switch_page(f"pages/{name}.py").run().exception
    return app


def workspace(app):
    return visits.project(app.session_state["token"]).workspace


def control(app, label):
    kinds = "selectbox", "multiselect", "text_input", "number_input", "toggle", "button"
    controls = [each for kind in (*kinds, "button_group") for each in app.get(kind)]
    return next(each for each in controls if each.label.startswith(label))


def choose(app, *choices):
    for label, value in choices:
        control(app, label).set_value(value).run()


def upload(name, text):
    file = io.BytesIO(text.encode())
    file.name = name
    return Files.from_uploads([file])


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("explore", [("At any frequency", True)]),
        (
            "export",
            [
                ("Figure", ["heatmap"]),
                ("Show", "phase"),
                ("Frequencies", [1, 5]),
                ("Only the strongest", 5),
                ("Only the strongest", None),
                ("Only edges of these regions", ["Region 2"]),
                ("Title", "Mine"),
                ("A table", "result.h5"),
            ],
        ),
    ],
)
def test_a_reload_shows_what_was_last_chosen(start, source, name, choices, monkeypatch):
    monkeypatch.setattr(figure_form, "preview", lambda *_: True)
    choose(app := start(source, name), *choices)
    again = start(source, name, app.session_state["token"])
    assert {label: control(again, label).value for label, _ in choices} == dict(choices)


def test_validate_keeps_its_settings_and_explains_an_empty_row(start, source, monkeypatch):
    run = Experiment.run
    monkeypatch.setattr(Experiment, "run", lambda e, r: run(replace(e, regions=6, people=2), r))
    app = start(source, "validate")
    choose(app, ("Scans are", "sharply filtered"), ("Frequency", 0.4))
    app = start(source, "validate", app.session_state["token"])
    assert control(app, "Frequency").value == 0.4 and "earlier settings" in app.warning[0].value
    control(app, "Simulate").click().run()
    assert not app.warning and np.isnan(app.dataframe[0].value["FDR"][0])
    assert "hold signal only from" in app.markdown[-1].value


def test_a_cancelled_simulation_leaves_the_earlier_scores(start, source, monkeypatch):
    run, finished = Experiment.run, session.finished

    def endless(_, report):
        while not time.sleep(0.01):
            report(1, 4)

    monkeypatch.setattr(Experiment, "run", lambda e, r: run(replace(e, regions=6, people=2), r))
    app = start(source, "validate")
    earlier = app.dataframe[0].value
    choose(app, ("Seed", 3))
    monkeypatch.setattr(Experiment, "run", endless)
    monkeypatch.setattr(
        session, "finished", lambda job, doing, **o: finished(job, doing, session.st.stop, **o)
    )
    control(app, "Simulate").click().run()
    control(app, "Cancel").click().run()
    assert app.dataframe[0].value.equals(earlier) and "earlier settings" in app.warning[0].value


def test_the_lit_windows_are_the_fitted_ones(start, source):
    app = start(source, "explore")
    for _ in range(2):
        choose(app, ("Windows", "Bands"))
        control(app, "Frequencies or bands").set_value("0.2, 0.3")
        control(app, "Analyse again").click().run()
        assert control(app, "Windows").value == "Chosen"
        assert workspace(app).result().frequencies.tolist() == [0.2, 0.3]
        choose(app, ("Windows", "Sweep"))
        assert len(workspace(app).result().windows) > 2
        assert control(app, "Frequencies or bands").value == ""


def test_settings_fit_other_data(source, filtered):
    opened = Workspace.starting_with(source)
    opened.set_fit_options({"frequencies": [0.3], "method": "nodewise"})
    opened.bands, opened.choices.frequency = opened.reached_bands, 0.3
    opened.open(replace(source, options={**source.options, "detrend": True}))
    assert opened.fit_options["frequencies"] == [0.3] and "slow-3" in opened.bands
    opened.open(
        replace(filtered, options={**filtered.options, "tr": 7.0, "passband": [0.01, 0.07]})
    )
    assert opened.fit_options == {"method": "nodewise"}
    assert "slow-3" not in opened.bands and opened.choices.frequency == 0.05


def test_compare_fits_other_data(start, source, filtered):
    app = start(source, "compare")
    choose(app, ("What to compare", "Methods"), ("Frequencies or bands", "0.3"))
    choose(app, ("What to compare", "Runs"), ("Where does", []))
    assert workspace(app).contrast is None
    workspace(app).open(replace(source, options={"tr": 1.0, "runs": [600]}))
    assert control(app.run(), "Where does").value and workspace(app).contrast is not None
    workspace(app).open(filtered)
    choose(app, ("What to compare", "Methods"))
    assert control(app, "Frequencies or bands").value == "0.05" and not app.error


def test_methods_side_by_side_show_the_scans_warnings(start, filtered):
    workspace(app := start(filtered, "data")).open(filtered)
    workspace(app).recording.notes.append(warning("short.npy: it is the wrong way round"))
    choose(visit(app, "compare"), ("What to compare", "Methods"))
    assert "wrong way round" in app.warning[0].value


def test_options_that_cannot_work_say_so(start, filtered):
    choose(app := start(filtered, "explore"), ("Borrow", True))
    assert any("Borrow changes nothing" in each.value for each in app.info)
    assert control(visit(app, "data"), "Denoise").disabled


def test_too_many_panels_give_the_reason_and_no_download(start, source):
    app = start(source, "export")
    control(app, "Frequencies").set_value(list(range(9)))
    choose(app, ("Figure", ["edge", "hubs", "volcano"]))
    assert "1 to 26 panels" in app.columns[-1].error[0].value
    buttons = {each.proto.label: each.proto.disabled for each in app.get("download_button")}
    assert buttons == {"Download figure": True, "Download everything": True, "Download file": False}


def test_uploaded_tables_are_listed_and_can_be_removed(start, filtered):
    signal = np.random.default_rng(0).standard_normal(200)
    attachments = {
        "confounds": upload("motion.tsv", "\n".join(["drift", *map(str, signal)])),
        "atlas": upload("mine.tsv", "\n".join(["name", *(f"Area {n}" for n in "ABCDEF")])),
    }
    app = start(replace(filtered, attachments=attachments), "data")
    listed = " ".join(each.value for each in app.markdown).replace("\\", "")
    assert "motion.tsv" in listed and "mine.tsv" in listed
    for option in attachments:
        control(app, f"Remove the {option}").click().run()
    left, plain = workspace(app).recording, filtered.open()
    np.testing.assert_array_equal(left.scans[0], plain.scans[0])
    assert left.regions.equals(plain.regions)


def test_a_cancelled_fit_ends_shows_its_warnings_and_can_start_again(start, filtered, monkeypatch):
    app, released, analyze = start(filtered, "explore"), threading.Event(), sfc.analyze

    def slow(recording, **options):
        released.wait()
        return analyze(recording, **options)

    monkeypatch.setattr(sfc, "analyze", slow)
    (opened := workspace(app)).open(filtered)
    opened.recording.notes.append(warning("short.npy: it is the wrong way round"))
    job = opened.fit()
    opened.cancel_fits()
    released.set()
    assert job.wait(None) and not job.succeeded
    assert "cancelled" in app.run().info[0].value
    assert "short\\.npy" in app.warning[0].value
    control(app, "Fit again").click().run()
    assert any(each.value.startswith("Edges at") for each in app.subheader)


def test_events_are_offered_and_outlast_a_reload(start, filtered):
    def conditions(app):
        events = workspace(app).recording.events
        return None if events is None else events["condition"].tolist()

    def tick(app, value):
        next(box for box in app.checkbox if "events" in box.label).set_value(value).run()

    app = start(filtered, "data")
    tick(app, True)
    assert "No events were found" in app.error[0].value and conditions(app) is None
    table = "onset\tduration\ttrial_type\tload\n20\t90\ta\tlow\n200\t90\tb\thigh\n"
    filtered.files.paths[0].with_name("short_events.tsv").write_text(table)
    tick(app, True)
    assert conditions(app) == ["a", "b"]
    choose(app, ("Column of conditions", "load"))
    app = start(filtered, "data", app.session_state["token"])
    assert conditions(app) == ["low", "high"]
    tick(app, False)
    assert conditions(app) is None and dict(workspace(app).source.options) == filtered.options


def test_a_first_launch_rests_on_the_stored_window_until_the_solver_is_compiled(start, monkeypatch):
    monkeypatch.setattr(startup, "compiled", compiled := threading.Event())
    drawn = []
    monkeypatch.setattr(
        "spectralfc.ui.explorer.mounting.explore", lambda result, *_: drawn.append(result)
    )
    try:
        app = start(None, "explore")  # which would not end if the page waited for a fit
        assert len(drawn[-1].windows) == 1
        assert any("once the solver is compiled" in each.value for each in app.caption)
    finally:
        compiled.set()
    assert not app.run().exception and len(drawn[-1].windows) > 1
    assert not any("compiled" in each.value for each in app.caption)
