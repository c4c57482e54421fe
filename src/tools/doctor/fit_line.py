"""The batch of `farehouse doctor`: it fits a line to the `x,y` rows of `points`, and writes its slope to `output`."""

from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.sql import SparkSession


def start(_directory: str, points: str, output: str) -> None:
    spark = SparkSession.builder.getOrCreate()
    rows = spark.read.csv(points, schema="x double, label double")
    model = LinearRegression().fit(VectorAssembler(inputCols=["x"], outputCol="features").transform(rows))
    spark.range(1, numPartitions=1).selectExpr(f"'{model.coefficients[0]:.3f}'").write.text(output)
    spark.stop()
