"""A Livy batch, which runs each `DIR/NODE.task.json` and leaves `DIR/NODE.result.json`.

Its arguments are `DIR [cores=N | executors=N]`.
Tasks may be added while others run. One that fails says so in its result, and the others go on.
Nothing here needs a metastore or the client's disk.
"""

from __future__ import annotations

import time
import traceback
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Lock

from py4j.protocol import Py4JJavaError
from pyspark.sql import SparkSession

from apply import apply
from failures import describe
from job import Json, NoDataError, Progress, SpecError
from scale import scale
from storage import Storage
from train import train

ACTIONS = {"train": train, "apply": apply, "scale": scale}
TASK = ".task.json"
TASKS_AT_ONCE = 4
HEARTBEAT_SECONDS = 2
EXECUTOR_WAIT_SECONDS = 120


def main(directory: str, options: dict[str, int]) -> None:
    spark = start_spark(options)
    # Without checkpoints every job of a boosting round would carry all the trees before it.
    spark.sparkContext.setCheckpointDir(f"{directory}/checkpoints")
    storage = Storage(spark)
    pool = ThreadPoolExecutor(TASKS_AT_ONCE)
    tasks: dict[str, Future[None]] = {}
    beaten = 0.0
    # The client deletes the directory when it wants nothing more, even if Livy has lost track of this batch.
    while storage.exists(f"{directory}/driver"):
        if time.time() - beaten > HEARTBEAT_SECONDS:
            storage.touch(f"{directory}/heartbeat")
            beaten = time.time()
        found = {name[: -len(TASK)] for name in storage.find(f"{directory}/*{TASK}")}
        ranks = {node: dependants(storage, f"{directory}/{node}") for node in found - tasks.keys()}
        # What waits for a task can then join this batch, and needs no JVM of its own.
        for node in sorted(ranks, key=lambda node: (-ranks[node], node)):
            tasks[node] = pool.submit(run, spark, storage, f"{directory}/{node}")
        running = [task for task in tasks.values() if not task.done() or task.exception()]
        if not running:
            break
        for finished in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            finished.result()
    spark.stop()


def dependants(storage: Storage, base: str) -> int:
    # A task that was withdrawn or is damaged is left for `run` to find.
    with suppress(Py4JJavaError, ValueError):
        return int(storage.read(base + TASK).get("dependants", 0))
    return 0


def start_spark(options: dict[str, int]) -> SparkSession:
    builder = SparkSession.builder
    if "cores" in options:
        # Livy overrides a batch's `spark.master`, but not this.
        builder = builder.master(f"local[{options['cores']}]")
    spark = builder.getOrCreate()
    if "executors" in options:
        spark = with_executors(spark, options["executors"])
    return spark


def with_executors(spark: SparkSession, wanted: int) -> SparkSession:
    context = spark.sparkContext
    if str(context.master).startswith("local"):
        raise RuntimeError("Spark runs in local mode, which has no executors. On the lab, use `lab up --workers N`.")
    if str(context.master).startswith("spark://"):
        # A standalone master counts cores, not executors.
        cores = int(context.getConf().get("spark.executor.cores", "1") or 1)
        spark.stop()
        builder = SparkSession.builder.config("spark.executor.cores", cores)
        spark = builder.config("spark.cores.max", wanted * cores).getOrCreate()
    deadline = time.monotonic() + EXECUTOR_WAIT_SECONDS
    # The driver is listed too.
    while (found := spark._jsc.sc().getExecutorMemoryStatus().size() - 1) != wanted:
        if time.monotonic() > deadline:
            raise RuntimeError(f"{wanted} executors were asked for, and the cluster gave {found}.")
        time.sleep(0.2)
    return spark


def run(spark: SparkSession, storage: Storage, base: str) -> None:
    # A later run withdraws a task that it no longer wants.
    if not storage.exists(base + TASK):
        return
    started = time.monotonic()
    result: Json
    try:
        task = storage.read(base + TASK)["task"]
        result = {"status": "done", **ACTIONS[task["action"]](spark, task, base, reporter(storage, base))}
    except NoDataError as reason:
        result = {"status": "no-data", "message": str(reason)}
    except SpecError as error:
        result = {"status": "failed", "message": str(error), "path": error.path}
    except Exception as error:
        if spark._jsc.sc().isStopped():
            raise
        result = {"status": "failed", "message": describe(error), "detail": traceback.format_exc()}
    storage.write(f"{base}.result.json", {"format": 1, **result, "seconds": time.monotonic() - started})


def reporter(storage: Storage, base: str) -> Progress:
    lock = Lock()

    def report(text: str) -> None:
        with lock, suppress(Py4JJavaError, OSError):
            storage.write(f"{base}.progress.json", text)

    return report


def start(directory: str, *options: str) -> None:
    main(directory, {name: int(value) for name, value in (option.split("=") for option in options)})
