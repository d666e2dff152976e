"""Choosing data: an upload, a local path or an example, and how to read it."""

from collections.abc import Callable

import streamlit as st

from spectralfc import examples
from spectralfc.errors import InputError
from spectralfc.ui.forms import keeping, load_fields
from spectralfc.ui.server.access import PathAccess
from spectralfc.ui.server.sources import Files, Source
from spectralfc.ui.state.workspace import Workspace, example_label
from spectralfc.ui.text import plain

_ROUND = "load_round"  # Part of each widget's key: counting it up empties the form and its uploads.
_ASKED = "load_questions"
_OWN_FIELDS = ("tr", "atlas")


def example_form(workspace: Workspace) -> None:
    """Open one of the embedded examples."""
    names = {example_label(name): name for name in examples.NAMES}
    name = names[
        st.selectbox(
            "Example", list(names), **keeping.kept("example", next(iter(names)), among=names)
        )
    ]
    st.caption(examples.describe(name))
    if st.button("Open example", type="primary"):
        workspace.open_example(name)
        _start_afresh()


def upload_form(workspace: Workspace) -> None:
    """Open uploaded files. With none, read the open files again with other options."""
    uploads = st.file_uploader(
        "One person's runs, or a saved result",
        accept_multiple_files=True,
        key=_key("scans"),
        help="Tables, NumPy, MATLAB, HDF5, CIFTI or NIfTI, with sidecars; or a zip of a folder.",
    )
    choice = tuple(upload.file_id for upload in uploads)
    _reading_form(workspace, "upload", choice, lambda: Files.from_uploads(uploads))


def path_form(workspace: Workspace, access: PathAccess) -> None:
    """Open files where they lie."""
    if not access.enabled:
        st.info(
            "Local paths are off, because other machines can reach this app. "
            "Start it with `--data-root` to allow one folder."
        )
        return
    text = st.text_area(
        "Files, or a folder: one path on each line",
        key=_key("paths"),
        placeholder="sub-01/run-1.tsv\nsub-01/run-2.tsv",
        help="Inside the data folder." if access.root else "Files are read in place, not copied.",
    )
    lines = tuple(line for line in text.splitlines() if line.strip())
    _reading_form(workspace, "path", lines, lambda: Files.typed(lines, access))


def kept_form(workspace: Workspace, source: Source) -> None:
    """Read the open files again with other options, where no others are on offer."""
    _reading_form(workspace, "path", (), lambda: source.files)


def _reading_form(
    workspace: Workspace, form: str, choice: tuple[str, ...], files: Callable[[], Files]
) -> None:
    """Ask how to read the files that `choice` identifies, and read them on request."""
    kept = None if choice else workspace.source
    if kept:
        st.caption(f"These options apply to {plain(kept.files.label)}, until you choose others.")
    prefix, before = f"{form}_{'kept' if kept else 'new'}", workspace.source
    # The fields stay as they are when files are added, and so stay in sight.
    shown = {n: v for n, v in before.options.items() if kept or n in _OWN_FIELDS} if before else {}
    options = load_fields.common_options(_key(form), shown)
    uploaded_atlas = load_fields.atlas_uploads(_key(form))
    questions = st.session_state.setdefault(_ASKED, {}).setdefault((form, choice), {})
    if kept and workspace.problem:
        _remember(workspace.problem, questions)
    options |= _answers(prefix, questions)
    label = "Read again" if kept else "Load"
    if st.button(label, type="primary", key=f"{form}_load", disabled=not (choice or kept)):
        try:
            with st.spinner("Reading…"):
                attachments = {**(kept.attachments if kept else {}), **uploaded_atlas()}
                if kept and options.get("atlas") not in (None, kept.options.get("atlas")):
                    attachments = _without_table(attachments)
                workspace.open(Source(kept.files if kept else files(), options, attachments))
        except InputError as error:
            # A copy, since the original's traceback would keep the uploaded files alive.
            workspace.problem = InputError(str(error), error.option, error.choices)
            _remember(error, questions)
            st.rerun()
        _start_afresh()


def _without_table(attachments: dict[str, Files]) -> dict[str, Files]:
    """A newly chosen built-in atlas replaces an uploaded table, but not a label image."""
    tables = [
        n for n in ("atlas", "labels") if n in attachments and ".nii" not in attachments[n].label
    ]
    return {name: files for name, files in attachments.items() if name not in tables}


def _remember(error: InputError, questions: dict[str, tuple[str, ...]]) -> None:
    if error.option and error.choices and error.option not in _OWN_FIELDS:
        questions[error.option] = error.choices


def _answers(prefix: str, questions: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """Offer each option that an error about these files has named."""
    answers = {}
    for option, choices in questions.items():
        label, key = option.replace("_", " ").capitalize(), _key(f"{prefix}_{option}")
        if (answer := st.selectbox(label, choices, index=None, key=key)) in choices:
            answers[option] = answer
    return answers


def _key(name: str) -> str:
    return f"{name}_{st.session_state.get(_ROUND, 0)}"


def _start_afresh() -> None:
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
    st.session_state[_ASKED] = {}
    st.rerun()
