"""Small JSON files in HDFS, through the JVM's own client."""

from __future__ import annotations

import json
import math
from typing import Any

from pyspark.sql import SparkSession


class Storage:
    def __init__(self, spark: SparkSession) -> None:
        jvm: Any = spark._jvm
        # Each part of such a name is a search through all of Spark's jars.
        self._path = jvm.org.apache.hadoop.fs.Path
        self._streams = jvm.org.apache.commons.io.IOUtils
        self._conf = spark._jsc.hadoopConfiguration()

    def exists(self, name: str) -> bool:
        path = self._path(name)
        return bool(path.getFileSystem(self._conf).exists(path))

    def find(self, pattern: str) -> list[str]:
        """The names of the files that match a glob."""
        path = self._path(pattern)
        files = path.getFileSystem(self._conf).globStatus(path) or []
        return [file.getPath().getName() for file in files]

    def touch(self, name: str) -> None:
        path = self._path(name)
        path.getFileSystem(self._conf).create(path, True).close()

    def read(self, name: str) -> Any:
        path = self._path(name)
        stream = path.getFileSystem(self._conf).open(path)
        try:
            return json.loads(self._streams.toString(stream, "UTF-8"))
        finally:
            stream.close()

    def write(self, name: str, value: object) -> None:
        """The file appears whole, or not at all."""
        path, draft = self._path(name), self._path(f"{name}.draft")
        filesystem = path.getFileSystem(self._conf)
        stream = filesystem.create(draft, True)
        try:
            stream.write(bytearray(json.dumps(_finite(value)).encode()))
        finally:
            stream.close()
        filesystem.delete(path, False)
        if not filesystem.rename(draft, path):
            raise OSError(f"Could not write {name}.")


def _finite(value: object) -> object:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
