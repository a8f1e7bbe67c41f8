"""From observations to draws of the parameters, and of each year's fish."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popcycle_app.common.views import Array, Flags
from popcycle_app.engine.sampling.chains import sample
from popcycle_app.engine.sampling.convergence import Mixing, mixing_of
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.fitting.benchmarks import Benchmarks, benchmarks_of, drawn_benchmarks
from popcycle_app.estimation.state_space import unknowns as u
from popcycle_app.estimation.state_space.observed import Observed

CHAINS, MOST_R_HAT, FEWEST_EFFECTIVE, MOST_DIVERGENT = 4, 1.05, 400, 0.01
_SHRINKING_FISH, _JITTER = 10, 0.1


def _logistic(x: Array) -> Array:
    return np.asarray((1 + np.tanh(x / 2)) / 2)


def data_of(seen: Observed) -> u.Data:
    """An index is divided by its own mean, and fish by the mean escapement."""
    scales = np.array([seen.scale, seen.scale, *np.nanmean(seen.series[u.FIRST_INDEX :], axis=1)])
    sds = np.nan_to_num(np.sqrt(np.log1p(seen.cvs**2)))
    return u.with_room(np.log(seen.series / scales[:, None]), sds, seen.aged, seen.ages[-1])


def start_of(d: u.Data, rng: np.random.Generator) -> Array:
    """At the data, with blanks at an index or at the mean, and then jittered."""
    x, at, spawners = np.zeros(d.at.end), d.at, d.logs[u.SPAWNERS]
    for k, index in enumerate(d.logs[u.FIRST_INDEX :]):
        both = (index - spawners)[np.isfinite(index + spawners)]
        x[at.log_q + k] = both.mean() if len(both) else 0
        spawners = np.where(np.isnan(spawners), index - x[at.log_q + k], spawners)
    spawners, harvest = (np.nan_to_num(y, nan=np.nanmean(y)) for y in (spawners, d.logs[u.HARVEST]))
    usual = (d.aged.sum(axis=0) + 1) / (d.aged.sum(axis=0) + 1).sum()
    shares, log_run = d.aged + _SHRINKING_FISH * usual, np.logaddexp(spawners, harvest).mean()

    def log_ratios(of: Array) -> Array:
        return np.delete(np.log(of / of[..., [d.commonest]]), d.commonest, axis=-1).ravel()

    x[u.GROWTH], x[u.FIRST_MEAN] = log_run - spawners.mean(), log_run
    x[u.BETA], x[u.AGE_SPREAD], x[u.MEAN_RATE] = 2, -1.2, (harvest - spawners).mean().clip(-3, 3)
    x[u.SIGMA] = x[u.FIRST_SD] = x[at.index_sd : at.spawners] = u.LOG_SIGMA[0]
    x[at.maturity : at.log_q], x[at.ages : at.outside] = log_ratios(usual), log_ratios(shares)
    x[at.spawners : at.ages] = np.append(spawners, harvest)
    x[at.outside :] = log_run + np.log(usual[_outside(*d.aged.shape).nonzero()[1]])
    return x + rng.uniform(-_JITTER, _JITTER, len(x))


def _outside(years: int, ages: int) -> Flags:
    """By [brood, age]: whether those fish returned before the first year or after the last."""
    returned = np.add.outer(np.arange(years + ages - 1), np.arange(ages)) - (ages - 1)
    return np.asarray((returned < 0) | (returned >= years))


@dataclass(frozen=True, eq=False)
class Posterior:
    """Its arrays are by draw, with one chain after another, and then by year."""

    seen: Observed
    parameters: dict[str, Array]
    spawners: Array
    harvest: Array
    recruits: Array  # of the broods that `seen.years` begin with; the last are partly at sea
    divergent: float

    @property
    def variance(self) -> Array:
        """Of the residuals, where sigma is of their innovations."""
        return self.parameters["sigma"] ** 2 / (1 - self.parameters["phi"] ** 2)

    @cached_property
    def benchmarks(self) -> dict[str, Benchmarks]:
        a, b = self.parameters["alpha"], 1 / self.parameters["beta"]
        return {k: drawn_benchmarks("ricker", a, b, self.variance, k) for k in ("median", "mean")}

    @cached_property
    def mixing(self) -> dict[str, Mixing]:
        marks = self.benchmarks["median"]
        draws = {
            **self.parameters,
            "smsy": benchmarks_of("ricker", marks.a, marks.b)["msy_spawners"],
        }
        return {key: mixing_of(x.reshape(CHAINS, -1)) for key, x in draws.items()}

    @cached_property
    def worst(self) -> Mixing:
        r_hats, sizes = zip(*self.mixing.values(), strict=True)
        return Mixing(max(r_hats), min(sizes))

    @property
    def has_converged(self) -> bool:
        agree = self.worst.r_hat <= MOST_R_HAT and self.worst.effective_size >= FEWEST_EFFECTIVE
        return agree and self.divergent <= MOST_DIVERGENT


def _shares(log_ratios: Array, commonest: int) -> Array:
    ratios = np.exp(np.insert(log_ratios, commonest, 0, axis=-1))
    return np.asarray(ratios / ratios.sum(axis=-1, keepdims=True))


def _parameters(seen: Observed, d: u.Data, x: Array) -> dict[str, Array]:
    beta, pi = u.BETA_SCALE * np.logaddexp(0, x[:, u.BETA]), x[:, d.at.maturity : d.at.log_q]
    found = {
        "alpha": np.exp(x[:, u.GROWTH] + beta),
        "beta": beta / seen.scale,
        "phi": u.MOST_PHI * np.tanh(x[:, u.PHI] / 2),
        "sigma": np.exp(x[:, u.SIGMA]),
    }
    if len(seen.ages) > 1:
        found["concentration"] = _logistic(x[:, u.AGE_SPREAD]) ** -2
        found |= {f"pi_{a}": p for a, p in zip(seen.ages, _shares(pi, d.commonest).T, strict=True)}
    for k, (number, index) in enumerate(
        zip(seen.indices, seen.series[u.FIRST_INDEX :], strict=True)
    ):
        found[f"q_{number}"] = np.exp(x[:, d.at.log_q + k]) * np.nanmean(index) / seen.scale
        if (np.isfinite(index) & np.isnan(seen.cvs[u.FIRST_INDEX + k])).any():
            found[f"sd_{number}"] = np.exp(x[:, d.at.index_sd + k])
    return found


def _recruits(d: u.Data, x: Array, run: Array) -> Array:
    years, ages = d.aged.shape
    shares = _shares(x[:, d.at.ages : d.at.outside].reshape(len(x), years, ages - 1), d.commonest)
    recruits = np.zeros((len(x), years + ages - 1))
    for a in range(ages):
        recruits[:, ages - 1 - a : ages - 1 - a + years] += run * shares[:, :, a]
    for k, brood in enumerate(_outside(years, ages).nonzero()[0]):
        recruits[:, brood] += np.exp(x[:, d.at.outside + k])
    return recruits[:, d.oldest :]


def fit_state_space(seen: Observed, draws: int, seed: int, control: Control) -> Posterior:
    from popcycle_app.estimation.state_space.density import SAMPLER

    rng = np.random.default_rng(seed)
    starts = [(d := data_of(seen), start_of(d, rng)) for _ in range(CHAINS)]
    positions, divergent = sample(SAMPLER, starts, draws, seed, control)
    x = positions.reshape(-1, d.at.end)
    spawners, harvest = np.split(np.exp(x[:, d.at.spawners : d.at.ages]), 2, axis=1)
    fish = (seen.scale * each for each in (spawners, harvest, _recruits(d, x, spawners + harvest)))
    return Posterior(seen, _parameters(seen, d, x), next(fish), next(fish), next(fish), divergent)
