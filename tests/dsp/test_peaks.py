import numpy as np
import pytest
import scipy.ndimage
import scipy.signal

from breathline import Signal, breath_events
from breathline.dsp.peaks import Spans, ampd, swings, turning_points
from breathline.dsp.running import binomial, running_quantile, without_dips


def scalogram_peaks(x, scale):
    """The columns of Scholkmann's local maxima scalogram that hold at every scale up to `scale`."""
    matrix = np.ones((scale, len(x)), dtype=bool)
    for k in range(1, scale + 1):
        for i in range(len(x)):
            matrix[k - 1, i] = not any(x[j] >= x[i] for j in (i - k, i + k) if 0 <= j < len(x))
    return [
        i
        for i in range(1, len(x) - 1)
        if matrix[:, i].all() and not np.isnan(x[i - 1 : i + 2]).any()
    ]


@pytest.mark.parametrize(("rate", "look_ahead"), [(4, 8), (25, 50), (100, 200)])
def test_ampd_is_the_scalogram_with_a_look_ahead_of_2_s(rate, look_ahead):
    rng = np.random.default_rng(rate)
    x = np.sin(np.arange(30 * rate) / (0.4 * rate)) + 0.5 * rng.standard_normal(30 * rate)
    x[12 * rate : 13 * rate] = np.nan
    expected = np.array(scalogram_peaks(x, look_ahead))
    events = breath_events(Signal(x, rate, 3.0), "ampd")
    assert len(expected) > 5
    np.testing.assert_allclose(events.end_s, 3 + expected / rate)
    assert (events.start_s < events.end_s).all()


@pytest.mark.parametrize(("apart", "expected"), [(50, [150]), (51, [100, 151])])
def test_ampd_looks_exactly_50_samples_ahead_at_25_hz(apart, expected):
    x = np.zeros(300)
    x[[100, 100 + apart]] = 1, 2
    assert (breath_events(Signal(x, 25), "ampd").end_s * 25).round().tolist() == expected


def test_ampd_takes_the_first_sample_of_a_plateau():
    assert ampd(np.array([0, 1, 3, 3, 3, 1, 0]), 2).tolist() == [2]


@pytest.mark.parametrize("seed", range(5))
def test_swings_keep_the_peaks_that_scipy_calls_prominent(seed):
    x = np.random.default_rng(seed).standard_normal(2000).cumsum()
    x[[0, -1]] = x.min() - 10
    turns = turning_points(x)
    peaks = turns[swings(x[turns], np.full(len(turns), 3.0))][1::2]
    assert peaks.tolist() == scipy.signal.find_peaks(x, prominence=3)[0].tolist()


def test_spans_search_each_stretch_on_its_own():
    x = np.array([5, 1, 7, 7, 2, 9, 0])
    spans = Spans(np.array([0, 1, 6]), np.array([1, 4, 6]))
    assert spans.argmax(x[spans.indices]).tolist() == [0, 2, 6]
    assert spans.minima(x[spans.indices]).tolist() == [1, 1, 0]
    assert np.array(spans.bounds(x[spans.indices] < 6)).tolist() == [[0, 1, 6], [1, 4, 6]]


@pytest.mark.parametrize("length", [5, 9, 100])
def test_running_smoothers_equal_scipys(length):
    x = np.random.default_rng(0).standard_normal(length)
    weights = np.array([1, 0, 4, 0, 6, 0, 4, 0, 1]) / 16
    np.testing.assert_allclose(binomial(x, 2), scipy.ndimage.convolve1d(x, weights))
    np.testing.assert_array_equal(running_quantile(x, 9), scipy.ndimage.median_filter(x, 9))
    np.testing.assert_array_equal(without_dips(x, 9), scipy.ndimage.grey_closing(x, 9))
