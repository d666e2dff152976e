"""The app as a visitor meets it."""

import numpy as np
import pandas as pd
import pytest

import spectralfc as sfc
from spectralfc.examples import example

MARKUP = "<b>bold</b> $x$"

# Keeps on each canvas what it was told to draw since it was last wiped.
RECORDER = """{
    const pen = CanvasRenderingContext2D.prototype;
    const watch = (name, listen) => {
        const real = pen[name];
        pen[name] = function (...given) {
            listen(this.canvas.record ??= {}, this, ...given);
            return real.apply(this, given);
        };
    };
    watch("clearRect", (record) => {
        Object.assign(record, { cells: 0, dots: [], curves: 0, marked: false });
    });
    watch("drawImage", (record, _, sheet) => {
        const { data } = sheet.getContext("2d").getImageData(0, 0, sheet.width, sheet.height);
        record.cells += data.filter((byte, place) => place % 4 === 3 && byte).length;
    });
    // The volcano's edges are its only see-through dots: a circle, or a diamond from its tip.
    watch("arc", (record, context, x, y) => context.globalAlpha < 1 && record.dots.push({ x, y }));
    watch("moveTo", (record, context, x, y) => {
        if (context.globalAlpha < 1) record.dots.push({ x: x - 3.9, y });
    });
    // Only the marked edge is drawn in a solid colour.
    const solid = (context) => context.strokeStyle.startsWith("#");
    watch("quadraticCurveTo", (record, context) => (record.curves += !solid(context)));
    watch("stroke", (record, context) => (record.marked ||= solid(context)));
    watch("strokeRect", (record) => (record.marked = true));
    window.canvases = () => ["heatmap", "volcano", "connectome"].map(
        (view) => document.querySelector(`.sfc-${view} canvas`),
    );
}"""
DRAWN_EDGES = """() => {
    const [heatmap, volcano, ring] = canvases().map(({ record }) => record);
    return [heatmap.cells / 2, volcano.dots.length, ring.curves];
}"""
FIRST_EDGE = "canvases()[1].record.dots[0]"
MARKS = "canvases().map(({ record }) => record.marked)"
PICTURES = "canvases().map((canvas) => canvas.toDataURL())"
SHARP = """() => canvases().every((canvas) => {
    const frame = canvas.parentElement;
    return canvas.width === 2 * frame.clientWidth && canvas.clientWidth === frame.clientWidth;
})"""
COUNT_PLOTLY = """() => {
    const { library } = window.spectralfcPlotly;
    const react = library.react;
    window.updates = 0;
    library.react = (...given) => (window.updates++, react(...given));
}"""


@pytest.fixture
def page(page):
    page.add_init_script(RECORDER)
    return page


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()


def shown_frequency(page):
    return page.locator(".sfc-readout").filter(has_text="Hz").inner_text()


def assert_views_show(page, result):
    hz = float(shown_frequency(page).split()[0])
    edges = len(result.edges(hz))
    assert edges > 0
    assert page.evaluate(DRAWN_EDGES) == [edges] * 3
    assert page.locator(".sfc-caption").inner_text().startswith(f"{edges} edges")


def drag_handle(page, share):
    box = page.get_by_role("slider", name="Frequency").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.1 * box["width"], middle)
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], middle, steps=3)


def click_first_edge(page):
    page.locator(".sfc-volcano .sfc-frame").click(position=page.evaluate(FIRST_EDGE))


def write_runs(folder):
    recording = example("simulated")
    names = [MARKUP, *recording.regions["name"][1:]]
    paths = [folder / "run-1.tsv", folder / "run-2.tsv"]
    for path, scan in zip(paths, recording.scans, strict=False):
        pd.DataFrame(np.round(scan, 5), columns=names).to_csv(path, sep="\t", index=False)
    return paths


def test_open_slide_upload_and_download(page, server, expect, tmp_path):
    page.goto(server)
    opening = shown_frequency(page)
    for view in ("heatmap", "volcano", "connectome"):
        expect(page.locator(f".sfc-{view} .sfc-plot")).to_be_in_viewport(ratio=0.99)
    hcp = sfc.analyze(example("hcp"))
    assert_views_show(page, hcp)

    # The views follow the handle while it is held; Python hears of it once it rests.
    drag_handle(page, 0.2)
    expect(page.locator(".sfc-readout")).not_to_have_text(opening)
    expect(page.get_by_role("heading", name=f"Edges at {opening}")).to_be_visible()
    page.mouse.up()
    page.keyboard.press("ArrowRight")
    resting = page.get_by_role("slider", name="Frequency").get_attribute("aria-valuetext")
    expect(page.get_by_role("heading", name=f"Edges at {resting}")).to_be_visible()
    assert_views_show(page, hcp)

    go_to(page, "Data")
    expect(page.get_by_role("heading", name="Choose data")).to_be_visible()
    go_to(page, "Explore")
    assert shown_frequency(page) == resting

    go_to(page, "Data")
    runs = write_runs(tmp_path)
    page.locator("input[type=file]").first.set_input_files(runs)
    expect(page.get_by_role("button", name="Load", exact=True)).to_be_enabled()
    expect(page.get_by_role("button", name="Remove run-2.tsv")).to_be_visible()
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("repetition time")
    page.get_by_role("textbox", name="Repetition time").fill("1")
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.get_by_role("heading", name="run-1.tsv and 1 more")).to_be_visible()

    go_to(page, "Explore")
    expect(page.locator(".sfc-caption")).to_contain_text("2 scans")
    assert_views_show(page, sfc.analyze(sfc.load(runs, tr=1)))
    page.get_by_label("Find a region").fill(MARKUP)
    click_first_edge(page)
    expect(page.locator(".sfc-edge-title")).to_contain_text(MARKUP)
    assert page.locator(".sfc-explorer b").count() == 0

    go_to(page, "Export")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download figure").click()
    assert download.value.suggested_filename.startswith("run-1_connectome")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_steps_need_no_plotly_and_stay_sharp(page, server, expect):
    page.goto(server)
    shown_frequency(page)
    opening, hcp = page.evaluate(PICTURES), sfc.analyze(example("hcp"))
    page.evaluate(COUNT_PLOTLY)
    slider = page.get_by_role("slider", name="Frequency")
    for key, moved in [("ArrowRight", True), ("ArrowLeft", False)]:
        before = shown_frequency(page)
        slider.press(key)
        expect(page.locator(".sfc-readout")).not_to_have_text(before)
        assert_views_show(page, hcp)
        pictures = zip(page.evaluate(PICTURES), opening, strict=True)
        assert [now != then for now, then in pictures] == [moved] * 3
    assert page.evaluate("updates") == 0

    screen = {"width": 1200, "height": 800, "deviceScaleFactor": 2, "mobile": False}
    page.context.new_cdp_session(page).send("Emulation.setDeviceMetricsOverride", screen)
    page.wait_for_function(SHARP)
    assert page.evaluate("updates") > 0
    assert_views_show(page, hcp)


def test_zoom_and_a_clicked_edge_on_a_small_screen(page, server, expect):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(server)
    opening, slider = shown_frequency(page), page.get_by_role("slider", name="Frequency")
    page.get_by_role("button", name="Below 0.1 Hz").click()
    expect(slider).to_have_attribute("max", "0.1")
    page.get_by_role("button", name="Zoom…").click()
    box = page.locator(".sfc-brush").bounding_box()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.99 * box["width"], box["y"] + 20, steps=2)
    page.mouse.up()
    assert float(slider.get_attribute("min")) == pytest.approx(0.07, abs=0.001)
    expect(page.locator(".sfc-readout")).not_to_have_text(opening)
    moved = shown_frequency(page)
    expect(page.get_by_role("heading", name=f"Edges at {moved}")).to_be_visible()

    click_first_edge(page)
    expect(page.locator(".sfc-edge")).to_contain_text("95% interval")
    expect(page.locator(".sfc-edge-window")).to_contain_text(moved)
    expect(page.locator(".sfc-edge")).to_be_in_viewport(ratio=0.95)
    expect(slider).to_be_in_viewport()
    expect(page.locator(".sfc-readout")).to_be_in_viewport()


@pytest.mark.parametrize(("path", "heading"), [("data", "Choose data"), ("export", "Export from")])
def test_direct_link_on_a_cold_server(page, server, expect, path, heading):
    page.goto(f"{server}/{path}")
    expect(page.get_by_role("heading", name=heading)).to_be_visible()
    expect(page.get_by_role("dialog")).to_have_count(0)
    go_to(page, "Explore")
    expect(page.locator(".sfc-caption")).to_contain_text("edges")


def test_linked_views_filters_and_play(page, server, expect):
    page.goto(server)
    shown_frequency(page)
    assert page.evaluate(MARKS) == [False] * 3
    click_first_edge(page)
    assert page.evaluate(MARKS) == [True] * 3
    names = page.locator(".sfc-edge-title").inner_text()
    hcp = sfc.analyze(example("hcp"))
    profile = hcp.profile(*names.split(" – "))
    expected = f"Partial coherence {profile['magnitude'][hcp.nearest(0.05)]:.2f}"
    expect(page.locator(".sfc-edge")).to_contain_text(expected)

    page.get_by_role("button", name="Visual (VIS)").click()
    visual = len(hcp.edges(0.05).query("network_a == 'Visual' or network_b == 'Visual'"))
    assert page.evaluate(DRAWN_EDGES) == [visual] * 3
    page.get_by_role("button", name="Brain").click()
    expect(page.locator(".sfc-brain canvas[data-drawn~=edges]")).to_be_attached()

    go_to(page, "Validate")
    expect(page.get_by_role("button", name="Simulate")).to_be_visible()
    go_to(page, "Explore")
    expect(page.locator(".sfc-edge-title")).to_have_text(names)
    expect(page.locator(".sfc-toolbar .sfc-status")).to_contain_text(f"Showing {visual} of")
    page.get_by_role("button", name="Play the sweep").click()
    expect(table := page.locator(".st-key-table_below_person")).to_have_css("opacity", "0.3")
    expect(page.locator(".sfc-readout")).to_contain_text("0.1")
    page.get_by_role("radio", name="Bands").click()
    expect(page.locator(".sfc-readout")).to_contain_text("slow-")
    expect(table).to_have_css("opacity", "1")


def test_two_visitors_stay_apart(page, browser, server, expect):
    page.goto(f"{server}/data")
    page.get_by_role("tab", name="Examples").click()
    page.get_by_role("combobox", name="Example").fill("Simulation")
    page.keyboard.press("Enter")
    expect(page.get_by_text("simulated runs of")).to_be_visible()
    page.get_by_role("button", name="Open example").click()
    expect(page.get_by_role("heading", name="Now open: Simulation")).to_be_visible()
    with browser.new_context(viewport=page.viewport_size) as context:
        other = context.new_page()
        other.goto(server)
        expect(other.get_by_role("heading", name="in HCP participant")).to_be_visible()
    go_to(page, "Explore")
    expect(page.locator(".sfc-caption")).to_contain_text("4 scans")


@pytest.mark.parametrize("server", [["--data-root", "."]], indirect=True)
def test_a_data_root_confines_visitors(page, server, expect):
    page.goto(f"{server}/data")
    page.get_by_role("tab", name="Local files").click()
    page.get_by_role("textbox", name="Files, or a folder").fill("../elsewhere.tsv")
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Load", exact=True).click()
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("outside the data folder")
