"""The batch of `farehouse doctor`: it fits a line to the `x,y` rows of `points`, and writes its slope to `output`.

Given `xgboost_output`, it also tries XGBoost on them, and writes there its version or why it failed.
"""

from __future__ import annotations

import re

from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from xgboost_tracker import leave_out_tracker, may_distribute


def start(_directory: str, points: str, output: str, xgboost_output: str | None = None) -> None:
    spark = SparkSession.builder.getOrCreate()
    rows = spark.read.csv(points, schema="x double, label double")
    vectors = VectorAssembler(inputCols=["x"], outputCol="features").transform(rows)
    write_line(spark, output, f"{LinearRegression().fit(vectors).coefficients[0]:.3f}")
    if xgboost_output is not None:
        write_line(spark, xgboost_output, try_xgboost(vectors))
    spark.stop()


def try_xgboost(vectors: DataFrame) -> str:
    try:
        import xgboost
        from xgboost.spark import SparkXGBRegressor

        estimator = SparkXGBRegressor(n_estimators=1, force_repartition=True)
        if not may_distribute(vectors.sparkSession):
            leave_out_tracker(estimator, vectors.sparkSession)
        estimator.fit(vectors)
    except Exception as error:
        return cause_of(error)
    return f"version {xgboost.__version__}"


def cause_of(error: Exception) -> str:
    """Java's exception comes on a line that begins with a colon, and an executor's Python error after that."""
    causes = re.findall(r"^(?:: |(?=\w+Error: ))(.+)", str(error), re.MULTILINE)
    return str(causes[-1]) if causes else f"{type(error).__name__}: {error}"


def write_line(spark: SparkSession, path: str, line: str) -> None:
    spark.range(1, numPartitions=1).select(f.lit(line)).write.text(path)
