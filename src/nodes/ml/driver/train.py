"""Trains one model, stores it, and scores it on rows that it has not seen."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from pyspark.ml import PipelineModel, Transformer
from pyspark.ml.feature import SQLTransformer
from pyspark.sql import DataFrame, SparkSession

import explain
from evaluate import evaluate, group_means, narrow, with_naive, write_predictions
from features import Features
from job import Json, Progress, Spec, Task
from learners import PROBABILITY, Learner, turn
from ranking import EDGE, platt
from rows import TRAINING, derive_statement, hold, prepare, shown_columns
from sql import number
from summary import Summary, summarise
from tuning import Trial, best_of, cross_validate, folds_to_validate


@dataclass
class Fitted:
    summary: Summary
    features: Features
    trials: list[Trial]
    best: Trial
    model: Any
    # From `__x` to `prediction`.
    stages: list[Transformer]

    def pipeline(self, relation: str = "__THIS__") -> PipelineModel:
        return PipelineModel(self.features.stages(relation) + self.stages)


def fit(rows: DataFrame, spec: Spec, progress: Progress) -> Fitted:
    progress("preparing features")
    summary = summarise(rows, spec)
    features = Features(spec, rows.where(TRAINING), summary, folds_to_validate(spec))
    trials = cross_validate(spec, features, summary.rows, progress)
    best = best_of(trials, spec["metric"])
    progress(f"training on {summary.rows:,} rows")
    with turn(summary.rows * len(features.slots)):
        started = time.monotonic()
        model = Learner(spec, features.arity).fit(best.params, features.training)
        best.seconds = best.seconds or time.monotonic() - started
    if spec["task"] != "classification":
        return Fitted(summary, features, trials, best, model, [model])

    model.setRawPredictionCol("__raw").setProbabilityCol("__probability").setPredictionCol("__class")
    probability = PROBABILITY
    if spec["calibrate"] and any(ranking.has_both for ranking in best.rankings()):
        slope, intercept = platt(best.rankings())
        p = f"least(greatest({PROBABILITY}, {number(EDGE)}), {number(1 - EDGE)})"
        probability = f"1 / (1 + exp(-{number(intercept)} + {number(slope)} * ln(1 / {p} - 1)))"
    elif spec["calibrate"]:
        features.notes.append("The probabilities are not calibrated: no fold held both classes.")
    last = SQLTransformer(statement=f"select *, {probability} as prediction from __THIS__")
    return Fitted(summary, features, trials, best, model, [model, last])


def train(spark: SparkSession, task: Task, output: str, progress: Progress) -> Json:
    spec = task["spec"]
    progress("reading rows")
    rows, cut = prepare(spark, task["input"], spec)
    fitted = fit(rows, spec, progress)
    summary, slots = fitted.summary, fitted.features.slots

    progress("scoring")
    means = group_means(rows.where(TRAINING), spec)
    columns = shown_columns(spec)
    predicted = with_naive(fitted.pipeline().transform(rows), spec, summary.mean_label, means)
    with ThreadPoolExecutor(1) as pool:
        # The stored pipeline takes the table's own rows, so it derives columns itself.
        stored = fitted.pipeline(derive_statement(spec))
        saved = pool.submit(_store, stored, means, f"{output}/model")
        scored = hold(narrow(predicted, spec, columns))
        wanted = scored if spec["predict_training_rows"] else scored.where("__split <> 'train'")
        result = {
            **evaluate(scored, spec["task"], summary.all_rows),
            "predictions": write_predictions(wanted, spec["key"], columns, f"{output}/predictions"),
            "trials": [{**t.describe(spec["metric"]), "is_best": t is fitted.best} for t in fitted.trials],
            "notes": _notes(spec, fitted, cut),
            "learned": {"later_from": cut, "mean_label": summary.mean_label, "spark": spark.version},
        }
        if spec["task"] == "clustering":
            result["clusters"], result["importances"] = explain.clusters(scored.where(TRAINING), slots)
        else:
            result["importances"] = explain.importances(fitted.model, slots)
        saved.result()
    return result


def _store(pipeline: PipelineModel, means: DataFrame | None, path: str) -> None:
    pipeline.write().overwrite().save(f"{path}/pipeline")
    if means is not None:
        means.write.mode("overwrite").parquet(f"{path}/naive")


def _notes(spec: Spec, fitted: Fitted, cut: str | None) -> list[str]:
    notes = list(fitted.features.notes)
    if fitted.summary.unusable:
        notes.append(f"Rows left out of training for want of a label or a weight over 0: {fitted.summary.unusable:,}.")
    if "later" in spec["split"] and cut is None:
        notes.append(f"There is no later period: {spec['split']['later']['column']} has only one value.")
    if len(fitted.trials) > 1 and not fitted.best.values(spec["metric"]):
        notes.append("There were too few rows to cross-validate, so the first setting was taken.")
    return notes
