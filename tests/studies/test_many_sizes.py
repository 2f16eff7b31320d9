"""Where there are many limits on spans, only the worst are watched at first."""

import pytest

import vwcalc
from vwcalc.studies import sizing


def test_limits_that_are_watched_late_still_give_the_least_volume(monkeypatch):
    """Each post is a cantilever by itself, whose tip moves P·h³/(3·E·I·scale)."""
    monkeypatch.setattr(sizing, "MANY", 10)
    monkeypatch.setattr(sizing, "NEW_SPANS", 12)
    loads = [1 + i / 8 for i in range(32)]
    problem = {
        "kind": "frame",
        "nodes": {f"{end}{i}": [i, y] for i in range(32) for end, y in (("F", 0), ("T", 3))},
        "members": [f"F{i}-T{i}" for i in range(32)],
        "section": {"E": 2e8, "I": 1e-5, "A": 0.01},
        "supports": {"base": "fixed"},
        "loads": [{"at": f"T{i}", "fx": load} for i, load in enumerate(loads)],
        "find": [{"member": "all", "drift": "x", "limit": 0.01}],
    }
    members = vwcalc.size(problem).members
    scales = [members[name]["scale"] for name in problem["members"]]
    assert scales == pytest.approx([load * 3**3 / (3 * 2e8 * 1e-5) / 0.01 for load in loads], rel=1e-4)
