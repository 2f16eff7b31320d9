"""Follows a derivation as a marker would, with its own arithmetic: Python's syntax tree, and Gauss's rule."""

import ast
import math
import operator
import re
from functools import lru_cache

import numpy as np

NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(40)
FUNCTIONS = {"sqrt": np.sqrt, "sin": np.sin, "cos": np.cos, "tan": np.tan, "exp": np.exp, "log": np.log}
FUNCTIONS |= {"atan": np.arctan, "asin": np.arcsin, "Abs": abs}
OPERATORS = {ast.Mult: operator.mul, ast.Div: operator.truediv, ast.Pow: operator.pow}


def value(node, known, x):
    """The value, and the size of what was added up to make it."""
    match node:
        case ast.Constant(number):
            return float(number), abs(number)
        case ast.Name("x" | "θ"):
            return x, abs(x)
        case ast.Name(name):
            found = known[name]
            if isinstance(found, ast.AST):
                found = value(found, known, x)[0]
            return found, abs(found)
        case ast.UnaryOp(ast.USub(), operand):
            found, size = value(operand, known, x)
            return -found, size
        case ast.BinOp(left, op, right):
            (a, of_a), (b, of_b) = value(left, known, x), value(right, known, x)
            if type(op) in OPERATORS:
                return OPERATORS[type(op)](a, b), OPERATORS[type(op)](of_a, of_b if type(op) is ast.Mult else abs(b))
            return (a + b if isinstance(op, ast.Add) else a - b), of_a + of_b
        case ast.Call(ast.Name("Integral"), [body, ast.Tuple([_, lower, upper])]):
            a, b = value(lower, known, x)[0], value(upper, known, x)[0]
            found, size = value(body, known, (a + b + (b - a) * POINTS) / 2)
            return np.sum(WEIGHTS * found) * (b - a) / 2, np.sum(WEIGHTS * size) * (b - a) / 2
        case ast.Call(ast.Name(name), [argument]):
            found = FUNCTIONS[name](value(argument, known, x)[0])
            return found, abs(found)
    raise AssertionError(ast.dump(node))


def parsed(text):
    return _tree(text.strip())


@lru_cache(maxsize=4096)  # the methods of one solution begin with the same lines
def _tree(text):
    return ast.parse(text, mode="eval").body


def follow(steps, symbols=None):
    """The answer, once every equation has been found to hold."""
    known = {"pi": math.pi, **(symbols or {})}
    for step in steps:
        used = set(NAME.findall(" ".join(step["equations"])))
        assert set(step["gives"]) <= used and not set(step["gives"]) & set(known), step
        known |= {name: parsed(text) for name, text in step["gives"].items()}
        for name, text in step["gives"].items():  # each number is worked out once
            if not any(other in "xθ" or isinstance(known.get(other), ast.AST) for other in NAME.findall(text)):
                known[name] = value(known[name], known, 0)[0]
        for equation in step["equations"]:
            sides, sizes = zip(*(value(parsed(side), known, 0.37) for side in equation.split("=")))
            assert len(sides) > 1 and max(sides) - min(sides) <= 1e-8 * max(sizes) + 1e-12, equation
    return value(ast.Name("answer"), known, 0)[0]
