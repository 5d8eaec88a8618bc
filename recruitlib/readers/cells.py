"""What one cell of text holds: nothing, a number or a date."""

import re
import unicodedata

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
DATE = re.compile(r"\d{4}[-/.]\d\d?([-/.]\d\d?(?!\d).*)?|\d\d?([-/.])\d\d?\2\d{2}(\d\d)?(?![\d.]).*")
FILLER = re.compile(r"st|nd|rd|th|er|of|de|[thz]|[ap]m|utc|gmt|(mon|tue|wed|thu|fri|sat|sun)(\w*day)?")
CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d([.,]\d+)?)?\s*([ap]m|z)?", re.IGNORECASE)


def fold(text: str) -> str:
    """Lower case, without accents, and with single spaces for underscores and runs of space."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(
        "".join(letter for letter in letters if not unicodedata.combining(letter)).replace("_", " ").split()
    )


def is_blank(text: str) -> bool:
    return text.lower() in BLANKS


def tidy_number(text: str) -> str:
    """Without typographic signs, spreadsheet quoting, or spaces and apostrophes between thousands."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").lstrip("'=").strip('"')
    return re.sub(r"[ '’]", "", text) if re.fullmatch(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?", text) else text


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
