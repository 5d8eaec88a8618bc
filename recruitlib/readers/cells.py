"""What one cell of text holds: nothing, a number or a date."""

import re
import unicodedata
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

BLANKS = {"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "nd", "n.d.", "n.a.", "missing", "-", "--", "—", "–"}
BLANKS |= {".", "?", "<na>"}
MONTHS = [
    "january jan janvier janv januar enero ene gennaio gen januari",
    "february feb fevrier fevr fev februar febrero febbraio februari",
    "march mar mars marz mrz marzo maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maggio mag mei",
    "june jun juin juni junio giugno giu",
    "july jul juillet juil juli julio luglio lug",
    "august aug aout agosto ago augustus",
    "september sep sept septembre septiembre settembre set",
    "october oct octobre oktober okt octubre ottobre ott",
    "november nov novembre noviembre",
    "december dec decembre dezember dez diciembre dic dicembre",
]
MONTH_NUMBERS = {name: number for number, names in enumerate(MONTHS, 1) for name in names.split()}
NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # or a number with three decimals
DATE = re.compile(
    r"(\d{4}[-/.]\d\d?([-/.]\d\d?)?|\d\d?([-/.])\d\d?\3\d\d(\d\d)?)(?!\d|\.\d)([-+:.,_ \d]|[A-Za-z]{1,4}(?![A-Za-z]))*+"
)
FILLER = re.compile(r"st|nd|rd|th|er|of|de|[thz]|[ap]m|utc|gmt|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?")
CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<utc>z|utc|gmt)? ?(?P<zone>[-+]\d\d?(?::?\d\d)?)?",
    re.IGNORECASE,
)


@lru_cache(4096)
def fold(text: str) -> str:
    """Lower case, without accents, and with single spaces for underscores and runs of space."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(
        "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("_", " ").split()
    )


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS or text == "MM"  # buoys' mark; "mm" is a unit


def tidy_number(text: str) -> str:
    """Without typographic signs, spreadsheet quoting, or spaces and apostrophes between thousands."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").lstrip("'=").strip('"')
    return re.sub(r"[ '’]", "", text) if re.fullmatch(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?", text) else text


@lru_cache(4096)
def kind_of(text: str) -> str:
    """ "number", "date", or "" for anything else."""
    text = tidy_number(text)
    if NUMBER.fullmatch(text) and not (text.count(".") == 2 and DATE.fullmatch(text)):
        return "number"
    words = re.findall("[a-z]+", fold(text)) if re.search(r"\d\d", text) and len(text) < 40 else []
    names_month = MONTH_NUMBERS.keys() & words and all(
        word in MONTH_NUMBERS or FILLER.fullmatch(word) for word in words
    )
    return "date" if DATE.fullmatch(text) or CLOCK.fullmatch(text) or names_month else ""


def comparable(text: str) -> str | float:
    """1, 1.0 and 1,0 are one value; so are "Point B" and "point b"."""
    number = tidy_number(text).replace(",", ".")
    return float(number) if NUMBER.fullmatch(number) and number.count(".") < 2 else fold(text)


def decimal_marks(texts: list[str]) -> set[str]:
    """The marks that some cell shows beyond doubt to be decimal."""
    sure = [text for text in texts if not THOUSANDS.fullmatch(text) and NUMBER.fullmatch(text)]
    return {marks[-1] for marks in (re.findall("[.,]", text) for text in sure) if marks and marks.count(marks[-1]) == 1}


def as_text(value: Any) -> str:
    if isinstance(value, str) or pd.isna(value) is True:
        return value.strip().strip("\u200b\ufeff") if isinstance(value, str) else ""
    if isinstance(value, float | np.floating):
        text = str(value).removesuffix(".0")
        return f"{text}0" if THOUSANDS.fullmatch(text) else text  # a true number, so not 1.234 as a thousand and more
    return value.isoformat().removesuffix("T00:00:00") if isinstance(value, datetime) else str(value)


def each(column: pd.Series, function: Any, dtype: Any = object) -> pd.Series:
    """A function of every cell, called once for each distinct value."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False, size_hint=1000)
    return pd.Series(np.array([function(value) for value in distinct], dtype)[codes], column.index, dtype, copy=False)


def is_filled(column: pd.Series) -> pd.Series:
    return column.astype(bool) if column.dtype == object else column.notna()
