"""Replaces a category by the mean label of its training rows, drawn towards a prior.

The prior is the encoding of the closest coarser feature: the longest one listed earlier whose columns are a subset.
Without one it is the overall mean. So a rare or unseen level falls back step by step.
"""

from __future__ import annotations

import json
from collections.abc import Sequence

from pyspark.sql import DataFrame

from folds import Fold
from job import Spec
from rows import RECENT, hold
from sql import as_level, number, text

# The model holds each level, so a feature keeps only its commonest ones.
MAX_LEVELS = 100_000


def prefix_of(fold: Fold) -> str:
    return f"__v{fold.name}t"


class TargetEncoding:
    def __init__(self, spec: Spec, groups: Sequence[Sequence[str]], training: DataFrame, mean: float) -> None:
        self.groups = groups
        # What decides whether a row is held out.
        self._parts = ["__bucket", *([RECENT] if RECENT in training.columns else [])]
        self._smoothing = number(spec["smoothing"])
        self._mean = number(mean)
        self._sums = hold(self._sum_up(training))
        totals = self._sums.groupBy("feature", "level").sum("s", "n").toDF("feature", "level", "s", "n")
        # One row of JSON per feature: far quicker into Python than a row per level.
        entries = "to_json(sort_array(collect_list(struct(level, float(s / n) as mean, float(n) as n))))"
        rows = totals.sparkSession.sql(f"select feature, {entries} from {{t}} group by 1", t=totals).collect()
        self._levels = {feature: json.loads(levels) for feature, levels in rows}

    def level(self, index: int) -> str:
        # A hash keeps the stored labels short, however many columns are combined.
        return f"xxhash64({as_level(self.groups[index])})"

    def labels(self, index: int) -> list[str]:
        return [str(entry["level"]) for entry in self._levels[index]]

    def lookup(self, relation: str) -> str:
        """A query that adds `__t<i>` to rows in which `__ti<i>` is the level's place among `labels`."""
        for index, entries in sorted(self._levels.items()):
            # The last place is that of an unseen level.
            mean, n = (
                f"from_json({text(json.dumps([e[key] for e in entries] + [0]))}, 'array<float>')[int(__ti{index})]"
                for key in ("mean", "n")
            )
            relation = f"(select *, {mean} as __mean{index}, {n} as __n{index} from {relation})"
        for index in range(len(self.groups)):
            value = self._blend(index, f"double(__mean{index}) * __n{index}", f"__n{index}", "__t")
            relation = f"(select *, {value} as __t{index} from {relation})"
        return f"select * from {relation}"

    def out_of_fold(self, training: DataFrame, folds: Sequence[Fold]) -> DataFrame:
        """Adds `__t<i>`, computed without the row's own bucket; and for each fold the same, also without that fold."""
        held_out = {"__t": "false", **{prefix_of(fold): fold.held_out for fold in folds}}
        others = [f"{self._of_others(x, condition)} as {p}{x}" for p, condition in held_out.items() for x in "sn"]
        sums = hold(self._sums.selectExpr("feature", "level", *self._parts, *others))
        for index in range(len(self.groups)):
            own = sums.where(f"feature = {index}").drop("feature")
            # Naming all columns anew parts them from those of `training`, which Spark may else take for the same.
            own = own.toDF("__level", *own.columns[1:])
            keyed = training.selectExpr("*", f"{self.level(index)} as __level")
            values = [
                f"{self._blend(index, f'coalesce({p}s, 0)', f'coalesce({p}n, 0)', p)} as {p}{index}" for p in held_out
            ]
            training = keyed.join(own.hint("broadcast"), ["__level", *self._parts], "left").selectExpr("*", *values)
            training = training.drop("__level", *(p + x for p in held_out for x in "sn"))
        return training

    def _of_others(self, column: str, held_out: str) -> str:
        """A level's total, less what is held out. A row that is trained on also goes without its own bucket."""
        known = f"if({held_out}, 0, {column})"
        in_bucket = f"sum({known}) over (partition by feature, level, __bucket)" if RECENT in self._parts else known
        return f"sum({known}) over (partition by feature, level) - if({held_out}, 0, {in_bucket})"

    def _blend(self, index: int, total: str, count: str, prefix: str) -> str:
        coarser = [i for i in range(index) if set(self.groups[i]) < set(self.groups[index])]
        parent = max(coarser, key=lambda i: (len(self.groups[i]), i), default=None)
        prior = self._mean if parent is None else f"{prefix}{parent}"
        # Single precision hides the order in which Spark added things up.
        return f"float(({total} + {self._smoothing} * {prior}) / ({count} + {self._smoothing}))"

    def _sum_up(self, training: DataFrame) -> DataFrame:
        levels = ", ".join(self.level(index) for index in range(len(self.groups)))
        long = training.selectExpr(f"posexplode(array({levels})) as (feature, level)", *self._parts, "__y", "__w")
        parts = ", ".join(self._parts)
        query = f"""
            with sums as (select feature, level, {parts}, sum(__w * __y) as s, sum(__w) as n from {{t}} group by all),
            sized as (select *, sum(n) over (partition by feature, level) as size from sums),
            ranked as (select *, dense_rank() over (partition by feature order by size desc, level) as place from sized)
            select feature, level, {parts}, s, n from ranked where place <= {MAX_LEVELS}
        """
        return training.sparkSession.sql(query, t=long)
