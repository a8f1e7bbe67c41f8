"""A quick version of the validation page's study of simulated stocks."""

import pytest

from build_scripts.validation.known_truth import TRUE_CURVES, scores_of
from build_scripts.validation.simulated_stocks import Stock


@pytest.mark.parametrize("rho", [0, 0.75])
def test_intervals_cover_and_risky_stocks_are_seldom_called_safe(rho):
    found = [
        scores_of(Stock(curve, *ab, rho), broods, gaps, tables=40)
        for (curve, ab), (broods, gaps) in zip(
            TRUE_CURVES.items(), ((25, 0), (12, 0), (25, 6)), strict=True
        )
    ]
    mean = type(found[0])(*(sum(each) / len(each) for each in zip(*found, strict=True)))
    assert mean.covers_a >= 0.92 and mean.covers_b >= 0.92
    assert mean.called_safe <= mean.called_safe_by_one_curve <= 0.15
    assert mean.called_at_risk_at_half < 0.3
    assert mean.change_found <= 0.10 < mean.change_found_as_published
    assert (mean.default_covers >= 0.92) == (rho == 0)
