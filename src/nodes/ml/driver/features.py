"""Turns columns into the vector `__x`, with MLlib's own stages alone, so that the model loads in plain PySpark."""

from __future__ import annotations

import json
from typing import Any

from pyspark.ml import PipelineModel, Transformer
from pyspark.ml.feature import OneHotEncoder, SQLTransformer, StandardScaler, StringIndexerModel, VectorAssembler
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from folds import Fold, plan_folds
from job import Spec
from rows import RECENT, hold, require
from sql import as_level, as_number, number
from summary import MAX_LEVELS, Summary
from target_encoding import TargetEncoding, prefix_of

TREES = ("tree", "forest", "gbt", "xgboost")
MAX_INDEXED_LEVELS = 1000


class Features:
    """Everything here is learned from the training rows."""

    def __init__(self, spec: Spec, training: DataFrame, summary: Summary) -> None:
        self.folds = plan_folds(spec, training, summary.rows)
        self.notes: list[str] = []
        # Each slot of the vector: its name, and the columns that it is made from.
        self.slots: list[tuple[str, str]] = []
        # The most levels of an indexed feature, which a tree's `maxBins` must reach.
        self.arity = 2
        self._spec, self._spark = spec, training.sparkSession
        self._expressions: list[str] = []
        self._labels: dict[str, list[str]] = {}
        self._fold_vectors: dict[Fold, DataFrame] = {}

        inputs = self._add_numeric(summary, dict(training.dtypes))
        # MLlib wants no more categories than rows, also in a fold.
        indexed = self._add_categories("indexed", summary, min(MAX_INDEXED_LEVELS, summary.rows // 4))
        hot = self._add_categories("one_hot", summary, MAX_LEVELS)
        groups = self._add_targets(summary)
        require(self.slots, f"no feature varies in the training rows of {spec['table']}")
        # For each slot, whether its number is the index of a level.
        self.categorical = [len(inputs) <= slot < len(inputs) + len(indexed) for slot in range(len(self.slots))]

        self._encoders: list[Transformer] = [_indexer(self._spark, self._labels)] if self._labels else []
        frame = PipelineModel(self._encoders).transform(training.selectExpr("*", *self._expressions))
        if hot:
            # The last index is that of an unseen level, which so becomes all zeros.
            encoder = OneHotEncoder(inputCols=hot, outputCols=[f"{c}v" for c in hot]).fit(frame)
            self._encoders.append(encoder)
            frame = encoder.transform(frame)
        self._inputs = inputs + indexed + [f"{c}v" for c in hot]
        self._targets = TargetEncoding(spec, groups, training, summary.weighted_mean_label) if groups else None
        self._scaler: Transformer | None = None
        if self._targets:
            frame = hold(self._targets.out_of_fold(frame, self.folds))
        self._frame = frame
        if spec["scale"] and spec["algorithm"] not in TREES:
            unscaled = self._assembler("__t", "__unscaled").transform(frame)
            self._scaler = StandardScaler(inputCol="__unscaled", outputCol="__x").fit(unscaled)
        self.training = hold(self._vectors("__t"))

    def for_fold(self, fold: Fold) -> DataFrame:
        """The training rows, with features that owe nothing to this fold's labels."""
        if self._targets and fold not in self._fold_vectors:
            self._fold_vectors[fold] = hold(self._vectors(prefix_of(fold)))
        return self._fold_vectors.get(fold, self.training)

    def stages(self, relation: str = "__THIS__") -> list[Transformer]:
        """What makes `__x` for new rows."""
        targets = self._targets
        indices = range(len(targets.groups) if targets else 0)
        levels = [f"{targets.level(i)} as __ti{i}_text" for i in indices] if targets else []
        columns = ", ".join(["*", *self._expressions, *levels])
        stages = [SQLTransformer(statement=f"select {columns} from {relation}"), *self._encoders]
        if targets:
            stages.append(_indexer(self._spark, {f"__ti{i}": targets.labels(i) for i in indices}))
            stages.append(SQLTransformer(statement=targets.lookup("__THIS__")))
        return stages + self._finish("__t")

    def _finish(self, prefix: str) -> list[Transformer]:
        if self._scaler is None:
            return [self._assembler(prefix, "__x")]
        return [self._assembler(prefix, "__unscaled"), self._scaler]

    def _assembler(self, prefix: str, output: str) -> VectorAssembler:
        targets = [f"{prefix}{i}" for i in range(len(self._targets.groups) if self._targets else 0)]
        return VectorAssembler(inputCols=self._inputs + targets, outputCol=output)

    def _vectors(self, prefix: str) -> DataFrame:
        # Told that there are two classes, MLlib neither counts them nor finds only one in a fold.
        classes = {"ml_attr": {"type": "nominal", "num_vals": 2}}
        label = f.col("__y").alias("__y", metadata=classes if self._spec["task"] == "classification" else {})
        vectors = PipelineModel(self._finish(prefix)).transform(self._frame)
        period = [RECENT] if RECENT in self._frame.columns else []
        return vectors.select("__x", label, "__w", "__row", "__bucket", "__group", *period)

    def _add_numeric(self, summary: Summary, types: dict[str, str]) -> list[str]:
        inputs = []
        for i, (column, seen) in enumerate(summary.numeric.items()):
            if seen.count == 0 or seen.low == seen.high:
                self._drop(column, "NULL" if seen.count == 0 else "constant")
                continue
            # Below all real values, a tree can give the missing ones a branch of their own.
            apart = self._spec["algorithm"] in TREES and seen.count < summary.rows
            fill = seen.low - (seen.high - seen.low) if apart else float(f"{seen.mean:.12g}")
            self._expressions.append(f"coalesce({as_number(column, types[column])}, {number(fill)}) as __f{i}")
            self.slots.append((column, column))
            inputs.append(f"__f{i}")
        return inputs

    def _add_categories(self, kind: str, summary: Summary, limit: int) -> list[str]:
        inputs = []
        for i, column in enumerate(self._spec["features"]["indexed" if kind == "indexed" else "one_hot"]):
            levels = summary.levels[column]
            if len(levels) < 2:
                self._drop(column, "NULL" if levels == ["(null)"] else "constant")
                continue
            if len(levels) > limit:
                self.notes.append(f"Only the {limit} commonest levels of {column} are told apart.")
            output = f"__{kind}{i}"
            levels = levels[:limit]
            # MLlib names a vector's slots after the labels, and refuses an empty name.
            self._labels[output] = [f"={level}" for level in levels]
            self._expressions.append(f"concat('=', {as_level([column])}) as {output}_text")
            if kind == "indexed":
                self.arity = max(self.arity, len(levels) + 1)
            self.slots += [(column, column)] if kind == "indexed" else [(f"{column}={v}", column) for v in levels]
            inputs.append(output)
        return inputs

    def _add_targets(self, summary: Summary) -> list[list[str]]:
        groups = []
        for group, varies in zip(self._spec["features"]["target"], summary.varies):
            title = f"target({', '.join(group)})"
            if varies:
                groups.append(group)
                self.slots.append((title, ", ".join(group)))
            else:
                self._drop(title, "constant")
        return groups

    def _drop(self, feature: str, why: str) -> None:
        self.notes.append(f"The feature {feature} was dropped: it is {why} in all training rows.")


def _indexer(spark: SparkSession, labels: dict[str, list[str]]) -> Transformer:
    """`StringIndexerModel.from_arrays_of_labels`, but that makes a call into the JVM for each label."""
    jvm: Any = spark._jvm
    gateway: Any = spark.sparkContext._gateway
    arrays = gateway.new_array(jvm.java.lang.String, len(labels), 0)
    mapper = jvm.com.fasterxml.jackson.databind.ObjectMapper()
    strings = gateway.new_array(jvm.java.lang.String, 0).getClass()
    for index, levels in enumerate(labels.values()):
        arrays[index] = mapper.readValue(json.dumps(levels), strings)
    model = StringIndexerModel(jvm.org.apache.spark.ml.feature.StringIndexerModel(arrays))
    return model.setInputCols([f"{c}_text" for c in labels]).setOutputCols(list(labels)).setHandleInvalid("keep")
