"""Metrics of several prediction columns, for each group of rows, in one pass. Every labelled row counts once."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from pyspark.ml.evaluation import ClusteringEvaluator
from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from ranking import Ranking

# Above this many rows, probabilities within 0.01% of each other's odds count as tied.
EXACT_ROWS = 200_000


@dataclass
class Score:
    rows: int
    # NaN where a metric is undefined.
    metrics: dict[str, float] = field(default_factory=dict)
    ranking: Ranking | None = None


def score(task: str, rows: DataFrame, columns: Sequence[str], count: int) -> dict[str, list[Score]]:
    """By `__split`, a score for each column. `count` is roughly how many rows there are."""
    labelled = rows.where("__y is not null")
    if task == "regression":
        return _regression(labelled, columns)
    if task == "classification":
        return _classification(labelled, columns, exact=count <= EXACT_ROWS)
    return _clustering(rows, columns)


def _regression(rows: DataFrame, columns: Sequence[str]) -> dict[str, list[Score]]:
    errors = [f"array(avg(({c} - __y) * ({c} - __y)), avg(abs({c} - __y)))" for c in columns]
    totals = rows.groupBy("__split").agg(*map(f.expr, ["count(*)", "var_pop(__y)", *errors]))
    return {
        split: [
            Score(n, {"rmse": math.sqrt(mse), "mae": mae, "r2": 1 - mse / variance if variance else math.nan})
            for mse, mae in pairs
        ]
        for split, n, variance, *pairs in totals.collect()
    }


def _classification(rows: DataFrame, columns: Sequence[str], exact: bool) -> dict[str, list[Score]]:
    long = rows.selectExpr("__split", "__y", f"posexplode(array({', '.join(columns)})) as (place, p)")
    tie = "p" if exact else "round(ln(greatest(p, 1e-15) / greatest(1 - p, 1e-15)), 4)"
    bins = long.groupBy("__split", "place", f.expr(tie)).agg(f.expr("array(min(p), sum(__y), sum(1 - __y)) as bin"))
    found = bins.groupBy("__split", "place").agg(f.expr("to_json(collect_list(bin))")).collect()
    scores: dict[str, list[Score]] = {}
    for split, _, text in sorted(found):
        ranking = Ranking.of(json.loads(text))
        scores.setdefault(split, []).append(Score(ranking.rows, ranking.metrics(), ranking))
    return scores


def _clustering(rows: DataFrame, columns: Sequence[str]) -> dict[str, list[Score]]:
    spans = [f.expr(f"min({column}) < max({column})") for column in columns]

    def silhouette(split: str, column: str) -> float:
        evaluator = ClusteringEvaluator(featuresCol="__x", predictionCol=column)
        return evaluator.evaluate(rows.where(f.col("__split") == split))

    return {
        split: [
            Score(n, {"silhouette": silhouette(split, column) if several else math.nan})
            for column, several in zip(columns, varied)
        ]
        for split, n, *varied in rows.groupBy("__split").agg(f.count("*"), *spans).collect()
    }
