"""The People step: which files, how to read them, who was found, and how good their data are."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from spectralfc.cohort.people import Person, digest
from spectralfc.errors import InputError
from spectralfc.group.designs.participants import result_names
from spectralfc.group.sources.own_fits import name_of
from spectralfc.support.files import PROJECT_FILE
from spectralfc.support.phrases import counted
from spectralfc.ui.forms import controls, data_summary
from spectralfc.ui.forms.events_form import without_events
from spectralfc.ui.forms.keeping import Fields
from spectralfc.ui.forms.study.questions import ask_first
from spectralfc.ui.forms.study.reading import reading_options
from spectralfc.ui.forms.study.results import analyse_everyone, finished_cohort
from spectralfc.ui.navigation import page, plain_failures
from spectralfc.ui.server.access import PathAccess
from spectralfc.ui.server.sources import Files, Source, UploadFolder
from spectralfc.ui.state import cohorts, project_file, session
from spectralfc.ui.state.cohorts import Cohort
from spectralfc.ui.state.project import Project
from spectralfc.ui.state.study import Study
from spectralfc.ui.text import in_app_words, plain

_MOST_SHOWN = 5  # failures
_EXAMPLES = {
    "simulated": "A simulated study",
    "task": "A simulated task",
    "hcp": "Seven real people",
}
_QUALITY = {
    "minutes": "Usable minutes",
    "censored": "Share censored",
    "tr": "TR (s)",
    "scans": "Scans",
}


def people_step(project: Project) -> None:
    """Choose on the left. On the right, see who was found, and then their quality."""
    study = project.study
    left, right = st.columns([2, 3], gap="large")
    with left:
        with st.container(), plain_failures():
            _choose(study, session.path_access())
        drawn_for = study.draft.source
        with st.container(), plain_failures():
            _how_to_read(study)
        _examples(project)
    with right, plain_failures():
        if study.has_new_source:
            _preview(project)
        else:
            _quality(project, finished_cohort(project))
    if study.draft.source != drawn_for:
        st.rerun()  # The fields offer answers to what the new reading asks.


def _choose(study: Study, access: PathAccess) -> None:
    uploads = st.file_uploader(
        "Everyone's scans, a zip of them, or saved results",
        accept_multiple_files=True,
        key=f"study_uploads_{study.edition}",
        help="Names such as sub-01_run-1.tsv say whose each scan is. A zip keeps folders.",
    )
    typed = st.text_input(
        "Or a folder, a manifest or a result on this machine",
        key=f"study_path_{study.edition}",
        disabled=not access.enabled,
        help="Files are read in place, which suits a large study.",
    )
    ids, seen = (
        [upload.file_id for upload in uploads],
        st.session_state.setdefault("study_seen", [[], ""]),
    )
    if (ids != seen[0] and ids) or (typed != seen[1] and typed):
        files = (
            Files.from_uploads(uploads) if ids != seen[0] and ids else Files.typed([typed], access)
        )
        if (files.paths[0] / PROJECT_FILE).is_file():
            raise InputError("That folder is a project. Open it on the Project step.")
        before = without_events(study.draft.source or Source(files))
        options = {name: before.options[name] for name in ("tr", "atlas") if name in before.options}
        chosen = Source(cohorts.unpacked(files), options, before.attachments)
        if study.record.is_continued_by(chosen) and study.record.source:
            chosen = replace(study.record.source, files=chosen.files)
        study.draft.source = chosen
        st.session_state["study_choices"] = st.session_state.get("study_choices", 0) + 1
    seen[:] = ids, typed


def _how_to_read(study: Study) -> None:
    source = study.draft.source
    if source and not cohorts.holds_results(source):
        st.caption(f"How to read {plain(source.files.label)}:")
        prefix = digest([study.edition, source.files.paths, st.session_state.get("study_choices")])
        study.draft.source = reading_options(source, study.preview(), prefix)


def _examples(project: Project) -> None:
    st.caption("Or try an example:")
    with st.container(horizontal=True):
        for name, title in _EXAMPLES.items():
            if st.button(title):
                project.show_example(name)
                st.rerun()


def _preview(project: Project) -> None:
    study = project.study
    found, source = study.preview(), study.draft.source
    assert source is not None
    count = len({person.id for person in found.people})
    title = f"Found {count} {'person' if count == 1 else 'people'}"
    if not (count or found.problem):
        title = "Found saved results"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(title, anchor=False)
        label = "Analyse everyone" if count or found.problem else "Open them"
        if st.button(label, type="primary", disabled=found.obstacle is not None):
            analyse_everyone(project)
        if (found.problem or found.unread) and st.button("Read again"):
            study.preview(afresh=True)
            st.rerun()
        if study.record.source:
            st.button("Cancel the changes", on_click=study.cancel_changes)
    if found.problem and found.problem.option == "tr" and "tr" not in source.options:
        st.info(
            "The files do not state a repetition time. Choose it on the left. If people differ, "
            "give a table under More reading options."
        )
    elif found.problem:
        st.error(plain(found.problem))
    if found.unread:
        lead = "The others can be analysed. Whoever cannot be read then is skipped:"
        _failures(lead, {name: str(error) for name, error in found.unread.items()}, study)
    if first := found.first:
        frames = " + ".join(str(len(scan)) for scan in first.scans)
        st.markdown(
            f"{plain(found.first_id)} reads as {len(first.regions)} regions, "
            f"{frames} frames, TR {first.tr:g} s."
        )
        if first.events is not None:
            data_summary.carpet_plot(first, 0)
    controls.notes_list([*found.notes, *(first.notes if first else ())])
    if found.people:
        rows = [(p.id, p.session or None, _files_of(p, source)) for p in found.people]
        table = pd.DataFrame(rows, columns=["Person", "Session", "Files"])
        # A height that cuts a row in half shows that more lie below.
        st.dataframe(table.dropna(axis="columns", how="all"), hide_index=True, height=315)


def _files_of(person: Person, source: Source) -> str:
    """Name files from the study's folder on, since everyone's may be called the same."""
    place = cohorts.place_of(source).absolute()
    folder = place if place.is_dir() else place.parent
    return ", ".join(
        (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()
        for path in person.paths
    )


def _failures(lead: str, causes: dict[str, str], study: Study) -> None:
    source = study.draft.source
    files = {p.name: _files_of(p, source) for p in study.preview().people} if source else {}
    lines = []
    for name, cause in causes.items():
        where = f" ({files[name]})" if name in files else ""
        cause = cause.removeprefix(f"{Path(files.get(name, '')).name}: ")
        lines.append(f"- {plain(f'{name}{where}: {in_app_words(cause)}')}")
    st.warning("\n".join([lead, *lines[:_MOST_SHOWN]]))
    if rest := lines[_MOST_SHOWN:]:
        st.expander(f"{len(rest)} more").markdown("\n".join(rest))


def _quality(project: Project, cohort: Cohort) -> None:
    study = project.study
    table = cohort.people.reindex(columns=list(_QUALITY)).rename(columns=_QUALITY)
    table.insert(0, "Person", result_names(cohort.people))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"{counted(len(table), 'result')} ready", anchor=False)
        following = "Design" if cohort.outcomes else "Results" if cohort.saved else "Predict"
        following = "Time" if cohort.over_time else following
        if st.button(f"Next: {following.lower()}", type="primary"):
            study.step = following
            st.rerun()
        hint = "After you mend a file or add a person. Results that are up to date are kept."
        if study.record.source and st.button("Analyse again", help=hint):
            analyse_everyone(project)
    if cohort.failures:
        _failures("These could not be analysed:", cohort.failures, study)
    if cohort.outcomes:
        controls.notes_list(cohort.outcomes.notes_for(cohort.people.index))
        worst_first = table.sort_values(
            ["Share censored", "Usable minutes"], ascending=[False, True]
        )
        Fields(study.draft.design, "design")(
            st.multiselect,
            "left_out",
            "Leave people out",
            worst_first["Person"].tolist(),
            placeholder="The most censored come first",
        )
    table["In the test"] = ~table["Person"].isin(study.draft.design.left_out)
    for place, title in zip(st.columns(2), ("Usable minutes", "Share censored"), strict=True):
        place.vega_lite_chart(table.reset_index(names="Order"), _dots(title), height=170)
    if cohort.files:
        _one_person(project, {name_of(path): path for path in cohort.files})
    st.dataframe(table.round(2).dropna(axis="columns", how="all"), hide_index=True, height=250)


def _one_person(project: Project, files: dict[str, Path]) -> None:
    def explore() -> None:
        folder = UploadFolder()  # A copy, which outlasts the next run of the cohort.
        project_file.link_or_copy(str(files[name].resolve()), str(folder.path / f"{name}.h5"))
        project.workspace.open(Source(Files((folder.path / f"{name}.h5",), folder, (folder.path,))))
        st.switch_page(page("explore"))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Look at one person", list(files), width=300)
        if st.button("Open in Explore"):
            source = project.workspace.source
            is_a_look = source is not None and source.files.paths[0].stem in files
            is_a_look = is_a_look and project.workspace.recording is None
            ask_first("" if is_a_look else project.loss_of_scans(), "Replace it", explore)


def _dots(title: str) -> dict[str, Any]:
    colours = {"domain": [True, False], "range": ["#1f6fb2", "#b0b0b0"]}
    return {
        "mark": {"type": "circle", "size": 30},
        "encoding": {
            "x": {
                "field": "Order",
                "type": "quantitative",
                "title": "People",
                "axis": {"labels": False},
            },
            "y": {"field": title, "type": "quantitative"},
            "color": {"field": "In the test", "type": "nominal", "scale": colours, "legend": None},
            "tooltip": [{"field": "Person"}, {"field": title, "format": ".2f"}],
        },
    }
