"""The plain PySpark way to do what `farehouse run` does for `expedia.trimmed_fares` and all that reads it.

It cleans an Expedia CSV, averages the fares six ways, cross-validates the forest of `expedia.fare_forest` on the same
grid, and clusters. It caches its rows and does these three side by side, as a careful user would. It reads
the local disk and stores nothing. Prints one line of JSON.
"""

from __future__ import annotations

import argparse
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pyspark import SparkConf
from pyspark.ml import Pipeline
from pyspark.ml.clustering import KMeans
from pyspark.ml.evaluation import ClusteringEvaluator, RegressionEvaluator
from pyspark.ml.feature import OneHotEncoder, StandardScaler, StringIndexer, VectorAssembler
from pyspark.ml.regression import RandomForestRegressor
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as f

SEED = 42


def legs(column: str) -> Column:
    return f.split(column, r"\|\|")


def clean(offers: DataFrame) -> DataFrame:
    fares = offers.select(
        f.to_date("searchDate").alias("search_date"),
        f.to_date("flightDate").alias("flight_date"),
        "startingAirport",
        "destinationAirport",
        f.col("isBasicEconomy").cast("boolean").alias("basic"),
        f.col("isRefundable").cast("boolean").alias("refundable"),
        f.col("isNonStop").cast("boolean").alias("non_stop"),
        f.col("baseFare").cast("double").alias("base_fare"),
        f.col("totalFare").cast("double").alias("fare"),
        f.col("seatsRemaining").cast("int").alias("seats"),
        f.col("totalTravelDistance").cast("double").alias("distance"),
        "segmentsDistance",
        legs("segmentsDepartureTimeRaw")[0].alias("departure"),
        legs("segmentsArrivalTimeRaw")[0].alias("arrival"),
        legs("segmentsCabinCode")[0].alias("cabin"),
        legs("segmentsAirlineName")[0].alias("airline"),
        f.size(legs("segmentsAirlineName")).alias("legs"),
    )
    mean, deviation, distance = fares.agg(f.avg("fare"), f.stddev("fare"), f.avg("distance")).collect()[0]
    return fares.fillna({"distance": distance}).where(f.abs(f.col("fare") - mean) <= 3 * deviation).distinct()


def analyse(fares: DataFrame) -> int:
    keys = [f.month("flight_date"), f.dayofweek("flight_date"), *map(f.col, ["airline", "cabin", "refundable", "legs"])]
    return sum(len(fares.groupBy(key).agg(f.count("*"), f.avg("fare")).collect()) for key in keys)


def cross_validate(fares: DataFrame, parallelism: int) -> dict[str, float]:
    training, test = fares.randomSplit([0.8, 0.2], SEED)
    assembler = VectorAssembler(inputCols=["basic", "non_stop", "seats", "distance"], outputCol="features")
    forest = RandomForestRegressor(labelCol="fare", seed=SEED)
    grid = ParamGridBuilder().addGrid(forest.numTrees, [10, 20, 30]).addGrid(forest.maxDepth, [5, 10]).build()
    evaluator = RegressionEvaluator(labelCol="fare")
    search = CrossValidator(
        estimator=Pipeline(stages=[assembler, forest]),
        estimatorParamMaps=grid,
        evaluator=evaluator,
        numFolds=3,
        seed=SEED,
        parallelism=parallelism,
    )
    predictions = search.fit(training).transform(test).cache()
    return {name: evaluator.evaluate(predictions, {evaluator.metricName: name}) for name in ("rmse", "mae", "r2")}


def cluster(fares: DataFrame) -> float:
    pipeline = Pipeline(
        stages=[
            StringIndexer(inputCol="airline", outputCol="airline_index", handleInvalid="keep"),
            OneHotEncoder(inputCol="airline_index", outputCol="airlines"),
            VectorAssembler(inputCols=["basic", "refundable", "non_stop", "fare", "airlines"], outputCol="unscaled"),
            StandardScaler(inputCol="unscaled", outputCol="features"),
            KMeans(k=5, seed=SEED),
        ]
    )
    return ClusteringEvaluator().evaluate(pipeline.fit(fares).transform(fares))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("--parallelism", type=int, default=1, help="CrossValidator's (default: its own, 1)")
    parser.add_argument("--conf", type=json.loads, default={}, help="Spark settings, as a JSON object")
    arguments = parser.parse_args()
    spark = SparkSession.builder.config(conf=SparkConf().setAll(list(arguments.conf.items()))).getOrCreate()
    fares = clean(spark.read.csv(arguments.csv.resolve().as_uri(), header=True)).cache()
    rows = fares.count()
    with ThreadPoolExecutor() as pool:
        scores = pool.submit(cross_validate, fares, arguments.parallelism)
        groups = pool.submit(analyse, fares)
        silhouette = pool.submit(cluster, fares)
    print(json.dumps({"rows": rows, "groups": groups.result(), **scores.result(), "silhouette": silhouette.result()}))
    spark.stop()


if __name__ == "__main__":
    main()
