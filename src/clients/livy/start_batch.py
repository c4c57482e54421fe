"""The file that Livy runs: `start_batch.py DIR ARGS...` calls `start(DIR, ARGS...)` of the batch's module `main`.

On YARN a driver's output stays with its container, so the reason for its death is also left in `DIR/failure.log`.
"""

import importlib
import logging
import os
import sys
import traceback
from contextlib import suppress
from typing import Any

from pyspark import SparkContext

ON_YARN = "CONTAINER_ID" in os.environ


def record_failure(directory: str, text: str) -> None:
    """Through the driver's JVM, which is there even when Spark has not started."""
    SparkContext._ensure_initialized()
    jvm: Any = SparkContext._jvm
    hadoop = jvm.org.apache.hadoop
    parent = hadoop.fs.Path(directory)
    filesystem = parent.getFileSystem(hadoop.conf.Configuration())
    # The client deletes the directory when it wants nothing more.
    if filesystem.exists(parent):
        stream = filesystem.create(hadoop.fs.Path(parent, "failure.log"))
        stream.write(bytearray(text.encode(errors="replace")))
        stream.close()


def end_jvm() -> None:
    """After a barrier stage, which XGBoost trains in, a timer thread of Spark 3.5 keeps the JVM alive for ever."""
    # py4j takes the JVM's end for a fault.
    logging.disable()
    jvm: Any = SparkContext._jvm
    with suppress(Exception):
        jvm.java.lang.System.exit(0)


def run(directory: str, *args: str) -> int:
    try:
        importlib.import_module("main").start(directory, *args)
    except Exception:
        text = traceback.format_exc()
        sys.stderr.write(text)
        if ON_YARN:
            with suppress(Exception):
                record_failure(directory, text)
        return 1
    # YARN's application master ends its JVM itself, and takes an earlier exit for a failure.
    if "xgboost.spark" in sys.modules and not ON_YARN:
        end_jvm()
    return 0


if __name__ == "__main__":
    status = run(*sys.argv[1:])
    sys.stderr.flush()
    # An ordinary exit would wait for the threads of abandoned tasks.
    os._exit(status)
