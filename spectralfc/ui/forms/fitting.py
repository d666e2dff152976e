"""Waiting for one person's fit, with early warnings and a way to cancel it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from spectralfc.ui.forms.controls import warnings_list
from spectralfc.ui.navigation import page
from spectralfc.ui.server import startup
from spectralfc.ui.state import session
from spectralfc.ui.state.jobs import Job
from spectralfc.ui.state.workspace import CancelledFitError, Workspace

_QUICK_SECONDS = 0.2


def fitted(
    workspace: Workspace, start: Callable[[], Job[Any]], meanwhile: Callable[[], None] | None = None
) -> Any:
    """Return the result of the fit that `start` gives. If that was cancelled, end the page."""
    place = st.empty()
    try:
        job = start()
    except CancelledFitError as error:
        with place.container():
            st.info(str(error))
            _early_warnings(workspace)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Fit again", type="primary", on_click=workspace.resume_fits)
                st.page_link(page("data"), label="Check how the scans were read")
        st.stop()
    if not startup.compiled.is_set() or not job.wait(_QUICK_SECONDS):
        with place.container():
            _early_warnings(workspace)
            st.button("Cancel the fit", key=f"cancel_{id(job)}", on_click=workspace.cancel_fits)
    try:
        result = session.finished(job, "Fitting", meanwhile or (lambda: None))
    finally:
        if job.wait(0):
            place.empty()
    return result


@st.fragment(run_every=1)
def until_compiled() -> None:
    """Redraw the page once the solver is ready. Until then it is idle, and so answers clicks."""
    if startup.compiled.is_set():
        st.rerun()
    st.caption("The other frequencies follow once the solver is compiled, which happens only once.")


def _early_warnings(workspace: Workspace) -> None:
    """Scans that were read wrongly are the slowest to fit, so their warnings cannot wait."""
    # An example was read rightly, and a look at it would compile kernels ahead of the first screen.
    if workspace.recording is not None and (workspace.source or startup.compiled.is_set()):
        warnings_list(workspace.inspection().notes)
