"""Which files under a folder may be scans, and which only lie beside them."""

import os
import re
from itertools import pairwise
from pathlib import Path

from spectralfc.io.folders import bids
from spectralfc.io.guard import unfetched_from
from spectralfc.io.options import LoadOptions
from spectralfc.io.raw import MIN_FRAMES
from spectralfc.store import containers
from spectralfc.support.files import PROJECT_FILE, may_read
from spectralfc.support.phrases import listed

# In the order of preference, where one scan is stored in several ways.
EXTENSIONS = (
    *(".tsv", ".mat", ".npy", ".npz", ".h5", ".hdf5", ".csv", ".txt", ".1d", ".netts", ".dat"),
    *(".xlsx", ".ptseries.nii", ".dtseries.nii", ".nii.gz", ".nii"),
)
DENSE = (".dtseries.nii", ".nii.gz", ".nii")
_SKIPPED_FOLDERS = {"anat", "fmap", "dwi", "figures", "log", "logs", "atlases", "sourcedata", "EVs"}
# These mark a folder of results.
_OUTPUTS = ("result.h5", "group.h5", ".spectralfc", PROJECT_FILE)
_MARKS = (
    r"_timeseries\.",
    r"^ROISignals_",
    r"_Condition000\.mat",
    r"_sub\d+_timecourses_ica_s\d+_\.nii",
    r"_bold\..*nii",
)
_NOT_A_SCAN = re.compile(
    r"^(participants|quality\.|readme|licen[cs]e|changes|manifest|ROI_OrderKey|ROICorrelation|rp_|~\$)"
    r"|^(pheno|demogr|covariates|behavio|clinical|metadata|subjects?[-_]?(list|ids|info))"
    r"|^(subjects|notes|info|motion|fd)\.|^FD_|_(phenotyp|demographic)[a-z]*\."
    r"|^(Movement_|dfile[._]|mot(ion)?_de(mean|riv)|(onsets?|timings?)\.mat)|\.xmat\.1D$"
    r"|confounds|\.(dlabel|dscalar|pscalar|pconn|dconn)\.|^ROI_Subject\d+_Condition(?!000)"
    r"|(^|_)(dseg|mask|events|motion|outliers|design|relmat|conmat|connectivity|qc|morph|scans"
    r"|sessions|boldref|boldmap|labels|lut|physio|coverage|reho|alff|regressors|mixing)\.",
    re.IGNORECASE,
)
_SIDECAR = re.compile(
    r"\.json$|_(outliers|dseg|events)\.tsv$|_desc-confounds_|_(motion|bold)_mask\.mat$|^ROI_OrderKey"
)
_TEXT = (".txt", ".1d", ".tsv", ".csv", ".dat")
_MAX_SIDE_FILE_BYTES = 64_000  # bytes
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?!\w)", re.IGNORECASE)
_TIMING_TITLES = re.compile(r"onset.*duration", re.IGNORECASE)
_CENSOR_FILE = re.compile(
    r"(?<![a-z])(censor(ing)?|tmask)(?![a-z]).*\.(1D|txt|tsv|csv)$|_(motion|bold)_mask\.(mat|txt|tsv)$",
    re.IGNORECASE,
)
_CENSOR_WORDS = re.compile(
    r"combined_\d|(?<![a-z])(censor(ing)?|tmask|motion|mask|bold|out|desc-[a-z\d]+)(?![a-z])", re.I
)


def is_sidecar(path: Path) -> bool:
    """Say whether a file only describes a scan."""
    return bool(_SIDECAR.search(path.name))


def extension(path: Path) -> str:
    """Return a scan's ending, or "" if no scan ends so."""
    return next((ending for ending in EXTENSIONS if path.name.lower().endswith(ending)), "")


def stem(path: Path) -> str:
    """Return a file's name without its ending."""
    return path.name[: -len(extension(path))] if extension(path) else path.stem


def candidates(folder: Path, options: LoadOptions) -> list[Path]:
    """Return the files under a folder that are named like scans."""
    given = [options.atlas, options.labels, *options.confounds]
    side_files = {Path(each).name for each in given if isinstance(each, str)}
    paths, seen = list[Path](), set()
    for parent, folders, files in os.walk(folder, followlinks=True):
        real = Path(parent).resolve()
        folders[:] = sorted(f for f in folders if f not in _SKIPPED_FOLDERS and f[0] not in "._")
        ours = Path(parent) != folder and any(Path(parent, name).exists() for name in _OUTPUTS)
        if ours or real in seen or not may_read(real):
            folders.clear()
            continue
        seen.add(real)
        wanted = (name for name in sorted(files) if name[0] != "." and name not in side_files)
        paths += filter(_could_be_scan, (Path(parent, name) for name in wanted))
    # Where a pipeline names its time series, nothing else beside them is a scan.
    for marks in _MARKS:
        if marked := [path for path in paths if re.search(marks, path.name)]:
            dense = isinstance(options.atlas, str) and ".nii" in options.atlas
            if not (dense and any(extension(path) in DENSE for path in paths)) or "nii" in marks:
                return marked
    return [path for path in paths if extension(path) not in DENSE] or paths


def _could_be_scan(path: Path) -> bool:
    if not extension(path) or _NOT_A_SCAN.search(path.name):
        return False
    if bids.Name.of(path).entities.get("stat", "mean") != "mean":
        return False
    kind = containers.kind_of(path) if extension(path) == ".h5" and may_read(path) else ""
    return kind in ("", containers.DAMAGED)  # a damaged one is named when it is read


def without_side_files(paths: list[Path]) -> tuple[list[Path], list[str]]:
    """Pass over tables too slight to be scans, and say so.

    One that is named like the scans stays, to be refused: it is more likely a scan cut short.
    """
    if len({_pattern(path) for path in paths}) < 2:
        return paths, []
    scans: set[str] = set()
    for path in paths:
        if _pattern(path) not in scans and not _is_slight(path):
            scans.add(_pattern(path))
    passed = [path.name for path in paths if _pattern(path) not in scans]
    if not scans or not passed:
        return paths, []
    note = f"Passed over, as timings or lists and not scans: {listed(sorted(set(passed)), 4)}."
    return [path for path in paths if _pattern(path) in scans], [note]


def censor_files(path: Path) -> tuple[list[Path], bool]:
    """Return the censor files that may be a scan's, the best first, and whether surely so."""
    files = [file for file in bids.named_like(path.parent, _CENSOR_FILE) if file != path]
    if not files:
        return [], False
    own = _words(f"{path.absolute().parent.name} {path.stem}")
    ids = {file: _words(_CENSOR_WORDS.sub(" ", file.stem)) for file in files}
    run = bids.Name.of(path).run
    files = bids.readable(
        file for file in files if ids[file] <= own and bids.Name.of(file).run.items() <= run.items()
    )
    # AFNI's combined file, and DCAN's filtered one, are those that their pipelines use.
    files.sort(key=lambda f: (-len(ids[f]), not re.search(r"combined|desc-filtered_", f.name)))
    if not files or ids[files[0]] & _words(path.stem):
        return files, True
    alike = (file for file in bids.beside(path.parent, f"*{path.suffix}") if file != path)
    return files, all(_CENSOR_FILE.search(file.name) or _is_slight(file) for file in alike)


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", text.lower()))


def _pattern(path: Path) -> str:
    return re.sub(r"sub-[^_.]+|\d+", "0", path.name)


def _is_slight(path: Path) -> bool:
    """Say whether a file is a single series, a handful of numbers, or a table of onsets."""
    if path.suffix.lower() not in _TEXT or not may_read(path) or unfetched_from(path):
        return False
    try:
        if path.stat().st_size > _MAX_SIDE_FILE_BYTES or b"\0" in (content := path.read_bytes()):
            return False
    except OSError:
        return False
    lines = [line for line in content.decode("latin-1").splitlines() if line[:1] != "#"]
    if lines and _TIMING_TITLES.search(lines[0]):
        return True
    rows = [row for line in lines if (row := list(map(float, _NUMBER.findall(line))))]
    width = max(map(len, rows), default=0)
    if min(len(rows), width) < 2 or max(len(rows), width) < MIN_FRAMES:
        return True
    if len(rows) < MIN_FRAMES:  # AFNI has a row of onsets for each run
        return all(a < b for row in rows for a, b in pairwise(row))
    # FSL has a row for each event: its onset, duration and weight.
    rising = all(a[0] < b[0] for a, b in pairwise(rows))
    return width <= 3 and rising and len({row[-1] for row in rows}) < len(rows) / 2
