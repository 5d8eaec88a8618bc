"""The unit in a column's name."""

import re
from dataclasses import dataclass
from functools import cached_property

from recruitlib.readers.cells import fold
from recruitlib.readers.converting.quantities import FACTOR, Factor, Unit, factor, parse, registry
from recruitlib.readers.naming import roles
from recruitlib.readers.rules import Rules

UNKNOWN = (Factor("?", 1),)  # the factors of a unit that is there, but is not understood
SIGNS_OF_A_UNIT = (
    r"[%‰°^µμ·]|\w ?/ ?\w|[a-z]-[123]\b|m[23]\b|[x×*] ?10"
    r"|\b(per|units?|cells?|pp[mbt]|[a-z]{1,2}u|m?v|in|ft|thousands?|millions?|log\w*|ln)\b"
)
# By the unit that is wanted.
WORDS_ANYWHERE = {"d": r"\b(h|hrs?|hours?|minutes|seconds|weeks?|months?)\b", "mm": r"\b(cm|[uμµ]m)\b"}


@dataclass
class Header:
    column: str
    target: Unit | None  # what the column is wanted in, if that is known

    @cached_property
    def name(self) -> str:
        return re.sub(r" #\d+$", "", self.column)

    @cached_property
    def outside_brackets(self) -> str:
        return re.sub(r"\s*[(\[].*[)\]]", "", self.name)

    @cached_property
    def marked(self) -> list[str]:
        """The parts that brackets or a comma set apart."""
        widest = re.findall(r"[(\[](.*)[)\]]", self.name)
        innermost = re.findall(r"[(\[]([^()\[\]]*)[)\]]", self.name)
        parts = []
        for inside in widest + innermost:
            parts += [inside, *_between_commas(inside)]
        parts += _between_commas(self.outside_brackets)[1:]
        return [part.strip() for part in dict.fromkeys(parts)]

    @cached_property
    def endings(self) -> list[str]:
        """What is left as one word after another is taken off the front."""
        name = self.outside_brackets
        return [name[gap.end() :] for gap in re.finditer(r"[ _.]+(?=\S)", name)]


def _between_commas(text: str) -> list[str]:
    return re.split(r"(?<!\d),|,(?!\d)", text)  # and not within 1,000


UNIT_IN_NAME: Rules[Header, Unit] = Rules("What unit does a column's name give, unless `unit` says?")


def written(column: str, target: Unit | None = None) -> Unit | None:
    """The unit in a name. One that is not understood has the factors `UNKNOWN`."""
    return UNIT_IN_NAME.first_answer(Header(column, target))


def _as_unit(text: str) -> Unit | None:
    unit = parse(text)
    if not unit or not unit.factors or text == "M":  # M is for males
        return None
    is_depth_or_width = text[0].isdigit() and len(unit.factors) == 1 and unit.factors[0].power > 0  # as "5 m" is
    return None if is_depth_or_width else unit


@UNIT_IN_NAME.rule
def in_brackets_or_after_a_comma(header: Header) -> Unit | None:
    """A row of units below the names counts as brackets.

    day,food (mg C/l)
    0,0.2
    """
    for text in header.marked:
        if unit := _as_unit(text):
            return unit
    return None


@UNIT_IN_NAME.rule
def at_the_end_of_the_name(header: Header) -> Unit | None:
    """One word counts only if it is of the right kind, as in length_cm or predators_m3, and not in food_min.

    day,food_mgC_L
    0,0.2
    """
    for text in header.endings:
        unit = _as_unit(text)
        if not unit:
            continue
        (symbol, power), *further = unit.factors
        if not header.target or further or unit.substance or power < 0:
            return unit
        if header.target.text == "d" and symbol.startswith(("month", "year")):
            return unit
        for reading in (unit, unit._replace(factors=(Factor(symbol, -power),))):
            if factor(reading, header.target):
                return reading
    return None


@UNIT_IN_NAME.rule
def there_but_not_understood(header: Header) -> Unit | None:
    """What looks like a unit is never replaced by the model's. The file is refused until `unit` says what it equals.

    day,food (RFU)
    0,0.2
    """
    for text in header.marked:
        if looks_like_a_unit(text, is_thorough=bool(header.target)):
            return Unit(text, 1.0, UNKNOWN, "")
    unmarked = re.search(r"(?i)(?<![a-z])(per[ _.].*|pp[mb]|[rf]fu)$|(?<=[ _])[^ _]+/[^ _]+$", header.outside_brackets)
    if unmarked and header.target and header.target.is_concentration:
        return Unit(unmarked[0], 1.0, UNKNOWN, "")
    return None


@UNIT_IN_NAME.rule
def a_time_or_length_anywhere(header: Header) -> Unit | None:
    """Where a time or a length is wanted, its unit may stand anywhere in the name.

    hours after feeding,food
    36,0.2
    """
    if not header.target or header.target.text not in WORDS_ANYWHERE:
        return None
    word = re.search(WORDS_ANYWHERE[header.target.text], header.column.lower().replace("_", " "))
    return parse(word[0]) if word else None


def looks_like_a_unit(text: str, is_thorough: bool = True) -> bool:
    """And not like a remark: "mean", "surface", "5 m", "egg to adult". To be thorough takes a moment, for pint."""
    plain = fold(text)
    parsed = parse(text)
    if parsed and parsed.factors:  # a depth, or M for males
        return False
    if ":" in plain or re.fullmatch(rf"{roles.SUMMARIES}|\d+[sdn]?|[a-z]", plain):  # 14n is a column's width
        return False
    if re.search(SIGNS_OF_A_UNIT, plain):
        return not re.search(r"\w \b(in|to)\b \w", plain) or "/" in plain
    words = re.findall("[a-z]+", plain)
    if parsed:  # a word for animals or for a substance, perhaps in thousands
        return parsed.scale != 1
    if len(words) > 1:
        is_a_period = re.search(r"\d|since|after|from", plain)
        return any(map(FACTOR.fullmatch, words)) and not is_a_period
    return is_thorough and len(plain) > 3 and plain.isalpha() and plain in registry()


def remark(column: str) -> str:
    """A part in brackets that is no unit, nor looks like one."""
    remarks = [text for text in Header(column, None).marked if not parse(text)]
    return remarks[0] if remarks else ""
