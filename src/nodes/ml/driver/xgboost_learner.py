"""XGBoost's own Spark estimator. It is imported only when a node asks for it, since a cluster may lack it."""

from __future__ import annotations

import copy
import importlib
from threading import Lock
from typing import Any

import numpy as np
from pyspark.sql import DataFrame, SparkSession

from job import EARLY_STOPPING, Params, Spec, SpecError
from learners import Learner, Rows
from rows import first_line
from xgboost_tracker import leave_out_tracker, may_distribute

MODULES = ("xgboost", "pandas", "pyarrow", "sklearn", "xgboost.spark")
INSTALL = (
    "Install xgboost-cpu, pandas, pyarrow and scikit-learn in the Python of every worker "
    "(on the lab, `farehouse lab up` does), or train with MLlib's `algorithm: gbt`."
)
# The classifier's estimator would count the classes in a job, and return three columns for this one number.
OBJECTIVES = {"regression": "reg:squarederror", "classification": "binary:logistic"}
LENGTH = "n_estimators"
# So many slots come from one-hot features, and are nearly all zero.
MOST_DENSE_SLOTS = 200
_importing = Lock()


def import_xgboost(path: list[str]) -> None:
    """`path` is the place in the node's file to blame."""
    try:
        # Threads that import these packages at once can see each other's half-made modules.
        with _importing:
            for module in MODULES:
                importlib.import_module(module)
    except Exception as error:
        raise SpecError(path, f"The cluster's Python cannot run XGBoost: {first_line(error)}. {INSTALL}") from error


def require_fixed_executors(spark: SparkSession) -> None:
    context = spark.sparkContext
    is_dynamic = str(context.getConf().get("spark.dynamicAllocation.enabled")).lower() == "true"
    if is_dynamic and not str(context.master).startswith("local"):
        raise SpecError(
            ["algorithm"],
            "XGBoost needs all its executors at once, which Spark refuses under dynamic allocation. Under `spark`, "
            "here or in the profile, set `spark.dynamicAllocation.enabled: false` and `spark.executor.instances`.",
        )


class XgboostLearner(Learner):
    def __init__(self, spec: Spec, categorical: list[bool]) -> None:
        self._spec, self._categorical = spec, categorical

    def fit(self, params: Params, rows: Rows) -> Any:
        from xgboost.spark import SparkXGBRegressor

        spark = rows.training.sparkSession
        workers = min(rows.partitions, _task_slots(spark)) if may_distribute(spark) else 1
        settings = {**self._fixed_settings(), **params, "num_workers": workers}
        frame = rows.training.selectExpr("__x", "__y", "__w", "__row", "false as __stops")
        if rows.validation is not None and EARLY_STOPPING in params:
            frame = frame.union(rows.validation.selectExpr("__x", "__y", "__w", "__row", "true"))
            settings["validation_indicator_col"] = "__stops"
        estimator = SparkXGBRegressor(**settings)
        if workers == 1:
            leave_out_tracker(estimator, spark)
        # The order decides which rows `subsample` draws, so it must not depend on the shuffle.
        return estimator.fit(frame.repartition(workers, "__row").sortWithinPartitions("__row"))

    def predict(self, model: Any, rows: DataFrame, output: str) -> DataFrame:
        return model.transform(rows, {model.predictionCol: output})  # type: ignore[no-any-return]

    def expose_probability(self, model: Any) -> str:
        model.set(model.predictionCol, "__probability")
        return "__probability"

    def importances(self, model: Any) -> Any:
        gains = model.get_feature_importances("total_gain")
        values = np.array([gains.get(f"f{slot}", 0.0) for slot in range(len(self._categorical))])
        return values / (values.sum() or 1)

    def length_of(self, params: Params) -> str | None:
        return None if EARLY_STOPPING in params else LENGTH

    def shorten(self, model: Any, params: Params, rows: Rows) -> Any:
        shorter = model.copy()
        shorter._xgb_sklearn_model = copy.copy(model._xgb_sklearn_model)
        shorter._xgb_sklearn_model._Booster = model.get_booster()[: params[LENGTH]]
        return shorter

    def found_by(self, model: Any) -> dict[str, int]:
        best = model.get_booster().attr("best_iteration")
        return {} if best is None else {LENGTH: int(best) + 1}

    def _fixed_settings(self) -> Params:
        settings = {
            "features_col": "__x",
            "label_col": "__y",
            "objective": OBJECTIVES[self._spec["task"]],
            "random_state": self._spec["seed"],
            "verbose": False,
        }
        if "weight" in self._spec:
            settings["weight_col"] = "__w"
        if any(self._categorical):
            settings["feature_types"] = ["c" if categorical else "q" for categorical in self._categorical]
        if len(self._categorical) > MOST_DENSE_SLOTS:
            # Each split then learns which way a zero goes.
            settings.update(enable_sparse_data_optim=True, missing=0.0)
        return settings


def _task_slots(spark: SparkSession) -> int:
    """A fit's tasks must all run at once. While no executor has come up yet, it waits for one."""
    context = spark._jsc.sc()
    return max(1, int(context.maxNumConcurrentTasks(context.resourceProfileManager().defaultResourceProfile())))
