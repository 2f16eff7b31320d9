"""The process: its settings, and how it ends."""

from __future__ import annotations

import gc
import os
import signal
import sys


def command() -> None:
    """Taking NumPy and the model apart is a twentieth of a small solve, so a plain one ends without it."""
    main()
    is_watched = sys.gettrace() or sys.getprofile() or sys.stdout is not sys.__stdout__
    if _is_plain_solve(sys.argv[1:]) and not is_watched:
        os._exit(0)  # all output has been flushed, and any child has ended


def main() -> None:
    # A large file is millions of small objects with no cycles among them, and collecting would double its time.
    gc.set_threshold(2_000_000, 50, 100)
    # The matrices are small or sparse, and starting a pool of threads costs more than it wins.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Once it has freed one large block, glibc reuses the memory of smaller ones, and need not ask the system again.
    bytes(30_000_000)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that child processes are stopped
    if None in (sys.stdout, sys.stderr):
        from vwcalc.cli.console import replace_closed_streams

        replace_closed_streams()
    try:
        _run(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        from vwcalc.cli.console import reported

        sys.exit(reported(error))
    finally:
        gc.freeze()  # or Python would sweep the whole model once more as it exits


def _is_plain_solve(arguments: list[str]) -> bool:
    return len(arguments) == 2 and arguments[0] == "solve" and os.path.isfile(arguments[1]) and arguments[1][0] != "-"


def _run(arguments: list[str]) -> None:
    """`solve FILE` has no option to parse, and importing the parser would be a sixth of a small solve."""
    if _is_plain_solve(arguments):
        from vwcalc.cli import jobs
        from vwcalc.cli.solve import Solve

        jobs.run(arguments[1], jobs.settings(None), Solve(jobs.Style.of("table", None), jobs.Choices(), False, False))
    else:
        from vwcalc.cli.commands import parse_and_run

        parse_and_run()
