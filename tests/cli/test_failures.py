"""Whose fault a failure is, and what to do about it."""

import re

import pytest
from helpers import printed, refusal

import vwcalc
from vwcalc.answering import run
from vwcalc.cli.console import reported
from vwcalc.cli.corpus import check_file
from vwcalc.cli.jobs import Choices
from vwcalc.reading.problem.reader import Settings

TIP = """kind: beam
parameters: {L: 2, P: 3, EI: 8}
length: L
section: {EI: EI}
supports: {0: fixed}
loads: [{wy: -P}]
find: [{at: L, displacement: down}, {energy: strain}]
"""


@pytest.mark.parametrize("exact", [False, True])
def test_a_fault_of_arithmetic_in_an_ordinary_problem_is_our_own(monkeypatch, capsys, exact):
    monkeypatch.setattr(run, "solve_model", lambda *_: 1 / 0)
    monkeypatch.setattr("vwcalc.processes.within", lambda seconds, task, waiting: task())
    with pytest.raises(ZeroDivisionError) as caught:
        vwcalc.solve(TIP, exact=exact)
    assert reported(caught.value) == 3
    assert "vwcalc itself failed: ZeroDivisionError" in capsys.readouterr().err


def test_an_overflow_is_put_down_to_the_numbers():
    assert "check the sizes" in str(refusal(TIP, values={"L": "1e90", "P": "1e90", "EI": "1e-90"}))


def test_so_is_a_zero_that_tiny_numbers_multiply_to(monkeypatch):
    monkeypatch.setattr(run, "solve_model", lambda *_: 1 / 1e-90**4)
    assert "check the sizes" in str(refusal(TIP, values={"L": "1e-90"}))


def judged(tmp_path, force, expect):
    """The reaction under one load is that load."""
    text = f"""kind: beam
units: {{force: kN, length: m}}
length: 1
section: {{EI: 1}}
supports: {{0: fixed}}
loads: [{{at: 1, fy: {-force}}}]
find: [{{name: R, at: 0, reaction: up, expect: {expect}}}]
"""
    (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
    [verdict] = check_file(Settings(), Choices(), str(tmp_path / "a.yaml")).verdicts
    return verdict, " ".join(printed(text).split())


@pytest.mark.parametrize(
    ("force", "expect", "tolerance"),
    [
        (8.3, "8", "0.5"),
        (-7.6, "−8 kN", "0.5 kN"),
        (8.3, "8e3 N", "0.5e3 N"),
        (1234, "1200", "50"),
        (1200.2, "1200", "0.5"),
        (0.3, "0", "0.5"),
    ],
)
def test_a_whole_number_that_rounds_right_is_told_a_tolerance_that_works(tmp_path, force, expect, tolerance):
    verdict, sheet = judged(tmp_path, force, expect)
    assert not verdict.passed
    assert [re.findall("`tolerance: (.*?)`", text) for text in (verdict.detail, sheet)] == [[tolerance]] * 2
    assert judged(tmp_path, force, f"{expect}, tolerance: {tolerance}")[0].passed


@pytest.mark.parametrize("expect", ["9", "-8", "8.0", "25/3", "2^3", "2*4", "8, tolerance: 0.1"])
def test_any_other_miss_is_not(tmp_path, expect):
    verdict, sheet = judged(tmp_path, 8.3, expect)
    assert not verdict.passed and "tolerance" not in verdict.detail + sheet
