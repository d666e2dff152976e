"""A study in the browser: from files to a band × group figure, and on a shared server."""

import io

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

# Lets a test drop the connection, as a sleeping laptop does.
SOCKETS = """window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); window.lastSocket = this; }
}"""


@pytest.fixture(autouse=True)
def forgetful_server(monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "0")


def write_study(folder):
    """Short, band-passed scans. Patients couple the first two regions, in slow-5 only."""
    rng, hz = np.random.default_rng(0), np.fft.rfftfreq(150, 2.5)
    people = pd.DataFrame(
        {"Subj": [f"sub-{n:02}" for n in range(20)], "DX": ["ADHD", "Control"] * 10}
    )
    for person, group in people.to_numpy():
        terms = rng.standard_normal((len(hz), 8, 2)) @ [1, 1j] * ((hz > 0.01) & (hz < 0.1))[:, None]
        terms[:, 1] += 1.5 * (group == "ADHD") * (hz < 0.027) * terms[:, 0]
        scan = pd.DataFrame(np.fft.irfft(terms, axis=0), columns=[f"Area {n}" for n in range(8)])
        scan.to_csv(folder / f"{person}.csv", index=False)
    people.to_csv(folder / "table.csv", index=False)
    return sorted(folder.glob("sub-*.csv")), folder / "table.csv"


def wait_for(locator):
    """Wait for the whole redraw too: until it ends, old controls stand beside the new ones."""
    locator.first.wait_for()
    locator.page.locator("[data-test-script-state=notRunning]").wait_for()
    locator.wait_for()


def test_a_study_survives_a_reload_and_a_dropped_connection(page, server, tmp_path):
    from playwright.sync_api import expect

    scans, table = write_study(tmp_path)
    page.add_init_script(SOCKETS)
    page.goto(server)
    page.get_by_test_id("stTopNavLink").filter(has_text="Group").click()
    wait_for(page.get_by_text("people are simulated"))
    page.get_by_role("radio", name="People").click()
    page.locator("input[type=file]").first.set_input_files(scans)
    wait_for(page.get_by_role("heading", name="Found 20 people"))
    enter(page, "Repetition time", "2.5")
    wait_for(page.get_by_text("reads as 8 regions"))
    page.get_by_role("button", name="Analyse everyone").click()
    page.get_by_role("button", name="Next: design").click()

    wait_for(page.get_by_role("button", name="Run the test"))
    page.locator("input[type=file]").first.set_input_files(table)
    wait_for(page.get_by_text("ADHD against Control, 10 and 10 people"))
    page.get_by_text("One band minus another").click()
    wait_for(words := page.get_by_text("ADHD against Control in slow"))
    page.reload()
    wait_for(words)
    page.get_by_role("button", name="Run the test").click()
    expect(page.locator(".sfc-caption")).to_contain_text("1 edge")

    page.get_by_role("button", name="Export").click()
    wait_for(page.get_by_role("button", name="Download figure"))
    page.evaluate("window.lastSocket.close(); window.closedSocket = window.lastSocket")
    page.wait_for_function("lastSocket !== closedSocket && lastSocket.readyState === 1")
    page.get_by_role("button", name="People", exact=True).click()
    page.get_by_text("Methods text", exact=True).click()
    expect(page.get_by_test_id("stCode")).to_contain_text("20 people")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download figure").click()
    text = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text()
    assert "ADHD > Control" in text and "Area 0" in text


def enter(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.keyboard.press("Enter")


@pytest.mark.parametrize("server", [["--data-root", "."]], indirect=True)
def test_two_visitors_and_a_keyboard(page, browser, server, tmp_path):
    (tmp_path / "scans").mkdir()
    write_study(tmp_path / "scans")[1].unlink()
    page.goto(f"{server}/group?work=expired")
    wait_for(page.get_by_text("people are simulated"))
    page.get_by_role("radio", name="People").click()
    enter(page, "Or a folder", "scans")
    wait_for(page.get_by_role("heading", name="Found 20 people"))
    enter(page, "Repetition time", "2.5")
    wait_for(page.get_by_text("reads as 8 regions"))
    page.get_by_role("button", name="Analyse everyone").click()
    wait_for(page.get_by_role("heading", name="20 results ready"))
    page.get_by_role("radio", name="Project").click()
    page.get_by_role("button", name="Save the project").click()
    wait_for(page.get_by_text("This project is saved"))

    with browser.new_context() as context:
        other = context.new_page()
        other.goto(f"{server}/data")
        other.get_by_role("tab", name="Local files").click()
        other.get_by_role("textbox", name="Files, or a folder").fill("spectralfc-project/cohort")
        other.keyboard.press("Control+Enter")
        other.get_by_role("button", name="Load", exact=True, disabled=False).click()
        wait_for(other.get_by_text("open for another visitor"))

    page.get_by_role("radio", name="People").press("Enter")
    wait_for(person := page.get_by_role("combobox", name="Look at one person"))
    person.fill("sub-07")
    page.get_by_role("option", name="sub-07").wait_for()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Open in Explore").press("Enter")
    wait_for(page.get_by_role("heading", name="sub-07"))


def test_the_time_slider_keeps_the_frequency_and_outlasts_a_reload(page, server):
    from playwright.sync_api import expect

    page.goto(server)
    page.get_by_test_id("stTopNavLink").filter(has_text="Group").click()
    wait_for(page.get_by_text("people are simulated"))
    page.get_by_role("radio", name="Design").click()
    page.get_by_text("Bands", exact=True).click()
    wait_for(page.get_by_text("Which bands"))
    page.get_by_role("radio", name="Time", exact=True).click()
    page.get_by_label("Segment (seconds)").fill("600")
    page.keyboard.press("Enter")
    wait_for(page.get_by_text("2 segments, with"))
    page.get_by_role("button", name="Run over time").click()
    wait_for(slider := page.get_by_role("slider", name="Time"))
    page.get_by_role("slider", name="Frequency").press("Home")
    wait_for(page.get_by_role("heading", name="Edges at slow-5"))
    slider.press("ArrowRight")
    expect(page.locator(".sfc-readout")).to_have_text("slow-5, 600–1200 s")
    wait_for(page.locator("[class*=table_below]").get_by_text("during 600–1200 s"))
    page.reload()
    wait_for(slider)
    expect(page.locator(".sfc-readout")).to_have_text("slow-5, 600–1200 s")
