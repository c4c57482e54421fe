"""An exception as the one line that the user is shown."""

from __future__ import annotations

import re

from py4j.protocol import Py4JJavaError

from rows import first_line
from xgboost_learner import INSTALL, MODULES

# What Python raised on an executor comes as a traceback in the text of another exception.
ON_EXECUTOR = re.compile(r"^(?:\w+\.)*(\w+Error(?:: .*)?)$", re.MULTILINE)
NO_XGBOOST = re.compile(f"No module named '({'|'.join(MODULES)})'")


def describe(error: Exception) -> str:
    missing = NO_XGBOOST.search(str(error))
    if missing:
        return f"An executor's Python cannot run XGBoost: {missing.group()}. {INSTALL}"
    raised = ON_EXECUTOR.findall(str(error)) if "Traceback (most recent call last)" in str(error) else []
    if raised:
        return f"On an executor: {raised[-1]}"
    if not isinstance(error, Py4JJavaError):
        return f"{type(error).__name__}: {first_line(error)}"
    cause = error.java_exception
    while cause.getCause() is not None:
        cause = cause.getCause()
    line = re.sub(r"^(\w+\.)+", "", first_line(cause.toString()))
    return f"{line}. Raise spark.driver.memory or spark.executor.memory." if "OutOfMemory" in line else line
