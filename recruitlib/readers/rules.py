"""Guesses as named rules, which are tried in the order in which they are written."""

import inspect
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

Evidence = TypeVar("Evidence")
Answer = TypeVar("Answer")


class Description(NamedTuple):
    name: str
    meaning: str
    example: str  # a small file that this rule settles


class Rules(Generic[Evidence, Answer]):
    """A rule answers the question, refuses the file, or returns None to leave it to the next.

    Its docstring has two paragraphs: what it means, and a small file that it settles.
    """

    def __init__(self, question: str) -> None:
        self.question = question
        self.rules: list[Callable[[Evidence], Answer | None]] = []

    def rule(self, function: Callable[[Evidence], Answer | None]) -> Callable[[Evidence], Answer | None]:
        self.rules.append(function)
        return function

    def first_answer(self, evidence: Evidence) -> Answer | None:
        for rule in self.rules:
            answer = rule(evidence)
            if answer is not None:
                return answer
        return None

    def answer(self, evidence: Evidence) -> Answer:
        """For a list whose last rule always applies."""
        answer = self.first_answer(evidence)
        assert answer is not None
        return answer

    def descriptions(self) -> list[Description]:
        described = []
        for rule in self.rules:
            meaning, example = (inspect.getdoc(rule) or "").split("\n\n", 1)
            described.append(Description(rule.__name__.replace("_", " "), " ".join(meaning.split()), example))
        return described
