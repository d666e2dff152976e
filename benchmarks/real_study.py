"""Time ABIDE I from files to a group test beside nilearn, and rewrite docs/performance.md."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from nilearn.connectome import ConnectivityMeasure
from report import markdown_table, replace_section
from scipy import stats
from threadpoolctl import threadpool_limits

import spectralfc as sfc
from spectralfc.group.designs.design import build_design
from spectralfc.group.glm import Model

BANDS = ["slow-5", "slow-4", (0.01, 0.1)]
FORMULA = "diagnosis + age + sex + motion + site"


def with_nilearn(people: pd.DataFrame) -> None:
    """Read the scans, take their tangent measure, and fit the same linear model."""
    scans = [stats.zscore(pd.read_csv(path, sep="\t").to_numpy()) for path in people["path"]]
    measure = ConnectivityMeasure(kind="tangent", vectorize=True, discard_diagonal=True)
    values = np.asarray(measure.fit_transform(scans))
    Model.of(build_design(people, FORMULA, None, None)[0]).test(values, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="a manifest that also has the formula's columns")
    table = parser.parse_args().table
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        sfc.analyze_cohort(table, out, BANDS)
        sfc.analyze_group(out, table, FORMULA)
        ours = time.perf_counter() - start
        stored = sum(path.stat().st_size for path in Path(out).rglob("*"))
    people, rows = pd.read_csv(table, sep="\t"), []
    for threads, limit in (("Its default", None), ("One", 1)):
        with threadpool_limits(limit):
            start = time.perf_counter()
            with_nilearn(people)
            theirs = time.perf_counter() - start
        rows.append((threads, theirs, ours, ours / theirs))
    titles = ["nilearn's threads", "nilearn, one band (s)", "spectralfc, three bands (s)", "Ratio"]
    size = f"The cohort folder of these {len(people):,} people takes {stored / 1e6:.0f} MB."
    text = markdown_table(pd.DataFrame(rows, columns=titles))
    replace_section("performance.md", "study", f"{text}\n\n{size}")


if __name__ == "__main__":
    main()
