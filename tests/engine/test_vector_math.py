import numpy as np
import pytest
from numba import njit

from popcycle_app.engine import vector_math


def each(function, values):
    @njit
    def apply(inputs, outputs):
        for i in range(len(inputs)):
            outputs[i] = function(inputs[i])

    results = np.empty(len(values))
    apply(values, results)
    return results


def test_exp():
    x = np.concatenate([np.linspace(-700, 700, 100_001), np.linspace(-1, 1, 10_001), [-1e9, 1e9]])
    np.testing.assert_allclose(each(vector_math.exp, x), np.exp(x.clip(-700, 700)), rtol=1e-15)


def test_log():
    x = np.concatenate([np.logspace(-300, 300, 100_001), np.linspace(0.5, 2, 10_001), [0]])
    found = each(vector_math.log, x)
    np.testing.assert_allclose(found[:-1], np.log(x[:-1]), rtol=0, atol=1e-12)
    assert found[-1] == pytest.approx(-709, abs=1)


def test_single_precision_log():
    x = np.geomspace(2.0**-32, 1, 100_001).astype(np.float32)
    np.testing.assert_allclose(each(vector_math.log_single, x), np.log(x.astype(float)), rtol=3e-7)


def test_single_precision_sine_and_cosine():
    x = np.linspace(-np.pi / 2, np.pi / 2, 100_001).astype(np.float32)
    both = vector_math.sin_cos_single
    for part, exact in ((lambda a: both(a)[0], np.sin), (lambda a: both(a)[1], np.cos)):
        np.testing.assert_allclose(each(njit(part), x), exact(x.astype(float)), rtol=0, atol=3e-7)
