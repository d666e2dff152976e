"""The link between a browser session and what its visitor has open."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import streamlit as st

from spectralfc.errors import InputError
from spectralfc.ui.navigation import ENTERED, page
from spectralfc.ui.server import startup
from spectralfc.ui.server.access import PathAccess
from spectralfc.ui.state.jobs import WAITING, Job
from spectralfc.ui.state.project import Project
from spectralfc.ui.state.visits import KEPT_HOURS, visits
from spectralfc.ui.state.workspace import Workspace
from spectralfc.ui.text import plain

T = TypeVar("T")
QUESTION = "question"  # the key of one that waits for its answer
GREETING = "greeting"  # the key of why a visitor does not find the work that they came for
_QUICK_SECONDS = 0.2
_LOOK_SECONDS = 0.04  # between looks for a click, or for something to show meanwhile
_LOOKS_A_MOVE = 12  # of the progress bar
_LOOKS_A_REDRAW, _MOST_REDRAWS = 50, 3
_GONE = (
    f"The work at this address is no longer kept: the app was restarted, or {KEPT_HOURS} hours "
    "have passed. A saved project opens on the Group page."
)


def arrive() -> str:
    """Give a new browser session its project. Return the page to start on, if it is not theirs."""
    known = st.session_state.get("token")
    if known and visits.project(known):
        return ""
    offered, landing = known or st.query_params.get("work", ""), ""
    st.session_state.clear()
    if visits.project(offered):
        st.session_state["token"] = offered
    else:
        st.session_state["token"] = visits.start()
        if startup.project:
            try:
                visits.move(token(), startup.project, path_access())
            except InputError as error:
                st.session_state[GREETING] = str(error)
        elif offered:
            st.session_state[GREETING] = _GONE
        landing = "group" if startup.study else current_project().page
    st.session_state.update(current_project().widgets, **{ENTERED: True})
    return landing


def token() -> str:
    """What reopens this visitor's work."""
    return st.session_state["token"]


def current_project() -> Project:
    """All of this visitor's work."""
    if (project := visits.project(token())) is None:
        st.rerun()
    return project


def open_project(folder: Path) -> None:
    """Continue in a saved project."""
    visits.move(token(), folder, path_access())
    _start_afresh()


def close_project() -> None:
    """Continue in an empty project."""
    visits.close(token())
    _start_afresh()
    current_project().study.cohort()
    current_project().study.step = "Project"


def _start_afresh() -> None:
    own, widgets = token(), current_project().widgets
    st.session_state.clear()
    st.session_state.update(widgets, **{"token": own, ENTERED: True})


def remember() -> None:
    """Save what this visitor has chosen."""
    current_project().write()


def current_workspace() -> Workspace:
    """This visitor's workspace."""
    with st.spinner("Reading the scans…"):
        return current_project().workspace


def export_next(result: str) -> None:
    """Have Export start from the result of the page that was last open."""
    st.session_state["export_of"] = result


def path_access() -> PathAccess:
    """Which local paths this visitor may name."""
    access = PathAccess.decide(st.get_option("server.address"), st.context.headers.get("Host"))
    return replace(access, own=current_project().folder)


def require_data(workspace: Workspace) -> None:
    """End the page with the way forward, if the files from the command line did not open."""
    if not workspace.has_data:
        st.error(plain(workspace.problem))
        st.page_link(page("data"), label="Settle this on the Data page")
        st.stop()


def finished(
    job: Job[T],
    doing: str,
    meanwhile: Callable[[], None] = lambda: None,
    *,
    cancellable: bool = False,
) -> T:
    """Wait for a job, showing its progress. `meanwhile` is called as long as it runs."""
    bar, button = st.empty(), st.empty() if cancellable else None
    if not job.wait(_QUICK_SECONDS) and button:  # quick work shows neither
        button.button("Cancel", key=f"cancel {doing}", on_click=job.cancel, disabled=job.cancelled)
    looks = 0
    while not job.wait(_LOOK_SECONDS if looks else 0):
        if QUESTION in st.session_state:
            st.stop()  # A dialog's buttons are heard only once the page has ended.
        if looks % _LOOKS_A_MOVE == 0:
            share = job.done / job.total if job.total > 0 else 0
            bar.progress(share, f"{doing}: {share:.0%}.{_remark(job)}")
        meanwhile()
        looks += 1
        if looks == _LOOKS_A_REDRAW:
            _redraw(doing)
    bar.empty()
    if button:
        button.empty()
    return job.result()


def _redraw(doing: str) -> None:
    """Make a busy browser draw the controls that it has only just loaded, as after a reload.

    It starts on them anew at each move of Streamlit's running figure, and so may leave them grey.
    """
    redraws = st.session_state.get(key := f"redraws {doing}", 0)
    if redraws < _MOST_REDRAWS:
        st.session_state[key] = redraws + 1
        st.rerun()


def _remark(job: Job[T]) -> str:
    if job.cancelled:
        return " Stopping…"
    if job.total == WAITING:
        return " Waiting for a worker to join the Dask scheduler."
    if not startup.compiled.is_set():
        return " The solver is being compiled, which happens only once."
    return ""
