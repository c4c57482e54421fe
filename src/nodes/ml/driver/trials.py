"""What validation has shown of each setting, and which settings that leaves in the search."""

from __future__ import annotations

import math
import statistics
from dataclasses import dataclass, field
from typing import Callable, Sequence

from job import EARLY_STOPPING, Json, Params
from ranking import Ranking
from scores import Score

LOWER_IS_BETTER = ("rmse", "mae", "log_loss", "brier")
FINALISTS = 2


@dataclass
class Validation:
    """One setting on one fold."""

    is_forward: bool
    held_out: Score
    # On the rows that it learned from. Measured only on samples.
    training: Score | None
    # What the fit found for itself, such as its number of rounds.
    found: dict[str, int]


@dataclass(eq=False)
class Trial:
    params: Params
    metric: str
    # Of the last round that it took part in.
    validations: list[Validation] = field(default_factory=list)
    rows: int | None = None
    seconds: float = 0

    def score(self) -> float | None:
        return self._average(lambda validation: validation.held_out.metrics[self.metric])

    def loss(self) -> float:
        return self._as_loss(self.score())

    def training_loss(self) -> float:
        return self._as_loss(self._average(lambda v: v.training.metrics[self.metric] if v.training else math.nan))

    def settled_params(self) -> Params:
        """What to train with when no rows are held out to stop it."""
        params = {key: value for key, value in self.params.items() if key != EARLY_STOPPING}
        found = self.validations[0].found if self.validations else {}
        return {**params, **{key: self._average_found(key) for key in found}}

    def rankings(self) -> list[Ranking]:
        return [v.held_out.ranking for v in self.validations if v.held_out.ranking and not v.is_forward]

    def describe(self) -> Json:
        random, forward = self._by_kind(lambda validation: validation.held_out.metrics[self.metric])
        return {
            "params": self.settled_params(),
            "score": self.score(),
            "score_stddev": statistics.stdev(random) if len(random) > 1 else None,
            "forward_score": forward[0] if forward else None,
            "row_count": self.rows,
            "seconds": self.seconds,
        }

    def _average_found(self, key: str) -> int:
        return round(self._average(lambda validation: validation.found[key]) or 1)

    def _average(self, measure: Callable[[Validation], float]) -> float | None:
        """The forward fold counts as much as the random ones together."""
        means = [statistics.fmean(values) for values in self._by_kind(measure) if values]
        return statistics.fmean(means) if means else None

    def _by_kind(self, measure: Callable[[Validation], float]) -> tuple[list[float], list[float]]:
        defined = [v for v in self.validations if not math.isnan(measure(v))]
        return [measure(v) for v in defined if not v.is_forward], [measure(v) for v in defined if v.is_forward]

    def _as_loss(self, score: float | None) -> float:
        if score is None:
            return math.inf
        return score if self.metric in LOWER_IS_BETTER else -score


# Settings that one fit can score.
Family = Sequence[Trial]


def best_of(trials: Sequence[Trial]) -> Trial:
    """The first of equals, and the first of all when none could be scored."""
    return min(trials, key=Trial.loss)


def survivors(families: Sequence[Family]) -> list[Family]:
    """Those that a round on a sample cannot rule out.

    A sample favours simple models. So the better half is joined by each family that fits its training rows more closely
    than the leader does: it lost by overfitting, which more rows may cure.
    """
    ranked = sorted(families, key=lambda family: best_of(family).loss())
    if math.isinf(best_of(ranked[-1]).loss()):
        return list(families)
    cutoff = best_of(ranked[max(FINALISTS, math.ceil(len(ranked) / 2)) - 1]).loss()
    leader_fit = best_of(ranked[0]).training_loss()
    return [
        family
        for family in families
        if best_of(family).loss() <= cutoff or any(trial.training_loss() < leader_fit for trial in family)
    ]
