"""XGBoost's workers find each other through a tracker, on ports that authenticate nobody. One worker needs none."""

from __future__ import annotations

from contextlib import nullcontext
from typing import Any

from pyspark.sql import SparkSession

DISTRIBUTED = "spark.farehouse.xgboost.distributed"


def may_distribute(spark: SparkSession) -> bool:
    return str(spark.conf.get(DISTRIBUTED, "true")).lower() != "false"


def leave_out_tracker(estimator: Any, spark: SparkSession) -> None:
    """Has an estimator with one worker open no port.

    XGBoost has no setting for that, so this replaces two of its parts. A release that lacks them keeps its tracker,
    unless the settings forbid one.
    """
    from xgboost.spark import core, utils

    if not (hasattr(estimator, "_get_tracker_args") and hasattr(core, "CommunicatorContext")):
        if may_distribute(spark):
            return
        raise RuntimeError(f"This release of XGBoost cannot train without its ports, as `{DISTRIBUTED}: false` asks.")

    # Being local, it is sent whole to the executors, which do not have this module.
    def communicator(task: Any, **tracker: Any) -> Any:
        return utils.CommunicatorContext(task, **tracker) if tracker else nullcontext()

    core.CommunicatorContext = communicator
    estimator._get_tracker_args = lambda: (True, {})
