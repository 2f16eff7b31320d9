"""A sum with choices in it, `±` or `(a or b)`, written out as the plain sums that it stands for."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence

from vwcalc import limits
from vwcalc.errors import InputError, KeyPath

_TOKEN = r"(?s)\s+|±|\+ ?[/⁄∕] ?[-−–]|[\w.]+|."
_Draft = tuple[str, dict[str, str]]  # the start of one sum, and the member that it has taken of each family


class Choices:
    def __init__(
        self, text: str, path: KeyPath, families: Mapping[str, Sequence[str]], ors: Collection[str], room: int
    ) -> None:
        """`ors` are other spellings of `or`, and `room` is the most sums that there may be."""
        self.path, self.families, self.room = path, families, room
        self.tokens: list[str] = []
        self.marks: list[str] = []  # what each token does here; empty for one that is only copied
        last = ""
        for token in re.findall(_TOKEN, text):
            # Anywhere but after a value, `or` is a name like any other.
            is_or = (token.lower() == "or" or token in ors) and re.match(r"[\w.)]", last)
            is_sign = token == "±" or (token[0] == "+" and len(token) > 1)
            mark = "or" if is_or else "±" if is_sign else "family" if token in families else token * (token in "()")
            self.tokens.append(token)
            self.marks.append(mark)
            last = "" if is_or else token.strip() or last

    @property
    def make_a_family(self) -> bool:
        return not {"or", "±", "family"}.isdisjoint(self.marks)

    def sums(self) -> list[str]:
        """With the last choice changing fastest, and + before −."""
        if sum(map(len, self.tokens)) > limits.EXPRESSION_LENGTH:
            raise InputError(
                f"this value is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters", self.path
            )
        spans = self._alternatives(0, len(self.tokens))
        if spans[1:] and not all(re.fullmatch(r"\s*\w+\s*", "".join(self.tokens[a:b])) for a, b in spans):
            hint = "put brackets round the choice, as in G + (Wx or Wy)"
            raise InputError("it is not clear how much of this sum `or` chooses between", self.path, hint)
        return [text for text, _ in self._either(("", {}), spans, 0)]

    def _alternatives(self, start: int, end: int) -> list[tuple[int, int]]:
        spans, at = [], start
        while at < end:
            if self.marks[at] == "or":
                spans.append((start, at))
                start = at + 1
            at = (self._closing(at) if self.marks[at] == "(" else at) + 1
        return [*spans, (start, end)]

    def _closing(self, opening: int) -> int:
        depth = 0
        for at in range(opening, len(self.marks)):
            depth += (self.marks[at] == "(") - (self.marks[at] == ")")
            if not depth:
                return at
        raise InputError("expected `)`, found the end of the value", self.path, "close each bracket")

    def _either(self, draft: _Draft, spans: list[tuple[int, int]], depth: int) -> list[_Draft]:
        if depth > limits.EXPRESSION_DEPTH:
            raise InputError(f"this value is nested deeper than the limit of {limits.EXPRESSION_DEPTH}", self.path)
        drafts: list[_Draft] = []
        for span in spans:
            self._add(drafts, self._run(draft, *span, depth))
        return drafts

    def _run(self, first: _Draft, at: int, end: int, depth: int) -> list[_Draft]:
        drafts = [first]
        while at < end:
            last = self._closing(at) if self.marks[at] == "(" else at
            inside = self._alternatives(at + 1, last)
            before, drafts = drafts, []
            for draft in before:
                self._add(drafts, self._continued(draft, at, inside, depth))
            at = last + 1
        return drafts

    def _continued(self, draft: _Draft, at: int, inside: list[tuple[int, int]], depth: int) -> list[_Draft]:
        (text, taken), token = draft, self.tokens[at]
        match self.marks[at]:
            case "(":
                return [(inner + ")", more) for inner, more in self._either((text + "(", taken), inside, depth + 1)]
            case "±":
                return [(text + sign, taken) for sign in "+-"]
            case "family" if token not in taken:  # named twice in one sum, it is the same member both times
                return [(text + member, taken | {token: member}) for member in self.families[token]]
        return [(text + taken.get(token, token), taken)]

    def _add(self, drafts: list[_Draft], more: list[_Draft]) -> None:
        drafts += more
        if len(drafts) > self.room:
            message = f"the families have more than the limit of {limits.FAMILY_MEMBERS:,} combinations"
            raise InputError(message, self.path, "each ± doubles their number; for a load by parts, use `pattern`")
