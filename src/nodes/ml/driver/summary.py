"""What the training rows hold: everything that fills, encodings and checks are made from."""

from __future__ import annotations

import json
from dataclasses import dataclass

from pyspark.sql import DataFrame

from job import Spec, SpecError
from rows import TRAINING, require, unique
from sql import as_level, as_number

MIN_ROWS = 20
MIN_PER_CLASS = 5
MAX_LEVELS = 5000


@dataclass
class Numeric:
    count: int
    mean: float
    low: float
    high: float


@dataclass
class Summary:
    rows: int
    # Of all splits.
    all_rows: int
    unusable: int
    # Each row counts once, as in the metrics.
    mean_label: float
    weighted_mean_label: float
    numeric: dict[str, Numeric]
    # Commonest first, and one more than `MAX_LEVELS` at most.
    levels: dict[str, list[str]]
    # For each target feature, whether it has more than one level.
    varies: list[bool]


def summarise(rows: DataFrame, spec: Spec) -> Summary:
    features, types = spec["features"], dict(rows.dtypes)
    numbers = [as_number(column, types[column]) for column in features["numeric"]]
    only = f"filter (where {TRAINING})"
    found = rows.selectExpr(
        "count(*) as all_rows",
        "count_if(__split = 'train') as offered",
        "min(if(__y in (0, 1), null, __y)) as stray",
        f"sum(__w * __y) {only} / sum(__w) {only} as mean",
        f"sum(__y) {only} as positives",
        *(
            f"struct(count({x}) {only}, avg({x}) {only}, min({x}) {only}, max({x}) {only}) as x{i}"
            for i, x in enumerate(["__y", *numbers])
        ),
        *(
            f"min({as_level(group)}) {only} < max({as_level(group)}) {only} as t{i}"
            for i, group in enumerate(features["target"])
        ),
    ).collect()[0]
    label, *numeric = (Numeric(*found[f"x{i}"]) for i in range(len(numbers) + 1))

    if spec["task"] == "classification" and found["stray"] is not None:
        raise SpecError(["label"], f"A classifier's label is boolean, or 0 and 1; found {found['stray']:g}.")
    require(label.count >= MIN_ROWS, f"training needs {MIN_ROWS} rows, and {spec['table']} gives {label.count}")
    if spec["task"] == "classification":
        rarer = int(min(found["positives"], label.count - found["positives"]))
        require(
            rarer >= MIN_PER_CLASS,
            f"training needs {MIN_PER_CLASS} rows of each value of {spec['label']}, and the rarer has {rarer}",
        )
    if spec["task"] == "regression":
        require(label.low < label.high, f"{spec['label']} has only one value in the training rows")
    return Summary(
        rows=label.count,
        all_rows=found["all_rows"],
        unusable=found["offered"] - label.count,
        mean_label=label.mean,
        weighted_mean_label=found["mean"],
        numeric=dict(zip(features["numeric"], numeric)),
        levels=_levels(rows.where(TRAINING), unique([*features["indexed"], *features["one_hot"]])),
        varies=[found[f"t{i}"] for i in range(len(features["target"]))],
    )


def _levels(training: DataFrame, columns: list[str]) -> dict[str, list[str]]:
    if not columns:
        return {}
    levels = ", ".join(as_level([column]) for column in columns)
    counts = training.selectExpr(f"posexplode(array({levels}))").groupBy("pos", "col").count()
    place = "row_number() over (partition by pos order by count desc, col) as place"
    kept = counts.selectExpr("pos", "col", place).where(f"place <= {MAX_LEVELS + 1}")
    entries = json.loads(kept.selectExpr("to_json(collect_list(struct(*)))").collect()[0][0])
    entries.sort(key=lambda entry: entry["place"])
    return {column: [e["col"] for e in entries if e["pos"] == i] for i, column in enumerate(columns)}
