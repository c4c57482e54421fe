"""From Parquet files to rows that know their split."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession

from job import Input, Json, NoDataError, Spec, SpecError, searches
from sql import as_number, draw, name, number, text

# A cross-validation fold is made of this many buckets. A target encoding leaves out its row's bucket.
BUCKETS_PER_FOLD = 5
ROWS_WORTH_A_CORE = 25_000
ROWS_PER_PARTITION = 500_000
TRAINING = "__split = 'train' and __y is not null and __w > 0"
# Marks the last period of the training rows. Only a search that validates forward in time has this column.
RECENT = "__recent"


def read_table(spark: SparkSession, source: Input) -> DataFrame:
    # With the schema given, Spark opens no file to find it, and a segment's private columns stay out.
    schema = ", ".join(f"{name(column['name'])} {column['type']}" for column in source["columns"])
    table = spark.read.schema(schema).parquet(*source["paths"])
    return table.toDF(*[column["name"].lower() for column in source["columns"]])


def keep(table: DataFrame, where: str | None) -> DataFrame:
    try:
        return table if where is None else table.where(where)
    except AnalysisException as error:
        raise SpecError(["where"], first_line(error)) from error


def derive(table: DataFrame, spec: Spec) -> DataFrame:
    for column, expression in spec["derive"].items():
        try:
            table = table.selectExpr("*", f"({expression}\n) as {name(column)}")
        except AnalysisException as error:
            raise SpecError(["derive", column], first_line(error)) from error
    return table


def derive_statement(spec: Spec) -> str:
    """A relation over a SQLTransformer's input. It derives only what features need: new rows may have no label."""
    relation = "__THIS__"
    for column in spec["derived_features"]:
        relation = f"(select *, ({spec['derive'][column]}\n) as {name(column)} from {relation})"
    return relation


def derive_the_rest(table: DataFrame, spec: Spec) -> DataFrame:
    """What `derive_statement` left out, as far as this table has the columns for it."""
    for column, expression in spec["derive"].items():
        if column not in table.columns:
            with suppress(AnalysisException):
                table = table.selectExpr("*", f"({expression}\n) as {name(column)}")
    return table


def with_row_hash(table: DataFrame) -> DataFrame:
    # Spark cannot hash a map.
    parts = [f"to_json({name(column)})" if "map<" in kind else name(column) for column, kind in table.dtypes]
    return table.selectExpr("*", f"xxhash64({', '.join(parts)}) as __row")


def later_from(rows: DataFrame, later: Json | None) -> str | None:
    """The first value of the held-out period. None when there is no such period."""
    if later is None:
        return None
    column, kind = name(later["column"]), dict(rows.dtypes)[later["column"]]
    if later["from"] != "auto":
        if rows.sparkSession.sql(f"select try_cast({text(later['from'])} as {kind})").collect()[0][0] is None:
            raise SpecError(["split", "later", "from"], f"`{later['from']}` is not a {kind}.")
        return str(later["from"])
    if later["whole_year"] and not kind.startswith(("date", "timestamp")):
        raise SpecError(["split", "later", "whole_year"], f"{column} is a {kind}, which has no year.")
    cut = f"string(min(if(age <= greatest(1, round(n * {later['share']})) and age < n, value, null)))"
    if later["whole_year"]:
        cut = f"if(year(min(value)) < year(max(value)), string(trunc(max(value), 'year')), {cut})"
    values = rows.selectExpr(f"{column} as value").where("value is not null").distinct()
    ranked = values.selectExpr("value", "row_number() over (order by value desc) as age", "count(*) over () as n")
    found: str | None = ranked.selectExpr(cut).collect()[0][0]
    return found


def with_group(rows: DataFrame, spec: Spec) -> DataFrame:
    """Adds `__group`, a hash of the split key. Where there is none, or the table lacks it, each row is a group."""
    by, seed = spec["split"]["by"], spec["seed"]
    group = f"xxhash64({seed}, __row)"
    if by and set(by) <= set(rows.columns):
        keys = ", ".join(f"string({name(column)})" for column in by)
        group = f"if(coalesce({keys}, null) is null, {group}, xxhash64({seed}, {keys}))"
    return rows.selectExpr("*", f"{group} as __group")


def with_split(rows: DataFrame, spec: Spec, cut: str | None) -> DataFrame:
    """Adds `__split` and `__bucket`. Both depend on the row alone, never on partitioning or on other rows."""
    part = f"if({draw(1)} < {number(spec['split']['test'])}, 'test', 'train')"
    if cut is not None:
        part = f"if({_is_from(rows, spec, cut)}, 'later', {part})"
    buckets = spec["folds"] * BUCKETS_PER_FOLD
    return with_group(rows, spec).selectExpr("*", f"{part} as __split", f"int({draw(2)} * {buckets}) as __bucket")


def with_recent(rows: DataFrame, spec: Spec) -> DataFrame:
    """Divides the training rows in time, as `later` divides the table."""
    later = spec["split"].get("later")
    if later is None or not later.get("validate", True) or not searches(spec):
        return rows
    cut = later_from(rows.where(TRAINING), {**later, "from": "auto"})
    return rows if cut is None else rows.selectExpr("*", f"({_is_from(rows, spec, cut)}) is true as {RECENT}")


def _is_from(rows: DataFrame, spec: Spec, cut: str) -> str:
    column = spec["split"]["later"]["column"]
    return f"{name(column)} >= cast({text(cut)} as {dict(rows.dtypes)[column]})"


def with_label(rows: DataFrame, spec: Spec) -> DataFrame:
    """Adds `__y` and `__w`. Clustering gets a constant label, and a table to score may have none."""
    types = dict(rows.dtypes)
    label, weight = spec.get("label"), spec.get("weight")
    y = "0D" if label is None else as_number(label, types[label]) if label in types else "double(null)"
    w = f"coalesce({as_number(weight, types[weight])}, 1D)" if weight and weight in types else "1D"
    return rows.selectExpr("*", f"{y} as __y", f"{w} as __w")


def prepare(spark: SparkSession, source: Input, spec: Spec, *, all_cores: bool = False) -> tuple[DataFrame, str | None]:
    """The columns that training needs, in an order that does not depend on the files; and where `later` begins."""
    rows = keep(derive(with_row_hash(read_table(spark, source)), spec), spec.get("where"))
    _require_numbers(rows, spec)
    cut = later_from(rows, spec["split"].get("later"))
    rows = with_label(with_split(rows, spec, cut), spec)
    if spec["sample"] < 1:
        rows = rows.where(f"__split <> 'train' or {draw(3)} < {number(spec['sample'])}")
    period = [] if cut is None else [spec["split"]["later"]["column"]]
    columns = unique([*shown_columns(spec), *spec["naive_by"], *period])
    own = ["__row", "__group", "__split", "__bucket", "__y", "__w"]
    held = hold(spread(rows.selectExpr(*map(name, columns), *own), source["rows"], all_cores))
    return (held if cut is None else with_recent(held, spec)), cut


def spread(rows: DataFrame, count: int, all_cores: bool) -> DataFrame:
    cores = rows.sparkSession.sparkContext.defaultParallelism
    partitions = max(partition_count(count, cores), cores if all_cores else 1)
    return rows.repartition(partitions, "__row").sortWithinPartitions("__row")


def partition_count(rows: int, cores: int) -> int:
    """MLlib runs many short jobs, and each task costs milliseconds, so few rows get few partitions."""
    busy_cores = min(cores, math.ceil(rows / ROWS_WORTH_A_CORE))
    waves = rows // (cores * ROWS_PER_PARTITION)
    return max(busy_cores, cores * waves, 1)


def hold(frame: DataFrame) -> DataFrame:
    """Computes a frame once. What no longer fits in memory goes to disk, and all of it ends with the batch."""
    if str(frame.sparkSession.sparkContext.master).startswith("local"):
        # Also drops the lineage, which would be serialised into each task. Unsafe where an executor can be lost.
        return frame.localCheckpoint()
    frame.persist().count()
    return frame


def feature_columns(spec: Spec) -> list[str]:
    features = spec["features"]
    combined = [column for columns in features["target"] for column in columns]
    return unique([*features["numeric"], *features["indexed"], *features["one_hot"], *combined])


def shown_columns(spec: Spec) -> list[str]:
    return unique([*spec["key"], *feature_columns(spec), *([spec["label"]] if "label" in spec else [])])


def unique(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def require(condition: Any, reason: str) -> None:
    if not condition:
        raise NoDataError(reason)


def first_line(error: BaseException) -> str:
    # Spark may put an error's class on a line of its own.
    message = re.sub(r"(\[[A-Z_.]+\])\s+", r"\1 ", str(error).strip())
    return message.split("\n")[0].split("; line ")[0]


def _require_numbers(rows: DataFrame, spec: Spec) -> None:
    types = dict(rows.dtypes)
    places = [(["features", "numeric"], column) for column in spec["features"]["numeric"]]
    places += [(["label"], spec.get("label", "")), (["weight"], spec.get("weight", ""))]
    for path, column in places:
        if types.get(column, "").startswith(("string", "binary", "array", "map", "struct")):
            raise SpecError(path, f"`{column}` is a {types[column]}, and this needs a number or a boolean.")
