"""The whole pipeline, from a Recording to a Connectivity."""

from dataclasses import replace

from spectralfc.errors import InputError
from spectralfc.inference.borrowing import borrowed_weights
from spectralfc.inference.fitting import fit_windows
from spectralfc.inference.whittle import whittle_half_width
from spectralfc.person import conditions, diagnostics
from spectralfc.person.result import Connectivity
from spectralfc.person.signatures import scan_signature
from spectralfc.recording import Recording, repeated_scans
from spectralfc.settings import WHITTLE, Settings, check_count, check_positive
from spectralfc.spectra.blocks import Event, Stretch, in_blocks, name_of
from spectralfc.spectra.evoked import without_evoked
from spectralfc.spectra.gcv import gcv_half_width
from spectralfc.spectra.scans import Spectra
from spectralfc.spectra.widths import person_windows
from spectralfc.spectra.windows import Frequencies, Window
from spectralfc.support.notes import announce
from spectralfc.support.progress import Glimpsing, Progress, reporting
from spectralfc.support.threads import single_threaded_blas
from spectralfc.version import software_versions

NOTHING_TO_BORROW = "The scans hold too little outside these windows, so nothing was borrowed."


def analyze(
    recording: Recording,
    frequencies: Frequencies = None,
    *,
    condition: str | None = None,
    during: tuple[float, float] | None = None,
    method: str = "calibrated",
    half_width: float | str | None = None,
    penalty: str | float = "default",
    variance: str = "plug-in",
    alpha: float = 0.05,
    scope: str = "frequency",
    borrow: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Connectivity:
    """Estimate and test direct coupling between all pairs of regions, at each frequency.

    Parameters
    ----------
    recording : Recording
        One person's scans, from `load`.
    frequencies : list, optional
        Frequencies in Hz, bands by name ("slow-4"), or bands by their ends: `[(0.01, 0.08)]`.
        By default, a sweep of up to 64 across the frequencies that hold signal.
    condition : str, optional
        Analyse only the blocks of one of the recording's events.
    during : (float, float), optional
        Analyse only this stretch of each scan: its start and stop, in seconds.
    method : {"calibrated", "published", "nodewise", "classical"}
        `calibrated` holds its false discovery rate on fMRI. `published` is the paper's, and the
        other two are what the paper compares it with.
    half_width : float or "whittle", optional
        Of each window, in Hz. By default generalised cross-validation picks it from each region's
        power, and "whittle" picks it from how fast coupling changes with frequency. Either way,
        `calibrated` widens any window that would hold too little data.
    penalty : "default", "ebic" or float
        The lasso's penalty, on the scale of coherence.
    variance : {"plug-in", "hac"}
        The estimator of the variance. Only `published` has the choice.
    alpha : float
        The false discovery rate. `Connectivity.threshold` changes it without a refit.
    scope : {"frequency", "sweep"}
        Whether `alpha` holds at each frequency, or over all of them together.
    borrow : bool
        Weight each test by what the other frequencies show, which finds more of the edges.
    threads : int, optional
        By default one a core, up to 8.
    progress : callable, optional
        Called with the number of windows done and their total. By default a long call shows a
        bar, in a terminal or a notebook.

    Returns
    -------
    Connectivity
        Its arrays are windows × regions × regions, and `edges()` lists what was found.

    Examples
    --------
    >>> import spectralfc as sfc
    >>> result = sfc.analyze(sfc.example("simulated"), [0.03, "slow-3"])
    >>> result.partial_coherence.shape
    (2, 32, 32)
    >>> result.edges(0.03)["significant"].all().item()
    True
    """
    if not isinstance(recording, Recording):
        raise InputError("analyze needs a Recording. Make one with load(scans, tr=...).")
    if threads is not None:
        check_count(threads, "threads")
    chosen = conditions.chosen_condition(recording, condition, during)
    with single_threaded_blas(), reporting(progress, "Fitting") as report:
        spectra = spectra_of(recording, preprocessed=method == "calibrated")
        half_width, rule = _half_width(spectra, half_width, threads)
        settings = Settings(
            recording.tr, method, half_width, rule, penalty, variance, alpha, scope, bool(borrow)
        )
        settings = replace(settings, condition=chosen and name_of(chosen))
        result = fit_spectra(recording, spectra, frequencies, settings, threads, report)
    announce(result.notes[len(recording.notes) :])
    return result


def _half_width(
    spectra: Spectra, asked: float | str | None, threads: int | None
) -> tuple[float, str]:
    """Return the half-width in Hz, and how it was chosen."""
    if asked is None:
        return gcv_half_width(spectra), "GCV"
    if str(asked).lower() == WHITTLE:
        return whittle_half_width(spectra, threads), WHITTLE
    check_positive(asked, "half_width")
    return float(asked), "given"


def with_borrowing(result: Connectivity, recording: Recording) -> Connectivity:
    """Return what `analyze` would have given with `borrow=True`, without fitting it again."""
    with single_threaded_blas():
        spectra = spectra_of(recording)
        if stretches := _stretches(recording, spectra, result.settings):
            spectra = in_blocks(spectra, stretches)
        return _borrowed(result, spectra, None)


def spectra_of(recording: Recording, *, preprocessed: bool = True) -> Spectra:
    """Return the spectra of a recording's distinct scans, less any response to its events."""
    scans = [recording.scans[index] for index in _distinct(recording)]
    if not any(events := distinct_events(recording)):
        return Spectra.of(scans, recording.tr, recording.passband, preprocessed=preprocessed)
    cleaned = without_evoked(scans, recording.tr, events)
    spectra = Spectra.of(cleaned.scans, recording.tr, recording.passband, preprocessed=preprocessed)
    own = [replace(s, spent=spent) for s, spent in zip(spectra.scans, cleaned.spent, strict=True)]
    return replace(spectra, scans=own, evoked=cleaned.ways)


def distinct_events(recording: Recording) -> list[list[Event]]:
    """Return the events of each scan that `spectra_of` keeps."""
    return conditions.events_of(recording, _distinct(recording))


def fit_spectra(
    recording: Recording,
    whole: Spectra,
    frequencies: Frequencies,
    settings: Settings,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Connectivity:
    """Fit each window of a recording's spectra, or of one condition's, and label the result."""
    distinct, half_width = _distinct(recording), settings.half_width
    names = [recording.scan_names[index] for index in distinct]
    stretches = _stretches(recording, whole, settings)
    spectra = in_blocks(whole, stretches) if stretches else whole
    widen = spectra.preprocessed and settings.half_width_rule != "given"
    windows = person_windows(spectra, frequencies, half_width, widen=widen)
    signatures = [scan_signature(recording.scans[index]) for index in distinct]
    origin = dict(recording.origin)
    if whole.evoked:
        origin["denoising"] = origin.get("denoising", {}) | {"evoked": list(whole.evoked)}

    def result_of(own: list[Window], report: Progress | None) -> Connectivity:
        fits = fit_windows(spectra, own, settings, threads, report)
        table = diagnostics.window_table(spectra, own, fits, settings)
        notes = diagnostics.scan_notes(whole, names) + diagnostics.block_notes(spectra, settings)
        notes += diagnostics.window_notes(spectra, own, fits, table, half_width)
        return Connectivity(
            regions=recording.regions.copy(),
            windows=table,
            spectrum=diagnostics.spectrum_table(whole, spectra.passband),
            scans=diagnostics.scan_table(whole, names, stretches).assign(signature=signatures),
            settings=settings,
            notes=recording.notes + notes,
            origin=origin,
            versions=software_versions(),
            estimates=[fit.estimate for fit in fits],
        )

    if isinstance(progress, Glimpsing) and len(windows) > 1:
        hz = progress.frequency
        progress.show(result_of([min(windows, key=lambda w: abs(w.centre - hz))], None))
    result = result_of(windows, progress)
    return _borrowed(result, spectra, threads) if settings.borrow else result


def _stretches(recording: Recording, spectra: Spectra, settings: Settings) -> list[list[Stretch]]:
    """Return each scan's stretches, or nothing if whole scans are analysed."""
    if (condition := conditions.chosen_condition(recording, settings.condition, None)) is None:
        return []
    return conditions.stretches_in(spectra, distinct_events(recording), condition)


def _borrowed(result: Connectivity, spectra: Spectra, threads: int | None) -> Connectivity:
    settings = replace(result.settings, borrow=True)
    spans = list(zip(result.windows["low"], result.windows["high"], strict=True))
    weights = borrowed_weights(spectra, spans, result.estimates, settings, threads)
    notes = [NOTHING_TO_BORROW] if all((own == 1).all() for own in weights) else []
    return replace(result, settings=settings, weights=weights, notes=result.notes + notes)


def _distinct(recording: Recording) -> list[int]:
    repeats = repeated_scans(recording.scans)
    return [index for index in range(len(recording.scans)) if index not in repeats]
