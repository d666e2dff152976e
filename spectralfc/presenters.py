"""How each kind of result is named and shown. Results hold the numbers, and these the words."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from spectralfc.errors import InputError
from spectralfc.group.result import GroupResult
from spectralfc.group.wording import comparison_of
from spectralfc.measures import MEASURES
from spectralfc.person.contrast import changes_text
from spectralfc.person.contrast_result import Contrast
from spectralfc.person.result import Connectivity
from spectralfc.results.base import Result
from spectralfc.results.lags import CAUTION, IMAGINARY
from spectralfc.results.pairs import Pairs
from spectralfc.support.arrays import Floats
from spectralfc.support.phrases import counted

LAG = "lag"  # the layer that also puts arrows on edges


@dataclass(frozen=True)
class Layer:
    """A number for each pair, as a heatmap shows it."""

    title: str  # in a menu
    name: str  # on the colour scale
    values: Callable[[Pairs], Floats]
    colours: Literal["sequential", "diverging", "cyclic"] = "sequential"  # only this starts at 0
    limit: float | None = None  # the scale's end: by default, that of the result's magnitudes
    unit: str = ""
    antisymmetric: bool = False  # whether swapping the two regions changes the sign
    sparse: bool = False  # whether all but the significant edges are blank

    @property
    def label(self) -> str:
        """The words on the colour scale."""
        label = f"{self.name} ({self.unit})" if self.unit else self.name
        return f"{label}, positive where the row leads" if self.antisymmetric else label


@dataclass(frozen=True)
class Presenter:
    """What figures, tables and pages know of a result beside its numbers.

    Attributes
    ----------
    name, column : str
        `Pairs.value` in lower-case words, and its column in `edges()`.
    reference_name, reference_column : str
        The same for `Pairs.reference_value`, which lies between 0 and 1.
    layers : dict
        What a heatmap can show, by the name that the option `mode` takes.
    caption : callable
        Says what a window's findings rest on. It completes "3 edges".
    signed : bool
        Whether the value is a real number with a sign, and not a complex one shown by magnitude.
    signs : (str, str)
        What a positive and a negative value mean.
    subject : str
        What is compared, as in "patient against control, 20 and 20 people".
    borrowed : bool
        Whether the option `borrow` weighted any p-value.
    group : GroupResult, optional
        The source of people's own values, and of tests of regions, networks and components.
    any_frequency, changes : callable, optional
        Tests across windows: a table of all pairs, and a sentence on one pair, by its number.
    lags : DataFrame, optional
        The result's `lag_table`. With it comes the layer `LAG`.
    directed : bool
        Whether the value's sign says which of a pair leads.
    """

    name: str
    column: str
    reference_name: str
    reference_column: str
    layers: dict[str, Layer]
    caption: Callable[[int], str]
    signed: bool = False
    signs: tuple[str, str] = ("Positive", "Negative")
    subject: str = ""
    borrowed: bool = False
    group: GroupResult | None = None
    any_frequency: Callable[[], pd.DataFrame] | None = None
    changes: Callable[[int], str] | None = None
    lags: pd.DataFrame | None = None
    directed: bool = False


def present(result: Result) -> Presenter:
    """Return the presenter of any kind of result that tests pairs."""
    presenter = _PRESENTERS[type(result)](result)
    with suppress(InputError):  # a large study's saved result may lack some people's values
        if result.has_lags:
            return _with_lags(presenter, result)
    return presenter


def _with_lags(presenter: Presenter, result: Result) -> Presenter:
    table, size = result.lag_table, len(result.regions)
    seconds = table["lag"].reindex(range(size * (size - 1) // 2)).to_numpy()
    limit = math.ceil(2 * np.nanmax([0.5, table["lag"].abs().quantile(0.95)])) / 2
    layer = Layer("Lag of significant edges", "Lag", lambda _: seconds, "diverging", limit, "s")
    layers = presenter.layers | {LAG: replace(layer, antisymmetric=True, sparse=True)}
    return replace(presenter, layers=layers, lags=table)


_MAGNITUDE = Layer(
    "Magnitude, all pairs", "Partial coherence, magnitude", lambda pairs: np.abs(pairs.value)
)
PERSON_LAYERS = {
    "significant": replace(_MAGNITUDE, title="Significant edges", sparse=True),
    "magnitude": _MAGNITUDE,
    "real": Layer(
        "Signed real part, all pairs",
        "Partial coherence, real part",
        lambda pairs: pairs.value.real,
        "diverging",
    ),
    "phase": Layer(
        "Phase of significant edges",
        "Phase",
        lambda pairs: np.angle(pairs.value),
        "cyclic",
        limit=np.pi,
        unit="rad",
        antisymmetric=True,
        sparse=True,
    ),
    "coherence": Layer(
        "Ordinary coherence", "Ordinary coherence", lambda pairs: pairs.reference_value, limit=1
    ),
}


def _signed_layers(name: str, of_edges: str, of_all: str) -> dict[str, Layer]:
    whole = Layer(of_all, name.capitalize(), lambda pairs: pairs.value.real, "diverging")
    return {"significant": replace(whole, title=of_edges, sparse=True), "real": whole}


def _person(result: Connectivity) -> Presenter:
    borrowed = [(weights != 1).any() for weights in result.weights or ()]

    def caption(index: int) -> str:
        scans = result.scans
        amount = f"{scans['minutes'].sum():.1f} minutes in {counted(len(scans), 'scan')}"
        if result.settings.condition:
            amount += f", during {result.settings.condition}"
        if borrowed and borrowed[index]:
            amount += ", borrowing from other frequencies"
        return f", from {amount}. This describes one person, not a population."

    return Presenter(
        "partial coherence",
        "magnitude",
        "Ordinary coherence",
        "coherence",
        PERSON_LAYERS,
        caption,
        subject=f"during {result.settings.condition}" if result.settings.condition else "",
        borrowed=any(borrowed),
        any_frequency=result.any_frequency,
        changes=partial(changes_text, result),
    )


def _contrast(result: Contrast) -> Presenter:
    name, (first, second) = "difference in partial coherence", result.settings.names
    minutes = [f"{total:.1f}" for total in result.scans.groupby("side")["minutes"].sum()]
    amount = minutes[0] if result.settings.same_scans else " against ".join(minutes)
    whose = "two different people" if result.of_two_people else "in this person"
    caption = (
        f", from {amount} minutes. An edge is a pair whose direct coupling differs between "
        f"{first} and {second}, {whose}."
    )
    return Presenter(
        name,
        "difference",
        "Mean magnitude",
        "mean_magnitude",
        _signed_layers(name, "Significant differences", "Difference, all pairs"),
        lambda index: caption,
        signed=True,
        signs=(f"Stronger in {first}", f"Stronger in {second}"),
        subject=f"{first} against {second}",
    )


def _group(result: GroupResult) -> Presenter:
    settings, measure = result.settings, MEASURES[result.settings.measure]
    comparison = comparison_of(
        settings.levels, result.people, settings.contrast, settings.conditions
    )
    directed, signs = settings.outcome == "imaginary", comparison.signs
    title = f"imaginary {measure.title}" if directed else measure.title
    name = f"effect on {title}"
    if settings.test == "Intercept":
        name = f"{'difference in' if settings.differences else 'mean'} {title}"
    layers = _signed_layers(name, "Significant edges", "Effect, all pairs")
    if directed:
        layers = {mode: replace(layer, antisymmetric=True) for mode, layer in layers.items()}
        signs = "First region leads", "Second region leads"
        if settings.levels or settings.differences:
            signs = f"{signs[0]}: {comparison.signs[0]}", f"{signs[1]}: {comparison.signs[0]}"
    if any(np.isfinite(found.share).any() for found in result.findings):
        shared = "Share of people with the edge"
        layers["share"] = Layer(shared, shared, lambda pairs: pairs.reference_value, limit=1)

    def caption(index: int) -> str:
        text = comparison.subject + (
            ", favouring the cohort's own edges" if settings.borrow else ""
        )
        if settings.moderate:
            text += ", with variances shared across pairs"
        if settings.cluster:
            text += f", counting people with the same {settings.cluster} as related"
        count = result.windows["n_people"].iloc[index]
        if count < result.people["participant_id"].nunique():
            text += f". Only {count} have data here"
        return f": {text}. " + (f"{IMAGINARY} {CAUTION}" if directed else measure.meaning)

    return Presenter(
        name,
        "effect",
        "Share of people",
        "share",
        layers,
        caption,
        signed=True,
        signs=signs,
        directed=directed,
        subject=comparison.subject,
        borrowed=settings.borrow,
        group=result,
    )


_PRESENTERS: dict[type, Callable[[Any], Presenter]] = {
    Connectivity: _person,
    Contrast: _contrast,
    GroupResult: _group,
}
