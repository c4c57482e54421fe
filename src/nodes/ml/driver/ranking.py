"""A classifier's metrics, curves and calibration, from how many rows of each class got each probability."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from job import Json

CURVE_POINTS = 100
CALIBRATION_BINS = 10
# Keeps a probability of 0 or 1 from an infinite logarithm.
EDGE = 1e-7


@dataclass
class Ranking:
    # Arrays, with the highest probability first.
    p: Any
    positives: Any
    negatives: Any

    @staticmethod
    def of(bins: Sequence[Sequence[float]]) -> Ranking:
        return Ranking(*np.array(sorted(map(tuple, bins), reverse=True), dtype=float).T)

    @property
    def rows(self) -> int:
        return int(self.positives.sum() + self.negatives.sum())

    @property
    def has_both(self) -> bool:
        return bool(self.positives.any() and self.negatives.any())

    def metrics(self) -> dict[str, float]:
        return {name: float(value) for name, value in metrics_of(self.p, self.positives, self.negatives).items()}

    def curves(self) -> list[Json]:
        if not self.has_both:
            return []
        found, mistaken = self.positives.cumsum(), self.negatives.cumsum()
        flagged, recall, fallout = found + mistaken, found / found[-1], mistaken / mistaken[-1]
        # Evenly along the ROC curve, so that its steep start is drawn as finely as the rest.
        steps = np.linspace(0, 2, CURVE_POINTS)
        places = np.unique(np.searchsorted(recall + fallout, steps).clip(max=len(found) - 1))
        roc = [(0, 0, None, 0)] + [(fallout[i], recall[i], self.p[i], flagged[i]) for i in places]
        pr = [(recall[i], found[i] / flagged[i], self.p[i], flagged[i]) for i in places]
        curves: dict[str, Sequence[Any]] = {"roc": roc, "pr": pr, "calibration": self._calibration()}
        return [
            {"curve": curve, "point": point, "x": x, "y": y, "threshold": threshold, "row_count": int(rows)}
            for curve, points in curves.items()
            for point, (x, y, threshold, rows) in enumerate(points)
        ]

    def _calibration(self) -> list[tuple[float, float, float, float]]:
        sizes = self.positives + self.negatives
        bins = (sizes.cumsum() - sizes / 2) * CALIBRATION_BINS // self.rows
        points = []
        for inside in (bins == number for number in np.unique(bins)[::-1]):
            rows = sizes[inside].sum()
            predicted = (self.p * sizes)[inside].sum() / rows
            points.append((predicted, self.positives[inside].sum() / rows, self.p[inside].min(), rows))
        return points


def metrics_of(p: Any, positives: Any, negatives: Any) -> dict[str, Any]:
    """Along the last axis, so that it scores many resamples at once. An AUC of one class is NaN."""
    found, mistaken = positives.cumsum(axis=-1), negatives.cumsum(axis=-1)
    all_positives, all_negatives = found[..., -1], mistaken[..., -1]
    rows = all_positives + all_negatives
    pairs = np.where(all_positives * all_negatives > 0, all_positives * all_negatives, np.nan)
    precision = found / np.maximum(found + mistaken, 1)
    safe = p.clip(EDGE, 1 - EDGE)
    return {
        "auc_roc": (negatives * (found - positives / 2)).sum(axis=-1) / pairs,
        # Average precision. Interpolating between points, as MLlib does, flatters a coarse model.
        "auc_pr": (positives * precision).sum(axis=-1) / np.where(np.isnan(pairs), np.nan, all_positives),
        "accuracy": (positives @ (p > 0.5) + negatives @ (p <= 0.5)) / rows,
        "base_rate": all_positives / rows,
        "log_loss": -(positives @ np.log(safe) + negatives @ np.log1p(-safe)) / rows,
        "brier": (positives @ (1 - p) ** 2 + negatives @ p**2) / rows,
    }


def platt(rankings: Sequence[Ranking]) -> tuple[float, float]:
    """The slope and intercept, on the log odds, that best fit these held-out predictions."""
    p = np.concatenate([ranking.p for ranking in rankings]).clip(EDGE, 1 - EDGE)
    positives = np.concatenate([ranking.positives for ranking in rankings])
    negatives = np.concatenate([ranking.negatives for ranking in rankings])
    sizes, odds = positives + negatives, np.log(p / (1 - p))
    # Platt's soft targets keep the fit finite when the classes are perfectly separated.
    target = positives * (1 - 1 / (positives.sum() + 2)) + negatives / (negatives.sum() + 2)
    inputs = np.column_stack([odds, np.ones_like(odds)])
    base = math.log(target.sum() / (sizes - target).sum())
    theta = np.array([0.0, base])

    def loss(candidate: Any) -> float:
        z = inputs @ candidate
        return float((sizes * np.logaddexp(0, z) - target * z).sum())

    for _ in range(50):
        q = (1 + np.tanh(inputs @ theta / 2)) / 2
        curvature = inputs.T @ (inputs * (sizes * q * (1 - q))[:, None])
        step = np.linalg.lstsq(curvature, inputs.T @ (target - sizes * q), rcond=None)[0]
        theta = min((theta + step / 2**halvings for halvings in range(8)), key=loss)
    if theta[0] > 0.01:
        return float(theta[0]), float(theta[1])
    # No sign of skill: stay near the base rate, but never turn the ranking over.
    return 0.01, base - 0.01 * float(np.average(odds, weights=sizes))
