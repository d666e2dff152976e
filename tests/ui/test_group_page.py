"""The Group page: what is shown is what was chosen, and nothing is discarded unasked."""

import json
import random
import sys
import threading
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from spectralfc.ui.explorer import mounting
from spectralfc.ui.forms import downloads, figure_form
from spectralfc.ui.server import startup
from spectralfc.ui.server.access import DATA_ROOT_VARIABLE
from spectralfc.ui.server.sources import Files, Source
from spectralfc.ui.server.startup import APP_ROOT
from spectralfc.ui.state import cohorts, project_file, session, study
from spectralfc.ui.state.drafts import Design
from spectralfc.ui.state.visits import visits

SIZES = {"first": 10, "second": 12}


def write_scan(path, rng, regions=4):
    path.parent.mkdir(parents=True, exist_ok=True)
    names = [f"Area {number}" for number in range(regions)]
    pd.DataFrame(rng.standard_normal((120, regions)), columns=names).to_csv(path, index=False)


@pytest.fixture(autouse=True)
def root(tmp_path, monkeypatch):
    """A shared server's data: two small studies, whose people have the same ids."""
    rng = np.random.default_rng(0)
    for name, size in SIZES.items():
        people = pd.DataFrame({"participant_id": [f"sub-{n:02}" for n in range(size)]})
        for person in people["participant_id"]:
            write_scan(tmp_path / name / person / "rest.csv", rng)
        people = people.assign(
            group=["control", "patient"] * (size // 2),
            age=rng.uniform(20, 60, size).round(1),
            family=[f"F{max(n, 1)}" for n in range(size)],
        )
        people.to_csv(tmp_path / name / "participants.csv", index=False)
    write_scan(tmp_path / "one.csv", rng)
    monkeypatch.setenv(DATA_ROOT_VARIABLE, str(tmp_path))
    monkeypatch.setattr(startup, "source", Source(Files((tmp_path / "one.csv",)), {"tr": 2}))
    # The smallest example and test, since only what they were asked matters here.
    example = Source(Files((tmp_path / "first",)), {"tr": 2})
    monkeypatch.setattr(cohorts, "example_source", lambda _: (example, None))
    request, analyze = cohorts.running.Request([0.1], 0.05), study.analyze_group
    monkeypatch.setattr(cohorts.running, "Request", lambda: request)
    monkeypatch.setattr(
        study, "analyze_group", lambda *a, **k: analyze(*a, **k | {"permutations": 10})
    )
    monkeypatch.setattr(figure_form, "preview", lambda *_: None)
    # As on a server. AppTest would otherwise run a page without app.py, which keeps the work.
    monkeypatch.setattr(PagesManager, "is_pages_directory_enabled", False)
    # Streamlit leaves its script as __main__, which later tests' worker processes would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    return tmp_path


@pytest.fixture
def user(monkeypatch):
    user = Visitor()
    monkeypatch.setattr(mounting, "explore", lambda result, *_: user.drawn.append(result))
    monkeypatch.setattr(downloads, "data_downloads", lambda result, *_: user.drawn.append(result))
    return user


class Visitor:
    """Knows the app only by its controls, and by the results that are handed to its views."""

    def __init__(self):
        self.drawn, self.app = [], None
        self.reload()

    def reload(self):
        app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=120)
        if self.app:
            app.query_params["work"] = self.app.session_state["token"]
        self.app = app.run()
        self.visit("group")

    def visit(self, page):
        self.page = page
        self.app.switch_page(f"pages/{page}.py")
        self.run()

    def run(self):
        self.drawn.clear()
        assert not self.app.run().exception
        assert "fault of its own" not in self.said("error")

    def control(self, kind, label):
        return next((each for each in self.app.get(kind) if each.label.startswith(label)), None)

    def set(self, kind, label, value):
        self.control(kind, label).set_value(value)
        self.run()

    def press(self, label):
        button = next(each for each in self.app.button if each.label == label)
        assert not button.disabled
        button.click()
        self.run()

    def offers(self, label):
        return any(each.label == label and not each.disabled for each in self.app.button)

    def said(self, kind):
        text = " ".join(each.value for each in self.app.get(kind))
        return text.replace("\\", "").replace("\u2060", "")

    def step(self, name):
        if self.page != "group":
            self.visit("group")
        if self.control("button_group", "Step").value != name:
            self.set("button_group", "Step", name)

    def result(self, page="group"):
        if page == "group":
            self.step("Results")
        elif self.page != "export":
            self.visit("group")
            self.visit("export")
        return self.drawn[-1] if self.drawn else None

    def choose(self, folder):
        self.step("People")
        self.set("text_input", "Or a folder", folder)
        if not self.control("text_input", "Repetition").value:
            self.set("text_input", "Repetition", "2")

    def analyse(self, folder="first"):
        self.choose(folder)
        self.press("Analyse everyone")

    def test(self):
        self.step("Design")
        self.press("Run the test")

    def save(self, name):
        self.step("Project")
        self.set("text_input", "A new folder", name)
        self.press("Save a copy" if self.offers("Save a copy") else "Save the project")

    def open(self, name):
        self.step("Project")
        self.set("text_input", "A project's folder", name)
        self.press("Open the project")

    @property
    def project(self):
        return visits.project(self.app.session_state["token"])


def test_a_prediction_is_that_of_its_record(user, root, monkeypatch):
    user.analyse("second")
    user.step("Predict")
    assert not user.drawn
    user.set("multiselect", "Which bands", ["slow-4"])
    user.press("Run the prediction")
    first = user.drawn[-1]
    assert first.settings.target == "group" and "earlier" not in user.said("info")
    user.set("selectbox", "Predict", "age")
    user.save("kept")
    user.reload()
    user.step("Predict")
    assert "not run: the choices here" in user.said("info")
    pd.testing.assert_frame_equal(user.drawn[-1].scores(), first.scores())
    user.press("Cancel the changes")
    assert user.control("selectbox", "Predict").value == "group" and not user.said("info")
    user.step("People")
    user.set("multiselect", "Leave people out", ["sub-00"])
    user.step("Predict")
    assert "not run: who is left out" in user.said("info")
    user.press("Run the prediction")
    assert len(user.drawn[-1].people) == 11 and not user.said("info")

    (saved,) = (root / "kept").glob("prediction-*.h5")
    monkeypatch.setattr(startup, "study", Source(Files((saved,))))
    user.app = None
    user.reload()
    assert len(user.drawn[-1].people) == 11
    for step in ("People", "Design", "Results", "Checks"):
        user.step(step)
        assert not user.drawn


def test_a_study_over_time_is_that_of_its_record(user, root, monkeypatch):
    user.analyse("second")
    user.step("Design")
    user.set("radio", "Frequencies", "Bands")
    user.set("multiselect", "Which bands", ["slow-4"])
    user.step("Time")
    user.set("number_input", "Segment (seconds)", 9000)
    assert "not two segments" in user.said("error")
    user.set("number_input", "Segment (seconds)", 120)
    user.press("Run over time")
    assert "The effect of group" in user.said("markdown") and not user.said("info")
    user.set("number_input", "Segment (seconds)", 60)
    user.save("kept")
    user.reload()
    user.step("Time")
    assert "not run: the segments' length" in user.said("info").replace("\\", "")
    assert "segments of 120 s" in user.said("markdown")
    user.press("Cancel the change")
    assert user.control("number_input", "Segment (seconds)").value == 120 and not user.said("info")

    (saved,) = (root / "kept").glob("time-*.h5")
    monkeypatch.setattr(startup, "study", Source(Files((saved,))))
    user.app = None
    user.reload()
    assert "segments of 120 s" in user.said("markdown")
    for step in ("People", "Design", "Results", "Checks", "Predict"):
        user.step(step)
        assert not user.drawn and not user.said("error")


def test_the_rate_applies_at_once_and_the_heading_names_covariates(user):
    user.analyse()
    user.step("Design")
    user.set("multiselect", "Holding fixed", ["age"])
    user.set("selectbox", "Related people", "family")
    user.press("Run the test")
    for page in ("group", "export"):
        assert user.result(page).settings.cluster == "family"
        assert "first, allowing for age" in user.said("subheader")
        for rate in (0.01, 0.2, 0.1):
            user.set("selectbox", "False discovery", (rate, "frequency"))
            assert user.result(page).settings.alpha == rate


def test_no_result_is_shown_before_a_run_and_the_design_outlasts_a_reload(user):
    user.analyse()
    for page in ("export", "group"):
        assert user.result(page) is None and "patient against control" in user.said("info")
    user.step("Design")
    user.set("selectbox", "Effect of", None)
    user.reload()
    assert user.control("selectbox", "Effect of").value is None
    user.step("Results")
    user.press("Run")
    assert user.result().settings.formula == "1" and not user.app.info


def test_a_design_that_fails_leaves_the_earlier_result(user):
    user.analyse()
    user.test()
    user.step("Design")
    user.set("radio", "Frequencies", "One band minus another")
    user.set("multiselect", "Which bands", ["slow-4"])
    assert not user.offers("Run the test") and "two bands" in user.said("error")
    assert user.result().settings.contrast is None and not user.offers("Run")
    user.press("Cancel the changes")
    user.step("Design")
    user.set("selectbox", "Effect of", None)
    user.set("radio", "Measure", "tangent")
    user.press("Run the test")
    assert "own mean is 0" in user.said("error") and "earlier result" in user.said("info")
    assert user.result().settings.formula == "group"


def test_people_who_fail_are_named_and_can_be_run_again(user, root):
    rng, scan = np.random.default_rng(1), root / "first/sub-00/rest.csv"
    write_scan(scan, rng, regions=1)
    (root / "first/sub-55").mkdir()
    user.choose("first")
    assert "sub-55" in user.said("markdown")
    assert "sub-00/rest.csv" in user.said("warning")
    user.press("Analyse everyone")
    assert "9 results" in user.said("subheader")
    assert "sub-00/rest.csv" in user.said("warning") and "region" in user.said("warning")
    assert "): rest.csv:" not in user.said("warning")
    write_scan(scan, rng)
    (root / "first/sub-55").rmdir()
    write_scan(root / "first/sub-77/rest.csv", rng)
    user.press("Analyse again")
    assert "11 results" in user.said("subheader") and not user.app.warning
    user.set("selectbox", "Look at one person", "sub-77")
    user.press("Open in Explore")
    user.press("Replace it")
    assert user.project.workspace.result().origin["person"] == "sub-77"


def test_a_replaced_studys_people_are_not_counted_as_left_out(user):
    user.analyse("second")
    user.choose("first")
    assert "A new study" in user.said("subheader")
    user.press("Analyse everyone")
    user.press("Replace it")
    user.test()
    result = user.result()
    assert len(result.people) == SIZES["first"]
    assert not [note for note in result.notes if "Left out" in note]


def test_export_starts_from_the_page_that_was_last_open(user):
    for page, label in [("group", "simulated"), ("explore", "one.csv"), ("group", "simulated")]:
        user.visit(page)
        user.visit("export")
        assert label in user.said("subheader")


def test_a_question_about_reading_keeps_its_form_open(user):
    user.choose("first")
    for runs in ("7 7", "60"):
        user.set("text_input", "Split into runs", runs)
        assert ("“Split into runs of”" in user.said("error")) == (runs == "7 7")
        assert user.control("expander", "More reading").proto.expanded
    user.set("text_input", "Or a folder", "absent")
    assert user.control("text_input", "Split into runs").value == "60"


def test_a_run_can_be_cancelled_after_a_reload_and_resumed(user, monkeypatch):
    opened, finished, free = cohorts.opened, session.finished, threading.Event()

    def slow(source, out, report, **options):
        while not free.wait(0.01):
            report(1, 4)
        return opened(source, out, report, **options)

    def one_look(job, doing, **options):
        return finished(job, doing, (lambda: None) if job.cancelled else session.st.stop, **options)

    user.choose("first")
    with monkeypatch.context() as patch:
        patch.setattr(cohorts, "opened", slow)
        patch.setattr(session, "finished", one_look)
        user.press("Analyse everyone")
        user.reload()
        assert "25%" in user.app.get("progress")[0].proto.text
        user.press("Cancel")
    assert "cancelled" in user.said("info")
    user.press("Analyse again")
    assert "10 results" in user.said("subheader")


def test_a_study_that_is_set_aside_is_not_overwritten_unasked(user, root):
    user.analyse()
    user.save("mine")
    user.step("People")
    user.press("Seven real people")
    user.analyse("second")
    assert "replace the study of first" in user.said("markdown")
    user.press("Keep my work")
    assert len(list(root.glob("mine/cohort/*.h5"))) == SIZES["first"]
    user.visit("data")
    assert user.offers("Read again") and not user.offers("Open example")
    user.press("Choose other data")
    assert not user.offers("Open example")
    user.press("Choose other data anyway")
    assert user.offers("Open example")


def test_an_open_project_is_closed_to_other_visitors_on_every_page(user, root):
    user.analyse()
    user.save("mine")
    assert "Every visitor to this server" in user.said("markdown")
    other = Visitor()
    other.open("mine")
    assert "another visitor" in other.said("error")
    other.save("mine/inside")
    assert "another visitor" in other.said("error")
    other.step("People")
    other.set("text_input", "Or a folder", "mine/cohort")
    assert "another visitor" in other.said("error")
    other.visit("data")
    other.set("text_area", "Files", "mine/cohort/sub-01.h5")
    other.press("Load")
    assert "another visitor" in other.said("error")
    user.save("copy")
    assert not list(root.glob("copy/cohort/.spectralfc/_lock"))
    user.open("mine")
    user.press("Close the project")
    other.open("mine")
    other.press("Open it anyway")
    assert other.project.folder == root / "mine"


@dataclass(frozen=True)
class Chosen:
    folder: str
    tr: str = "2"
    effect: str | None = "group"
    covariates: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    def describes(self, result):
        ids = {f"sub-{n:02}" for n in range(SIZES[self.folder])} - set(self.left_out)
        formula = " + ".join(filter(None, [self.effect, *self.covariates])) or "1"
        shown = result.settings.formula, result.settings.fit.tr, {*result.people["participant_id"]}
        return shown == (formula, float(self.tr), ids)


@dataclass(frozen=True)
class Work:
    """What the visitor believes a project to hold."""

    chosen: Chosen
    analysed: Chosen  # of which only the folder and the TR count
    tested: Chosen | None = None
    rate: float = 0.05


class Walk:
    """Random actions, each of which also updates what the visitor believes."""

    def __init__(self, user, root, seed):
        self.user, self.root, self.random = user, root, random.Random(seed)
        user.analyse()
        self.work, self.name, self.saved = Work(Chosen("first"), Chosen("first")), None, {}

    def change(self, **chosen):
        self.work = replace(self.work, chosen=replace(self.work.chosen, **chosen))

    def agrees(self, answer):
        agreed = self.random.random() < 0.7
        assert self.user.offers("Keep my work"), "Work would be discarded without a question."
        self.user.press(answer if agreed else "Keep my work")
        return agreed

    def design(self):
        self.user.step("Design")
        if self.random.random() < 0.5:
            self.change(effect=None if self.work.chosen.effect else "group")
            self.user.set("selectbox", "Effect of", self.work.chosen.effect)
        else:
            self.change(covariates=() if self.work.chosen.covariates else ("age",))
            self.user.set("multiselect", "Holding fixed", list(self.work.chosen.covariates))

    def people(self):
        self.user.step("People")
        if self.user.control("multiselect", "Leave people out") and self.random.random() < 0.6:
            self.change(left_out=() if self.work.chosen.left_out else ("sub-03",))
            self.user.set("multiselect", "Leave people out", list(self.work.chosen.left_out))
        else:
            self.change(tr="1" if self.work.chosen.tr == "2" else "2")
            self.user.set("text_input", "Repetition", self.work.chosen.tr)

    def files(self):
        folder = "first" if self.work.analysed.folder == "second" else "second"
        self.user.choose(folder)
        self.change(folder=folder)

    def rate(self):
        if self.user.result(self.random.choice(["group", "export"])):
            self.work = replace(self.work, rate=self.random.choice([0.01, 0.1, 0.2]))
            self.user.set("selectbox", "False discovery", (self.work.rate, "frequency"))

    def run(self):
        self.user.result(self.random.choice(["group", "export"]))
        chosen, analysed = self.work.chosen, self.work.analysed
        if not self.user.offers("Run"):
            return
        self.user.press("Run")
        is_new = (chosen.folder, chosen.tr) != (analysed.folder, analysed.tr)
        if is_new and not self.agrees("Replace it"):
            return
        if chosen.folder == analysed.folder:
            self.work = Work(chosen, chosen, chosen, self.work.rate)
        else:
            fresh = Chosen(chosen.folder, chosen.tr)
            self.work = Work(fresh, fresh, None, self.work.rate)
            self.check("group")
            self.run()  # so that most of the walk has a result to get wrong

    def cancel(self):
        self.user.result()
        if self.user.offers("Cancel the changes"):
            self.user.press("Cancel the changes")
            self.work = replace(self.work, chosen=self.work.tested or self.work.chosen)
            self.change(folder=self.work.analysed.folder, tr=self.work.analysed.tr)

    def reload(self):
        self.user.reload()

    def save(self):
        self.name = f"project-{len(self.saved)}"
        self.user.save(self.name)

    def open(self):
        if self.saved:
            name = self.random.choice(sorted(self.saved))
            self.user.open(name)
            if self.name or self.agrees("Open it anyway"):
                self.name, self.work = name, self.saved[name]

    def check(self, page):
        work, result = self.work, self.user.result(page)
        notice = self.user.said("info")
        if work.tested is None:
            assert result is None and "No test has been run" in notice
        else:
            assert work.tested.describes(result) and result.settings.alpha == work.rate
            assert ("earlier result" in notice) != work.chosen.describes(result)
            models = {(each.effect, each.covariates) for each in (work.chosen, work.tested)}
            assert ("the design." in notice) == (len(models) == 2)
        if self.name:
            self.saved[self.name] = work
        for name, kept in self.saved.items():
            run = json.loads((self.root / name / "project.json").read_text())["study"]["run"]
            assert run["source"]["paths"] == [str(self.root / kept.analysed.folder)]
            assert run["source"]["options"]["tr"] == kept.analysed.tr
            assert (self.root / name / "group.h5").exists() or kept.tested is None
            if kept.tested:
                assert tuple(Design(**run["design"]).covariates) == kept.tested.covariates


@pytest.mark.parametrize("seed", range(2))
def test_any_sequence_of_actions_shows_what_was_chosen_and_loses_nothing(user, root, seed):
    walk = Walk(user, root, seed)
    walk.check("group")
    walk.run()
    actions = [
        "design",
        "people",
        "run",
        "run",
        "files",
        "rate",
        "cancel",
        "reload",
        "save",
        "open",
    ]
    for action in walk.random.sample(actions * 2, 2 * len(actions)):
        print(action, walk.work)
        getattr(walk, action)()
        for page in ("export", "group"):
            walk.check(page)


def test_checks_describe_what_was_run_and_not_the_draft(user, root, monkeypatch):
    example = cohorts.example_source("")[0], pd.read_csv(root / "first/participants.csv", dtype=str)
    monkeypatch.setattr(cohorts, "example_source", lambda _: example)
    own = visits.project(user.app.session_state["token"]).study
    own.open_example("simulated")
    user.run()
    user.step("Checks")
    assert "10 people entered" in user.said("markdown")
    user.set("radio", "Check", "Motion")
    assert "No column is recognised as head motion" in user.said("info")
    user.set("selectbox", "Column of motion", "age")
    own.draft.design.left_out = ["sub-00"]
    user.reload()
    assert "This is the earlier result" in user.said("info")
    assert user.app.dataframe[0].value["People"].tolist() == [10]
    for view in ("Replication", "Reliability", "People × pairs"):
        user.set("radio", "Check", view)
    assert len(user.app.dataframe[0].value.columns) == 8


def test_a_studys_events_are_kept_by_its_project(user, root):
    for folder in root.glob("first/sub-*"):
        table = "onset\tduration\ttrial_type\tload\n0\t110\ta\tlow\n120\t110\tb\thigh\n"
        (folder / "events.tsv").write_text(table)
    user.choose("first")
    user.set("checkbox", "Use the task's events", True)
    user.set("selectbox", "Column of conditions", "load")
    assert "Conditions: high, low" in user.said("caption")
    user.press("Analyse everyone")
    user.save("kept")
    state = project_file.read_state(root / "kept")["study"]
    options = state["run"]["source"]["options"]
    assert (options["events"], options["condition_column"]) == (True, "load")
