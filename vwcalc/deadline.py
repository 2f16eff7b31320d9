"""A time limit that holds whatever the work is doing.

Exact algebra can spend minutes inside one C call, where neither a signal nor another thread gets a turn, and Windows
has no alarm signal. So the work runs in a child process, which can always be stopped.
"""

from __future__ import annotations

import multiprocessing
import os
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, TypeVar

from vwcalc.errors import NoAnswerError, VwcalcError

T = TypeVar("T")
PATIENCE = 0.5  # seconds of silence before `waiting` shows
LONGEST = 1e6
START = "fork" if sys.platform == "linux" else "spawn"


class OutOfTime(NoAnswerError):
    """Exact work ran past its limit."""


def within(
    seconds: float, task: Callable[[], T], waiting: Callable[[], AbstractContextManager[Any]] = nullcontext
) -> T:
    """The result of `task()`, or OutOfTime. The task and its result must pickle."""
    if multiprocessing.current_process().daemon:  # a worker of a multiprocessing.Pool may have no children
        return task()
    seconds = min(seconds, LONGEST)
    context: Any = multiprocessing.get_context(START)
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(task, sender, seconds))
    child.start()
    sender.close()
    try:
        if not receiver.poll(min(PATIENCE, seconds)):
            with waiting():
                if not receiver.poll(max(seconds - PATIENCE, 0)):
                    raise _late(f"exact work did not finish in {seconds:g} s")
        failed, outcome = receiver.recv()
    except EOFError:
        raise _late("exact work ran out of memory") from None
    finally:
        child.kill()
        child.join()
        receiver.close()
    if failed:
        raise outcome
    result: T = outcome
    return result


def _late(message: str) -> OutOfTime:
    return OutOfTime(message, hint="give symbols values with --set NAME=VALUE, leave out --exact, or raise --timeout")


def _serve(task: Callable[[], Any], sender: Any, seconds: float) -> None:
    watchdog = threading.Timer(seconds + 2, os._exit, [1])  # should the parent be killed first, this ends the orphan
    watchdog.daemon = True
    watchdog.start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        try:
            sender.send((False, task()))
        except Exception as error:
            if not isinstance(error, VwcalcError):
                error.add_note(traceback.format_exc())
            sender.send((True, error))
