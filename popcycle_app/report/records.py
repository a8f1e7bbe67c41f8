"""Results as plain dictionaries, for JSON and the Python API. Their keys are public."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from popcycle_app.engine.summaries import with_intervals
from popcycle_app.models.results import OVER_RANGES, Result
from popcycle_app.questions.question import Record


def plain(value: Any) -> Any:
    """Lists for arrays, and None for what is not a finite number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def summary_record(result: Result) -> Record:
    return {item.key: result.estimates[item.key].value for item in result.model.deterministic}


def stochastic_record(result: Result) -> Record | None:
    if (spread := result.spread) is None:
        return None
    record = with_intervals(
        {item.key: result.estimates[item.key] for item in result.model.stochastic}
    )
    if result.over_ranges:
        record["over_ranges"] = {
            key: dict(zip(OVER_RANGES, found, strict=True))
            for key, found in result.over_ranges.items()
        }
    if spread.tiers:
        record["tier_frequency"] = [tier.value for tier in spread.tiers]
    if result.model.risk_category:
        record["risk_category"] = result.model.risk_category(record["quasi_extinction_risk"])
    return record


def run_record(result: Result) -> Record:
    each = [
        {"name": name, **{k: v for k, v in run_record(own).items() if k not in ("model", "title")}}
        for name, own in result.populations.items()
    ]
    stochastic = stochastic_record(result)
    if stochastic and result.spread:
        stochastic["percentiles"] = result.spread.percentiles
    return {
        "model": result.model.name,
        "title": result.scenario["title"],
        "deterministic": {**result.series, "year": result.series["year"].astype(int)},
        "summary": summary_record(result),
        "stochastic": stochastic,
    } | ({"populations": each} if each else {})
