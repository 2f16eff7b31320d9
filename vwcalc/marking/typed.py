"""A value as a student types it, and how much its rounding allows. The text is parsed, and never run."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Array
from vwcalc.errors import InputError, KeyPath, listed
from vwcalc.model.model import Units
from vwcalc.model.questions import LENGTH, Dimension
from vwcalc.reading.quantities.evaluator import blamed
from vwcalc.reading.quantities.parser import FUNCTIONS, parse
from vwcalc.reading.quantities.spelling import normalised
from vwcalc.reading.quantities.units import UNITS, Unit
from vwcalc.reading.syntax import entries

CLOSE, EQUAL = 0.005, 1e-7
MOST_ROUNDING = 0.1  # 1 is not a rounding of 0.6
ANGLES = ("θ", "theta", "φ", "phi")
_STIFFNESS = {"EI", "EA", "AE", "GJ", "GA", "GAs", "EIy", "E", "G"}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(rf"(\s*)({_NUMBER}|[^\W\d]\w*|\*\*|\S)")
_GLUED, _SPACED = "*\0", "*\1"  # a product that has no sign
_ARROWS = {"↓": "down", "↑": "up", "←": "left", "→": "right", "↻": "cw", "↺": "ccw"}
_SENSE = (
    r"(?i)(?<=[\s(])(?:to the )?(up|down|left|right)(?:wards?)?\)?$"
    r"|(?<=[\s(])(c?cw|(?:anti|counter)?-?clockwise|tension|compression|sagging|hogging)\)?$|\(([TC])\)$"
)
_CALLS: dict[str, Any] = {"Abs": np.abs, "atan": np.arctan, "asin": np.arcsin, "acos": np.arccos}


class Scope(NamedTuple):
    """What the names in a working stand for. In a problem in symbols, each has a value in general position."""

    names: Mapping[str, float]
    units: Units
    is_symbolic: bool

    def size(self, unit: Unit) -> float:
        bases = self.units.force, self.units.length, self.units.temperature or "C"
        if any(unit.dimension[:2]) and not self.units.length:
            raise InputError("the problem names no units, so this one cannot be converted", hint="leave it out")
        own = math.prod(UNITS[base].size ** n for base, n in zip(bases, unit.dimension) if n)
        return float(unit.size / own * (math.pi / 180) ** unit.degrees)


class Typed(NamedTuple):
    text: str
    path: KeyPath
    expr: Expr
    known: Mapping[str, float]
    names: frozenset[str]  # without its units
    rounding: Mapping[Fraction | float, float]  # half of the last digit of each number
    share: float  # of its size, that it may be out by
    unit: float | None  # the size of the unit that ends it
    dimension: Dimension | None  # of that unit
    has_units: bool
    sense: str  # a word such as down, after the value

    def at(self, x: Any = 0.0, angle: Any = 0.0) -> tuple[Array, Array]:
        """Its values, and how far each may be from the truth."""
        names = {**self.known, "x": x, **{name: angle for name in ANGLES if name not in self.known}}
        with np.errstate(all="ignore"):
            values = (_evaluated(self.expr, names, {}) + np.zeros(np.shape(x) or 1)) * (self.unit or 1)
            if not (np.abs(values) < 10.0**limits.DIGITS).all():
                raise InputError("this has no finite value", self.path)
            nudged = (_evaluated(self.expr, names, {n: step}) * (self.unit or 1) for n, step in self.rounding.items())
            digits = np.nan_to_num(sum((abs(each - values) for each in nudged), 0 * values))
        peak = abs(values).max()
        return values, np.maximum(np.minimum(0.999 * digits, MOST_ROUNDING * peak), self.share * peak)

    def has_stiffness(self, is_symbolic: bool) -> bool | None:
        """Whether a term of the work holds its stiffness, where its names show that."""
        return bool(self.names & _STIFFNESS) or (False if is_symbolic and self.names else None)

    @property
    def value(self) -> float:
        return float(self.at()[0][0])


def read(raw: Any, path: KeyPath, scope: Scope, variables: Collection[str] = ()) -> Typed:
    text = entries.text(raw, path)
    with blamed(path):
        if len(text) > limits.EXPRESSION_LENGTH:
            raise InputError(f"this value is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters")
        known = {*scope.names, *variables, "pi"}
        body, sense = _without_sense(re.split("[=≈]", text)[-1], known)  # as in M = 10x
        body = _with_products(_with_brackets(_spelled_out(normalised(body), known)), known)
        body, unit = _without_unit(body, known)
        parsed = parse(body, known - {"pi"})
        names = frozenset(tree.names(parsed.expr) - parsed.units.keys() - {"pi"})
        for name in sorted(names - known):
            hint = f"the names here are {listed(sorted(known - {'pi', *ANGLES[1:]}))}" if len(known) > 1 else ""
            raise InputError(f"{name} has no meaning here", hint=hint or "write the number in its place")
        sizes = {name: scope.size(each) for name, each in parsed.units.items()}
        size = scope.size(unit) if unit else None
    rounding = _rounding(body)
    is_rounded = not scope.is_symbolic or bool(re.search(r"\.\d", body))
    expr = parsed.expr if scope.units.angle == "rad" else _in_radians(parsed.expr)
    dimension = unit.dimension if unit and names <= {*variables} else None
    values, share = {**scope.names, **sizes}, CLOSE if is_rounded else EQUAL
    has_units = bool(unit or sizes)
    return Typed(
        text, path, expr, values, names, rounding if is_rounded else {}, share, size, dimension, has_units, sense
    )


def length_unit(given: Typed, scope: Scope) -> str:
    """That of the right value of a term which was typed as a length."""
    return scope.units.length if given.dimension == LENGTH else ""


def _spelled_out(text: str, known: Collection[str]) -> str:
    """α for a problem's alpha, as it is printed."""

    def spelled(found: re.Match[str]) -> str:
        word = unicodedata.name(found[0]).split()[-1].lower().replace("lamda", "lambda")
        return word if word in known and not any(found[0] in name for name in known) else found[0]

    return re.sub("[α-ω]", spelled, text)


def _without_sense(text: str, known: Collection[str]) -> tuple[str, str]:
    text = text.strip()
    if text[-2:] in (" T", " C") and text[-1] not in known:
        text = f"{text[:-1]}({text[-1]})"
    if text[-1:] in _ARROWS:
        return text[:-1], _ARROWS[text[-1]]
    if not (found := re.search(_SENSE, text)):
        return text, ""
    word = found[found.lastindex or 0].lower()
    word = {"t": "tension", "c": "compression", "clockwise": "cw"}.get(word, "ccw" if "clock" in word else word)
    return text[: found.start()].rstrip(" ("), word


def _with_brackets(text: str) -> str:
    """Macaulay's brackets, and sin θ."""
    text = re.sub(r"[<⟨]([^<>⟨⟩]+)[>⟩]", r"((\1+abs(\1))/2)", text).replace("[", "(").replace("]", ")")
    angle = "|".join(ANGLES)
    text = re.sub(rf"(sin|cos|tan)(\^\d)? ?(?:(\d?(?:{angle}))|\(({angle})\))", r" \1(\3\4)\2", text)
    return re.sub(r"(?<=/) ", "", text)


def _split(name: str, known: Collection[str]) -> list[str]:
    """wL as w and L. Empty if it is not made of known names."""
    ways: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), 24) + 1):
        if (start := next((i for i in ways if name[i:end] in known), None)) is not None:
            ways[end] = [*ways[start], name[start:end]]
    return ways.get(len(name), [])


def _with_products(text: str, known: Collection[str]) -> str:
    """30x, wL² and x(6 − x), with their signs of multiplication."""
    tokens: list[str] = []
    ends_a_factor = False
    for space, token in _TOKEN.findall(text):
        is_function = token.lower() in FUNCTIONS
        parts = [] if is_function else _split(token, known)
        for part in parts or [token]:
            if ends_a_factor and (parts or is_function or part in "(√"):
                tokens.append(_SPACED if space else _GLUED)
            tokens.append(part if parts or not space else f" {part}")
            ends_a_factor, space = bool(parts) or part == ")" or bool(re.fullmatch(_NUMBER, part)), ""
    for i in reversed([i for i, token in enumerate(tokens) if token.strip() == "/"]):
        _bracket_divisor(tokens, i + 1)
    return "".join(token.rstrip("\0\1") for token in tokens)


def _bracket_divisor(tokens: list[str], start: int) -> None:
    """Everyone means /(48·EI) by /48EI, and /(8·h) by L²/8h. But 1/2wL and wL/2x are meant both ways."""
    end, depth, joins = start, 0, []
    while end < len(tokens) and (depth or tokens[end].strip() not in ("+", "-", "*", "/", ")")):
        depth += {"(": 1, ")": -1}.get(tokens[end].strip(), 0)
        joins += [end] * (not depth and tokens[end] in (_GLUED, _SPACED))
        end += 1
    over_a_number = re.search(rf"(?<![\w^.]){_NUMBER} ?$", "".join(tokens[: start - 1]))
    is_plain = (
        joins and tokens[joins[0]] == _GLUED and not (over_a_number or {"x", "(", *ANGLES} & {*tokens[start:end]})
    )
    if is_plain or (joins and _STIFFNESS & {*tokens[start:end]}):
        last = next((i for i in range(joins[-1] + 2, end) if tokens[i][0] == " " and tokens[i][1].isalpha()), end)
        tokens[start:last] = ["(", *tokens[start:last], ")"]
    elif joins and tokens[joins[0]] == _GLUED:
        message = "two factors run together after / can be read in two ways"
        raise InputError(message, hint="for 1/2x write x/2 or 1/(2x)")


def _without_unit(text: str, known: Collection[str]) -> tuple[str, Unit | None]:
    """A unit at the end belongs to the whole value, if it is the only one."""
    for found in re.finditer(rf"{_NUMBER}|[^\W\d]\w*|°", text):
        word = found[0]
        if word in known or word.lower() in FUNCTIONS or not (word[0].isalpha() or word == "°"):
            continue
        try:
            parsed = parse(f"1 {text[found.start() :]}")
        except InputError:
            break
        head = text[: found.start()].rstrip()
        is_a_unit = len(parsed.units) == 1 and parsed.expr == tree.Product((tree.ONE, *map(tree.Name, parsed.units)))
        if is_a_unit and head and head[-1] not in "*/+-^(":
            return head, next(iter(parsed.units.values()))
        break
    return text, None


def _rounding(text: str) -> dict[Fraction | float, float]:
    """In a formula, a short number such as 20 or 0.5 is taken as exact."""
    is_alone = re.fullmatch(rf"[-+ ]*{_NUMBER}(?: ?\* ?10\^\(?[-+]?\d+\)?)? *", text)
    found: dict[Fraction | float, float] = {}
    for number in re.findall(rf"(?<![\w.^]){_NUMBER}", text)[: 1 if is_alone else 20]:
        digits, _, exponent = number.lower().partition("e")
        if is_alone or len(digits.replace(".", "").lstrip("0")) > (1 if "." in digits else 2):
            found[Fraction(number)] = 0.5 * 10.0 ** min(int(exponent or 0) - len(digits.partition(".")[2]), 100)
    return found


def _in_radians(expr: Expr) -> Expr:
    """sin(30) is of degrees."""
    match expr:
        case tree.Call("sin" | "cos" | "tan" as function, tree.Number(value)) if value > 2 * math.pi:
            return tree.Call(function, tree.Number(math.radians(value)))
        case tree.Sum(parts) | tree.Product(parts):
            return type(expr)(tuple(_in_radians(part) for part in parts))
        case tree.Power(base, exponent):
            return tree.Power(_in_radians(base), exponent)
    return expr


def _evaluated(expr: Expr, names: Mapping[str, Any], nudges: Mapping[Fraction | float, float]) -> Any:
    """At many places at once, with nothing multiplied out, so that no formula can be slow."""
    match expr:
        case tree.Number(value):
            return np.float64(value) + nudges.get(value, 0)
        case tree.Name(text):
            return np.pi if expr == tree.PI else names[text]
        case tree.Sum(terms):
            return sum(_evaluated(term, names, nudges) for term in terms)
        case tree.Product(factors):
            return math.prod(_evaluated(factor, names, nudges) for factor in factors)
        case tree.Power(base, exponent):
            inner, power = _evaluated(base, names, nudges), _evaluated(exponent, names, {})
            return np.where(power == 0, inner != 0, np.power(inner, power))  # ⟨x − a⟩⁰ is a step
        case tree.Call(function, argument):
            return (_CALLS.get(function) or getattr(np, function))(_evaluated(argument, names, nudges))
    raise AssertionError(expr)
