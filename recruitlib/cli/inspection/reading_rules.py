"""`recruitlib inspect --rules`: the readers' guesses, in the order in which they are tried."""

import textwrap
from collections.abc import Iterator
from typing import Any

from recruitlib.readers.converting.headers import UNIT_IN_NAME
from recruitlib.readers.counts.labels import STAGE_LABEL
from recruitlib.readers.finding.header import HEADER
from recruitlib.readers.finding.text.separators import SEPARATOR
from recruitlib.readers.merging.mixtures import MIXTURE
from recruitlib.readers.naming.unfolding import WIDE
from recruitlib.readers.rules import Rules
from recruitlib.readers.timing.clocks import TIME_OF_DAY
from recruitlib.readers.timing.columns import TIME_COLUMNS
from recruitlib.readers.timing.numbered import NUMBERED_TIME
from recruitlib.readers.timing.order import DAY_FIRST

STEPS: dict[str, list[Rules[Any, Any]]] = {
    "Find the table": [SEPARATOR, HEADER],
    "Name its columns": [WIDE, STAGE_LABEL],
    "Read the times": [TIME_COLUMNS, NUMBERED_TIME, DAY_FIRST, TIME_OF_DAY],
    "Convert the units": [UNIT_IN_NAME],
    "Merge the repeats": [MIXTURE],
}


def lines() -> Iterator[str]:
    yield "Each question is settled by the first rule that applies. Below each rule is a file that it settles."
    for step, questions in STEPS.items():
        yield f"\n{step.upper()}"
        for rules in questions:
            yield f"\n{rules.question}"
            for number, (name, meaning, example) in enumerate(rules.descriptions(), 1):
                text = f"{number}. {name.capitalize()}. {meaning}"
                yield textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="     ")
                yield textwrap.indent(example, "       | ")
