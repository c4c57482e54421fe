"""What the client sends. The shapes mirror src/nodes/ml/train-spec.ts and src/nodes/ml/jobs/task.ts."""

from __future__ import annotations

from typing import Any, Callable, Dict, TypedDict

Json = Dict[str, Any]
Params = Dict[str, Any]
Progress = Callable[[str], None]

EARLY_STOPPING = "early_stopping_rounds"


class Features(TypedDict):
    numeric: list[str]
    indexed: list[str]
    one_hot: list[str]
    target: list[list[str]]


class Split(TypedDict, total=False):
    by: list[str]
    test: float
    later: Json


class Spec(TypedDict, total=False):
    table: str
    where: str
    algorithm: str
    task: str
    label: str
    key: list[str]
    weight: str
    derive: dict[str, str]
    derived_features: list[str]
    features: Features
    smoothing: float
    scale: bool
    calibrate: bool
    naive_by: list[str]
    split: Split
    sample: float
    seed: int
    candidates: list[Params]
    tuning_rows: int
    folds: int
    metric: str
    predict_training_rows: bool


class Input(TypedDict):
    paths: list[str]
    columns: list[dict[str, str]]
    rows: int


class Task(TypedDict, total=False):
    action: str
    spec: Spec
    input: Input
    # For `apply`:
    model: str
    where: str
    split: str
    key: list[str]
    # For `scale`:
    percents: list[float]


def searches(spec: Spec) -> bool:
    """Whether validation has anything to choose."""
    return len(spec["candidates"]) > 1 or EARLY_STOPPING in spec["candidates"][0]


class NoDataError(Exception):
    """The method does not apply to these rows, which is no failure."""


class SpecError(Exception):
    """A mistake in the node's file, at this path of its YAML."""

    def __init__(self, path: list[str], message: str) -> None:
        super().__init__(message)
        self.path = path
