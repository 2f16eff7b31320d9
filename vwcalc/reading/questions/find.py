"""The entries of `find`."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, TypeVar

from vwcalc.algebra.scalars import cross, dot, minus, times
from vwcalc.errors import InputError, KeyPath, listed, nearest
from vwcalc.model.geometry import normalised
from vwcalc.model.loads import Point, scaled
from vwcalc.model.questions import (
    COUPLE,
    FORCE,
    LENGTH,
    Buckling,
    Coefficient,
    CrossWork,
    Displacement,
    Energy,
    Frequency,
    InternalForce,
    Movement,
    Question,
    Range,
    Reaction,
    Rotation,
    Stress,
    force_dimension,
)
from vwcalc.model.structure import ANGULAR, AXIAL, DIRECTIONS, END, FORCE_NAMES, RX, START, Vector, unit_vector
from vwcalc.reading.questions.dynamics import mode_question
from vwcalc.reading.structure.directions import read_direction
from vwcalc.reading.structure.joints import check_one_side, member_end
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.structure.releases import carried_force
from vwcalc.reading.structure.selectors import in_words
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import Keys, folded

QUANTITIES = (
    "displacement",
    "rotation",
    "reaction",
    "force",
    "deflection",
    "drift",
    "stress",
    "energy",
    "work",
    "buckling",
    "frequency",
    "unknown",
)
COMMON = ("name", "case", "expect", "tolerance", "limit", "at_least")


def quantity_of(entry: Entry, path: KeyPath, choices: Collection[str] = QUANTITIES) -> str:
    asked = [key for key in choices if key in entry]
    if len(asked) != 1:
        message = f"this asks for {listed(asked)} at once" if asked else "this asks for nothing"
        raise InputError(message, path, f"give one of {listed(choices, 'or', len(choices))}")
    return asked[0]


def _only(entry: Entry, path: KeyPath, *allowed: str) -> None:
    entries.only(entry, path, {*QUANTITIES, *COMMON, "method", *allowed}, "in this question")


Placed = TypeVar("Placed", Displacement, Rotation, InternalForce, Stress)
Moving = TypeVar("Moving", Displacement, Rotation)
Sectional = TypeVar("Sectional", InternalForce, Stress)


class Questions:
    def __init__(self, layout: Layout, cases: Collection[str], families: Mapping[str, Sequence[str]]) -> None:
        self.layout, self.field, self.cases, self.families = layout, layout.field, cases, families

    def read(self, raw: Any, path: KeyPath, table: Keys = keys.QUESTION) -> Question:
        entry = entries.fields(raw, path, table)
        quantity = quantity_of(entry, path, [key for key in QUANTITIES if key in table])
        question: Question = getattr(self, f"_{quantity}")(entry, path)
        if "case" in entry:
            chosen = [
                case for item in entries.sequence(entry["case"], (*path, "case")) for case in self._matching(*item)
            ]
            if not chosen:
                raise InputError("expected a case, a list of them, or a pattern such as SLS*", (*path, "case"))
            cases = tuple(dict.fromkeys(chosen))
            question = replace(question, cases=cases) if chosen[1:] else replace(question, case=chosen[0])
        return replace(question, method=entries.option(entry, path, "method"), path=path)

    def _case(self, raw: Any, path: KeyPath) -> str:
        if entries.text(raw, path, "the name of a case") in self.families:
            hint = f"name one of them: {listed(self.families[raw], 'or')}"
            raise InputError(f"{raw} is a family of combinations, and one case is needed here", path, hint)
        if raw not in self.cases:
            family = "combinations", raw.rpartition(".")[0]
            if any(error.findings[0].path == family for error in self.layout.mistakes.errors):
                raise entries.AlreadyReported
            raise InputError(f"there is no case {raw}", path, nearest(raw, [*self.families, *self.cases], "cases"))
        return str(raw)

    def _matching(self, raw: Any, path: KeyPath) -> Sequence[str]:
        if isinstance(raw, str) and raw in self.families:
            return self.families[raw]
        if not isinstance(raw, str) or raw in self.cases or not set(raw) & set("*?"):
            return [self._case(raw, path)]
        whole = {case for name, members in self.families.items() if fnmatchcase(name, raw) for case in members}
        if found := [case for case in self.cases if case in whole or fnmatchcase(case, raw)]:
            return found
        raise InputError(f"no case matches {raw}", path, f"the cases are {listed(self.cases, most=14)}")

    def _deflection(self, entry: Entry, path: KeyPath) -> Question:
        if "at" in entry:
            hint = "for the movement of one point, write `displacement: down`"
            raise InputError("`deflection` is the largest over a span", (*path, "deflection"), hint, on_key=True)
        _only(entry, path, "member", "along", "spans", "precamber")
        from vwcalc.reading.questions.service import deflection

        return deflection(self.layout, entry, path)

    def _drift(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path, "member")
        from vwcalc.reading.questions.service import drift

        return drift(self.layout, entry, path)

    def _stress(self, entry: Entry, path: KeyPath) -> Question:
        which, face = entries.word(entry["stress"], (*path, "stress"), "stress"), entries.option(entry, path, "face")
        name = f"{which} stress" + (f" on the {face} face" if face else "")
        question = Stress(name=name, part=which)
        if entry.get("at") == "x" and "x" not in self.layout.node_numbers:
            raise InputError("a stress is found at a point or at its largest", (*path, "at"), "write `at: max`")
        place = {key: value for key, value in entry.items() if key != "face"}
        from vwcalc.reading.questions.service import stress

        return stress(self.layout, entry, path, self._at_a_section(place, path, question))

    def _over_a_range(self, entry: Entry, path: KeyPath, question: Placed) -> Placed | None:
        """The question as `at: max` or `at: x`, if that is what it is."""
        layout, at = self.layout, entry.get("at")
        is_node = isinstance(at, str) and (at in layout.node_numbers or at in getattr(layout, "labels", ()))
        if is_node or not (entries.is_word(at, "max") or at == "x"):
            return None
        _only(entry, path, "at", "member", "from", "to")
        if at == "x" and isinstance(question, Movement) and not question.direction:
            raise InputError("an equation needs a direction", (*path, question.key), "ask for x and y separately")
        stretches = layout.stretches(entry, path, everywhere=at != "x" or len(layout.member_numbers) == 1)
        if question.turns or (isinstance(question, InternalForce) and question.force != AXIAL):
            stretches = [stretch for stretch in stretches if layout.members[stretch.member].bends]
        if not stretches:
            raise InputError("none of these members bends", path)
        chosen = entry.get("member", "")
        words = chosen if isinstance(chosen, str) else in_words(chosen)
        where = f" of {words}" if words else ""
        name = f"{question.name}{where}" + (" at x" if at == "x" else "")
        return replace(question, over=Range(tuple(stretches), at == "x"), name=name if at == "x" else f"largest {name}")

    def _displacement(self, entry: Entry, path: KeyPath) -> Question:
        raw, where = entry["displacement"], (*path, "displacement")
        question = Displacement(name="displacement")
        if entries.is_word(raw, "apart"):
            return self._apart(entry, path)
        if entries.is_word(raw, "total"):
            self.layout.active.add(self.layout.kind.up)
            return self._movement(entry, path, replace(question, name="total displacement"))
        direction, senses = read_direction(self.layout, raw, where)
        name = f"displacement {raw if isinstance(raw, str) else senses[0]}"
        return self._movement(entry, path, replace(question, direction=direction, senses=senses, name=name))

    def _movement(self, entry: Entry, path: KeyPath, question: Moving) -> Moving:
        if over_range := self._over_a_range(entry, path, question):
            return over_range
        if "between" in entry and question.direction:
            first, second = (self._moving_point(point, question, path) for point in self._pair(entry, path))
            subject = f"{self.layout.describe(second)} relative to {self.layout.describe(first)}"
            probes = second.load(question.direction), scaled(first.load(question.direction), -1)
            return replace(question, subject=subject, name=f"{question.name} of {subject}", probes=probes)
        _only(entry, path, "at", "member", "side")
        point = self.layout.point(entry, path)
        if not self.layout.has_sides(point):
            _only(entry, path, "at", "member")
        point = self._moving_point(point, question, (*path, "at"))
        subject = self.layout.describe(point)
        question = replace(question, probes=(point.load(question.direction),) if question.direction else ())
        return replace(question, subject=subject, name=f"{question.name} at {subject}", point=point)

    def _moving_point(self, point: Point, question: Movement, path: KeyPath) -> Point:
        layout, one = self.layout, self.field.one
        if question.turns:
            members = [point.member] if point.member >= 0 else [m for m, _ in layout.meeting[point.node or 0]]
            if not any(layout.members[m].bends for m in members):
                raise InputError(
                    "bars have no cross-section that turns", path, "for a bar's chord give `member` and no `at`"
                )
        any_way = one, one * 2, one * 5
        total = (0, 0, 0, *any_way) if question.turns else (*any_way, 0, 0, 0)
        return check_one_side(layout, point, question.direction or total, path)

    def _pair(self, entry: Entry, path: KeyPath) -> list[Point]:
        _only(entry, path, "between")
        items = entries.sequence(
            entries.required(entry, path, "between", "as in `between: [B, D]`"), (*path, "between")
        )
        if len(items) != 2 or items[0][0] == items[1][0]:
            raise InputError("expected two different nodes", (*path, "between"))
        return [self.layout.point({"at": raw}, where) for raw, where in items]

    def _apart(self, entry: Entry, path: KeyPath) -> Question:
        layout, field = self.layout, self.field
        first, second = self._pair(entry, path)
        line = minus(*(layout.location(point) for point in (second, first)))
        if all(map(field.is_zero, line)):
            raise InputError("these two are at one place, so no line joins them", (*path, "between"))
        direction = layout.allowed((*normalised(field, line), 0, 0, 0), (*path, "displacement"), "this line")
        question = Displacement(name="", direction=direction, senses=("apart", "together"))
        subject = f"{layout.describe(first)} and {layout.describe(second)}"
        return replace(self._movement(entry, path, question), subject=subject, name=f"{subject} apart")

    def _turning(self, word: str, path: KeyPath) -> tuple[Vector, tuple[str, str]]:
        if word in ("ccw", "cw", "kink") and not self.layout.kind.is_plane:
            raise InputError(f"`{word}` has no meaning in a {self.layout.kind.name}", path, "name the axis: x, y or z")
        axis, sign = "xyz".index(word[-1] if word[-1] in "xyz" else "z"), -1 if word == "cw" or word[0] == "-" else 1
        senses = f"about +{DIRECTIONS[axis]}", f"about −{DIRECTIONS[axis]}"
        senses = ("counter-clockwise", "clockwise") if axis == 2 and self.layout.kind.is_plane else senses
        return times(sign, unit_vector(self.field, RX + axis)), senses if sign > 0 else (senses[1], senses[0])

    def _rotation(self, entry: Entry, path: KeyPath) -> Question:
        where = (*path, "rotation")
        word = entries.word(entry["rotation"], where, "rotation")
        if word == "total":
            if "at" not in entry:
                hint = "add `at`; for a chord, or between two nodes, name the axis"
                raise InputError("a total rotation is that of a cross-section", where, hint)
            self.layout.active.add(self.layout.kind.up)
            return self._movement(entry, path, Rotation(name="total rotation"))
        direction, senses = self._turning(word, where)
        question = Rotation(name=f"rotation {word}", direction=direction, senses=senses)
        if "at" not in entry and "member" in entry:
            return self._chord(entry, path, question)
        if not self.layout.kind.is_truss:
            self.layout.allowed(direction, where, "this rotation")
        return self._kink(entry, path, question) if word == "kink" else self._movement(entry, path, question)

    def _chord(self, entry: Entry, path: KeyPath, question: Rotation) -> Question:
        _only(entry, path, "member")
        layout = self.layout
        index = (
            layout.stretches(entry, path)[0].member
            if layout.kind.name == "beam"
            else layout.member(entry["member"], (*path, "member"))
        )
        last = layout.parts(index)[-1]
        member = layout.members[index]
        chord = minus(layout.points[layout.members[last].end], layout.points[member.start])
        assert question.direction
        push = (*times(1 / dot(chord, chord), cross(question.direction[ANGULAR], chord)), 0, 0, 0)
        if all(map(self.field.is_zero, push)) or "kink" in question.name:
            raise InputError(f"the chord of {member.name} has no such rotation", (*path, "rotation"), "add `at`")
        layout.allowed(push, (*path, "rotation"), "the movement of this chord")
        start, end = layout.on_member(index, 0), layout.on_member(last, layout.members[last].length)
        probes = end.load(push), start.load(times(-1, push))
        subject = f"the chord of {member.name}"
        return replace(question, subject=subject, name=f"{question.name} of {subject}", probes=probes)

    def _kink(self, entry: Entry, path: KeyPath, question: Rotation) -> Question:
        _only(entry, path, "at")
        layout = self.layout
        point = layout.point(entry, path)
        ends = (
            [] if point.node is None else [end for end in layout.members_at[point.node] if layout.members[end[0]].bends]
        )
        if len(ends) != 2 or not any(layout.is_released(m, end) for m, end in ends):
            raise InputError("a kink is found at a hinge between two members", (*path, "at"), "ask for each `member`")
        before, after = sorted(ends, key=lambda end: end[1] == START)
        assert question.direction
        right, left = member_end(layout, *after), member_end(layout, *before)
        probes = right.load(question.direction), left.load(times(-1, question.direction))
        name = layout.describe(point)
        sides = [layout.members[m].name for m, _ in (after, before)]
        subject = (
            f"the right side of {name}, relative to the left,"
            if layout.kind.name == "beam"
            else f"{sides[0]} relative to {sides[1]} at {name}"
        )
        return replace(question, subject=subject, name=f"kink at {name}", probes=probes)

    def _reaction(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path, "at")
        layout, raw, where = self.layout, entry["reaction"], (*path, "reaction")
        node = layout.support(entries.required(entry, path, "at"), (*path, "at"), "only a support has a reaction", True)
        subject, word = layout.describe(Point(node)), folded(raw) if isinstance(raw, str) else ""
        name = f"reaction {word or 'along a vector'} at {subject}"
        question = Reaction(name=name, dimension=FORCE, subject=subject, node=node)
        if word == "total":
            return question
        if word in ("rx", "ry", "rz", "cw", "ccw"):
            direction, senses = self._turning(word, where)
            return replace(question, direction=layout.allowed(direction, where, word), senses=senses, dimension=COUPLE)
        direction, senses = read_direction(layout, raw, where)
        return replace(question, direction=direction, senses=senses)

    def _force(self, entry: Entry, path: KeyPath) -> Question:
        layout = self.layout
        force = carried_force(layout, entry["force"], (*path, "force"))
        layout.active.add(force)
        question = InternalForce(name=FORCE_NAMES[force], dimension=force_dimension(force), force=force)
        return self._at_a_section(entry, path, question)

    def _at_a_section(self, entry: Entry, path: KeyPath, question: Sectional) -> Sectional:
        layout, force = self.layout, question.force if isinstance(question, InternalForce) else AXIAL
        if "at" not in entry and "member" in entry and layout.is_selector(entry["member"]):
            entry = entry | {"at": "max"}
        if over_range := self._over_a_range(entry, path, question):
            return over_range
        _only(entry, path, "at", "member", "side")
        if "at" not in entry and layout.kind.name != "beam":
            index = layout.member(entries.required(entry, path, "member"), (*path, "member"))
            member = layout.members[index]
            question = replace(question, uniform=tuple(layout.stretches(entry, path)))
            sides, subject = [Point(None, index, member.length / 2)], f"in {member.name}"
        else:
            sides, subject = self._sides(entry, path)
        if force != AXIAL and not layout.members[sides[0].member].bends:
            raise InputError(f"{layout.members[sides[0].member].name} carries axial force only", (*path, "force"))
        return replace(question, subject=subject, name=f"{question.name} {subject}", sides=tuple(sides))

    def _sides(self, entry: Entry, path: KeyPath) -> tuple[list[Point], str]:
        layout, side = self.layout, entries.option(entry, path, "side")
        point = layout.point(entry, path)
        if ends := self._parts_that_meet(entry, path, point):
            subject = f"at {layout.describe(point)}"
            subject += "" if point.node in layout.inner else f" in {layout.members[ends[0][0]].name}"
            return [member_end(layout, *end) for end in ends], subject
        if point.member < 0:
            ends = sorted(layout.members_at[point.node or 0], key=lambda end: end[1] == START)
            if len({layout.members[m].name for m, _ in ends}) != 1 and layout.kind.name != "beam":
                raise InputError("say whose force this is", path, "add `member`")
            if side and len(ends) == 2:
                ends = [ends[side == "right"]]
            return [member_end(layout, *end) for end in ends], f"at {layout.describe(point)}"
        member, subject = layout.members[point.member], layout.describe(point)
        if point.node is not None and point.node not in layout.inner and layout.kind.name != "beam":
            subject = f"end {subject} of {member.name}"
        subject = f"just {side} of {subject}" if side and " side of " not in subject else f"at {subject}"
        for end, x in ((START, 0), (END, member.length)):
            if self.field.is_zero(point.position - x, member.length):
                return [member_end(layout, point.member, end)], subject
        return [point._replace(after=s == "right") for s in ("left", "right") if side in (None, s)], subject

    def _parts_that_meet(self, entry: Entry, path: KeyPath, point: Point) -> list[tuple[int, int]]:
        """Both sides of a node that the named member is joined to, unless the entry chooses one."""
        layout = self.layout
        if point.node is None or "side" in entry or "member" not in entry or layout.kind.name == "beam":
            return []
        name = layout.members[layout.member(entry["member"], (*path, "member"))].name
        ends = [(m, end) for m, end in layout.members_at[point.node] if layout.members[m].name == name]
        return ends if len(ends) == 2 else []

    def _energy(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path)
        which = entries.word(entry["energy"], (*path, "energy"), "energy")
        name = f"{'total potential' if which == 'potential' else which} energy"
        return Energy(name=name, subject=name, kind=which)

    def _work(self, entry: Entry, path: KeyPath) -> Question:
        entries.only(entry, path, {"work", *COMMON} - {"case"}, "in this question")
        pair = tuple(self._case(*item) for item in entries.sequence(entry["work"], (*path, "work")))
        if len(pair) != 2:
            raise InputError("expected two cases", (*path, "work"), "as in `work: [dead, live]`")
        name = f"work of {pair[0]} through {pair[1]}"
        return CrossWork(name=name, subject=name, pair=(pair[0], pair[1]), case=pair[1])

    def _buckling(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path)
        return mode_question(self.layout, entry, path, Buckling)

    def _frequency(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path)
        return mode_question(self.layout, entry, path, Frequency)

    def _unknown(self, entry: Entry, path: KeyPath) -> Question:
        _only(entry, path)
        name = entries.text(entry["unknown"], (*path, "unknown"), "the name of a Ritz coefficient")
        return Coefficient(name=name, subject=name, dimension=LENGTH)
