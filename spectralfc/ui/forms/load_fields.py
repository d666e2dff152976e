"""The fields that say how to read scans, for one person and for a cohort."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from spectralfc import atlases
from spectralfc.ui.server.sources import Files

_IMAGE_ENDINGS = (".nii", ".nii.gz")


def common_options(prefix: str, current: dict[str, Any]) -> dict[str, Any]:
    """Ask for the repetition time and a built-in atlas, starting from the `current` options."""
    tr_key, atlas_key, atlas = f"{prefix}_tr", f"{prefix}_atlas", current.get("atlas")
    st.session_state.setdefault(tr_key, str(current.get("tr") or "").removesuffix(".0"))
    st.session_state.setdefault(atlas_key, atlas)
    left, right = st.columns(2)
    # Not a list that takes new values: that drops digits which a pasted value shares with the last.
    tr = left.text_input(
        "Repetition time (s)",
        key=tr_key,
        placeholder="From the files",
        help="The TR, such as 2 or 0.72. Leave it empty only if the files state it.",
    )
    names = list(dict.fromkeys([*atlases.NAMES, *([atlas] if atlas else [])]))
    atlas = right.selectbox(
        "Atlas",
        names,
        index=None,
        key=atlas_key,
        placeholder="From the files",
        help="Gives regions their names and networks. Its order must be that of your columns.",
    )
    # `load` also takes a path for an atlas, so trust the list and not what the browser sent.
    chosen = current | {
        "tr": tr.replace(",", ".").strip().removesuffix("s").strip() or None,
        "atlas": atlas if atlas in names else None,
    }
    return {name: value for name, value in chosen.items() if value is not None}


def atlas_uploads(prefix: str) -> Callable[[], dict[str, Files]]:
    """Ask for the visitor's own atlas. The function returned stores what was uploaded."""
    uploads = st.file_uploader(
        "Or your own atlas: a region table, a label image, or both",
        accept_multiple_files=True,
        key=f"{prefix}_own_atlas",
        help="A table has a row a region: name, and perhaps network, hemisphere, x, y and z.",
    )

    def stored() -> dict[str, Files]:
        ranked = sorted(uploads, key=lambda upload: not upload.name.endswith(_IMAGE_ENDINGS))
        options = zip(("atlas", "labels"), ranked, strict=False)
        return {option: Files.from_uploads([upload]) for option, upload in options}

    return stored
