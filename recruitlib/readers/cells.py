"""What one cell of text holds: nothing, a number or a date."""

import re
import unicodedata
from datetime import datetime, timedelta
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
UNCOMPUTED = "=formula"  # stands for a spreadsheet's formula whose value was never stored


@lru_cache(16384)
def fold(text: str) -> str:
    """Lower case, without accents, and with single spaces for underscores and runs of space."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return " ".join(plain.replace("_", " ").split())


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS or text == "MM"  # buoys' mark; "mm" is a unit


def tidy_number(text: str) -> str:
    """Without typographic signs, spreadsheet quoting, or spaces and apostrophes between thousands."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.lstrip("'=").strip('"')
    if re.fullmatch(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?", text):
        return re.sub(r"[ '’]", "", text)
    return text


@lru_cache(4096)
def kind_of(text: str) -> str:
    """ "number", "date", or "" for anything else."""
    text = tidy_number(text)
    is_dotted_date = text.count(".") == 2 and DATE.fullmatch(text)
    if NUMBER.fullmatch(text) and not is_dotted_date:
        return "number"
    if DATE.fullmatch(text) or CLOCK.fullmatch(text) or _is_date_in_words(text):
        return "date"
    return ""


def _is_date_in_words(text: str) -> bool:
    if len(text) >= 40 or not re.search(r"\d\d", text):
        return False
    words = re.findall("[a-z]+", fold(text))
    besides_months = [word for word in words if word not in MONTH_NUMBERS]
    return len(besides_months) < len(words) and all(map(FILLER.fullmatch, besides_months))


def comparable(text: str) -> str | float:
    """1, 1.0 and 1,0 are one value; so are "Point B" and "point b"."""
    number = tidy_number(text).replace(",", ".")
    if NUMBER.fullmatch(number) and number.count(".") < 2:
        return float(number)
    return fold(text)


def decimal_marks(texts: list[str]) -> set[str]:
    """The marks that some cell shows beyond doubt to be decimal."""
    decimal = set()
    for text in texts:
        if THOUSANDS.fullmatch(text) or not NUMBER.fullmatch(text):
            continue
        marks = re.findall("[.,]", text)
        if marks and marks.count(marks[-1]) == 1:
            decimal.add(marks[-1])
    return decimal


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip().strip("\u200b\ufeff")
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float | np.floating):
        text = str(value).removesuffix(".0")
        return f"{text}0" if THOUSANDS.fullmatch(text) else text  # a true number, so not 1.234 as a thousand and more
    if isinstance(value, datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def each(column: pd.Series, function: Any, dtype: Any = object) -> pd.Series:
    """A function of every cell, called once for each distinct value."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False, size_hint=1000)
    results = np.array([function(value) for value in distinct], dtype)
    return pd.Series(results[codes], column.index, dtype, copy=False)


def is_filled(column: pd.Series) -> pd.Series:
    return column.astype(bool) if column.dtype == object else column.notna()
