"""The ways in which training rows are held out to judge a setting."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pyspark.sql import DataFrame

from job import Spec, searches
from rows import RECENT


@dataclass(frozen=True)
class Fold:
    name: str
    # A SQL condition on the training rows.
    held_out: str


# Learns from the earlier rows and is judged on the most recent, as the model will be on `later`.
FORWARD = Fold("forward", RECENT)


def plan_folds(spec: Spec, training: DataFrame, rows: int) -> list[Fold]:
    count = spec["folds"]
    random = [Fold(str(k), f"__bucket % {count} = {k}") for k in range(count)]
    if not searches(spec):
        # One setting needs no search, but its calibration needs some held-out predictions.
        return random[:1] if spec["calibrate"] else []
    needed = math.ceil(count * spec.get("tuning_rows", rows) / rows)
    return random[:needed] + ([FORWARD] if RECENT in training.columns else [])
