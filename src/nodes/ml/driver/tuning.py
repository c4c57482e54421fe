"""Chooses among settings by validation within the training rows.

With `tuning_rows`, rounds on growing samples thin the settings out. The choice itself is always made on all the rows.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count

from pyspark.sql import DataFrame

from features import Features
from folds import FORWARD, Fold
from job import Progress, Spec
from learners import FITS_AT_ONCE, Learner, Rows, fits_at_once, turn
from rows import partition_count
from scores import score
from sql import draw, number
from trials import FINALISTS, Family, Trial, Validation, best_of, survivors

GROWTH = 4
# A larger sample would save too little of the last round to pay for itself.
LARGEST_SHARE = 1 / 3


class Search:
    def __init__(self, spec: Spec, features: Features, learner: Learner, rows: int, progress: Progress) -> None:
        self._spec, self._features, self._learner = spec, features, learner
        self._rows, self._progress = rows, progress
        self.trials = [Trial(params, spec["metric"]) for params in spec["candidates"]]

    def choose(self) -> Trial:
        places = self._learner.families(self._spec["candidates"])
        families: list[Family] = [[self.trials[place] for place in family] for family in places]
        size = self._spec.get("tuning_rows", self._rows)
        while len(families) > FINALISTS and size <= LARGEST_SHARE * self._rows:
            self._run_round(families, size)
            families = survivors(families)
            size *= GROWTH
        self._run_round(families, self._rows)
        return best_of([trial for trial in self.trials if any(trial in family for family in families)])

    def _run_round(self, families: Sequence[Family], size: int) -> None:
        """Validates each family on each fold, on about `size` training rows."""
        work = [(family, fold) for fold in self._usable_folds(size) for family in families]
        if not work:
            return
        cells = size * len(self._features.slots)
        # Fits that run side by side divide the cores among them.
        cores = self._features.training.sparkSession.sparkContext.defaultParallelism
        partitions = partition_count(size, math.ceil(cores / min(fits_at_once(cells), len(work))))
        rows = {fold: self._rows_of(fold, size) for fold in dict.fromkeys(fold for _, fold in work)}
        finished = count(1)

        def validate(family: Family, fold: Fold) -> tuple[list[Validation], float]:
            with turn(cells):
                started = time.monotonic()
                validations = self._validate(family, fold, rows[fold], partitions, size)
            self._progress(f"validated {next(finished)} of {len(work)} fits on {size:,} rows")
            return validations, time.monotonic() - started

        trials = [trial for family in families for trial in family]
        self._progress(f"validating {len(trials)} settings in {len(work)} fits on {size:,} rows")
        for trial in trials:
            trial.validations, trial.rows = [], size
        with ThreadPoolExecutor(FITS_AT_ONCE) as pool:
            for (family, _), (validations, seconds) in zip(work, pool.map(lambda item: validate(*item), work)):
                for trial, validation in zip(family, validations):
                    trial.validations.append(validation)
                    trial.seconds += seconds / len(family)

    def _validate(
        self, family: Family, fold: Fold, rows: tuple[DataFrame, DataFrame], partitions: int, size: int
    ) -> list[Validation]:
        training, held_out = rows
        models = self._learner.fit_family([trial.params for trial in family], Rows(training, partitions, held_out))
        judged = held_out.selectExpr("*", "'held_out' as __split")
        if size < self._rows:
            judged = judged.union(training.selectExpr("*", "'training'"))
        columns = [f"__p{index}" for index in range(len(models))]
        for model, column in zip(models, columns):
            judged = self._learner.predict(model, judged, column)
        scores = score(self._spec["task"], judged, columns, size // self._spec["folds"])
        fits = scores.get("training")
        return [
            Validation(fold is FORWARD, scores["held_out"][i], fits[i] if fits else None, self._learner.found_by(model))
            for i, model in enumerate(models)
        ]

    def _usable_folds(self, size: int) -> list[Fold]:
        """Those that have enough rows to train on and to validate on."""
        folds = self._features.folds
        if not folds:
            return []
        counts = ["array(count_if({}), count_if({}))".format(*self._conditions(fold, size)) for fold in folds]
        sizes = self._features.training.selectExpr(*counts).collect()[0]
        return [fold for fold, (fit, judge) in zip(folds, sizes) if fit >= self._features.arity and judge > 0]

    def _rows_of(self, fold: Fold, size: int) -> tuple[DataFrame, DataFrame]:
        rows = self._features.for_fold(fold)
        training, held_out = self._conditions(fold, size)
        return rows.where(training), rows.where(held_out)

    def _conditions(self, fold: Fold, size: int) -> tuple[str, str]:
        """For the rows to train on, and those to validate on. A sample takes more of the latter, which cost less."""
        share = size / self._rows
        return (
            f"not ({fold.held_out}) and {draw(4)} < {number(share)}",
            f"({fold.held_out}) and {draw(4)} < {number(share * self._spec['folds'])}",
        )
