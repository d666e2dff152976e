"""Validate: simulate a process with a known answer, and score each method against it."""

from concurrent.futures import CancelledError

import plotly.graph_objects as go
import streamlit as st

from spectralfc.figures import palette
from spectralfc.figures.choosing import METHOD_TITLES
from spectralfc.support.notes import gravest_first
from spectralfc.ui.forms import validation
from spectralfc.ui.navigation import enter_through_app
from spectralfc.ui.state import session
from spectralfc.ui.text import in_app_words, plain

MEASURES = {
    "fdr": ("False discovery rate: lower is better", 0.05),
    "power": ("Share of true edges found", None),
    "coverage": ("Coverage of 95% intervals", 0.95),
}

enter_through_app()
st.subheader("How well do the methods do where the answer is known?", anchor=False)
choosing, showing = st.columns([1, 3], gap="large")

with choosing:
    chosen = validation.chosen_experiment()
    simulated, job = validation.last_run(chosen, again=st.button("Simulate", type="primary"))

with showing:
    notice = st.empty()
    if chosen != simulated:
        notice.warning(
            "These scores are for the earlier settings. Press Simulate for the new ones."
        )
    try:
        summary, notes = session.finished(job, "Simulating", cancellable=True)
    except CancelledError:
        notice.info("The simulation was cancelled. Press Simulate to start again.")
        st.stop()
    summary = summary.assign(method=summary["method"].map(METHOD_TITLES))
    for column, (measure, (title, stated)) in zip(st.columns(3), MEASURES.items(), strict=True):
        # The values stand with the names, since a dashed line would run through them on the bars.
        values = summary[measure].map("<b>{:.2f}</b>".format, na_action="ignore").fillna("–")
        names = summary["method"].str.replace(", ", ",<br>")
        bars = go.Bar(x=values + "<br>" + names, y=summary[measure])
        chart = go.Figure(bars.update(marker_color=palette.ACCENT))
        if stated:
            chart.add_hline(stated, line={"dash": "dash", "width": 1, "color": palette.WITHIN})
        chart.update_yaxes(
            range=[0, max(summary[measure].max() * 1.2, 0.2) if measure == "fdr" else 1.08]
        )
        chart.update_layout(
            title={"text": title, "font": {"size": 14}},
            height=340,
            margin={"l": 0, "r": 0, "b": 0, "t": 50},
        )
        column.plotly_chart(chart, config={"displayModeBar": False, "staticPlot": True})
    titles = {
        "method": "Method",
        "fdr": "FDR",
        "fdr_error": "Its standard error",
        "power": "Power",
        "coverage": "Coverage",
        "found": "Edges found",
        "n_coefficients": "Coefficients",
    }
    table = summary[list(titles)].round(3).round({"found": 1, "n_coefficients": 1})
    st.dataframe(table.rename(columns=titles), hide_index=True, placeholder="–")
    st.caption(
        "Dashed lines mark what each method states. Power means little where the false discovery "
        "rate is above its line. An empty row could not be fitted."
    )
    if any(notes.values()):
        st.markdown("**What each method noted in the first person**")
        st.markdown(
            "\n".join(
                f"- **{plain(method)}:** {plain(in_app_words(' '.join(gravest_first(own))))}"
                for method, own in notes.items()
                if own
            )
        )
