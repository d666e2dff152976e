"""What is on screen is what was chosen, with the mouse or by keyboard."""

import io
import re

import numpy as np
import pytest
from pypdf import PdfReader

import spectralfc as sfc
from spectralfc.examples import example
from spectralfc.ui.state.choices import Choices

# A search and the chosen networks, for the browser's copy of the rule and for Python's.
FILTERS = [("", ["Visual"]), (" front", ["Default"]), ("_l", []), ("no such region", [])]
SUMMARY = """async (count) => {
    const loaded = performance.getEntriesByType("resource");
    const url = loaded.find(({ name }) => name.endsWith("components.js"));
    const { figure } = await import(url.name);
    const component = { edges: [], sign: 0, nEdges: 2, nRegions: 3, p: 0.01, significant: true };
    const [sweep, frame, theme] = window.lastDrawn;
    const many = Object.create(sweep);
    many.components = () => Array(count).fill(component);
    return figure(many, frame, theme).layout.annotations.at(-1).text.split("<br>");
}"""
KEEP_DRAWN = """async () => {
    const loaded = performance.getEntriesByType("resource");
    const url = loaded.find(({ name }) => name.endsWith("item-panel.js"));
    const { prototype } = (await import(url.name)).ItemPanel;
    const { show } = prototype;
    prototype.show = function (...given) { window.lastDrawn = given; show.apply(this, given); };
}"""


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    return expect


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).click()


def settle(page):
    page.locator("[data-test-script-state=notRunning]").wait_for()


def tab_to(page, control):
    for _ in range(40):
        if control.evaluate("(element) => element === document.activeElement"):
            assert (
                control.evaluate("(element) => getComputedStyle(element).outlineStyle") == "solid"
            )
            return
        page.keyboard.press("Tab")
    pytest.fail("The Tab key does not reach it.")


def test_filters_play_and_a_title_typed_just_before_the_download(page, server, expect):
    page.goto(server)
    expect(page.get_by_role("heading", name="Edges at")).to_be_visible()
    hcp = sfc.analyze(example("hcp"))
    edges = hcp.edges(0.05)
    for search, networks in FILTERS:
        page.get_by_label("Find a region").fill(search)
        keys = [page.locator(".sfc-key-entry", has_text=name) for name in networks]
        for key in keys:
            key.click()
        count = len(Choices(search=search, networks=networks).filtered(edges, hcp.regions))
        expect(page.locator(".sfc-toolbar .sfc-status")).to_contain_text(f"Showing {count} of")
        for key in keys:
            expect(key).to_be_focused()
            key.click()
    page.get_by_label("Find a region").fill("")

    play, waits = page.get_by_role("button", name="Play"), page.get_by_text("The table waits")
    play.click()
    expect(waits).to_be_visible()
    play.click()  # in the middle, between the two bars
    expect(waits).to_be_hidden()
    resting = page.locator(".sfc-readout").inner_text()
    expect(page.get_by_role("heading", name=f"Edges at {resting}")).to_be_visible()

    go_to(page, "Export")
    for title in ("First title", "Second title"):
        expect(page.get_by_role("button", name="Download everything")).to_be_enabled()
        settle(page)
        page.get_by_role("textbox", name="Title").fill(title)
        with page.expect_download() as download:
            page.get_by_role("button", name="Download figure").click()
        sheet = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0]
        assert title in sheet.extract_text()


def test_a_refused_correction_a_cut_band_and_the_keyboard(page, server, expect, tmp_path):
    np.save(tmp_path / "run.npy", example("simulated").scans[0][:, :8])
    page.goto(f"{server}/data")
    page.locator("input[type=file]").first.set_input_files(tmp_path / "run.npy")
    expect(page.get_by_role("button", name="Load", exact=True)).to_be_enabled()
    page.get_by_role("textbox", name="Repetition time").fill("1")
    page.get_by_role("button", name="Load", exact=True).click()
    page.get_by_text("Correct how it was read").click()
    band, apply = page.get_by_label("Pass band"), page.get_by_role("button", name="Apply")
    band.fill("0.1")
    apply.click()
    expect(page.get_by_test_id("stAlertContentError")).to_be_visible()
    settle(page)
    expect(band).to_be_visible()
    band.fill("0.01 0.1")
    apply.click()
    expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)

    # The centre of slow-3 lies beyond the filter.
    go_to(page, "Explore")
    page.get_by_role("radio", name="Bands").click()
    expect(page.locator(".sfc-readout")).to_have_text(re.compile("slow-"))
    page.get_by_role("slider", name="Frequency").press("End")
    expect(page.locator(".sfc-readout")).to_have_text("slow-3")
    expect(page.get_by_role("heading", name="Edges at slow-3")).to_be_visible()

    go_to(page, "Group")
    expect(page.locator(".sfc-heading").first).to_contain_text("significant")
    page.evaluate(KEEP_DRAWN)
    page.get_by_role("slider", name="Frequency").focus()
    tab_to(page, page.get_by_role("button", name="Open…"))
    page.keyboard.press("Enter")
    tab_to(page, region := page.get_by_label("Region to open"))
    page.keyboard.press("ArrowDown")
    name = region.evaluate("(list) => list.selectedOptions[0].text")
    for level in ("region", "edge"):
        tab_to(page, button := page.get_by_role("button", name=f"Open the {level}"))
        page.keyboard.press("Enter")
        expect(page.locator(".sfc-edge-title")).to_contain_text(name)
        expect(page.locator(".sfc-people .sfc-plot")).not_to_have_class(re.compile("waiting"))
        tab_to(page, page.locator(".sfc-people"))
        person = page.locator(".sfc-people").get_by_role("status")
        first = person.inner_text()
        page.keyboard.press("ArrowRight")
        expect(person).not_to_have_text(first)
        page.keyboard.press("Escape")
        expect(button).to_be_focused()

    assert len(page.evaluate(SUMMARY, 3)) == 3
    assert page.evaluate(SUMMARY, 7)[3:] == ["and 4 more, in the table"]
