"""Short ways to ask vwcalc something, without starting a process."""

import json
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest

import vwcalc
from vwcalc.answering.run import execute
from vwcalc.cli import jobs
from vwcalc.cli.solve import Solve
from vwcalc.present.formats.terminal import Terminal
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document

ROOT = Path(__file__).parent.parent
PROBLEMS = sorted((ROOT / "problems").glob("*.yaml"))
JSON = jobs.Style("json", 4, Terminal())
TABLE = jobs.Style("table", 4, Terminal())
SOLVE = Solve(JSON, jobs.Choices(), False, False)
solved = cache(vwcalc.solve)  # for the files of the corpus, which several tests read. A solution is frozen


def problem(name):
    return ROOT / "problems" / f"{name}.yaml"


def values(source, **options):
    return [result.value for result in vwcalc.solve(source, **options).results]


def close(expected, tolerance=1e-9):
    """Each value may be off by a share of the largest."""
    size = max(map(abs, expected)) if isinstance(expected, list | tuple) else abs(expected)
    return pytest.approx(expected, rel=0, abs=tolerance * size + 1e-13)


def outcome(source, job, exact=False, symbolic=False):
    if isinstance(source, dict):
        document = Document.from_data(source)
    else:
        document = Document.from_text(source) if isinstance(source, str) else Document.from_file(str(source))
    return execute(document, Settings(exact=exact, symbolic=symbolic), job)


def data(source, job, **options):
    return json.loads(outcome(source, job, **options).printed)


def printed(source, format="table", job=None, **options):
    text = outcome(
        source, job or Solve(jobs.Style(format, 4, Terminal()), jobs.Choices(), False, False), **options
    ).printed
    return text if isinstance(text, str) else "".join(line + "\n" for line, _ in text)


def texts(svg):
    """The titles and labels of a drawing."""
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def refusal(source, **options):
    with pytest.raises(vwcalc.VwcalcError) as caught:
        vwcalc.solve(source, **options)
    return caught.value
