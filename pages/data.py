"""Data: choose scans, and check how they were read."""

import streamlit as st

from spectralfc.ui.forms import data_summary, load_form
from spectralfc.ui.forms.corrections import attached_files, corrections_form, events_section
from spectralfc.ui.forms.study.questions import may_replace_scans
from spectralfc.ui.navigation import enter_through_app, page
from spectralfc.ui.state import session
from spectralfc.ui.text import plain

enter_through_app()
session.export_next("One person")
workspace = session.current_workspace()
choosing, showing = st.columns([2, 3], gap="large")

with choosing:
    st.subheader("Choose data", anchor=False)
    if may_replace_scans(session.current_project()):
        upload, local, example = st.tabs(["Upload", "Local files", "Examples"])
        with upload:
            load_form.upload_form(workspace)
        with local:
            load_form.path_form(workspace, session.path_access())
        with example:
            load_form.example_form(workspace)
    elif workspace.source:
        load_form.kept_form(workspace, workspace.source)
    if workspace.source and workspace.recording:
        events_section(workspace, workspace.source)

with showing:
    problem_place = st.empty()  # Always there, since a form that moves is closed.
    if workspace.problem:
        problem_place.error(plain(workspace.problem))
    if workspace.has_data:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(f"Now open: {plain(workspace.label)}", anchor=False)
            st.page_link(page("explore"), label="Explore its connectivity")
        if workspace.recording is None:
            data_summary.result_findings(workspace.result())
        else:
            if workspace.source:
                with st.expander("Correct how it was read"):
                    corrections_form(workspace, workspace.recording, workspace.source)
                attached_files(workspace, workspace.source)
            data_summary.recording_findings(workspace.recording, workspace.inspection())
            workspace.fit_ahead()
