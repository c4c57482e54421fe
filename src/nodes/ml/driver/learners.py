"""MLlib's estimators, and how one fit can stand for several settings."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from threading import Lock, Semaphore
from typing import Any

from pyspark.ml import classification, clustering, regression
from pyspark.sql import DataFrame

from job import Params, Spec

ESTIMATORS: dict[tuple[str, str], Any] = {
    ("linear", "regression"): regression.LinearRegression,
    ("tree", "regression"): regression.DecisionTreeRegressor,
    ("forest", "regression"): regression.RandomForestRegressor,
    ("gbt", "regression"): regression.GBTRegressor,
    ("logistic", "classification"): classification.LogisticRegression,
    ("tree", "classification"): classification.DecisionTreeClassifier,
    ("forest", "classification"): classification.RandomForestClassifier,
    ("gbt", "classification"): classification.GBTClassifier,
    ("kmeans", "clustering"): clustering.KMeans,
}
# The setting of which a fit with a larger value contains those with smaller ones.
LENGTH = {"forest": "numTrees", "gbt": "maxIter", "linear": "maxIter", "logistic": "maxIter"}

# A small fit mostly waits for Spark's scheduler, so several overlap well. Large ones would only share the memory.
FITS_AT_ONCE = min(8, (os.cpu_count() or 1) + 1)
LARGE_CELLS = 50_000_000
_any_fit, _large_fit = Semaphore(FITS_AT_ONCE), Lock()


def fits_at_once(cells: int) -> int:
    """How many fits on this many rows times features run side by side."""
    return 1 if cells > LARGE_CELLS else FITS_AT_ONCE


@contextmanager
def turn(cells: int) -> Iterator[None]:
    """Waits for room for a fit on this many rows times features. All tasks of the batch share the room."""
    with ExitStack() as held:
        if cells > LARGE_CELLS:
            held.enter_context(_large_fit)
        held.enter_context(_any_fit)
        yield


class Learner:
    def __init__(self, spec: Spec, arity: int) -> None:
        self._spec, self._arity = spec, arity
        self._length = LENGTH.get(spec["algorithm"], "")

    def fit(self, params: Params, rows: DataFrame) -> Any:
        estimator = ESTIMATORS[self._spec["algorithm"], self._spec["task"]](featuresCol="__x")
        settings = {"labelCol": "__y", "seed": self._spec["seed"], "checkpointInterval": 5, **params}
        if "weight" in self._spec:
            settings["weightCol"] = "__w"
        if "featureSubsetStrategy" in params:
            settings["featureSubsetStrategy"] = _subset(params["featureSubsetStrategy"])
        settings["maxBins"] = max(params.get("maxBins", 32), self._arity)
        estimator.setParams(**{key: value for key, value in settings.items() if estimator.hasParam(key)})
        return estimator.fit(rows)

    def families(self, candidates: Sequence[Params]) -> list[list[int]]:
        """The candidates' places, grouped so that a group's members differ only in length."""
        groups: dict[str, list[int]] = {}
        for place, params in enumerate(candidates):
            rest = sorted((key, value) for key, value in params.items() if key != self._length)
            # A forest of one tree draws no bootstrap sample, so it is no part of a larger one.
            groups.setdefault(repr((rest, params.get("numTrees") == 1)), []).append(place)
        return list(groups.values())

    def fit_family(self, family: Sequence[Params], rows: DataFrame) -> list[Any]:
        longest = max(family, key=lambda params: params.get(self._length, 0))
        model = self.fit(longest, rows)
        return [model if params is longest else self._shorten(model, params, rows) for params in family]

    def _shorten(self, model: Any, params: Params, rows: DataFrame) -> Any:
        length = params[self._length]
        if self._spec["algorithm"] in ("linear", "logistic"):
            converged = model.summary.totalIterations < length
            return model if converged else self.fit(params, rows)
        # Python cannot make an ensemble from trees, but the JVM's constructors can.
        jvm: Any = rows.sparkSession._jvm
        java = model._java_obj

        def first(items: Any) -> Any:
            # py4j cannot pass an array of trees to `Arrays.copyOf`.
            copy = jvm.java.lang.reflect.Array.newInstance(items.getClass().getComponentType(), length)
            jvm.java.lang.System.arraycopy(items, 0, copy, 0, length)
            return copy

        arguments = [java.uid(), first(java.trees())]
        if self._spec["algorithm"] == "gbt":
            arguments.append(first(java.treeWeights()))
        arguments.append(java.numFeatures())
        if self._spec["task"] == "classification":
            arguments.append(2)
        shorter = type(model)(getattr(jvm, java.getClass().getName())(*arguments))
        # A forest divides its sum by the setting, not by the number of trees that it holds.
        return shorter._set(featuresCol="__x", **{self._length: length})


def predict(model: Any, rows: DataFrame, output: str) -> DataFrame:
    """Adds the model's answer as `output`. A classifier's is the probability of true."""
    if not model.hasParam("probabilityCol"):
        return model.transform(rows, {model.predictionCol: output})  # type: ignore[no-any-return]
    columns = {model.predictionCol: "", model.rawPredictionCol: "", model.probabilityCol: "__probability"}
    scored: DataFrame = model.transform(rows, columns)
    return scored.selectExpr("*", f"{PROBABILITY} as {output}").drop("__probability")


# SQL has no way into a vector but its text, and a stored pipeline can hold nothing but SQL.
PROBABILITY = "double(substring_index(trim(trailing ']' from string(__probability)), ',', -1))"


def _subset(value: str | float) -> str:
    # MLlib reads a whole number as a count of features.
    return value if isinstance(value, str) else "all" if value == 1 else str(value)
