"""Do what a refusal says, as its reader would."""

import ast
import re
import textwrap

import pytest

from recruitlib import InputError

OPTION = re.compile(
    r"\b(where|time|missing|dayfirst|date_format|replicates|unit|header|decimal|sheet|stage|count|length|columns)="
)


def suggestions(message):
    """Each option that it spells out with a value, in order. Where it asks for a number, that is 2.5."""
    message = message.replace("<number>", "2.5")
    found = []
    for option in OPTION.finditer(message):
        rest = message[option.end() :]
        for end in range(len(rest), 0, -1):
            try:
                value = ast.literal_eval(rest[:end])
            except (ValueError, SyntaxError):
                continue
            if not isinstance(value, tuple):
                if "Ellipsis" not in repr(value):
                    found.append({option[1]: value})
                break
    return found


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as refused:
        read(*arguments, **options)
    return str(refused.value)


def followed(read, *arguments, **options):
    """The result of each suggestion."""
    return [read(*arguments, **options | one) for one in suggestions(refusal(read, *arguments, **options))]


def lines_run(message, **variables):
    """The series that the lines of code in a message give."""
    exec(textwrap.dedent(message.split("\n\n")[1]), variables)
    return variables["series"]
