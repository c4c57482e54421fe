"""95% intervals of a model's metrics, by a bootstrap that keeps the rows of one split key together.

Spark hashes the keys into blocks and sums each block up, in one pass. The driver then resamples the blocks. A block is
a random set of whole keys, so the spread is that of resampling the keys, and the cost does not grow with the rows.
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, Callable, Dict, List

import numpy as np
from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from ranking import EDGE, metrics_of
from scores import Score
from sql import number

BLOCKS = 1024
RESAMPLES = 1000
TAILS = (0.025, 0.975)
# A classifier's probabilities are resampled in this many steps of their log odds.
STEPS = 256

# From how often each block is drawn, with a row for each resample, to each metric's values.
Estimator = Callable[[Any], Dict[str, Any]]
Interval = List[float]


def intervals(task: str, rows: DataFrame, scores: Mapping[str, Score]) -> dict[str, dict[str, Interval]]:
    """By split and metric, around the `scores` of the column `prediction`. What has no interval is left out."""
    if task == "clustering" or not scores:
        return {}
    blocks = rows.where("__y is not null").selectExpr("*", f"pmod(__group, {BLOCKS}) as __block")
    tables = _sum_errors(blocks) if task == "regression" else _count_classes(blocks, scores)
    estimator_of = _regression if task == "regression" else _classification
    found = {}
    for split, table in tables.items():
        count = len(np.unique(table[:, 0]))
        if count > 1:
            found[split] = _bootstrap(estimator_of(table), count, scores[split])
    return found


def _bootstrap(estimate: Estimator, blocks: int, score: Score) -> dict[str, Interval]:
    draws = np.random.default_rng(0).integers(blocks, size=(RESAMPLES, blocks))
    weights = np.array([np.bincount(drawn, minlength=blocks) for drawn in draws], dtype=float)
    with np.errstate(all="ignore"):
        whole, resampled = estimate(np.ones((1, blocks))), estimate(weights)
    found: dict[str, Interval] = {}
    for metric, value in score.metrics.items():
        # The steps move a metric a little, so the interval is laid around the exact value.
        moves = resampled[metric] - whole[metric]
        if not math.isnan(value) and np.isfinite(moves).any():
            found[metric] = (value + np.quantile(moves[np.isfinite(moves)], TAILS)).tolist()
    return found


def _sum_errors(blocks: DataFrame) -> dict[str, Any]:
    error = "(prediction - __y)"
    return _collect(blocks, [], ["count(*)", "avg(__y)", "var_pop(__y)", f"sum({error} * {error})", f"sum(abs{error})"])


def _regression(table: Any) -> Estimator:
    _, n, mean, variance, squared, absolute = table.T
    # Squares of labels that are far from zero would lose their digits.
    offset = mean - np.average(mean, weights=n)

    def estimate(weights: Any) -> dict[str, Any]:
        rows = weights @ n
        mse = weights @ squared / rows
        spread = weights @ (n * (variance + offset**2)) / rows - (weights @ (n * offset) / rows) ** 2
        # A resample in which the label is constant has no R².
        r2 = np.where(spread > 1e-12 * np.average(variance + offset**2, weights=n), 1 - mse / spread, np.nan)
        return {"rmse": np.sqrt(mse), "mae": weights @ absolute / rows, "r2": r2}

    return estimate


def _count_classes(blocks: DataFrame, scores: Mapping[str, Score]) -> dict[str, Any]:
    seen = np.concatenate([score.ranking.p for score in scores.values() if score.ranking]).clip(EDGE, 1 - EDGE)
    odds = np.log(seen / (1 - seen))
    p = f"least(greatest(prediction, {number(EDGE)}), {number(1 - EDGE)})"
    step = f"floor(ln({p} / (1 - {p})) / {number(max(np.ptp(odds) / STEPS, 1e-9))})"
    return _collect(blocks, [step], ["sum(prediction)", "sum(__y)", "sum(1 - __y)"])


def _classification(table: Any) -> Estimator:
    hashed, step, total, positives, negatives = table.T
    _, block = np.unique(hashed, return_inverse=True)
    _, rank = np.unique(-step, return_inverse=True)
    p = np.bincount(rank, total) / np.bincount(rank, positives + negatives)
    counts = np.zeros((2, block.max() + 1, len(p)))
    counts[:, block, rank] = positives, negatives
    return lambda weights: metrics_of(p, weights @ counts[0], weights @ counts[1])


def _collect(blocks: DataFrame, keys: Sequence[str], sums: Sequence[str]) -> dict[str, Any]:
    """For each split, an array with a row for each block and value of the keys: the block, the keys and the sums."""
    names = ["__block", *(f"__key{index}" for index in range(len(keys)))]
    keyed = blocks.selectExpr("*", *(f"{key} as {name}" for key, name in zip(keys, names[1:])))
    cells = keyed.groupBy("__split", *names).agg(f.expr(f"array({', '.join([*names, *sums])}) as cell"))
    found = cells.groupBy("__split").agg(f.expr("to_json(collect_list(cell))")).collect()
    return {split: np.array(sorted(json.loads(text)), dtype=float) for split, text in found}
