"""Explore: the frequency slider over one person's result."""

import streamlit as st

from spectralfc.person.analysis import NOTHING_TO_BORROW
from spectralfc.results.base import Result
from spectralfc.ui.explorer.mounting import explore
from spectralfc.ui.forms import controls
from spectralfc.ui.forms.fitting import fitted, until_compiled
from spectralfc.ui.navigation import enter_through_app
from spectralfc.ui.server import startup
from spectralfc.ui.state import session
from spectralfc.ui.text import plain

enter_through_app()
session.export_next("One person")
workspace = session.current_workspace()
session.require_data(workspace)

with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader(f"Direct coupling in {plain(workspace.label)}", anchor=False)
    notes_place = st.container(width="content")
    controls.borrow_control(workspace)
    controls.bands_control(workspace)
    controls.alpha_control(workspace)
    controls.advanced_options(workspace)

# The sweep takes the glimpse's place, so the browser need not build the views again.
above, views, glimpsed = st.container(), st.container(), False


def show(result: Result) -> None:
    """Draw a result's slider, views and table."""
    with views:
        explore(workspace.thresholded(result), workspace.choices, workspace.label, "person")


def show_glimpse() -> None:
    """Show the current frequency as soon as it is fitted."""
    global glimpsed
    if not glimpsed and (glimpse := workspace.faithful_glimpse()):
        glimpsed = True
        show(glimpse)


if not startup.compiled.is_set() and workspace.faithful_glimpse():
    with above:
        until_compiled()
    show_glimpse()
    st.stop()
with above:
    result = fitted(workspace, workspace.fit, show_glimpse)
    if glimpsed:
        st.rerun()
    controls.warnings_list(result.notes)
    if workspace.borrow and NOTHING_TO_BORROW in result.notes:
        st.info(f"Borrow changes nothing here. {NOTHING_TO_BORROW}")
with notes_place:
    controls.notes_button(result.notes)
show(result)
