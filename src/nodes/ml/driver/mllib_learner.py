"""MLlib's estimators."""

from __future__ import annotations

from typing import Any

from pyspark.ml import classification, clustering, regression
from pyspark.sql import DataFrame

from job import Params, Spec
from learners import Learner, Rows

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
LENGTH = {"forest": "numTrees", "gbt": "maxIter", "linear": "maxIter", "logistic": "maxIter"}
# SQL has no way into a vector but its text, and a stored pipeline can hold nothing but SQL.
PROBABILITY = "double(substring_index(trim(trailing ']' from string(__probability)), ',', -1))"


class MllibLearner(Learner):
    def __init__(self, spec: Spec, arity: int) -> None:
        self._spec, self._arity = spec, arity

    def fit(self, params: Params, rows: Rows) -> Any:
        estimator = ESTIMATORS[self._spec["algorithm"], self._spec["task"]](featuresCol="__x")
        settings = {"labelCol": "__y", "seed": self._spec["seed"], "checkpointInterval": 5, **params}
        if "weight" in self._spec:
            settings["weightCol"] = "__w"
        if "featureSubsetStrategy" in params:
            settings["featureSubsetStrategy"] = _subset(params["featureSubsetStrategy"])
        settings["maxBins"] = max(params.get("maxBins", 32), self._arity)
        estimator.setParams(**{key: value for key, value in settings.items() if estimator.hasParam(key)})
        return estimator.fit(rows.training.coalesce(rows.partitions))

    def predict(self, model: Any, rows: DataFrame, output: str) -> DataFrame:
        if not model.hasParam("probabilityCol"):
            return model.transform(rows, {model.predictionCol: output})  # type: ignore[no-any-return]
        columns = {model.predictionCol: "", model.rawPredictionCol: "", model.probabilityCol: "__probability"}
        scored: DataFrame = model.transform(rows, columns)
        return scored.selectExpr("*", f"{PROBABILITY} as {output}").drop("__probability")

    def expose_probability(self, model: Any) -> str:
        model.setRawPredictionCol("__raw").setProbabilityCol("__probability").setPredictionCol("__class")
        return PROBABILITY

    def importances(self, model: Any) -> Any:
        linear = model.hasParam("regParam")
        return (model.coefficients if linear else model.featureImportances).toArray()

    def length_of(self, params: Params) -> str | None:
        # A forest of one tree draws no bootstrap sample, so it is no part of a larger one.
        return None if params.get("numTrees") == 1 else LENGTH.get(self._spec["algorithm"])

    def shorten(self, model: Any, params: Params, rows: Rows) -> Any:
        setting = LENGTH[self._spec["algorithm"]]
        length = params[setting]
        if self._spec["algorithm"] in ("linear", "logistic"):
            converged = model.summary.totalIterations < length
            return model if converged else self.fit(params, rows)
        # Python cannot make an ensemble from trees, but the JVM's constructors can.
        jvm: Any = rows.training.sparkSession._jvm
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
        return shorter._set(featuresCol="__x", **{setting: length})


def _subset(value: str | float) -> str:
    # MLlib reads a whole number as a count of features.
    return value if isinstance(value, str) else "all" if value == 1 else str(value)
