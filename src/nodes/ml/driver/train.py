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
from job import Json, Progress, Spec, Task, searches
from learners import Learner, Rows, turn
from mllib_learner import MllibLearner
from ranking import EDGE, platt
from rows import TRAINING, derive_statement, hold, prepare, shown_columns
from sql import number
from summary import Summary, summarise
from trials import Trial
from tuning import Search
from xgboost_learner import XgboostLearner, import_xgboost, require_fixed_executors


@dataclass
class Fitted:
    summary: Summary
    features: Features
    learner: Learner
    trials: list[Trial]
    best: Trial
    model: Any
    # From `__x` to `prediction`.
    stages: list[Transformer]

    def pipeline(self, relation: str = "__THIS__") -> PipelineModel:
        return PipelineModel(self.features.stages(relation) + self.stages)


def require_algorithm(spark: SparkSession, spec: Spec) -> None:
    if spec["algorithm"] == "xgboost":
        require_fixed_executors(spark)
        import_xgboost(["algorithm"])


def fit(rows: DataFrame, spec: Spec, progress: Progress) -> Fitted:
    progress("preparing features")
    summary = summarise(rows, spec)
    features = Features(spec, rows.where(TRAINING), summary)
    learner = _learner(spec, features)
    search = Search(spec, features, learner, summary.rows, progress)
    best = search.choose()
    progress(f"training on {summary.rows:,} rows")
    with turn(summary.rows * len(features.slots)):
        started = time.monotonic()
        model = learner.fit(best.settled_params(), Rows(features.training, features.training.rdd.getNumPartitions()))
        best.seconds = best.seconds or time.monotonic() - started
    stages = [model]
    if spec["task"] == "classification":
        probability = learner.expose_probability(model)
        if spec["calibrate"]:
            probability = _calibrated(probability, best, features.notes)
        stages.append(SQLTransformer(statement=f"select *, {probability} as prediction from __THIS__"))
    return Fitted(summary, features, learner, search.trials, best, model, stages)


def _learner(spec: Spec, features: Features) -> Learner:
    if spec["algorithm"] == "xgboost":
        return XgboostLearner(spec, features.categorical)
    return MllibLearner(spec, features.arity)


def _calibrated(probability: str, best: Trial, notes: list[str]) -> str:
    if not any(ranking.has_both for ranking in best.rankings()):
        notes.append("The probabilities are not calibrated: no fold held both classes.")
        return probability
    slope, intercept = platt(best.rankings())
    p = f"least(greatest({probability}, {number(EDGE)}), {number(1 - EDGE)})"
    return f"1 / (1 + exp(-{number(intercept)} + {number(slope)} * ln(1 / {p} - 1)))"


def train(spark: SparkSession, task: Task, output: str, progress: Progress) -> Json:
    spec = task["spec"]
    progress("reading rows")
    require_algorithm(spark, spec)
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
            "trials": [{**t.describe(), "is_best": t is fitted.best} for t in fitted.trials],
            "trained_rows": summary.rows,
            "notes": _notes(spec, fitted, cut),
            "learned": {"later_from": cut, "mean_label": summary.mean_label, "spark": spark.version},
        }
        if spec["task"] == "clustering":
            result["clusters"], result["importances"] = explain.clusters(scored.where(TRAINING), slots)
        else:
            result["importances"] = explain.importances(fitted.learner.importances(fitted.model), slots)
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
    if searches(spec) and fitted.best.score() is None:
        notes.append("There were too few rows to cross-validate, so the first setting was taken.")
    return notes
