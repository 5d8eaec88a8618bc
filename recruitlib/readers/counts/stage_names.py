"""Which of a model's stages one plain label covers."""

import re
from collections.abc import Sequence

from recruitlib.readers.naming.names import bare

POOLS = {
    "n|naup|nauplii|nauplius": "n1-n6",
    "c|cop|copepodites?|copepodids?": "c1-c5",
    "c6|adults?|ad": "adult",
}
ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6"}
UNIT_OF_COUNTS = r"(ind|n|no|counts?|number|#|per)(?!\w)|.*[/%]"
THROUGH = r"\s*(?:-|–| to |(?<=\d) (?=[nc]\d))\s*"


def stages_in(label: str, stages: Sequence[str]) -> list[str]:
    """The model's stages that a label covers: "C3", "CIII", "L2", "N1-N3", "C5+adult", "nauplii", "total"."""
    bracket = re.search(r"[(\[](.*)[)\]]", label)  # a unit is passed over; anything else says what is counted
    if bracket and not re.match(UNIT_OF_COUNTS, bracket[1].lower()):
        return stages_in(bracket[1], stages)
    label = _in_short(label)
    if label in ("total", "all"):
        return list(stages)

    keys = [stage.lower().replace("stage ", "") for stage in stages]
    covered: list[str] = []
    for part in re.split(r"\s*[+&]\s*", label):
        ends = _ends(part)
        if not set(ends) <= set(keys):
            return []
        covered += stages[keys.index(ends[0]) : keys.index(ends[-1]) + 1]
    return covered


def _in_short(label: str) -> str:
    """ "Copepodite II, III" becomes "cii+ iii", and "Nauplii" "n1-n6"."""
    label = label.replace(",", "+")
    label = re.sub(r"naupli(us|i) (?=[\divIV])", "n", label, flags=re.IGNORECASE)
    label = re.sub(r"copepodi(te|d)s? (?=[\divIV])", "c", label, flags=re.IGNORECASE)
    label = bare(label)
    for names, pool in POOLS.items():
        if re.fullmatch(names, label):
            return pool
    return label


def _ends(part: str) -> list[str]:
    """Of one stage or a range. In "n1-3" the letter holds for both; only copepods' stages keep theirs."""
    ends = []
    letter = ""
    for end in re.split(THROUGH, part):
        if numbered := re.fullmatch(r"(stage|zoea|[nclzs])? ?(\d|[iv]+)", end):
            letter = numbered[1] or letter
            number = ROMAN.get(numbered[2], numbered[2])
            end = letter + number if letter in ("n", "c") else number
        if re.fullmatch("c6|adults?", end):
            end = "adult"
        ends.append(end)
    return ends
