"""The state-space fit, and the same model in JAGS if that is installed."""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from build_scripts.benchmarks.timing import Row, fastest, under
from build_scripts.validation.state_space import simulated
from popcycle_app.common.views import Array
from popcycle_app.engine.sampling.convergence import mixing_of
from popcycle_app.engine.threads import Control
from popcycle_app.estimation.state_space.fit import CHAINS, data_of, fit_state_space
from popcycle_app.estimation.state_space.observed import Observed
from popcycle_app.questions.study.state_space import observed_of

_MODEL = """model {
  lnalpha ~ dnorm(1.5, 1 / 4)
  beta ~ dunif(0, 100)
  phi ~ dunif(-0.95, 0.95)
  sigma ~ dlnorm(log(0.5), 1 / 0.7^2)
  m0 ~ dnorm(0, 1.0E-4)
  s0 ~ dlnorm(log(0.5), 1 / 0.5^2)
  for (c in 1:oldest) { lnR[c] ~ dnorm(m0, 1 / s0^2) }
  for (c in (oldest + 1):(Y + A - 1)) {
    curve[c] <- log(S[c - oldest]) + lnalpha - beta * S[c - oldest]
    e[c] <- lnR[c] - curve[c]
  }
  lnR[oldest + 1] ~ dnorm(curve[oldest + 1], (1 - phi^2) / sigma^2)
  for (c in (oldest + 2):(Y + A - 1)) { lnR[c] ~ dnorm(curve[c] + phi * e[c - 1], 1 / sigma^2) }

  spread ~ dunif(0, 1)
  for (a in 1:A) { unscaled[a] ~ dgamma(1, 1) }
  for (c in 1:(Y + A - 1)) { for (a in 1:A) {
    g[c, a] ~ dgamma(unscaled[a] / sum(unscaled) / spread^2, 1)
    p[c, a] <- g[c, a] / sum(g[c, ])
  } }

  mu ~ dunif(0, 1)
  rate_spread ~ dunif(1 / sqrt(5), 1)
  for (t in 1:Y) {
    for (a in 1:A) { n[t, a] <- exp(lnR[t + A - a]) * p[t + A - a, a] }
    N[t] <- sum(n[t, ])
    U[t] ~ dbeta(mu / rate_spread^2, (1 - mu) / rate_spread^2) T(1.0E-6, 0.999999)
    S[t] <- N[t] * (1 - U[t])
    counted[t] ~ dnorm(log(S[t]), 1 / counted_sd[t]^2)
    caught[t] ~ dnorm(log(N[t] * U[t]), 1 / caught_sd[t]^2)
    aged[t, 1:A] ~ dmulti(n[t, ] / N[t], sum_aged[t])
  }
}"""
_KEPT, _JAGS_CHAINS, _JAGS_WARM_UP, _JAGS_DRAWS = (
    ("lnalpha", "beta", "phi", "sigma"),
    2,
    2000,
    11_000,
)


def _as_r(values: dict[str, object]) -> str:
    lines = []
    for name, value in values.items():
        array = np.asarray(value, float)
        text = f"c({', '.join(map(str, array.ravel(order='F')))})"
        lines.append(
            f"{name} <- "
            + (f"structure({text}, .Dim = c{array.shape})" if array.ndim > 1 else text)
        )
    return "\n".join(lines)


def _by_jags(seen: Observed, seed: int) -> Array:
    """One chain, by [parameter, draw]."""
    d = data_of(seen)
    data = {
        "Y": len(d.aged), "A": len(seen.ages), "oldest": d.oldest, "counted": d.logs[0],
        "caught": d.logs[1], "counted_sd": d.sds[0], "caught_sd": d.sds[1], "aged": d.aged.round(),
        "sum_aged": d.aged.round().sum(axis=1),
    }  # fmt: skip
    broods = len(d.aged) + len(seen.ages) - 1
    start = _as_r({"lnR": np.full(broods, 0.7), "beta": 0.5, '".RNG.seed"': seed})
    script = (
        "model in model.txt\ndata in data.R\ncompile\nparameters in start.R\ninitialize\n"
        f"update {_JAGS_WARM_UP}\n{''.join(f'monitor {name}{chr(10)}' for name in _KEPT)}"
        f"update {_JAGS_DRAWS}\ncoda *\n"
    )
    files = {
        "model.txt": _MODEL, "data.R": _as_r(data), "script": script,
        "start.R": f'{start}\n".RNG.name" <- "base::Mersenne-Twister"',
    }  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text + "\n", encoding="utf-8")
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        return np.loadtxt(Path(folder, "CODAchain1.txt"))[:, 1].reshape(len(_KEPT), -1)


def rows() -> Iterator[Row]:
    seen = observed_of(simulated(seed=1, cv=0.3, years=45).study)
    fit = partial(fit_state_space, seen, 2000, 1)
    both, one = fastest(partial(fit, Control()), partial(fit, Control(threads=1)), rounds=2)
    yield under("State-space fit, 45 years", both, 2)
    if not shutil.which("jags"):
        return
    began = time.perf_counter()
    theirs = np.stack([_by_jags(seen, seed + 1) for seed in range(_JAGS_CHAINS)], axis=1)
    seconds, found = time.perf_counter() - began, fit(Control()).parameters
    ours = np.log(found["alpha"]), found["beta"] * seen.scale, found["phi"], found["sigma"]
    for name, own, other in zip(_KEPT, ours, theirs, strict=True):
        if abs(np.median(own) - np.median(other)) > own.std() / 4:
            raise SystemExit(f"JAGS and PopCycle disagree about {name}.")
    fast = min(mixing_of(each.reshape(CHAINS, -1)).effective_size for each in ours) / one
    slow = min(mixing_of(each).effective_size for each in theirs) / seconds
    yield Row(
        "The same against JAGS, in effective draws a second, one core",
        f"{fast / slow:,.0f} x ({fast:,.0f} against {slow:.1f})",
        "at least 100 x", fast >= 100 * slow,
    )  # fmt: skip
