"""What a model learned, under the features' real names."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyspark.ml.stat import Summarizer
from pyspark.sql import DataFrame
from pyspark.sql import functions as f

from job import Json

Slots = Sequence["tuple[str, str]"]


def clusters(training: DataFrame, slots: Slots) -> tuple[list[Json], list[Json]]:
    """Each cluster's size and centre in real units, and each feature's share of the spread between clusters."""
    real = "__unscaled" if "__unscaled" in training.columns else "__x"
    means = [Summarizer.mean(f.col(column)) for column in (real, "__x")]
    found = sorted(training.groupBy("prediction").agg(f.count("*"), *means).collect(), key=lambda row: row[0])
    sizes, centres = np.array([row[1] for row in found]), np.array([row[3].toArray() for row in found])
    spread = sizes @ (centres - np.average(centres, axis=0, weights=sizes)) ** 2
    table = [
        {"cluster": cluster, "size": size, "feature": feature, "centre": float(value)}
        for cluster, size, centre, _ in found
        for (feature, _), value in zip(slots, centre.toArray())
    ]
    return table, importances(spread / (spread.sum() or 1), slots)


def importances(values: Any, slots: Slots) -> list[Json]:
    if len(values) != len(slots):
        raise ValueError(f"The model has {len(values)} features, but {len(slots)} were named.")
    ranked = sorted(zip(slots, values), key=lambda pair: -abs(pair[1]))
    return [{"feature": name, "importance": float(x), "source_column": source} for (name, source), x in ranked]
