"""Every page and a whole study. CI repeats these on a wheel, with the oldest dependencies."""

import os
import shlex
import subprocess
import sys

import pandas as pd
import pytest

pytestmark = pytest.mark.installed

SHOWN = {
    "Data": "Choose data",
    "Explore": "edges at a false discovery rate",
    "Compare": "An edge is a pair whose direct coupling differs",
    "Group": "the whole pattern of partial coherence",
    "Export": "The figure as it will be saved",
    "Validate": "How well do the methods do",
}
STEPS = {"People": "results ready", "Design": "Run the test", "Predict": "Run the prediction"}
STEPS |= {"Checks": "Motion", "Time": "segment", "Project": "Save"}


def test_every_page_opens(page, server):
    def shows(words):
        page.get_by_text(words).filter(visible=True).first.wait_for()
        page.locator("[data-test-script-state=notRunning]").wait_for()
        faults = page.get_by_test_id("stException").or_(page.get_by_text("a fault of its own"))
        assert faults.count() == 0

    page.goto(f"{server}/data")
    for title, words in SHOWN.items():
        page.get_by_test_id("stTopNavLink").filter(has_text=title).click()
        shows(words)
    page.get_by_test_id("stTopNavLink").filter(has_text="Group").click()
    for step, words in STEPS.items():
        page.get_by_role("radio", name=step, exact=True).click()
        shows(words)


def test_a_study_runs_from_the_command_line(cohort_folder, tmp_path):
    given = os.environ.get("SPECTRALFC_COMMAND")
    command = shlex.split(given) if given else [sys.executable, "-m", "spectralfc"]
    results, table = tmp_path / "results", ["--participants", cohort_folder / "participants.tsv"]
    for arguments in (
        ["cohort", cohort_folder, "--tr", "1", "--freq", "0.1", "--workers", "2", "--out", results],
        ["group", results, *table, "--formula", "group + age", "--out", tmp_path / "group"],
        ["predict", results, *table, "--target", "group", "--out", tmp_path / "predicted"],
    ):
        subprocess.run([*command, *arguments], check=True)
    edges = pd.read_csv(tmp_path / "group/significant_edges.tsv", sep="\t")
    assert edges.iloc[0][["region_a", "region_b"]].tolist() == ["Area 0", "Area 1"]
    assert pd.read_csv(tmp_path / "predicted/scores.tsv", sep="\t")["score"].item() > 0.8
