"""Estimates with 95% confidence intervals."""

import math
from typing import NamedTuple

import numpy as np

from scheduler.problem import Floats

_UPPER_TAIL = 0.975
_Z = 1.959963984540054


class Estimate(NamedTuple):
    """A mean and its interval, which one random sample cannot give."""

    mean: float
    ci_low: float | None
    ci_high: float | None

    @property
    def could_be_zero(self) -> bool:
        return self.ci_low is None or self.ci_high is None or self.ci_low <= 0 <= self.ci_high


def estimate_mean(samples: Floats, is_random: bool = True) -> Estimate:
    """Student's t interval."""
    mean = float(samples.mean())
    if not is_random:
        return Estimate(mean, mean, mean)
    if len(samples) < 2:
        return Estimate(mean, None, None)
    from scipy.special import stdtrit  # slow to import, and most runs never get here

    margin = stdtrit(len(samples) - 1, _UPPER_TAIL) * samples.std(ddof=1) / math.sqrt(len(samples))
    return Estimate(mean, mean - float(margin), mean + float(margin))


def wilson_interval(share: Floats, trials: int) -> tuple[Floats, Floats]:
    """Wilson's interval for probabilities. It stays honest at shares of 0 and 1."""
    weight = _Z**2 / trials
    centre = (share + weight / 2) / (1 + weight)
    margin = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return np.clip(centre - margin, 0, share), np.clip(centre + margin, share, 1)
