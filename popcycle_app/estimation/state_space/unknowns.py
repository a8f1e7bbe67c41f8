"""Where each unknown stands in the vector that is sampled, and the data as the density takes them.

The vector has the single parameters, and then by return year ln S, ln H and the log ratios of the
run's ages to the commonest. Last come the logs of the fish of the first and last broods that
returned outside those years. All fish are divided by the mean escapement.
"""

from typing import NamedTuple

import numpy as np

from popcycle_app.common.views import Array

(
    GROWTH,  # ln alpha - beta, which is nearly free of beta
    BETA, PHI, SIGMA, FIRST_MEAN, FIRST_SD, AGE_SPREAD, MEAN_RATE, RATE_SPREAD, SINGLES,
) = range(10)  # fmt: skip
SPAWNERS, HARVEST, FIRST_INDEX = range(3)  # the series that are observed
BETA_SCALE, MOST_PHI, MOST_RATE_CONCENTRATION = 0.25, 0.95, 5.0
# The mean and standard deviation of normal priors: of ln alpha, and of the logs of three others.
LOG_ALPHA, LOG_SIGMA = (1.5, 2.0), (float(np.log(0.5)), 0.7)
LOG_FIRST_SD, LOG_INDEX_SD = (float(np.log(0.5)), 0.5), (float(np.log(0.41)), 0.7)


class Places(NamedTuple):
    """Where each part of the vector begins."""

    maturity: int
    log_q: int
    index_sd: int
    spawners: int
    harvest: int
    ages: int
    outside: int
    end: int


def places_of(years: int, ages: int, indices: int) -> Places:
    sizes = (ages - 1, indices, indices, years, years, years * (ages - 1), ages * (ages - 1))
    return Places(*np.cumsum([SINGLES, *sizes]).tolist())


class Data(NamedTuple):
    logs: Array  # [series, year], with NaN for a blank
    sds: Array  # of those logs; 0 is an index's own, which is estimated
    aged: Array  # [year, age]: the fish that were aged
    commonest: int  # the place of that age
    oldest: int  # in years
    at: Places
    # Room for the density's work.
    by_year: Array  # [2, year]
    by_brood: Array  # [2, brood]
    by_cell: Array  # [3, brood, age]
    by_age: Array  # [2, age]


def with_room(logs: Array, sds: Array, aged: Array, oldest: int) -> Data:
    (years, ages), commonest = aged.shape, int(aged.sum(axis=0).argmax())
    broods, at = years + ages - 1, places_of(years, ages, len(logs) - FIRST_INDEX)
    logs, sds, aged = (np.array(each, order="C") for each in (logs, sds, aged))
    return Data(
        logs, sds, aged, commonest, oldest, at, np.zeros((2, years)), np.zeros((2, broods)),
        np.zeros((3, broods, ages)), np.zeros((2, ages)),
    )  # fmt: skip
