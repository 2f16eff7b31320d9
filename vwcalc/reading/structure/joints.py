"""Places where the two sides of a joint move differently, so that a load or a question must say which it means."""

from __future__ import annotations

from vwcalc.errors import InputError, KeyPath, listed
from vwcalc.model.geometry import at, into
from vwcalc.model.loads import Point
from vwcalc.model.structure import ANGULAR, END, START, Vector
from vwcalc.reading.structure.layout import Layout


def member_end(layout: Layout, member: int, end: int) -> Point:
    return Point(None, member, layout.members[member].length if end == END else 0, after=end == START)


def _is_freed(layout: Layout, member: int, end: int, direction: Vector) -> bool:
    """Whether a release lets this end move in the direction without its node."""
    # In a frame a spring lies between a member and its node, which keeps a movement of its own.
    own = layout.members[member]
    released = [force for e, force in (own.end_freedoms if layout.kind.name == "beam" else own.releases) if e == end]
    if not released:
        return False
    field, axis = layout.field, layout.axis(member)
    turn = tuple(at(field, row, member_end(layout, member, end).position) for row in axis.turn)
    local = into(turn, axis.to_local(direction))
    size = max(abs(field.sample(part)) for part in direction)
    return not all(field.is_zero(local[force], size) for force in released)


def check_one_side(layout: Layout, point: Point, direction: Vector, path: KeyPath, is_load: bool = False) -> Point:
    """The point that is meant. Where one member alone can move this way, that is its end."""
    if point.node is None or point.member >= 0 or not layout.has_releases:
        return point
    ends = [(m, e) for m, e in layout.meeting[point.node] if layout.members[m].bends]
    freed = [end for end in ends if _is_freed(layout, *end, direction)]
    joined = len(ends) - len(freed)
    if not freed or joined > 1 or (is_load and joined and layout.kind.name != "beam"):
        return point
    if len(ends) == 1:
        return point if is_load else member_end(layout, *ends[0])
    if is_load and any(link.node == point.node for link in layout.links):
        return point
    names = dict.fromkeys(layout.members[m].name for m, _ in ends)
    hint = f"say which side with `member`: {listed(names, 'or')}"
    if layout.kind.name == "beam":
        hint = "add `side: left` or `side: right`"
    elif len(names) < len(ends):
        hint += "; where it passes through, add `side: left` or `side: right`"
    joint = "hinge" if any(direction[ANGULAR]) else "sliding joint"
    if any(layout.members[m].joints for m, _ in freed):
        joint = "splice"
    raise InputError(f"the two sides of the {joint} at {layout.describe(point)} move differently", path, hint)
