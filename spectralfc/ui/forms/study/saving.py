"""The Project step: saving all of a visitor's work as a folder, and opening one."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import streamlit as st

from spectralfc.errors import InputError
from spectralfc.ui.forms.downloads import download
from spectralfc.ui.forms.study.questions import ask_first
from spectralfc.ui.navigation import plain_failures
from spectralfc.ui.server.access import PathAccess
from spectralfc.ui.state import project_file, session
from spectralfc.ui.state.project import Project
from spectralfc.ui.state.visits import HELD_MINUTES, KEPT_HOURS


def project_step(project: Project) -> None:
    """Say where the work is kept, and offer to save it or to open another."""
    access = session.path_access()
    left, right = st.columns(2, gap="large")
    with left, plain_failures():
        st.subheader("Save", anchor=False)
        if project.is_saved:
            st.success(
                "This project is saved, and every change goes into its folder. To reopen it:"
            )
            st.code(f'spectralfc app "{project.folder}"', language=None, wrap_lines=True)
            if st.button("Close the project"):
                session.close_project()
                st.rerun()
        else:
            st.markdown(
                f"This page's address reopens your work until {KEPT_HOURS} hours after you last "
                "used it, or until the app is stopped. Anyone who has the address can open it. "
                "Save a project to keep it longer."
            )
        st.caption(
            "A project holds your uploads, everyone's results, the table and the design. Share it "
            "only as you would share the scans."
        )
        if not access.enabled:
            download("Download the project", lambda: _zipped(project), "spectralfc-project.zip")
            return
        st.markdown(_who_can_open(access))
        typed = st.text_input("A new folder", "spectralfc-project")
        if st.button("Save a copy" if project.is_saved else "Save the project", type="primary"):
            project.copy_to(target := access.check(typed, existing=False))
            session.open_project(target)
            st.rerun()
    with right, plain_failures():
        st.subheader("Open", anchor=False)
        typed = st.text_input("A project's folder")
        if st.button("Open the project"):
            if not typed.strip():
                raise InputError("Type the path of a project's folder first.")
            project_file.read_state(folder := access.check(typed))
            ask_first(
                project.loss_by_leaving(), "Open it anyway", lambda: session.open_project(folder)
            )


def _who_can_open(access: PathAccess) -> str:
    if access.is_private:
        return "Anyone who can read its folder can open a saved project."
    return (
        "**Every visitor to this server can open a saved project**, except while you have it open. "
        f"It is yours until you close it, or leave it idle for {HELD_MINUTES} minutes."
    )


def _zipped(project: Project) -> bytes:
    with TemporaryDirectory(prefix="spectralfc-") as scratch:
        return Path(shutil.make_archive(f"{scratch}/project", "zip", project.folder)).read_bytes()
