"""Where the app's files are, what `spectralfc app` leaves for the pages, and warming up."""

import gc
import subprocess
import sys
import threading
import time
import warnings
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import spectralfc
from spectralfc.support import kernel_cache

if TYPE_CHECKING:
    from spectralfc.ui.server.sources import Source

# The app's own files are inside an installed package, or beside it in a checkout.
_PACKAGE = Path(__file__).resolve().parents[2]
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"
PAGES = APP_ROOT / "pages"

# What every visitor starts with.
source: "Source | None" = None
study: "Source | None" = None
project: Path | None = None
# Where a study's people are analysed.
workers: int | None = None
scheduler: str | None = None
# Held while the analysis is being loaded, since two threads must not import the same modules.
warming = threading.Lock()
# Clear while another process compiles the solver, which a fit would otherwise do as well.
compiled = threading.Event()
compiled.set()

# The pages show every note. This is set on import, before any thread can save the filters.
warnings.simplefilter("ignore", spectralfc.SpectralFCWarning)

# Python's usual 700 spends a fifth of the imports' time on looking for garbage.
_OBJECTS_A_COLLECTION = 100_000
_COMPILE = "import gc, os; gc.disable(); import spectralfc as sfc; {}; os._exit(0)"
# For the browser to draw the first screen. A low priority would not spare it: Linux weighs
# priorities only among the programs of one terminal.
_HEAD_START_SECONDS = 3
_SHARES = (
    "sfc.cglasso([[1, 0.5], [0.5, 1]], 0.1)",
    "from spectralfc.inference.calibrated import compile_tests; compile_tests(); "
    "sfc.analyze(sfc.example(), [0.2], method='classical', half_width=0.1); "
    "sfc.analyze(sfc.example(), [0.2], method='classical')",
)


def start_warming(modules: list[str]) -> None:
    """Import these modules and load the kernels in the background.

    The example's first screen needs no kernel, so on a first launch it is drawn before any is
    compiled. The user's own data need them at once.
    """
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    helpers = []
    if kernel_cache.is_cold():
        compiled.clear()
        if source or study or project:
            helpers = _start_compiling()
    threading.Thread(target=_warm_up, args=(modules, helpers), daemon=True).start()


def _start_compiling() -> list[subprocess.Popen]:
    """Numba compiles one kernel at a time, so two other processes share them."""
    commands = ([sys.executable, "-c", _COMPILE.format(share)] for share in _SHARES)
    return [subprocess.Popen(command, stdin=subprocess.DEVNULL) for command in commands]


def _warm_up(modules: list[str], helpers: list[subprocess.Popen]) -> None:
    from streamlit import runtime

    while not runtime.exists():
        time.sleep(0.05)
    try:
        with warming:
            for name in modules:
                import_module(name)
            analyze, recording = spectralfc.analyze, spectralfc.example()
            gc.freeze()  # Streamlit collects after every run, and need not go through the modules.
        if not (compiled.is_set() or helpers):
            time.sleep(_HEAD_START_SECONDS)
            helpers = _start_compiling()
        for helper in helpers:
            helper.wait()
    finally:
        compiled.set()
    analyze(recording, [0.05])
