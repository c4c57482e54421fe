"""What tuning and training ask of an algorithm, and how fits share the batch."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from threading import Lock, Semaphore
from typing import Any

from pyspark.sql import DataFrame

from job import Params

# A small fit mostly waits for Spark's scheduler, so several overlap well. Large ones would only share the memory.
FITS_AT_ONCE = min(8, (os.cpu_count() or 1) + 1)
LARGE_CELLS = 50_000_000
_any_fit, _large_fit = Semaphore(FITS_AT_ONCE), Lock()


def fits_at_once(cells: int) -> int:
    """How many fits on this many rows times features run side by side."""
    return 1 if cells > LARGE_CELLS else FITS_AT_ONCE


@contextmanager
def turn(cells: int) -> Iterator[None]:
    """Waits for room for a fit on this many rows times features. All tasks of the batch share the room."""
    with ExitStack() as held:
        if cells > LARGE_CELLS:
            held.enter_context(_large_fit)
        held.enter_context(_any_fit)
        yield


@dataclass
class Rows:
    """What one fit is given."""

    training: DataFrame
    # How many tasks are worth their cost.
    partitions: int
    # Only for deciding when to stop.
    validation: DataFrame | None = None


class Learner(ABC):
    @abstractmethod
    def fit(self, params: Params, rows: Rows) -> Any:
        """A model that is a stage of a pipeline. It reads `__x`."""

    @abstractmethod
    def predict(self, model: Any, rows: DataFrame, output: str) -> DataFrame:
        """Adds the model's answer as `output`. A classifier's is the probability of true."""

    @abstractmethod
    def expose_probability(self, model: Any) -> str:
        """Keeps a classifier off the column `prediction`, and returns the SQL for its probability of true."""

    @abstractmethod
    def importances(self, model: Any) -> Any:
        """An array with an item for each slot of `__x`."""

    @abstractmethod
    def length_of(self, params: Params) -> str | None:
        """The setting of which a fit with a larger value contains those with smaller ones."""

    @abstractmethod
    def shorten(self, model: Any, params: Params, rows: Rows) -> Any:
        """The model that `params` would give, from one that is only longer."""

    def found_by(self, model: Any) -> dict[str, int]:
        """The settings that a fit found for itself on its validation rows."""
        return {}

    def families(self, candidates: Sequence[Params]) -> list[list[int]]:
        """The candidates' places, grouped so that a group's members differ only in length."""
        groups: dict[str, list[int]] = {}
        for place, params in enumerate(candidates):
            length = self.length_of(params)
            rest = sorted((key, value) for key, value in params.items() if key != length)
            groups.setdefault(repr(rest), []).append(place)
        return list(groups.values())

    def fit_family(self, family: Sequence[Params], rows: Rows) -> list[Any]:
        longest = max(family, key=lambda params: params.get(self.length_of(params) or "", 0))
        model = self.fit(longest, rows)
        return [model if params is longest else self.shorten(model, params, rows) for params in family]
