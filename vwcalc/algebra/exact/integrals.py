"""Exact integrals that no rule of our own covers. SymPy finds them, and quadrature checks what it finds."""

from __future__ import annotations

from functools import partial

import sympy
from sympy.integrals.manualintegrate import manualintegrate

from vwcalc.algebra.calculus import curve_formula, evaluate, in_floats, is_tabulated
from vwcalc.algebra.curve import Curve, variable
from vwcalc.algebra.exact.ratios import Ratios
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.to_sympy import from_sympy, to_sympy
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.processes import OutOfTime, within

LONGEST = 400  # the roots of a cubic can be written out, but nobody is helped by them


def primitive(field: Ratios, term: Curve, start: Scalar, end: Scalar) -> Curve:
    """An antiderivative of one term that holds from start to end."""
    if is_tabulated(term):
        raise NoClosedFormError("no closed form was found for the integral of a load or a stiffness")
    low, high = field.sample(start), field.sample(end)
    integrand = curve_formula(field, term)
    try:
        if integrand not in field.primitives:
            field.primitives[integrand] = None
            field.primitives[integrand] = within(field.integral_seconds, partial(_search, integrand))
        if (found := field.primitives[integrand]) and tree.size(found) < LONGEST:
            curve = _curve(field, _real_logarithms(field, found, start + (end - start) / 3))
            if _agrees(in_floats(curve, field.sample), in_floats(term, field.sample), low, high):
                return curve
    except (OutOfTime, InputError, ArithmeticError):
        pass
    raise NoClosedFormError(f"no closed form was found for the integral of {plain(integrand)}")


def _search(integrand: Expr) -> Expr | None:
    x, function = sympy.Symbol("x", positive=True), to_sympy(integrand)
    try:
        function = _under_one_root(function, x)
        found = manualintegrate(function, x) if _is_of_an_ellipse(function, x) else None
        if found is None or found.has(sympy.Integral):
            found = sympy.integrate(function, x, conds="none")
        return from_sympy(_real_branch(found))
    except Exception:  # SymPy gives up in many ways, and all mean the same here
        return None


def _is_of_an_ellipse(function: sympy.Expr, x: sympy.Symbol) -> bool:
    """xⁿ·√(a² − x²) and xⁿ·asin(x/a), which SymPy's textbook rules find ten times as fast as its general ones."""
    a, b, c = (sympy.Wild(name, exclude=[x]) for name in "abc")
    n = sympy.Wild("n", properties=[lambda power: power.is_Integer and power >= 0])
    if root := function.match(c * x**n * sympy.sqrt(a - b * x**2)):
        return all(part in root and root[part].is_positive for part in (a, b))
    return bool(function.match(c * x**n * sympy.asin(b * x)))


def _under_one_root(function: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    """SymPy can integrate √(L² − x²), but not √(L − x)·√(L + x), into which it splits that."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(function))
    radicands = [base for base, exponent in powers if base.has(x) and (exponent - sympy.S.Half).is_Integer]
    return function / sympy.Mul(*map(sympy.sqrt, radicands)) * sympy.sqrt(sympy.expand(sympy.Mul(*radicands)))


def _real_branch(found: sympy.Expr) -> sympy.Expr:
    """Of each choice that SymPy leaves open, the first without √−1; quadrature will say if that was wrong."""
    return found.replace(
        lambda part: isinstance(part, sympy.Piecewise),
        lambda part: next(branch for branch, _ in part.args if not branch.has(sympy.I)),
    )


def _curve(field: Ratios, expr: Expr) -> Curve:
    return Curve.of(evaluate(field, expr, lambda name: variable(field) if name == "x" else field.symbol(name)))


def _real_logarithms(field: Ratios, expr: Expr, inside: Scalar) -> Expr:
    """log u and log(−u) differ by a constant; keep whichever is real on the stretch."""
    match expr:
        case tree.Sum(parts) | tree.Product(parts):
            return type(expr)(tuple(_real_logarithms(field, part, inside) for part in parts))
        case tree.Call("log", argument) if field.sample(_curve(field, argument).at(field, inside)) < 0:
            return tree.Call("log", tree.multiply(tree.MINUS_ONE, argument))
    return expr


def _agrees(primitive: Curve, integrand: Curve, low: float, high: float) -> bool:
    a, b = low + (high - low) * 1e-3, high - (high - low) * 1e-3
    ends = primitive.at(FLOATS, a), primitive.at(FLOATS, b)
    return bool(abs(ends[1] - ends[0] - FLOATS.integrate([integrand], a, b)) <= 1e-6 * sum(map(abs, ends)))
