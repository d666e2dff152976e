"""What the network, hub, edge and people views show, for every renderer."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spectralfc.figures.scene import Scene
from spectralfc.group.designs.coding import level_name
from spectralfc.group.result import GroupResult
from spectralfc.results.lags import CAUTION
from spectralfc.results.pairs import evidence_of, pair_number
from spectralfc.support.arrays import Complexes, Flags, Floats, Indices

FEW_PAIRS = 10


@dataclass(frozen=True)
class Profile:
    """One pair across the windows. A group's has no ellipses, and a phase only with lags."""

    names: tuple[str, str]
    table: pd.DataFrame  # frequency, value, low, high, reference, evidence, significant, phase
    ellipses: Complexes | None  # windows × points, around 95% confidence regions
    lag: str = ""  # in words
    fitted_phase: Floats | None = None  # Hz, and the phase that the lag gives there


def network_counts(scene: Scene, index: int) -> tuple[Floats, Floats]:
    """Return the numbers of drawn edges, and of pairs, for each two blocks of the arrangement."""
    pairs, drawn, member = scene.pairs(index), scene.drawn(index), scene.arrangement.membership
    size = len(scene.arrangement.blocks)
    cells = member[pairs.first[drawn]] * size + member[pairs.second[drawn]]
    found = np.bincount(cells, minlength=size**2).reshape(size, size).astype(float)
    regions = np.bincount(member, minlength=size).astype(float)
    possible = np.outer(regions, regions)
    np.fill_diagonal(possible, regions * (regions - 1) / 2)
    return found + found.T - np.diag(found.diagonal()), possible


def network_shares(scene: Scene, index: int) -> Floats:
    """Return the share of pairs that are drawn edges, for each two blocks of the arrangement."""
    found, possible = network_counts(scene, index)
    return found / np.where(possible > 0, possible, np.nan)


def well_filled(scene: Scene) -> Flags:
    """Return which two blocks have enough pairs to set a scale by."""
    possible = network_counts(scene, 0)[1]
    return possible >= min(FEW_PAIRS, possible.max())


def region_totals(scene: Scene, index: int) -> tuple[Floats, Floats]:
    """Return each region's degree, and its strength: its drawn edges' summed magnitude."""
    pairs, drawn, size = scene.pairs(index), scene.drawn(index), len(scene.regions)
    ends = np.concatenate([pairs.first[drawn], pairs.second[drawn]])
    magnitudes = np.tile(np.abs(pairs.value[drawn]), 2)
    degree, strength = (np.bincount(ends, w, size).astype(float) for w in (None, magnitudes))
    return degree, strength


def hub_table(scene: Scene, index: int) -> pd.DataFrame:
    """Rank the regions that have a drawn edge by degree, then strength. The index is their number.

    Participation is 1 − Σ (share of a region's edges that go to each network)².
    """
    pairs, layout = scene.pairs(index), scene.arrangement
    found, (degree, strength) = scene.drawn(index), region_totals(scene, index)
    ends = np.concatenate([pairs.first[found], pairs.second[found]])
    others = np.concatenate([pairs.second[found], pairs.first[found]])
    links = np.zeros((len(degree), len(layout.blocks)))
    np.add.at(links, (ends, layout.membership[others]), 1)
    spread = 1 - (links**2).sum(axis=1) / np.maximum(degree, 1) ** 2
    table = pd.DataFrame(
        {
            "region": scene.regions["name"].to_numpy(),
            "network": scene.regions["network"].to_numpy(),
            "degree": degree.astype(int),
            "strength": strength,
            "participation": spread if layout.has_networks else np.nan,
        }
    )
    if scene.signed:
        rising = np.tile(pairs.value[found].real > 0, 2)
        table["positive"] = np.bincount(ends[rising], minlength=len(degree))
        table["negative"] = table["degree"] - table["positive"]
    table = table[degree > 0].sort_values(["degree", "strength"], ascending=False)
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    return table


def network_limits(scene: Scene) -> tuple[float, float, float]:
    """Return the largest share, degree and strength along the sweep, whatever is selected."""
    scene = scene.unselected
    # One edge between two tiny networks must not wash out the rest.
    large = well_filled(scene)
    tops = [
        [np.nanmax([0, *network_shares(scene, i)[large]]), *map(np.max, region_totals(scene, i))]
        for i in range(len(scene.windows))
    ]
    share, degree, strength = np.max(tops, axis=0)
    return max(np.ceil(share * 20) / 20, 0.05), max(degree, 1), strength or 1


def surest_pair(scene: Scene, index: int, among: Indices | None = None) -> tuple[str, str]:
    """Return the names of the selected pair with the most evidence, `among` these if possible."""
    pairs, names = scene.pairs(index), scene.regions["name"]
    touching = scene.selection.touching(scene.regions, pairs.first, pairs.second)
    offered = np.isin(np.arange(len(touching)), [] if among is None else among)
    # Many pairs can share one q-value, and then the largest is the one to show.
    keys = np.abs(pairs.value), pairs.evidence, scene.drawn(index), offered, touching
    best = np.lexsort([np.nan_to_num(key) for key in keys])[-1]
    return names.iloc[pairs.first[best]], names.iloc[pairs.second[best]]


def pair_notes(scene: Scene, index: int, pair: tuple[str, str], *, named: bool) -> list[str]:
    """Say how the pair of an edge or people figure was chosen."""
    if named:
        return ["This pair was chosen by name, not by the selection."] if scene.selection else []
    ends, number = scene.selection.ends(scene.regions), pair_number(scene.regions, *pair)
    pairs, among = scene.pairs(index), f" that touch {ends}" if ends else ""
    touching = scene.selection.touching(scene.regions, pairs.first, pairs.second)
    if not (pairs.significant & touching).any():
        return [f"None of the pairs{among} is significant here. This one comes nearest."]
    if not pairs.significant[number]:
        return [f"This is one of the pairs{among}. It is not significant here."]
    if scene.selection.top:
        among = f" of the {scene.drawn(index).sum():,} strongest edges{among}"
    elif ends:
        among = f" of those{among}"
    return [f"This pair was picked as the surest{among}, which exaggerates its effect."]


def region_tests(result: GroupResult, index: int) -> pd.DataFrame:
    """Return one window's row of `strengths` for each region, with any test of its pattern."""
    rows = slice(index * len(result.regions), (index + 1) * len(result.regions))
    table = result.strengths().iloc[rows]
    if result.has_patterns:
        patterns = result.patterns("region").iloc[rows]
        tests = patterns[["pvalue", "qvalue", "significant"]].add_prefix("pattern_")
        table = table.join(tests).assign(z=patterns["z"])
    return table.reset_index(drop=True)


def edge_profile(scene: Scene, region_a: str, region_b: str) -> Profile:
    """Return a pair's estimates in every window, in the result's order of windows."""
    result, presenter = scene.result, scene.presenter
    rows = result.profile(region_a, region_b)
    number = pair_number(scene.regions, region_a, region_b)
    if presenter.group and presenter.lags is not None:
        rows["phase"] = np.arctan2(rows["imaginary"], rows["effect"])
    table = pd.DataFrame(
        {
            "frequency": rows["frequency"],
            "value": rows[presenter.column],
            "low": rows["ci_low"],
            "high": rows["ci_high"],
            "reference": rows[presenter.reference_column],
            "evidence": evidence_of(result.pair_log_q(number)),
            "significant": rows["significant"],
            # A filter or an end of the axis can leave a window's data off its centre.
            "middle": scene.windows[["low", "high"]].mean(axis=1),
            "phase": rows.get("phase", np.nan),
        }
    )
    names = rows["region_a"][0], rows["region_b"][0]
    profile = Profile(names, table, result.confidence_ellipses(number))
    if presenter.lags is None or number not in presenter.lags.index:
        return profile
    return _with_lag(profile, presenter.lags.loc[number], scene)


def _with_lag(profile: Profile, row: pd.Series, scene: Scene) -> Profile:
    if row["problem"]:
        return replace(profile, lag=f"No lag, as {row['problem']}.")
    hz = np.linspace(0, scene.windows["high"].max(), 400)
    phase = np.angle(row["sign"] * np.exp(2j * np.pi * hz * row["lag"]))
    phase[1:][np.abs(np.diff(phase)) > np.pi] = np.nan  # where it wraps around
    verdict = "No sure leader"
    if row["significant"]:
        verdict = f"{profile.names[int(row['lag'] < 0)]} leads"
    numbers = "{lag:.2f} s (95% interval {ci_low:.2f} to {ci_high:.2f}), q = {qvalue:.2g}"
    text = f"{verdict}: lag {numbers.format(**row)}. {CAUTION}"
    return replace(profile, lag=text, fitted_phase=np.array([hz, phase]))


def tested_variables(result: GroupResult) -> tuple[list[str], str | None]:
    """Return the tested term's variables that have levels, and its first quantity."""
    levels, people = result.settings.levels, result.people
    # What varies within a person goes last, so that a person's dots are neighbours.
    factors = sorted(
        (name for name in levels if levels[name]),
        key=lambda name: people.groupby("participant_id")[name].nunique().max() > 1,
    )
    return factors, next((name for name in levels if not levels[name]), None)


def people_by_level(result: GroupResult) -> dict[str, pd.Index]:
    """Return the rows of `people` at each combination of levels, the reference first."""
    people, cells = result.people, {"": result.people.index}
    for factor in tested_variables(result)[0]:
        own = people[factor].map(level_name)
        cells = {
            ", ".join(filter(None, [name, _spelt(factor, level)])): rows[own[rows] == level]
            for name, rows in cells.items()
            for level in result.settings.levels[factor]
        }
    return {name or "Everyone": rows for name, rows in cells.items() if len(rows)}


def _spelt(factor: str, level: str) -> str:
    return f"{factor} {level}" if level.lstrip("-").replace(".", "").isdigit() else level
