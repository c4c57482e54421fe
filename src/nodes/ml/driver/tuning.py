"""Chooses among settings by cross-validation on the training rows."""

from __future__ import annotations

import math
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import count

from pyspark.sql import DataFrame

from features import Features
from job import Json, Params, Progress, Spec
from learners import FITS_AT_ONCE, Learner, fits_at_once, predict, turn
from ranking import Ranking
from rows import partition_count
from scores import Score, score
from sql import draw, number

LOWER_IS_BETTER = ("rmse", "mae", "log_loss", "brier")


@dataclass
class Trial:
    params: Params
    folds: list[Score] = field(default_factory=list)
    seconds: float = 0

    def values(self, metric: str) -> list[float]:
        return [fold.metrics[metric] for fold in self.folds if not math.isnan(fold.metrics[metric])]

    def rankings(self) -> list[Ranking]:
        return [fold.ranking for fold in self.folds if fold.ranking]

    def describe(self, metric: str) -> Json:
        values = self.values(metric)
        return {
            "params": self.params,
            "score": statistics.fmean(values) if values else None,
            "score_stddev": statistics.stdev(values) if len(values) > 1 else None,
            "seconds": self.seconds,
        }


def folds_to_validate(spec: Spec) -> list[int]:
    """One setting needs no search, but its calibration needs some held-out predictions."""
    return list(range(spec["folds"] if len(spec["candidates"]) > 1 else int(spec["calibrate"])))


def cross_validate(spec: Spec, features: Features, rows: int, progress: Progress) -> list[Trial]:
    trials = [Trial(params) for params in spec["candidates"]]
    learner = Learner(spec, features.arity)
    share = min(1, spec.get("tuning_rows", rows) / rows)
    folds = _folds(spec, features, share)
    work = [(family, fold) for family in learner.families(spec["candidates"]) for fold in folds]
    finished = count(1)
    sampled = int(rows * share)
    cells = sampled * len(features.slots)
    # Fits that run side by side divide the cores among them.
    cores = features.training.sparkSession.sparkContext.defaultParallelism
    partitions = partition_count(sampled, math.ceil(cores / min(fits_at_once(cells), len(work) or 1)))

    def validate(family: list[int], fold: tuple[DataFrame, DataFrame]) -> tuple[list[Score], float]:
        training, validation = fold
        with turn(cells):
            started = time.monotonic()
            models = learner.fit_family([trials[place].params for place in family], training.coalesce(partitions))
            columns = [f"__p{index}" for index in range(len(models))]
            for model, column in zip(models, columns):
                validation = predict(model, validation, column)
            scores = score(spec["task"], validation, columns, sampled // spec["folds"])["fold"]
        progress(f"cross-validated {next(finished)} of {len(work)} fits")
        return scores, time.monotonic() - started

    if work:
        progress(f"cross-validating {len(trials)} settings in {len(work)} fits")
    with ThreadPoolExecutor(FITS_AT_ONCE) as pool:
        for (family, _), (scores, seconds) in zip(work, pool.map(lambda item: validate(*item), work)):
            for place, fold_score in zip(family, scores):
                trials[place].folds.append(fold_score)
                trials[place].seconds += seconds / len(family)
    return trials


def best_of(trials: list[Trial], metric: str) -> Trial:
    """The first of equals, and the first of all when none could be scored."""
    sign = 1 if metric in LOWER_IS_BETTER else -1
    scored = [trial for trial in trials if trial.values(metric)]
    return min(scored, key=lambda trial: sign * statistics.fmean(trial.values(metric)), default=trials[0])


def _folds(spec: Spec, features: Features, share: float) -> list[tuple[DataFrame, DataFrame]]:
    """The rows to train on and to validate on, for each fold that has enough of both."""
    wanted = folds_to_validate(spec)
    if not wanted:
        return []
    fold, sampled = f"__bucket % {spec['folds']}", f"{draw(4)} < {number(share)}"
    counts = features.training.where(sampled).selectExpr(fold).toDF("fold").groupBy("fold").count()
    sizes = {row["fold"]: row["count"] for row in counts.collect()}
    folds = []
    for k in wanted:
        if k in sizes and sum(sizes.values()) - sizes[k] >= features.arity:
            rows = features.for_fold(k).where(sampled)
            validation = rows.where(f"{fold} = {k}").selectExpr("*", "'fold' as __split")
            folds.append((rows.where(f"{fold} <> {k}"), validation))
    return folds
