"""Writes a model's predictions, and scores them beside the naive predictor's."""

from __future__ import annotations

from collections.abc import Sequence

from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from intervals import intervals
from job import Json, Spec
from rows import unique
from scores import score
from sql import as_level, name, number

SPLITS = ["train", "test", "later", "scored"]


def group_means(training: DataFrame, spec: Spec) -> DataFrame | None:
    if not spec["naive_by"]:
        return None
    groups = training.groupBy(f.expr(as_level(spec["naive_by"])).alias("__naive_level"))
    return groups.agg(f.avg("__y").alias("__naive_mean"))


def with_naive(rows: DataFrame, spec: Spec, mean: float, means: DataFrame | None) -> DataFrame:
    """Adds `__naive`: the training mean of the row's `naive_by` group, or else of all rows."""
    if means is None:
        return rows.selectExpr("*", f"{number(mean)} as __naive")
    keyed = rows.selectExpr("*", f"{as_level(spec['naive_by'])} as __naive_level")
    joined = keyed.join(means.hint("broadcast"), "__naive_level", "left")
    return joined.selectExpr("*", f"coalesce(__naive_mean, {number(mean)}) as __naive")


def narrow(scored: DataFrame, spec: Spec, columns: Sequence[str]) -> DataFrame:
    """Only what the metrics and `_predictions` need."""
    vectors = [c for c in ("__x", "__unscaled") if c in scored.columns and spec["task"] == "clustering"]
    own = ["__group", "__split", "__y", "__w", "__naive", "prediction"]
    return scored.selectExpr(*map(name, unique(columns)), *own, *vectors)


def write_predictions(scored: DataFrame, key: Sequence[str], columns: Sequence[str], path: str) -> Json:
    rest = [column for column in columns if column not in key]
    table = scored.selectExpr(*map(name, unique(key)), "__split as split", *map(name, rest), "prediction")
    table.write.mode("overwrite").parquet(path)
    return {"columns": [{"name": column, "type": kind} for column, kind in table.dtypes], "rows": scored.count()}


def evaluate(scored: DataFrame, task: str, count: int) -> Json:
    columns = ["prediction"] if task == "clustering" else ["prediction", "__naive"]
    scores = score(task, scored, columns, count)
    bounds = intervals(task, scored, {split: own for split, (own, *_) in scores.items()})
    metrics, curves = [], []
    for split in sorted(scores, key=SPLITS.index):
        own, *naive = scores[split]
        metrics += [
            {
                "split": split,
                "metric": metric,
                "value": value,
                "naive_value": naive[0].metrics[metric] if naive else None,
                "row_count": own.rows,
                **dict(zip(("lower", "upper"), bounds.get(split, {}).get(metric, (None, None)))),
            }
            for metric, value in own.metrics.items()
        ]
        if own.ranking and split != "train":
            curves += [{"split": split, **point} for point in own.ranking.curves()]
    return {"metrics": metrics, "curves": curves}
