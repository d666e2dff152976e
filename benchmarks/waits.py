"""Time two long waits in Chromium: a large scan's sweep, and another design on an open cohort.

python benchmarks/waits.py sweep SCAN --tr 0.72 [--against CHECKOUT]
python benchmarks/waits.py design COHORT TABLE FORMULA [FORMULA ...]
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from explorer import APP, AS_USERS, CHECKOUT, PICTURE, browsing, serving, until_shown, until_whole
from playwright.sync_api import Page
from report import markdown_table, replace_section

REPEATS = 3
LOOK = 3  # seconds, at how the scan was read
COMPILE = "import spectralfc as sfc; sfc.analyze(sfc.example(), [0.05])"


def sweep(page: Page, scan: Path, tr: str, checkouts: dict[str, Path]) -> pd.DataFrame:
    """Time each checkout in turn, on a scan that is opened in the app and one that is launched."""
    rows = []
    for checkout in checkouts.values():
        subprocess.run([sys.executable, "-c", COMPILE], cwd=checkout, env=AS_USERS, check=True)
    for name, checkout in REPEATS * list(checkouts.items()):
        for start, look in ("Pressing Load", 0), (f"Explore, after {LOOK} s on Data", LOOK):
            with serving(page, APP, PICTURE, checkout):
                rows.append([start, name, *opened_sweep(page, scan, tr, look)])
        with serving(page, [*APP, str(scan), "--tr", tr], PICTURE, checkout) as first:
            rows.append(["The command", name, first, first + until_whole(page)])
    columns = ["From", "Version", "First window (s)", "Whole sweep (s)"]
    table = pd.DataFrame(rows, columns=columns).groupby(columns[:2], sort=False).median()
    table = table.reset_index().sort_values("From", kind="stable")
    whole = table["Whole sweep (s)"]
    return table.assign(Ratio=whole / whole.groupby(table["From"]).transform("last"))


def opened_sweep(page: Page, scan: Path, tr: str, look: int) -> tuple[float, float]:
    """Time a scan's first window and its sweep: from its loading, or from the end of a `look`."""
    page.get_by_test_id("stTopNavLink").filter(has_text="Data").click()
    page.get_by_role("tab", name="Local files").click()
    form = page.get_by_role("tabpanel", name="Local files")
    form.get_by_role("textbox", name="Files").fill(str(scan))
    page.keyboard.press("Control+Enter")
    settle(page)
    form.get_by_label("Repetition time (s)", exact=True).fill(tr)  # a list in version 1.1.0
    page.keyboard.press("Enter")
    settle(page)
    form.get_by_role("button", name="Load", exact=True).click()
    start = time.perf_counter()
    until_shown(page, "[data-test-script-state=notRunning]", f"Now open: {scan.name}")
    if look:
        page.wait_for_timeout(1000 * look)
        start = time.perf_counter()
    page.get_by_role("link", name="Explore its connectivity").click()
    until_shown(page, PICTURE)
    first = time.perf_counter() - start
    return first, first + until_whole(page)


def settle(page: Page) -> None:
    """Wait until the page has answered the last change."""
    page.wait_for_timeout(1000)
    page.locator("[data-test-script-state=notRunning]").wait_for()


def design(page: Page, cohort: Path, participants: Path, formulas: list[str]) -> pd.DataFrame:
    """Run each formula in turn, timed from the press of the button."""
    rows = []

    def enter(label: str, text: str) -> None:
        page.get_by_role("textbox", name=label, exact=True).fill(text)
        page.keyboard.press("Enter")
        settle(page)

    with serving(page, [*APP, str(cohort.resolve())], "[data-testid=stAlert]"):
        for formula in formulas:
            page.get_by_role("radio", name="Design").click()
            if not rows:
                enter("Or its path", str(participants.resolve()))
            page.get_by_role("button", name="Run the test").wait_for()
            settle(page)
            if not page.get_by_role("textbox", name="Formula", exact=True).is_visible():
                page.get_by_text("Advanced", exact=True).click()
            enter("Formula", formula)
            page.get_by_role("button", name="Run the test").click()
            start = time.perf_counter()
            until_shown(page, ".sfc-explorer:has(canvas[data-drawn])", "Provisional")
            first = time.perf_counter() - start
            rows.append([first, first + until_whole(page)])
            settle(page)
    columns = ["First window (s)", "All windows (s)"]
    return pd.DataFrame([map(statistics.median, zip(*rows, strict=True))], columns=columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="wait", required=True)
    one, other = commands.add_parser("sweep"), commands.add_parser("design")
    one.add_argument("scan", type=Path)
    one.add_argument("--tr", required=True)
    one.add_argument("--against", type=Path, help="a checkout of an earlier version")
    other.add_argument("cohort", type=Path)
    other.add_argument("table", type=Path)
    other.add_argument("formulas", nargs="+")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, browsing(folder) as page:
        if given.wait == "sweep":
            earlier = {"Earlier": given.against.resolve()} if given.against else {}
            table = sweep(page, given.scan.resolve(), given.tr, {"This": CHECKOUT} | earlier)
        else:
            table = design(page, given.cohort, given.table, given.formulas)
    print(text := markdown_table(table))
    replace_section("performance.md", f"wait for a {given.wait}", text)


if __name__ == "__main__":
    main()
