"""Time the launch and the slider in Chromium, beside a plain Streamlit rerun."""

import argparse
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright
from report import markdown_table, replace_section

from spectralfc.simulation import brainlike

with socket.create_server(("127.0.0.1", 0)) as _probe:
    PORT = _probe.getsockname()[1]  # one for all launches, as a browser's cache goes by the address
CHECKOUT = Path(__file__).resolve().parents[1]
# An installed package has its bytecode.
AS_USERS = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
PICTURE = ".sfc-connectome canvas[data-drawn~=edges]"
APP = ["spectralfc", "app", "--no-browser"]
PLAIN = [
    *("streamlit", "run", str(Path(__file__).with_name("plain_slider.py"))),
    *("--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"),
]
SHOWN = "([selector, text]) => document.querySelector(selector)?.textContent.includes(text)"
# From a key's press until every watched text has changed, and the page has been painted.
WATCH = """(selector) => {
    const texts = () => [...document.querySelectorAll(selector)].map((node) => node.textContent);
    const before = texts();
    window.step = new Promise((resolve) => addEventListener("keydown", (event) => {
        const look = () => {
            const now = texts();
            if (now.length === before.length && now.every((text, i) => text !== before[i])) {
                const end = () => resolve(performance.now() - event.timeStamp);
                requestAnimationFrame(() => setTimeout(end));
            } else requestAnimationFrame(look);
        };
        look();
    }, { once: true, capture: true }));
}"""


@contextmanager
def serving(
    page: Page, command: list[str], picture: str, checkout: Path = CHECKOUT, **environment: str
) -> Iterator[float]:
    """Start a checkout's server, open it, and yield the seconds until its first picture."""
    flag, start = "--server.port" if command == PLAIN else "--port", time.perf_counter()
    arguments = [sys.executable, "-m", *command, flag, str(PORT)]
    environment = AS_USERS | environment | {"PYTHONPATH": str(checkout)}
    process = subprocess.Popen(arguments, cwd=checkout, env=environment, stdout=subprocess.DEVNULL)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", PORT)) == 0:
                    break
            time.sleep(0.02)
        page.goto(f"http://127.0.0.1:{PORT}")
        until_shown(page, picture)
        yield time.perf_counter() - start
    finally:
        page.goto("about:blank")
        process.terminate()
        process.wait()


def until_shown(page: Page, selector: str, text: str = "") -> None:
    """Wait until an element with this text is painted. Playwright's own wait can be 0.5 s late."""
    page.wait_for_function(SHOWN, arg=[selector, text], polling=20)
    page.evaluate("new Promise((end) => requestAnimationFrame(() => setTimeout(end)))")


def until_whole(page: Page) -> float:
    """Return the seconds until the slider shows, which takes more than one window."""
    start = time.perf_counter()
    until_shown(page, "input[aria-label=Frequency]:not([hidden])")
    return time.perf_counter() - start


def step_milliseconds(page: Page, watched: str) -> float:
    """Return the median of sixteen steps to the right."""
    page.wait_for_timeout(3000)
    page.get_by_role("slider", name="Frequency").focus()
    steps = []
    for step in range(16):
        page.evaluate(WATCH, watched)
        page.keyboard.press("ArrowRight")
        steps.append(page.evaluate("window.step"))
        page.wait_for_timeout(800 + step)  # so that presses fall at all points of a frame
    return statistics.median(steps)


def main(page: Page, scratch: str, earlier: Path | None) -> None:
    launches = {}
    launch = partial(serving, page, APP, PICTURE, NUMBA_CACHE_DIR=scratch)
    with launch() as launches["Cold: nothing compiled, and a new browser"]:
        launches["Cold, until the whole sweep"] = max(launches.values()) + until_whole(page)
    warm = []
    for _ in range(5):
        with launch() as elapsed:
            warm.append(elapsed)
            page.wait_for_timeout(1500)
    launches["Warm: the median of the next five"] = statistics.median(warm)
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    with launch() as launches["Warm, with the browser's cache emptied"]:
        pass
    np.save(
        path := f"{scratch}/large.npy", brainlike(400, 0.015).scan(1200, np.random.default_rng(0))
    )
    large = [*APP, path, "--tr", "0.72", "--atlas", "schaefer400"]
    with serving(page, large, PICTURE, NUMBA_CACHE_DIR=scratch) as launches[
        "Warm, 400 regions: the current frequency"
    ]:
        pass
    versions = {"": CHECKOUT} | ({", earlier version": earlier.resolve()} if earlier else {})
    times = defaultdict(list)
    for size, command in 3 * [("94 regions", APP), ("400 regions", large)]:
        for version, checkout in versions.items():
            with serving(page, command, PICTURE, checkout):
                until_whole(page)
                times[size + version].append(step_milliseconds(page, ".sfc-readout"))
    steps = {name: statistics.mean(own) for name, own in times.items()}
    with serving(page, PLAIN, ".gtitle"):
        plain = steps["94 regions, plain Streamlit rerun"] = step_milliseconds(page, ".gtitle")
    table = pd.DataFrame(steps.items(), columns=["Three views", "One step (ms)"])
    table["Share of the plain rerun"] = table["One step (ms)"] / plain
    replace_section("performance.md", "slider", markdown_table(table))
    table = pd.DataFrame(launches.items(), columns=["Launch", "Seconds to the picture"])
    table["Times a warm launch"] = table["Seconds to the picture"] / statistics.median(warm)
    print(markdown_table(table))
    replace_section("performance.md", "launch", markdown_table(table))


@contextmanager
def browsing(folder: str) -> Iterator[Page]:
    """Yield a laptop's window in a new browser."""
    with sync_playwright() as playwright:
        window = playwright.chromium.launch_persistent_context(
            f"{folder}/profile",
            executable_path=shutil.which("chromium"),
            args=["--disable-background-networking", "--disable-component-update"],
            viewport={"width": 1440, "height": 900},
        ).new_page()
        window.set_default_timeout(180_000)
        yield window
        window.context.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="a checkout of an earlier version")
    against = parser.parse_args().against
    with tempfile.TemporaryDirectory() as folder, browsing(folder) as window:
        main(window, folder, against)
