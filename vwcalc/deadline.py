"""A time limit that holds whatever the work is doing.

Exact algebra can spend minutes inside one C call, where neither a signal nor another thread gets a turn, and Windows
has no alarm signal. So the work runs in a child process, which can always be stopped.
"""

from __future__ import annotations

import faulthandler
import multiprocessing
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, TypeVar

from vwcalc.errors import NoAnswerError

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
    with open(os.devnull, "w") as silence, suppress(KeyboardInterrupt, BrokenPipeError):
        # Should the parent be killed first, this watchdog ends the orphan.
        if multiprocessing.current_process().name.count(":") == 0:
            faulthandler.dump_traceback_later(seconds + 2, exit=True, file=silence)
        try:
            sender.send((False, task()))
        except Exception as error:
            error.add_note(traceback.format_exc())
            sender.send((True, error))
