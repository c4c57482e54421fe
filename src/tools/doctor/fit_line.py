"""The batch of `farehouse doctor`: `fit_line.py POINTS OUTPUT` fits a line to `x,y` rows and writes its slope."""

import sys

from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.sql import SparkSession


def main(points: str, output: str) -> None:
    spark = SparkSession.builder.getOrCreate()
    rows = spark.read.csv(points, schema="x double, label double")
    model = LinearRegression().fit(VectorAssembler(inputCols=["x"], outputCol="features").transform(rows))
    spark.range(1, numPartitions=1).selectExpr(f"'{model.coefficients[0]:.3f}'").write.text(output)
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
