"""The log posterior and its gradient. docs/state_space.md has the equations.

Each step adds its own terms, and its derivatives to `g`. Derivatives with respect to ln R and ln N
are gathered, and are passed back to the unknowns at the end.
"""

import math

from popcycle_app.common.views import Array
from popcycle_app.engine.jit import formula, step
from popcycle_app.engine.sampling.nuts import sampler_of
from popcycle_app.engine.scores import fill
from popcycle_app.estimation.state_space import unknowns as u
from popcycle_app.estimation.state_space.unknowns import Data

VALUE, SLOPE = range(2)  # by year: ln N; by brood: ln R; and their derivatives
FISH, LOG_FISH, LOG_SLOPE = range(3)  # by brood and age


@formula
def _digamma(x: float) -> float:
    shift = 0.0
    while x < 8:
        shift, x = shift + 1 / x, x + 1
    r = 1 / (x * x)
    return math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r / 240))) - shift


@formula
def _logistic(x: float) -> float:
    return 1 / (1 + math.exp(-x))


@step
def _normal_prior(x: Array, g: Array, k: int, prior: tuple[float, float]) -> float:
    z = (x[k] - prior[0]) / prior[1]
    g[k] -= z / prior[1]
    return -z * z / 2


@step
def _uniform_prior(x: Array, g: Array, k: int) -> float:
    """Of the logistic of an unknown."""
    share = _logistic(x[k])
    g[k] += 1 - 2 * share
    return math.log(share * (1 - share))


@formula
def _ratio_place(d: Data, first: int, age: int) -> int:
    return first + age - (age > d.commonest)


@formula
def _log_ratio(d: Data, x: Array, first: int, age: int) -> float:
    return 0.0 if age == d.commonest else x[_ratio_place(d, first, age)]


@step
def _add_up_broods(d: Data, x: Array) -> None:
    """N = S + H. The run's ages are its broods' fish, and a brood's fish add up to R."""
    (years, ages), cells, outside = d.aged.shape, d.by_cell, d.at.outside
    for t in range(years):
        run = math.exp(x[d.at.spawners + t]) + math.exp(x[d.at.harvest + t])
        first, total = d.at.ages + t * (ages - 1), 0.0
        for a in range(ages):
            d.by_age[0, a] = math.exp(_log_ratio(d, x, first, a))
            total += d.by_age[0, a]
        d.by_year[VALUE, t], commonest = math.log(run), math.log(run / total)
        for a in range(ages):
            cells[FISH, t + ages - 1 - a, a] = run * d.by_age[0, a] / total
            cells[LOG_FISH, t + ages - 1 - a, a] = commonest + _log_ratio(d, x, first, a)
    for c in range(years + ages - 1):
        recruits = 0.0
        for a in range(ages):
            if not 0 <= c + a - (ages - 1) < years:
                cells[FISH, c, a], cells[LOG_FISH, c, a] = math.exp(x[outside]), x[outside]
                outside += 1
            recruits += cells[FISH, c, a]
        d.by_brood[VALUE, c] = math.log(recruits)


@step
def _first_broods(d: Data, x: Array, g: Array) -> float:
    """Their parents were not counted: ln R ~ Normal(m0, s0)."""
    total, sd = _normal_prior(x, g, u.FIRST_SD, u.LOG_FIRST_SD), math.exp(x[u.FIRST_SD])
    for c in range(d.oldest):
        z = (d.by_brood[VALUE, c] - x[u.FIRST_MEAN]) / sd
        total -= z * z / 2 + x[u.FIRST_SD]
        d.by_brood[SLOPE, c] -= z / sd
        g[u.FIRST_MEAN] += z / sd
        g[u.FIRST_SD] += z * z - 1
    return total


@step
def _ricker(d: Data, x: Array, g: Array) -> float:
    """e = ln R - ln S - ln alpha + beta S, and e ~ Normal(phi x the last e, sigma)."""
    beta = u.BETA_SCALE * (max(x[u.BETA], 0.0) + math.log1p(math.exp(-abs(x[u.BETA]))))
    log_alpha, sigma = x[u.GROWTH] + beta, math.exp(x[u.SIGMA])
    phi = u.MOST_PHI * (2 * _logistic(x[u.PHI]) - 1)
    z = (log_alpha - u.LOG_ALPHA[0]) / u.LOG_ALPHA[1]
    total = math.log(1 - phi * phi) / 2 - z * z / 2
    by_alpha, by_beta, by_phi = -z / u.LOG_ALPHA[1], 0.0, -phi / (1 - phi * phi)
    later = 0.0  # the next brood's innovation over sigma squared
    last = d.by_brood.shape[1] - 1
    spawners = math.exp(x[d.at.spawners + last - d.oldest])
    e = d.by_brood[VALUE, last] - x[d.at.spawners + last - d.oldest] - log_alpha + beta * spawners
    for c in range(last, d.oldest - 1, -1):
        k, parents, before = d.at.spawners + c - d.oldest, spawners, 0.0
        if c > d.oldest:
            spawners = math.exp(x[k - 1])
            before = d.by_brood[VALUE, c - 1] - x[k - 1] - log_alpha + beta * spawners
            innovation, weight = e - phi * before, 1 / sigma**2
            by_phi += weight * innovation * before
        else:  # the first has the stationary variance
            innovation, weight = e, (1 - phi * phi) / sigma**2
            by_phi += phi * (e / sigma) ** 2
        total -= weight * innovation**2 / 2 + x[u.SIGMA]
        g[u.SIGMA] += weight * innovation**2 - 1
        by_e = phi * later - weight * innovation
        d.by_brood[SLOPE, c] += by_e
        g[k] += by_e * (beta * parents - 1)
        by_alpha, by_beta = by_alpha - by_e, by_beta + by_e * parents
        later, e = weight * innovation, before
    rising = _logistic(x[u.BETA])  # the slope of beta in its unknown, which keeps its prior flat
    g[u.GROWTH] += by_alpha
    g[u.BETA] += (by_alpha + by_beta) * u.BETA_SCALE * rising + 1 - rising
    g[u.PHI] += by_phi * (u.MOST_PHI - phi * phi / u.MOST_PHI) / 2
    total += math.log(rising) + _uniform_prior(x, g, u.PHI)
    return total + _normal_prior(x, g, u.SIGMA, u.LOG_SIGMA)


@step
def _maturity(d: Data, x: Array, g: Array) -> float:
    """A brood's age shares p ~ Dirichlet(D pi), with a flat prior on pi."""
    broods, ages = d.by_cell.shape[1:]
    spread, pi, by_pi = _logistic(x[u.AGE_SPREAD]), d.by_age[0], d.by_age[1]
    concentration, whole = 1 / spread**2, 0.0  # D
    for a in range(ages):
        pi[a] = math.exp(_log_ratio(d, x, d.at.maturity, a))
        whole += pi[a]
    total, mean_slope = broods * math.lgamma(concentration), 0.0
    for a in range(ages):
        pi[a] /= whole
        weight, log_shares = concentration * pi[a], 0.0
        for c in range(broods):
            log_shares += d.by_cell[LOG_FISH, c, a] - d.by_brood[VALUE, c]
            d.by_cell[LOG_SLOPE, c, a] = weight
            d.by_brood[SLOPE, c] -= weight
        total += weight * log_shares - broods * math.lgamma(weight) + math.log(pi[a])
        by_pi[a] = log_shares - broods * _digamma(weight)
        mean_slope += pi[a] * by_pi[a]
    for a in range(ages):
        if a != d.commonest:
            slope = concentration * pi[a] * (by_pi[a] - mean_slope) + 1 - ages * pi[a]
            g[_ratio_place(d, d.at.maturity, a)] += slope
    by_concentration = broods * _digamma(concentration) + mean_slope
    g[u.AGE_SPREAD] -= by_concentration * 2 * concentration * (1 - spread)
    return total + _uniform_prior(x, g, u.AGE_SPREAD)


@step
def _harvest_rates(d: Data, x: Array, g: Array) -> float:
    """U = H / N ~ Beta(mu B, (1 - mu) B)."""
    years, mu, share = len(d.aged), _logistic(x[u.MEAN_RATE]), _logistic(x[u.RATE_SPREAD])
    least = 1 / math.sqrt(u.MOST_RATE_CONCENTRATION)
    spread = least + (1 - least) * share
    b, log_caught, log_escaped = 1 / spread**2, 0.0, 0.0
    caught, escaped = mu * b, (1 - mu) * b
    for t in range(years):
        log_caught += x[d.at.harvest + t] - d.by_year[VALUE, t]
        log_escaped += x[d.at.spawners + t] - d.by_year[VALUE, t]
        g[d.at.harvest + t] += caught
        g[d.at.spawners + t] += escaped
        d.by_year[SLOPE, t] -= b
    by_caught = log_caught + years * (_digamma(b) - _digamma(caught))
    by_escaped = log_escaped + years * (_digamma(b) - _digamma(escaped))
    g[u.MEAN_RATE] += b * (by_caught - by_escaped) * mu * (1 - mu)
    by_b = mu * by_caught + (1 - mu) * by_escaped
    g[u.RATE_SPREAD] -= by_b * 2 * b / spread * (1 - least) * share * (1 - share)
    total = years * (math.lgamma(b) - math.lgamma(caught) - math.lgamma(escaped))
    total += _uniform_prior(x, g, u.MEAN_RATE) + _uniform_prior(x, g, u.RATE_SPREAD)
    return total + caught * log_caught + escaped * log_escaped


@step
def _counts(d: Data, x: Array, g: Array) -> float:
    """ln(count) ~ Normal(ln S, sd), and the harvest likewise. An index has the mean ln q + ln S."""
    total = 0.0
    for series in range(len(d.logs)):
        first = d.at.harvest if series == u.HARVEST else d.at.spawners
        index, log_q, own_sd = series - u.FIRST_INDEX, 0.0, 1.0
        if index >= 0:
            log_q, own_sd = x[d.at.log_q + index], math.exp(x[d.at.index_sd + index])
            total += _normal_prior(x, g, d.at.index_sd + index, u.LOG_INDEX_SD)
        for t in range(len(d.aged)):
            if math.isnan(d.logs[series, t]):
                continue
            sd = d.sds[series, t] or own_sd
            z = (d.logs[series, t] - log_q - x[first + t]) / sd
            total -= z * z / 2
            g[first + t] += z / sd
            if index >= 0:
                g[d.at.log_q + index] += z / sd
            if d.sds[series, t] == 0:
                total -= x[d.at.index_sd + index]
                g[d.at.index_sd + index] += z * z - 1
    return total


@step
def _age_samples(d: Data) -> float:
    """They are multinomial in the run's age shares."""
    (years, ages), total = d.aged.shape, 0.0
    for t in range(years):
        for a in range(ages):
            c, fish = t + ages - 1 - a, d.aged[t, a]
            total += fish * (d.by_cell[LOG_FISH, c, a] - d.by_year[VALUE, t])
            d.by_cell[LOG_SLOPE, c, a] += fish
            d.by_year[SLOPE, t] -= fish
    return total


@step
def _pass_back(d: Data, x: Array, g: Array) -> None:
    """The chain rule, through `_add_up_broods`."""
    (years, ages), cells, outside = d.aged.shape, d.by_cell, d.at.outside
    for c in range(years + ages - 1):
        recruits = 0.0
        for a in range(ages):
            recruits += cells[FISH, c, a]
        for a in range(ages):
            cells[LOG_SLOPE, c, a] += d.by_brood[SLOPE, c] * cells[FISH, c, a] / recruits
            if not 0 <= c + a - (ages - 1) < years:
                g[outside] += cells[LOG_SLOPE, c, a]
                outside += 1
    for t in range(years):
        run, by_run = 0.0, 0.0
        for a in range(ages):
            run += cells[FISH, t + ages - 1 - a, a]
            by_run += cells[LOG_SLOPE, t + ages - 1 - a, a]
        for a in range(ages):
            if a != d.commonest:
                c, k = t + ages - 1 - a, _ratio_place(d, d.at.ages + t * (ages - 1), a)
                g[k] += cells[LOG_SLOPE, c, a] - by_run * cells[FISH, c, a] / run
        by_run, escaped = by_run + d.by_year[SLOPE, t], math.exp(x[d.at.spawners + t]) / run
        g[d.at.spawners + t] += by_run * escaped
        g[d.at.harvest + t] += by_run * (1 - escaped)


@step
def log_posterior(d: Data, x: Array, g: Array) -> float:
    fill(g, 0.0)
    fill(d.by_year[SLOPE], 0.0)
    fill(d.by_brood[SLOPE], 0.0)
    _add_up_broods(d, x)
    total = _first_broods(d, x, g) + _ricker(d, x, g) + _maturity(d, x, g)
    total += _harvest_rates(d, x, g) + _counts(d, x, g) + _age_samples(d)
    _pass_back(d, x, g)
    return total


SAMPLER = sampler_of(log_posterior)
