"""The table of standard cases, for a uniform cantilever and a uniform simple span.

x runs from the wall, or from one support. A point load P or a couple M stands at x = a, and b = L − a. A spread load w,
or a free curvature κ, reaches from x = 0 to a, and is uniform, rising from nothing, or falling to nothing. Each acts in
the sense that moves the beam down. δ is the deflection, and θ is dδ/dx.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr

CANTILEVER, SPAN = "cantilever", "simple span"
POINT, UNIFORM, RISING, FALLING = "point", "uniform", "rising", "falling"

# Where it holds | δ | θ. The first row that holds is taken, so the well-known forms come before the general ones.
TABLE = {
    (CANTILEVER, "P", POINT): """
        a = L, x = L | P*L^3/(3*EI) | P*L^2/(2*EI)
        a = L | P*x^2*(3*L - x)/(6*EI) | P*x*(2*L - x)/(2*EI)
        x = a | P*a^3/(3*EI) | P*a^2/(2*EI)
        x < a | P*x^2*(3*a - x)/(6*EI) | P*x*(2*a - x)/(2*EI)
        a < x | P*a^2*(3*x - a)/(6*EI) | P*a^2/(2*EI)""",
    (CANTILEVER, "M", POINT): """
        a = L, x = L | M*L^2/(2*EI) | M*L/EI
        x < a | M*x^2/(2*EI) | M*x/EI
        a < x | M*a*(2*x - a)/(2*EI) | M*a/EI""",
    (CANTILEVER, "w", UNIFORM): """
        a = L, x = L | w*L^4/(8*EI) | w*L^3/(6*EI)
        a = L | w*x^2*(6*L^2 - 4*L*x + x^2)/(24*EI) | w*x*(3*L^2 - 3*L*x + x^2)/(6*EI)
        x = a | w*a^4/(8*EI) | w*a^3/(6*EI)
        x < a | w*x^2*(6*a^2 - 4*a*x + x^2)/(24*EI) | w*x*(3*a^2 - 3*a*x + x^2)/(6*EI)
        a < x | w*a^3*(4*x - a)/(24*EI) | w*a^3/(6*EI)""",
    (CANTILEVER, "w", RISING): """
        a = L, x = L | 11*w*L^4/(120*EI) | w*L^3/(8*EI)
        x = a | 11*w*a^4/(120*EI) | w*a^3/(8*EI)
        x < a | w*x^2*(20*a^3 - 10*a^2*x + x^3)/(120*a*EI) | w*x*(8*a^3 - 6*a^2*x + x^3)/(24*a*EI)
        a < x | w*a^3*(15*x - 4*a)/(120*EI) | w*a^3/(8*EI)""",
    (CANTILEVER, "w", FALLING): """
        a = L, x = L | w*L^4/(30*EI) | w*L^3/(24*EI)
        x = a | w*a^4/(30*EI) | w*a^3/(24*EI)
        x < a | w*x^2*(10*a^3 - 10*a^2*x + 5*a*x^2 - x^3)/(120*a*EI) | w*x*(4*a^3 - 6*a^2*x + 4*a*x^2 - x^3)/(24*a*EI)
        a < x | w*a^3*(5*x - a)/(120*EI) | w*a^3/(24*EI)""",
    (CANTILEVER, "κ", UNIFORM): """
        a = L, x = L | κ*L^2/2 | κ*L
        x < a | κ*x^2/2 | κ*x
        a < x | κ*a*(2*x - a)/2 | κ*a""",
    (CANTILEVER, "κ", RISING): """
        a = L, x = L | κ*L^2/6 | κ*L/2
        x < a | κ*x^3/(6*a) | κ*x^2/(2*a)
        a < x | κ*a*(3*x - 2*a)/6 | κ*a/2""",
    (CANTILEVER, "κ", FALLING): """
        a = L, x = L | κ*L^2/3 | κ*L/2
        x < a | κ*x^2*(3*a - x)/(6*a) | κ*x*(2*a - x)/(2*a)
        a < x | κ*a*(3*x - a)/6 | κ*a/2""",
    (SPAN, "P", POINT): """
        a = L/2, x = L/2 | P*L^3/(48*EI) | 0
        a = L/2, x = 0 | 0 | P*L^2/(16*EI)
        a = L/2, x = L | 0 | -P*L^2/(16*EI)
        a = L/2, x < a | P*x*(3*L^2 - 4*x^2)/(48*EI) | P*(L^2 - 4*x^2)/(16*EI)
        x = 0 | 0 | P*a*b*(L + b)/(6*L*EI)
        x = L | 0 | -P*a*b*(L + a)/(6*L*EI)
        x = a | P*a^2*b^2/(3*L*EI) | P*a*b*(b - a)/(3*L*EI)
        x = L/2, x < a | P*b*(3*L^2 - 4*b^2)/(48*EI) | P*b*(L^2 - 4*b^2)/(24*L*EI)
        x = L/2, a < x | P*a*(3*L^2 - 4*a^2)/(48*EI) | -P*a*(L^2 - 4*a^2)/(24*L*EI)
        x < a | P*b*x*(L^2 - b^2 - x^2)/(6*L*EI) | P*b*(L^2 - b^2 - 3*x^2)/(6*L*EI)
        a < x | P*a*(L - x)*(2*L*x - x^2 - a^2)/(6*L*EI) | -P*a*(L^2 - a^2 - 3*(L - x)^2)/(6*L*EI)""",
    (SPAN, "M", POINT): """
        a = 0, x = 0 | 0 | M*L/(3*EI)
        a = 0, x = L | 0 | -M*L/(6*EI)
        a = 0, x = L/2 | M*L^2/(16*EI) | -M*L/(24*EI)
        a = 0 | M*x*(L - x)*(2*L - x)/(6*L*EI) | M*(2*L^2 - 6*L*x + 3*x^2)/(6*L*EI)
        a = L, x = 0 | 0 | -M*L/(6*EI)
        a = L, x = L | 0 | M*L/(3*EI)
        a = L, x = L/2 | -M*L^2/(16*EI) | -M*L/(24*EI)
        a = L | -M*x*(L^2 - x^2)/(6*L*EI) | -M*(L^2 - 3*x^2)/(6*L*EI)
        x = 0 | 0 | -M*(L^2 - 3*b^2)/(6*L*EI)
        x = L | 0 | -M*(L^2 - 3*a^2)/(6*L*EI)
        x = a | M*a*b*(b - a)/(3*L*EI) | M*(a^2 - a*b + b^2)/(3*L*EI)
        x < a | -M*x*(L^2 - 3*b^2 - x^2)/(6*L*EI) | -M*(L^2 - 3*b^2 - 3*x^2)/(6*L*EI)
        a < x | M*(L - x)*(2*L*x - x^2 - 3*a^2)/(6*L*EI) | -M*(L^2 - 3*a^2 - 3*(L - x)^2)/(6*L*EI)""",
    (SPAN, "w", UNIFORM): """
        a = L, x = L/2 | 5*w*L^4/(384*EI) | 0
        a = L, x = 0 | 0 | w*L^3/(24*EI)
        a = L, x = L | 0 | -w*L^3/(24*EI)
        a = L | w*x*(L^3 - 2*L*x^2 + x^3)/(24*EI) | w*(L^3 - 6*L*x^2 + 4*x^3)/(24*EI)
        a = L/2, x = L/2 | 5*w*L^4/(768*EI) | -w*L^3/(384*EI)
        x = 0 | 0 | w*a^2*(2*L - a)^2/(24*L*EI)
        x = L | 0 | -w*a^2*(2*L^2 - a^2)/(24*L*EI)
        a < x | w*a^2*(L - x)*(4*L*x - 2*x^2 - a^2)/(24*L*EI) | w*a^2*(4*L^2 - 12*L*x + 6*x^2 + a^2)/(24*L*EI)
        x < a | w*x*(a^2*(2*L - a)^2 - 2*a*x^2*(2*L - a) + L*x^3)/(24*L*EI) \
              | w*(a^2*(2*L - a)^2 - 6*a*x^2*(2*L - a) + 4*L*x^3)/(24*L*EI)""",
    (SPAN, "w", RISING): """
        a = L, x = L/2 | 5*w*L^4/(768*EI) | 7*w*L^3/(5760*EI)
        a = L, x = 0 | 0 | 7*w*L^3/(360*EI)
        a = L, x = L | 0 | -w*L^3/(45*EI)
        a = L | w*x*(7*L^4 - 10*L^2*x^2 + 3*x^4)/(360*L*EI) | w*(7*L^4 - 30*L^2*x^2 + 15*x^4)/(360*L*EI)
        x = 0 | 0 | w*a^2*(40*L^2 - 45*L*a + 12*a^2)/(360*L*EI)
        x = L | 0 | -w*a^2*(5*L^2 - 3*a^2)/(90*L*EI)
        a < x | w*a^2*(L - x)*(10*L*x - 5*x^2 - 3*a^2)/(90*L*EI) | w*a^2*(10*L^2 - 30*L*x + 15*x^2 + 3*a^2)/(90*L*EI)
        x < a | w*x*(a^3*(40*L^2 - 45*L*a + 12*a^2) - 10*a^2*x^2*(3*L - 2*a) + 3*L*x^4)/(360*L*a*EI) \
              | w*(a^3*(40*L^2 - 45*L*a + 12*a^2) - 30*a^2*x^2*(3*L - 2*a) + 15*L*x^4)/(360*L*a*EI)""",
    (SPAN, "w", FALLING): """
        x = 0 | 0 | w*a^2*(20*L^2 - 15*L*a + 3*a^2)/(360*L*EI)
        x = L | 0 | -w*a^2*(10*L^2 - 3*a^2)/(360*L*EI)
        a < x | w*a^2*(L - x)*(20*L*x - 10*x^2 - 3*a^2)/(360*L*EI) | w*a^2*(20*L^2 - 60*L*x + 30*x^2 + 3*a^2)/(360*L*EI)
        x < a | w*x*(a^3*(20*L^2 - 15*L*a + 3*a^2) - 10*a^2*x^2*(3*L - a) + 3*L*x^3*(5*a - x))/(360*L*a*EI) \
              | w*(a^3*(20*L^2 - 15*L*a + 3*a^2) - 30*a^2*x^2*(3*L - a) + 15*L*x^3*(4*a - x))/(360*L*a*EI)""",
    (SPAN, "κ", UNIFORM): """
        a = L, x = L/2 | κ*L^2/8 | 0
        a = L, x = 0 | 0 | κ*L/2
        a = L, x = L | 0 | -κ*L/2
        a = L | κ*x*(L - x)/2 | κ*(L - 2*x)/2
        a < x | κ*a^2*(L - x)/(2*L) | -κ*a^2/(2*L)
        x < a | κ*x*(2*L*a - a^2 - L*x)/(2*L) | κ*(2*L*a - a^2 - 2*L*x)/(2*L)""",
    (SPAN, "κ", RISING): """
        a = L, x = L/2 | κ*L^2/16 | κ*L/24
        a = L, x = 0 | 0 | κ*L/6
        a = L, x = L | 0 | -κ*L/3
        a = L | κ*x*(L^2 - x^2)/(6*L) | κ*(L^2 - 3*x^2)/(6*L)
        a < x | κ*a^2*(L - x)/(3*L) | -κ*a^2/(3*L)
        x < a | κ*x*(3*L*a^2 - 2*a^3 - L*x^2)/(6*L*a) | κ*(3*L*a^2 - 2*a^3 - 3*L*x^2)/(6*L*a)""",
    (SPAN, "κ", FALLING): """
        a < x | κ*a^2*(L - x)/(6*L) | -κ*a^2/(6*L)
        x < a | κ*x*(3*L*a^2 - a^3 - 3*L*a*x + L*x^2)/(6*L*a) | κ*(3*L*a^2 - a^3 - 6*L*a*x + 3*L*x^2)/(6*L*a)""",
}


class Condition(NamedTuple):
    left: Expr
    right: Expr
    is_equality: bool  # otherwise the left is at most the right


class Row(NamedTuple):
    conditions: tuple[Condition, ...]
    deflection: Expr
    slope: Expr


@cache
def rows(beam: str, letter: str, shape: str) -> list[Row]:
    found = []
    for line in TABLE[beam, letter, shape].strip().splitlines():
        where, deflection, slope = line.split("|")
        found.append(Row(tuple(map(_condition, where.split(","))), _formula(deflection), _formula(slope)))
    return found


def look_up(beam: str, letter: str, shape: str, holds: Callable[[Condition], bool]) -> Row:
    return next(row for row in rows(beam, letter, shape) if all(map(holds, row.conditions)))


def _condition(text: str) -> Condition:
    left, right = text.replace("<", "=").split("=")
    return Condition(_formula(left), _formula(right), "=" in text)


def _formula(text: str) -> Expr:
    return _tree(ast.parse(text.strip().replace("^", "**"), mode="eval").body)


def _tree(node: ast.expr) -> Expr:
    match node:
        case ast.Constant(int() as value):
            return tree.rational(value)
        case ast.Name(name):
            return tree.Name(name)
        case ast.UnaryOp(ast.USub(), inner):
            return tree.negated(_tree(inner))
        case ast.BinOp(left, ast.Add(), right):
            return tree.add([_tree(left), _tree(right)])
        case ast.BinOp(left, ast.Sub(), right):
            return tree.add([_tree(left), tree.negated(_tree(right))])
        case ast.BinOp(left, ast.Mult(), right):
            return tree.multiply(_tree(left), _tree(right))
        case ast.BinOp(left, ast.Pow(), right):
            return tree.Power(_tree(left), _tree(right))
        case ast.BinOp(left, ast.Div(), right):
            below = _tree(right)
            factors = tree.factors_in(below)
            inverses = (tree.Number(1 / f.value) if isinstance(f, tree.Number) else tree.power(f, -1) for f in factors)
            return tree.multiply(_tree(left), *inverses)
    raise ValueError(ast.unparse(node))
