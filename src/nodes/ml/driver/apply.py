"""Scores a table with a stored model."""

from __future__ import annotations

from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession

from evaluate import evaluate, narrow, with_naive, write_predictions
from failures import describe
from job import Json, Progress, SpecError, Task
from rows import (
    derive_the_rest,
    feature_columns,
    hold,
    keep,
    read_table,
    require,
    unique,
    with_group,
    with_label,
    with_row_hash,
    with_split,
)
from sql import text
from storage import Storage
from xgboost_learner import import_xgboost


def apply(spark: SparkSession, task: Task, output: str, progress: Progress) -> Json:
    progress("loading the model")
    stored = Storage(spark).read(f"{task['model']}/model.json")
    spec, learned = stored["spec"], stored["learned"]
    first, *rest = _load(spark, f"{task['model']}/pipeline", stored).stages

    progress("scoring")
    table = with_row_hash(read_table(spark, task["input"])).drop("prediction")
    rows = keep(derive_the_rest(first.transform(table), spec), task.get("where"))
    if "split" in task:
        rows = with_split(keep(rows, spec.get("where")), spec, learned["later_from"])
        rows = rows.where(f"__split = {text(task['split'])}")
    else:
        rows = with_group(rows, spec).selectExpr("*", "'scored' as __split")
    predicted = PipelineModel(rest).transform(with_label(rows, spec))

    present = rows.columns
    has_means = spec["naive_by"] and all(column in present for column in spec["naive_by"])
    means = spark.read.parquet(f"{task['model']}/naive") if has_means else None
    key = task.get("key", [column for column in spec["key"] if column in present])
    columns = unique([*key, *feature_columns(spec), *([spec["label"]] if spec.get("label") in present else [])])
    scored = hold(narrow(with_naive(predicted, spec, learned["mean_label"], means), spec, columns))
    predictions = write_predictions(scored, key, columns, f"{output}/predictions")
    require(predictions["rows"], f"the table has no {task.get('split', 'matching')} rows")
    return {**evaluate(scored, spec["task"], predictions["rows"]), "predictions": predictions}


def _load(spark: SparkSession, path: str, stored: Json) -> PipelineModel:
    if stored["spec"]["algorithm"] == "xgboost":
        import_xgboost(["apply"])
    try:
        return PipelineModel.load(path)
    except Exception as error:
        node, trained_on = stored["node"], stored["learned"]["spark"]
        if trained_on.split(".")[0] == spark.version.split(".")[0]:
            raise
        raise SpecError(
            ["apply"],
            f"{node} was trained on Spark {trained_on}, and this cluster's Spark {spark.version} cannot load it. "
            f"Train it here with `farehouse run --force {node}`. Spark said: {describe(error)}",
        ) from error
