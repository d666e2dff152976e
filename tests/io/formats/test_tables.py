import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spectralfc as sfc

NAMES = st.lists(
    st.text("abcXYZéß ,;_-()\"'$<>=", min_size=1, max_size=8).map(lambda text: f"Gyrus{text}x"),
    min_size=3,
    max_size=12,
    unique_by=lambda name: " ".join(name.split()),
)


@given(
    names=NAMES,
    marks=st.sampled_from([(",", "."), ("\t", "."), (";", ","), (";", "."), ("\t", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    index=st.booleans(),
    turned=st.booleans(),
    title=st.sampled_from(["", "Resting state\n\n"]),
)
def test_round_trip(tmp_path_factory, scan, names, marks, encoding, newline, index, turned, title):
    table = pd.DataFrame(scan[:, : len(names)], columns=names)
    style = {"sep": marks[0], "decimal": marks[1], "lineterminator": newline}
    text = table.T.to_csv(header=index, **style) if turned else table.to_csv(index=index, **style)
    path = tmp_path_factory.mktemp("table") / "run.csv"
    path.write_bytes((title + text).encode(encoding))
    recording = sfc.load(path, tr=1)
    np.testing.assert_allclose(recording.scans[0], table.to_numpy())
    assert [name.split() for name in recording.regions["name"]] == [name.split() for name in names]


@pytest.mark.parametrize("separator", ["\t", ", ", " ; ", "   "])
@pytest.mark.parametrize("style", ["%+.17e", "%26.17g"])
def test_padded_numbers_are_read_to_the_last_digit(tmp_path, scan, separator, style):
    np.savetxt(path := tmp_path / "run.txt", scan, style, separator)
    np.testing.assert_array_equal(sfc.load(path, tr=1).scans[0], scan)


def test_a_cell_that_slipped_to_the_next_line_is_refused(tmp_path, scan):
    rows = [list(map(str, row)) for row in scan]
    rows[101].append(rows[100].pop())
    (path := tmp_path / "run.csv").write_text("\n".join(map(",".join, rows)))
    with pytest.raises(sfc.InputError, match="101"):
        sfc.load(path, tr=1)


def test_a_time_column_gives_the_tr_and_the_gaps(tmp_path, table):
    timed = table.set_axis(np.arange(200) * 0.8).drop(index=[50 * 0.8, 51 * 0.8])
    timed.to_csv(tmp_path / "run.csv", index_label="time")
    recording = sfc.load(tmp_path / "run.csv")
    assert recording.tr == pytest.approx(0.8)
    assert list(np.flatnonzero(np.isnan(recording.scans[0][:, 0]))) == [50, 51]


def test_regions_match_by_name_and_empty_ones_go(tmp_path, table):
    table[:100].to_csv(tmp_path / "a.csv", index=False)
    table[100:].assign(**{"Area B": np.nan}).iloc[:, ::-1].to_csv(tmp_path / "b.csv", index=False)
    recording = sfc.load([tmp_path / "a.csv", tmp_path / "b.csv"], tr=1)
    np.testing.assert_allclose(np.vstack(recording.scans), table.drop(columns="Area B"))
    assert any("Area B" in note for note in recording.notes)


def test_joined_runs_are_split(table):
    assert [len(run) for run in sfc.load(table, tr=1, runs=[120, 80]).scans] == [120, 80]


def test_a_repeated_scan_never_counts_twice(table):
    with pytest.raises(sfc.InputError, match="same scan"):
        sfc.load([table, 2 * table], tr=1)
    reordered = sfc.load([table, table.iloc[:, ::-1]], tr=1)
    assert any("counts it once" in note for note in reordered.notes)
    assert len(sfc.analyze(reordered, [0.1]).scans) == 1


def test_an_ambiguous_orientation_names_the_option(tmp_path):
    values = np.random.default_rng(0).standard_normal((90, 100))
    np.savetxt(tmp_path / "noise.txt", values)
    with pytest.raises(sfc.InputError) as refusal:
        sfc.load(tmp_path / "noise.txt", tr=1)
    chosen = {refusal.value.option: refusal.value.choices[1]}
    np.testing.assert_allclose(sfc.load(tmp_path / "noise.txt", tr=1, **chosen).scans[0], values.T)


def test_confounds_and_trends_are_regressed_out(tmp_path, table):
    rng = np.random.default_rng(0)
    motion, csf, trend = rng.standard_normal((200, 3)), rng.standard_normal(200), np.arange(200)
    np.savetxt(tmp_path / "motion.txt", motion)
    spoilt = table.add(50 * motion[:, 0] + 30 * csf + trend, axis=0).assign(CSF=csf)
    options = {"confounds": tmp_path / "motion.txt", "regress": "CSF", "detrend": True}
    (clean,) = sfc.load(spoilt, tr=1, **options).scans
    assert clean.shape == (200, 12)
    design = np.column_stack([motion, csf, trend])
    np.testing.assert_allclose((design - design.mean(axis=0)).T @ clean, 0, atol=1e-6)
