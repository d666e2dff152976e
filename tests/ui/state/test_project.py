import io
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import spectralfc as sfc
from spectralfc.presenters import present
from spectralfc.support.files import PROJECT_FILE
from spectralfc.ui.server.access import PathAccess
from spectralfc.ui.server.sources import Files, Source
from spectralfc.ui.state import cohorts, project_file, visits
from spectralfc.ui.state.drafts import Plan
from spectralfc.ui.state.project import Project

FIXTURES = Path(__file__).parents[2] / "fixtures"


def upload(values):
    np.save(stream := io.BytesIO(), values)
    stream.name = "run.npy"
    return Files.from_uploads([stream])


@pytest.mark.parametrize("version", range(1, project_file.FORMAT_VERSION + 1))
def test_a_saved_project_opens_whole(version, tmp_path):
    # Later versions differ only in project.json, so their fixtures hold no more than that.
    for each in (1, version):
        shutil.copytree(FIXTURES / f"project_v{each}", tmp_path, dirs_exist_ok=True)
    project = Project(tmp_path, is_saved=True)
    study = project.study
    assert (
        project.workspace.recording.scans[0].shape == (100, 4) and project.workspace.alpha == 0.01
    )
    design = study.record.design
    assert (design.effect, design.left_out, study.choices.frequency) == ("group", ["sub-7"], 0.2)
    assert not study.record.changes_in(study.draft)
    assert present(study.tests().result()).subject == "b against a, 3 and 3 people"


def test_work_leaves_memory_and_later_the_disk(monkeypatch, simulated):
    server, now = visits.Visits(), [0.0]
    monkeypatch.setattr(visits.time, "time", lambda: now[0])
    project = server.project(token := server.start())
    project.workspace.open(Source(upload(simulated.scans[0]), {"tr": 1}))
    project.workspace.choices.frequency, folder = 0.2, project.folder
    project.write()
    del project
    now[0] += 3600 * (visits.KEPT_HOURS - 1)
    again = server.project(token).workspace
    assert again.choices.frequency == 0.2 and again.source.files.paths[0].is_relative_to(folder)
    np.testing.assert_array_equal(again.recording.scans[0], simulated.scans[0])
    now[0] += 3600 * (visits.KEPT_HOURS + 1)
    assert server.project(token) is None and not folder.exists()


def test_a_project_cannot_read_outside_the_data_root(tmp_path, simulated):
    np.save(tmp_path / "private.npy", simulated.scans[0])
    project = Project(tmp_path / "root/project")
    project.workspace.open(Source(Files((tmp_path / "private.npy",)), {"tr": 1}))
    project.write()
    confined = Project(project.folder, (tmp_path / "root",), is_saved=True).workspace
    assert confined.recording is None and "outside the data folder" in str(confined.problem)
    (project.folder / "cohort").symlink_to(tmp_path)
    with pytest.raises(sfc.InputError, match="outside"):
        Project(project.folder, (tmp_path / "root",), is_saved=True)


def test_on_a_shared_server_a_project_has_one_visitor(tmp_path):
    Project(tmp_path).write()
    server, shared = visits.Visits(), PathAccess(True, tmp_path)
    server.move(server.start(), tmp_path, shared)
    with pytest.raises(sfc.InputError, match="another visitor"):
        server.move(server.start(), tmp_path, shared)


def test_a_newer_project_asks_for_an_upgrade(tmp_path):
    state = {"format": project_file.KIND, "format_version": project_file.FORMAT_VERSION + 1}
    (tmp_path / PROJECT_FILE).write_text(json.dumps(state))
    with pytest.raises(sfc.InputError, match="Upgrade"):
        Project(tmp_path, is_saved=True)


def test_the_example_shows_its_known_difference(tmp_path):
    study = Project(tmp_path).study
    study.cohort()
    result = study.tests().result()
    slow = result.edges(0.0).query("network_a == network_b == 'Default' and effect < 0")
    assert len(slow) >= 4 and len(result.edges(0.08)) <= 1 and not result.warnings


def test_a_study_runs_in_processes(cohort_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(cohorts.startup, "workers", 2)
    source = Source(Files((cohort_folder,)), {"tr": 1})
    assert len(cohorts.opened(source, tmp_path, lambda *_: None).people) == 16


def test_another_server_cannot_open_a_project_until_it_is_closed(tmp_path):
    Project(tmp_path).write()
    first, second, private = visits.Visits(), visits.Visits(), PathAccess(True, is_private=True)
    first.move(token := first.start(), tmp_path, private)
    with pytest.raises(sfc.InputError, match="another copy of the app"):
        second.move(second.start(), tmp_path, private)
    first.close(token)
    second.move(second.start(), tmp_path, private)


@pytest.mark.parametrize(
    "ran",
    [
        Plan(),
        Plan(covariates=["age"], measure="coherence"),
        Plan("group", "b", ["site", "age"], "sex", coded=["site"]),
        Plan("site", "2", modifier="age", interaction=False, coded=["site"]),
        Plan(formula="age*group", test="group", windows="One band minus another"),
    ],
)
def test_version_1_keeps_what_was_run_apart_from_later_choices(ran, tmp_path):
    state = json.loads((FIXTURES / "project_v1" / PROJECT_FILE).read_text())
    state["study"]["design"] = ran.options()
    (tmp_path / PROJECT_FILE).write_text(json.dumps(state))
    study = Project(tmp_path, is_saved=True).study
    assert study.record.design.options() == ran.options() | {"leave_out": ["sub-7"]}
    assert study.record.changes_in(study.draft) == ["the design"]
