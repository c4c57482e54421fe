"""Times training and inference on growing shares of the rows."""

from __future__ import annotations

import time

from pyspark.sql import DataFrame, SparkSession

from job import Json, NoDataError, Progress, Spec, Task
from rows import hold, prepare
from scores import score
from sql import draw, number
from train import fit, require_algorithm


def scale(spark: SparkSession, task: Task, _output: str, progress: Progress) -> Json:
    spec, percents = task["spec"], sorted(task["percents"])
    require_algorithm(spark, spec)
    rows, _ = prepare(spark, task["input"], spec, all_cores=True)
    points: list[Json] = []
    notes = []
    for percent in percents:
        try:
            if not points:
                # The first fit in a JVM also pays for loading and compiling Spark.
                progress("warming up")
                _measure(rows, spec, percent)
            progress(f"measuring {percent:g}% of the rows")
            points.append(_measure(rows, spec, percent))
        except NoDataError as reason:
            if percent == percents[-1]:
                raise
            notes.append(f"{percent:g}% was left out: {reason}.")
    return {"cores": spark.sparkContext.defaultParallelism, "points": points, "notes": notes}


def _measure(rows: DataFrame, spec: Spec, percent: float) -> Json:
    # The time makes the plan a new one, so that nothing cached by the warm-up is reused.
    share = hold(rows.where(f"{draw(5)} < {number(percent / 100)}").selectExpr("*", f"{time.time_ns()} as __turn"))
    started = time.monotonic()
    fitted = fit(share, spec, lambda _: None)
    pipeline = fitted.pipeline()
    trained = time.monotonic()
    # Summing the predictions makes Spark compute each one. A count alone would skip the model.
    scored_rows = pipeline.transform(share).selectExpr("count(*)", "sum(prediction)").collect()[0][0]
    inferred = time.monotonic()

    # Always the whole test split, so that the shares can be compared.
    split = "test" if spec["split"]["test"] > 0 else "train"
    judged = pipeline.transform(rows.where(f"__split = '{split}'"))
    scores = score(spec["task"], judged, ["prediction"], fitted.summary.all_rows).get(split)
    return {
        "percent": percent,
        "trainRows": fitted.summary.rows,
        "scoredRows": scored_rows,
        "trainSeconds": trained - started,
        "inferenceSeconds": inferred - trained,
        "metrics": scores[0].metrics if scores else {},
    }
