"""Which of a table's labels count as stages, and under what name."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers.counts.stage_names import stages_in
from recruitlib.readers.naming.names import bare
from recruitlib.readers.rules import Rules

Stage = str | Mapping[str, str] | None
SEXED = re.compile(
    r"(?P<before>(?:fe)?males?[ _])?(?P<stage>.*?)[ _(.-]*(?P<after>(?:fe)?males?|[♀♂]|(?<![b-hj-uw-z])[fm])?\)?",
    re.IGNORECASE,
)


class Meaning(NamedTuple):
    name: str  # to count it under
    sex: str = ""  # or whatever else makes it a part of that stage: the parts are added
    affix: str = ""  # the words before or after the stage, such as a species


@dataclass
class Label:
    text: str
    stages: Sequence[str]


STAGE_LABEL: Rules[Label, Meaning] = Rules("Which stage does a label mean, unless `stage` says?")


@STAGE_LABEL.rule
def a_stage_or_a_pool(label: Label) -> Meaning | None:
    """In Arabic or Roman numbers, as a range, a sum or a word.

    day,nauplii,CI-CIII,C4+C5,adults
    0,90,10,2,0
    """
    return Meaning(label.text) if stages_in(label.text, label.stages) else None


@STAGE_LABEL.rule
def one_sex_of_a_stage(label: Label) -> Meaning | None:
    """The sexes are added. One alone does not count, nor do both if the stage is also given whole.

    day,CV f,CV m,females,males
    0,4,6,2,3
    """
    without_unit = re.sub(r"\s*[(\[][^)\]]*(ind|/|-\d)[^)\]]*[)\]]$", "", label.text)
    parts = SEXED.fullmatch(without_unit)
    if not parts or not (parts["before"] or parts["after"]):
        return None
    stage = parts["stage"]
    if stage.lower() in ("", "a"):
        stage = "adult"
    if not stages_in(stage, label.stages):
        return None
    sex = parts["before"] or parts["after"]
    return Meaning(_canonical(stage, label.stages), "F" if sex[0] in "fF♀" else "M")


@STAGE_LABEL.rule
def a_stage_with_further_words(label: Label) -> Meaning | None:
    """Such as a species. Two or more labels must share the words, and several species are refused.

    day,Cfin_C1,Cfin_C2
    0,50,10
    """
    for affix, rest in _cuts(label.text):
        if stages_in(rest, label.stages):
            return Meaning(_canonical(rest, label.stages), affix=affix)
        if sexed := one_sex_of_a_stage(Label(rest, label.stages)):
            return sexed._replace(affix=affix)
    return None


def _canonical(label: str, stages: Sequence[str]) -> str:
    covered = stages_in(label, stages)
    return covered[0] if len(covered) == 1 else label


def _cuts(label: str) -> list[tuple[str, str]]:
    """The ways to take words off one end: what is taken off, and the rest, longest first."""
    name = re.sub(r"\s*[(\[].*", "", label)
    gaps = list(re.finditer(r"[ _.:]+", name))
    off_the_front = [(name[: gap.start()], name[gap.end() :]) for gap in gaps]
    off_the_back = [(name[gap.end() :], name[: gap.start()]) for gap in reversed(gaps)]
    return [(affix, rest) for affix, rest in off_the_front + off_the_back if _could_be_a_stage(rest)]


def _could_be_a_stage(rest: str) -> bool:
    """The 3 of "tank 3" is none."""
    return len(rest) > 1 and not re.fullmatch(r"[\dIVX]+|total|all", rest)


def understand(file: str, labels: list[str], stages: Sequence[str], chosen: Stage) -> dict[str, Meaning]:
    """The labels that count. `chosen` is the option `stage`."""
    renamed = _renamed(labels, stages, chosen)
    plain = {}
    sexed = {}
    by_affix: dict[str, dict[str, Meaning]] = defaultdict(dict)
    for label in labels:
        meaning = None if label in renamed else STAGE_LABEL.first_answer(Label(label, stages))
        if meaning is None:
            continue
        if meaning.affix:
            by_affix[meaning.affix][label] = meaning
        elif meaning.sex:
            sexed[label] = meaning
        else:
            plain[label] = meaning

    if isinstance(chosen, str) and chosen in by_affix:
        counted = _whole_stages(by_affix[chosen], stages, taken=set(), renamed={})
    else:
        taken = {stage for label in plain if bare(label) != "total" for stage in stages_in(label, stages)}
        parts = sexed | _of_one_species(file, by_affix, stages, taken)
        counted = plain | renamed | _whole_stages(parts, stages, taken, renamed)
    return {label: counted[label] for label in labels if label in counted}


def _renamed(labels: list[str], stages: Sequence[str], chosen: Stage) -> dict[str, Meaning]:
    """Labels that the user gives the same stage are added, as sexes are."""
    if not isinstance(chosen, Mapping):
        return {}
    renamed = {}
    for label, stage in chosen.items():
        if str(label) not in labels or not stages_in(str(stage), stages):
            raise InputError(
                f"{argument('stage', {label: stage})} cannot be used. It takes one of {listing(labels, 20)} "
                f"to one of {listing(stages, 12)}, or to a pool."
            )
        renamed[str(label)] = Meaning(str(stage), sex=str(label))
    return renamed


def _of_one_species(
    file: str, by_affix: dict[str, dict[str, Meaning]], stages: Sequence[str], taken: set[str]
) -> dict[str, Meaning]:
    """Words beside a stage that is also given plainly, as in "C1 sd", are no species."""
    species = {}
    for affix, group in by_affix.items():
        covered = {stage for meaning in group.values() for stage in stages_in(meaning.name, stages)}
        if len(group) > 1 and not covered & taken:
            species[affix] = group
    if len(species) > 1:
        example = argument("stage", next(iter(species)))
        raise InputError(f"{file} has stages for {listing(map(repr, species))}. Choose with {example}.")
    return next(iter(species.values()), {})


def _whole_stages(
    parts: dict[str, Meaning], stages: Sequence[str], taken: set[str], renamed: dict[str, Meaning]
) -> dict[str, Meaning]:
    """Without the sexes that make no whole stage, and those whose stage is given whole."""
    sexes_of: dict[str, set[str]] = defaultdict(set)
    for meaning in [*parts.values(), *renamed.values()]:
        sexes_of[meaning.name].add(meaning.sex)
    counted = {}
    for label, meaning in parts.items():
        sexes = sexes_of[meaning.name]
        is_given_whole = "" in sexes or bool(taken.intersection(stages_in(meaning.name, stages)))
        if not meaning.sex or (len(sexes) > 1 and not is_given_whole):
            counted[label] = meaning
    return counted
