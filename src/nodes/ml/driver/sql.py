"""Pieces of Spark SQL. Expressions are built as text: one call into the JVM, and storable in a SQLTransformer."""

from __future__ import annotations

from collections.abc import Sequence


def name(column: str) -> str:
    return "`" + column.replace("`", "``") + "`"


def text(value: str) -> str:
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"


def number(value: float) -> str:
    return f"({float(value)!r}D)"


def as_number(column: str, data_type: str) -> str:
    """A finite double, or NULL. Dates count days and timestamps seconds."""
    value = f"double(unix_date({name(column)}))" if data_type == "date" else f"double({name(column)})"
    return f"if(abs({value}) < double('inf'), {value}, null)"


def as_level(columns: Sequence[str]) -> str:
    """The text of a category, in which NULL is a level like any other."""
    parts = [f"coalesce(string({name(column)}), '(null)')" for column in columns]
    return parts[0] if len(parts) == 1 else f"concat_ws('\\u001f', {', '.join(parts)})"


def draw(salt: int) -> str:
    """Uniform in [0, 1), the same for all rows of one split key, and independent for each salt."""
    return f"(pmod(xxhash64(__group, {salt}), 1000000) / 1000000)"
