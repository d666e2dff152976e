import pandas as pd
import pytest
from matplotlib.font_manager import get_font_names

import spectralfc as sfc
from spectralfc import atlases
from spectralfc.figures.canvas import shorten, text_width
from spectralfc.figures.lettering import name_key
from spectralfc.figures.names import short_names

in_arials_widths = pytest.mark.skipif(
    not {"Arial", "Liberation Sans"} & set(get_font_names()),
    reason="needs Arial or Liberation Sans, since the font that stands in for them is wider",
)


@pytest.mark.parametrize(
    ("atlas", "name", "short"),
    [
        ("schaefer100", "7Networks_LH_Vis_1", "L Vis 1"),
        ("desikan68", "ctx-lh-caudalmiddlefrontal", "L cMFG"),
        ("aal116", "Frontal_Sup_Medial_R", "SFGmed.R"),
        ("ho110", "Left_Supramarginal_Gyrus_anterior_division", "L SMG ant"),
    ],
)
def test_an_atlas_loses_only_what_it_repeats(atlas, name, short):
    names = atlases.builtin(atlas)["name"].tolist()
    shortened = short_names(names)
    assert shortened[names.index(name)] == short
    assert len(set(shortened)) == len(names)


def test_names_that_would_become_one_or_a_bare_number_stay():
    numbered = [f"Region {number}" for number in range(9)]
    assert short_names(numbered) == numbered
    assert short_names(["lh_insula", "Left-insula"]) == ["lh_insula", "Left-insula"]
    assert short_names([f"my_atlas_{letter}" for letter in "abcdef"]) == list("abcdef")


@in_arials_widths
@pytest.mark.parametrize("atlas", atlases.NAMES)
def test_every_built_in_atlas_has_distinct_labels_that_fit_one_column(atlas):
    labels = short_names(atlases.builtin(atlas)["name"].tolist())
    assert len(set(labels)) == len(labels)
    assert max(map(text_width, labels)) < (12 if atlas[:2] in ("aa", "ho", "de", "fs") else 21)


@in_arials_widths
def test_a_name_is_cut_only_between_words():
    assert (
        shorten("Left superior\nfrontal gyrus, medial part 12", 22) == "Left superior frontal gyrus"
    )
    assert shorten("Supramarginal gyrus", 2) == "Supramarginal"


def test_levels_that_would_be_confused_are_numbered_and_all_are_in_the_key():
    levels = [
        "Patients at the northern site",
        "Patients at the southern site",
        "Controls, all",
        "A",
    ]
    key = {}
    assert name_key.fitted(key, levels, 8) == ["[1]", "[2]", "Controls", "A"]
    assert key == {"[1]": levels[0], "[2]": levels[1], "Controls": levels[2]}


def words(sheet):
    return [text.get_text() for axes in sheet.axes for text in axes.texts]


@pytest.fixture(scope="module")
def oxford(make_result):
    return make_result(atlases.builtin("ho110"))


def test_the_key_explains_the_labels_shown_and_no_others(oxford, tmp_path):
    sheet, names = sfc.figure(oxford, "brain", top=3), oxford.regions["name"].tolist()
    full = dict(zip(short_names(names), names, strict=True))
    assert sheet.key == {label: full[label] for label in words(sheet) if label in full} != {}
    for name in sheet.key.values():
        assert name.split("_", 1)[1].replace("_", " ") in " ".join(words(sheet))
    sfc.save_figure(oxford, tmp_path / "brain.svg", "brain", top=3)
    assert dict(pd.read_csv(tmp_path / "brain_key.tsv", sep="\t").to_numpy()) == sheet.key


def test_names_too_long_to_show_are_numbered(make_result, make_regions):
    regions = make_regions(12)
    regions["name"] += ", an area of no atlas with a name that goes on and on"
    sheet = sfc.figure(make_result(regions))
    assert sheet.key == {f"#{row + 1}": name for row, name in enumerate(regions["name"])}
    assert f"#12, {regions['name'][11]}." in " ".join(words(sheet))


@pytest.mark.parametrize("kind", ["connectome", "heatmap", "brain", "volcano"])
def test_labels_can_be_all_or_none(oxford, kind):
    edges = oxford.edges(0.15)
    named = sfc.figure(oxford, kind, frequency=0.15, labels="all").key.values()
    assert {*edges["region_a"], *edges["region_b"]} <= set(named)
    assert not sfc.figure(oxford, kind, labels="none").key


def test_all_labels_on_too_small_a_page_give_a_warning(oxford):
    with pytest.warns(sfc.SpectralFCWarning, match="room to name only"):
        sfc.figure(oxford, "heatmap", width_mm=40, labels="all")


@pytest.mark.parametrize("atlas", ["ho110", "glasser360-lr"])
def test_two_panels_in_one_column_name_a_seeds_partners(make_result, atlas):
    result = make_result(atlases.builtin(atlas))
    names, edge = result.regions["name"].tolist(), result.edges(0.05).iloc[0]
    partner = short_names(names)[names.index(edge["region_b"])]
    sheet = sfc.figure(result, ["connectome", "volcano"], region=edge["region_a"])
    assert words(sheet).count(partner) == 2
    (edges,) = sheet.findobj(lambda each: each.get_gid() == "edges" and hasattr(each, "get_paths"))
    assert min(edges.get_linewidths()) >= 0.5
    assert edges.get_edgecolors()[:, 3].min() == 1


@pytest.mark.parametrize("width", [89, 183])
def test_no_name_lies_on_the_brains_edges(oxford, width):
    sheet = sfc.figure(oxford, "brain", width_mm=width)
    edges = sheet.findobj(lambda each: (each.get_gid() or "").startswith("edges-"))
    paths = [e.get_transform().transform_path(path) for e in edges for path in e.get_paths()]
    boxes = [text.get_window_extent() for text in edges[0].axes.texts if len(text.get_text()) > 1]
    assert len(boxes) >= 20
    assert not any(path.intersects_bbox(box, filled=False) for path in paths for box in boxes)
