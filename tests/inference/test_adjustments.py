import numpy as np

import spectralfc as sfc
from spectralfc.inference.adjustments import sparsity_gains
from spectralfc.inference.estimate import pair_coherence
from spectralfc.spectra.fourier import cross_spectrum


def coefficients(count=40, size=15):
    rng = np.random.default_rng(0)
    noise = rng.standard_normal((count, size + 1, 2)) @ [1, 1j]
    return (noise[:, 1:] + noise[:, :1]) * rng.uniform(0.5, 2, size)


def test_the_periodogram_and_its_coherence_follow_their_definitions():
    values = coefficients()
    spectrum = cross_spectrum(values)
    np.testing.assert_allclose(spectrum, np.mean([np.outer(d, d.conj()) for d in values], axis=0))
    assert np.array_equal(spectrum, spectrum.conj().T)
    assert cross_spectrum(values.astype(np.complex64)).dtype == np.complex64
    root = np.sqrt(spectrum.diagonal().real)
    expected = (spectrum / np.outer(root, root))[np.triu_indices(len(root), 1)]
    np.testing.assert_allclose(pair_coherence(spectrum), expected)


def test_a_gain_compares_a_regression_on_all_regions_with_one_on_the_neighbours():
    precision = sfc.cglasso(cross_spectrum(coefficients()), 1.0)
    fitted, expected = np.linalg.inv(precision), np.ones(precision.shape)
    for a, row in enumerate(precision):
        near = np.setdiff1d(np.flatnonzero(row), a)
        local = np.linalg.inv(fitted[np.ix_(near, near)])
        expected[a, near] = (precision.diagonal()[near] / local.diagonal()).real
    assert expected.max() > 1.1
    np.testing.assert_allclose(sparsity_gains(precision, fitted), expected)
