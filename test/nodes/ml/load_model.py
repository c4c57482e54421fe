"""Usage: load_model.py MODEL ROWS. Scores JSON rows with a stored model, using nothing of Farehouse."""

import json
import sys

from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
rows = spark.createDataFrame(json.loads(sys.argv[2]))
scored = PipelineModel.load(sys.argv[1]).transform(rows)
print(scored.where("abs(prediction - expected) < 1e-9").count(), "rows agree")
