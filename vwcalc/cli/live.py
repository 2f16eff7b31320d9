"""`report --watch`: the sheet in a browser, renewed at each save."""

from __future__ import annotations

import gc
import sys
import webbrowser
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from threading import Thread

from vwcalc.answering.run import Run
from vwcalc.cli import console, jobs
from vwcalc.cli.documents import document
from vwcalc.cli.files import refuse_overwriting
from vwcalc.cli.options import Options
from vwcalc.cli.report import Report
from vwcalc.cli.server import Server, serving
from vwcalc.cli.watch import need_a_file, watch
from vwcalc.present.formats.html import Html
from vwcalc.present.formats.live import live_page


def watch_report(file: str, given: Options, report: Report, port: int, opens: bool) -> None:
    jobs.settings_of(given)  # a wrong option is refused once, not at every save
    need_a_file(file)
    refuse_overwriting(file, report.output)
    with suppress(KeyboardInterrupt), serving(port) as server:
        console.print_data(f"{server.address}\n")
        if opens:
            Thread(target=_open, args=(server.address,), daemon=True).start()  # some browsers return only when closed
        watch(file, _Renewal(file, given, _Sheet(report), server), server.address)


def _open(address: str) -> None:
    """Where there is no browser, the address has been printed."""
    with suppress(webbrowser.Error, OSError):
        webbrowser.open(address)


@dataclass
class _Sheet:
    report: Report

    def __call__(self, run: Run) -> jobs.Outcome:
        report, before = self.report, set(sys.modules)
        blocks, warnings = report.sheet(run)
        outcome = document(report.output, blocks, report.digits) if report.output else jobs.Outcome()
        page = Html(report.digits).write(blocks)
        imported = [name for name in list(sys.modules) if name not in before]
        return outcome._replace(printed=page, warnings=[*warnings, *outcome.warnings], imported=imported)


@dataclass
class _Renewal:
    file: str
    given: Options
    job: _Sheet
    server: Server
    sheet: str = ""  # the last good one

    def __call__(self) -> None:
        server = self.server
        server.is_working = True
        try:
            outcome = jobs.carry_out(self.file, self.given, self.job, self.job.report.output)
            self.sheet = str(outcome.printed)
            server.page = live_page(self.sheet)
        except Exception as error:
            server.page = live_page(self.sheet, console.explained(error).findings)
            raise
        finally:
            server.is_working = False
            server.has_begun.set()
        _preload(outcome.imported)
        gc.collect()  # which the command otherwise puts off, and every figure is a cycle


def _preload(modules: Iterable[str]) -> None:
    """Exact work is done in a child, which would spend most of its time on the same imports after every save."""
    for name in modules:
        with suppress(ImportError):
            import_module(name)
