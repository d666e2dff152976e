"""The table below the views: of edges, or of a group's other tests."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from spectralfc.figures.scene import Scene
from spectralfc.presenters import Presenter
from spectralfc.results.lags import CAUTION, mean_leads
from spectralfc.results.windows import select, window_requests
from spectralfc.store.spreadsheets import table_bytes
from spectralfc.ui.explorer.levels import Levels
from spectralfc.ui.explorer.wording import window_label
from spectralfc.ui.forms.downloads import download
from spectralfc.ui.forms.keeping import kept
from spectralfc.ui.state import session
from spectralfc.ui.state.choices import Choices
from spectralfc.ui.text import file_stem, plain

_KINDS = {
    "edges": "Edges",
    "network": "Pairs of networks",
    "region": "Regions",
    "component": "Components",
}
_LAG_KINDS = {"lags": "Lags", "leads": "Leads"}
_NO_NETWORKS = (
    "These regions belong to no networks, so there are no pairs of networks to test. "
    "Choose an atlas that has networks, or a table of regions with a `network` column."
)
_NOT_SAVED = "This result was saved without this test. Rerun the group statistics to get it."
_SUREST = 10  # pairs, for a group's window with no edge
_TEXT = {
    "region_a": "Region A",
    "region_b": "Region B",
    "network_a": "Network A",
    "network_b": "Network B",
    "region": "Region",
    "network": "Network",
    "direction": "Direction",
    "differs_in": "Differs in",
}
_NUMBERS = {
    "component": ("Component", "%d", "Numbered from the heaviest."),
    "n_edges": ("Edges", "%d", "Pairs past the threshold that are joined to each other."),
    "n_regions": ("Regions", "%d", "Those that its edges join."),
    "mass": ("Mass", "%.1f", "How far its edges pass the threshold, summed."),
    "frequency": ("Surest at (Hz)", "%.3f", "Where the evidence is strongest."),
    "magnitude": ("Magnitude", "%.3f", "The magnitude of partial coherence, from 0 to 1."),
    "lag": ("Lag (s)", "%.2f", "Positive where region A leads."),
    "mean_lead": ("Mean lead (s)", "%.2f", "Over its direct partners. It is not tested."),
    "n_lags": ("Edges", "%d", "Those of its edges that have a lag."),
    "effect": ("Effect", "%.3g", "On the real part of the measure."),
    "difference": (
        "Difference",
        "%.3f",
        "The distance between the two complex values, so a change of phase counts too. "
        "Negative where the first is the weaker.",
    ),
    "magnitude_first": ("First", "%.3f", "The magnitude of partial coherence."),
    "magnitude_second": ("Second", "%.3f", "The magnitude of partial coherence."),
    "standardised_effect": ("Standardised", "%.2f", "In standard deviations between people."),
    "ci_low": ("95% from", "%.3g", "The lower end of its confidence interval."),
    "ci_high": ("95% to", "%.3g", "The upper end of its confidence interval."),
    "phase": ("Phase (rad)", "%.2f", "Positive where region A leads."),
    "coherence": ("Ordinary coherence", "%.3f", "Before other regions are held fixed."),
    "share": ("Share of people", "%.2f", "In whom this edge is significant by itself."),
    "qvalue": ("q", "%.2g", "The least false discovery rate at which this is selected."),
    "pattern_z": ("Pattern z", "%.1f", "The evidence from all its pairs, whatever their signs."),
    "pattern_qvalue": ("Pattern q", "%.2g", "The same, as a false discovery rate."),
    "fwe_pvalue": ("Family-wise p", "%.4f", "From permutations of the largest statistic."),
}


def table_below(scene: Scene, levels: Levels, choices: Choices, label: str, key: str) -> None:
    """Show what the views show as a table, with a download."""
    result, presenter = scene.result, scene.presenter
    index = select(result.windows, choices.frequency, covering=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        heading = st.empty()
        kinds = _KINDS if presenter.group else {"edges": _KINDS["edges"]}
        kinds = kinds | (_LAG_KINDS if presenter.lags is not None else {})
        kind = _chosen_kind(choices, kinds, f"{key}_table") if len(kinds) > 1 else "edges"
        swept = kind in _LAG_KINDS or (
            presenter.any_frequency
            and st.toggle("At any frequency", **kept("any_frequency", False))
        )
        download_place = st.container(width="content")
    where = "any frequency" if swept else window_label(result.windows.iloc[index])
    title, subject = f"{kinds[kind]} at {where}", presenter.subject
    if kind in _LAG_KINDS:
        title, subject = f"{kinds[kind]}, from all windows", ""
    heading.subheader(plain(title), anchor=False)
    if kind in _KINDS and kind != "edges" and kind not in levels:
        st.info(_NO_NETWORKS if kind == "network" else _NOT_SAVED)
        return
    if kind in _LAG_KINDS:
        table, remark = _lags(scene, kind, choices), ""
        leader = "region A" if kind == "lags" else "the region"
        tests = (
            " q allows for all pairs of regions, and an interval does not."
            if kind == "lags"
            else ""
        )
        st.caption(f"In seconds, positive where {leader} leads.{tests} {CAUTION}")
    elif swept and presenter.any_frequency:
        table = choices.filtered(presenter.any_frequency().query("significant"), result.regions)
        remark = ""
    elif kind == "edges":
        table, remark = _edges(scene, index, choices)
    else:
        table, remark = _tests(levels[kind][index], kind)
    table = table if kind in _LAG_KINDS else with_direction(table, presenter)
    with download_place:
        stem = file_stem(f"{label.partition('.')[0]} {title.replace('.', 'p')}")
        download("Download this table", lambda: table_bytes(table), f"{stem}.tsv")
    if problem := not swept and result.windows["problem"].iloc[index]:
        st.info(plain(f"Nothing was tested here, because {problem}."))
    elif table.empty:
        hint = " Clear the filters to see all." if choices.search or choices.networks else ""
        st.info(remark or f"No edge shows here.{hint}")
    else:
        if subject:
            st.caption(plain(f"{presenter.name.capitalize()}: {subject}. {remark}"))
        unseen = [] if swept else ["frequency"]
        if kind == "edges":
            unseen.append("component")
        show_columns(table.drop(columns=unseen, errors="ignore"))


def _chosen_kind(choices: Choices, kinds: dict[str, str], key: str) -> str:
    def report() -> None:
        choices.table = st.session_state[key]
        session.remember()

    st.session_state[key] = choices.table if choices.table in kinds else "edges"
    st.segmented_control(
        "What the table lists",
        list(kinds),
        format_func=kinds.__getitem__,
        required=True,
        key=key,
        on_change=report,
        label_visibility="collapsed",
    )
    return st.session_state[key]


def _edges(scene: Scene, index: int, choices: Choices) -> tuple[pd.DataFrame, str]:
    result, request = scene.result, window_requests(scene.windows)[index]
    table = choices.filtered(result.edges(request), result.regions)
    if not table.empty or not scene.presenter.group:
        return table, ""
    table = choices.filtered(result.edges(request, all_pairs=True), result.regions).head(_SUREST)
    remark = "None of these is significant. They are the pairs that come nearest."
    return table, "" if table.empty else remark


def _lags(scene: Scene, kind: str, choices: Choices) -> pd.DataFrame:
    lags = scene.presenter.lags
    assert lags is not None
    if kind == "lags":
        return choices.filtered(lags, scene.regions).assign(caution=CAUTION)
    leads = mean_leads(scene.regions, lags).dropna(subset="mean_lead")
    return leads.sort_values("mean_lead", ascending=False).assign(caution=CAUTION)


def _tests(table: pd.DataFrame, kind: str) -> tuple[pd.DataFrame, str]:
    count = f"Significant: {table['significant'].sum()} of {len(table)}."
    if kind == "component":
        whole = f"{count} A p-value holds for a component as a whole, not for any one of its edges."
        return table, "No pair passes the threshold for a component here." if table.empty else whole
    what = "the mean over its pairs of regions" if kind == "network" else "the sum over its pairs"
    remark = f"{count} Each row tests {what}."
    if "pattern_significant" in table:
        remark += f" Significant as a pattern: {table['pattern_significant'].sum()}."
    return table.sort_values("pvalue", kind="stable"), remark


def with_direction(table: pd.DataFrame, presenter: Presenter) -> pd.DataFrame:
    """Add which way each row's effect points, in words."""
    column = next((name for name in (presenter.column, "sign") if name in table), None)
    if not presenter.signed or column is None:
        return table
    ways = [table[column] > 0, table[column] < 0]
    return table.assign(direction=np.select(ways, list(presenter.signs), ""))


def show_columns(table: pd.DataFrame) -> None:
    """Show those of a table's columns that have a title and any content."""
    config: dict[str, Any] = {
        n: title for n, title in _TEXT.items() if n in table and (table[n] != "").any()
    } | {
        name: st.column_config.NumberColumn(title, format=style, help=meaning)
        for name, (title, style, meaning) in _NUMBERS.items()
        if name in table and table[name].notna().any()
    }
    if "significant" in table and not table["significant"].all():
        config["significant"] = "Significant"
    if "problem" in table and (table["problem"] != "").any():
        config["problem"] = "Why there is no lag"
    if "regions" in table:
        config["regions"] = "Its regions, the most connected first"
    st.dataframe(table[list(config)], column_config=config, hide_index=True)
