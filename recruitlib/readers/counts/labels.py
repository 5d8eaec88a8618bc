"""Which of a model's stages a label means."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from recruitlib.messages import InputError, argument, listing
from recruitlib.readers.names import bare

POOLS = {
    "n|naup|nauplii|nauplius": "N1-N6",
    "c|cop|copepodites?|copepodids?": "C1-C5",
    "c6|adults?|ad": "adult",
}
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}
SEXED = re.compile(
    r"(?P<before>(?:fe)?males?[ _])?(?P<stage>.*?)[ _(.-]*(?P<after>(?:fe)?males?|[♀♂]|(?<![b-hj-uw-z])[fm])?\)?",
    re.IGNORECASE,
)


def stages_in(label: str, stages: Sequence[str]) -> list[str]:
    """The model's stages that a label covers: "C3", "CIII", "L2", "N1-N3", "C5+adult", "nauplii", "total"."""
    keys = [stage.lower().replace("stage ", "") for stage in stages]
    bracket = re.search(r"[(\[](.*)[)\]]", label)  # a unit is passed over; anything else says what is counted
    if bracket and not re.match(r"(ind|n|no|counts?|number|#|per)(?!\w)|.*[/%]", bracket[1].lower()):
        return stages_in(bracket[1], stages)
    label = re.sub(r"naupli(us|i) (?=[\divIV])", "n", label.replace(",", "+"), flags=re.IGNORECASE)
    label = re.sub(r"copepodi(te|d)s? (?=[\divIV])", "c", label, flags=re.IGNORECASE)
    label = next((pool for names, pool in POOLS.items() if re.fullmatch(names, bare(label))), bare(label)).lower()
    if label in ("total", "all"):
        return list(stages)
    covered: list[str] = []
    for part in re.split(r"\s*[+&]\s*", label):
        ends, letter = [], ""
        for end in re.split(r"\s*(?:-|–| to |(?<=\d) (?=[nc]\d))\s*", part):
            if found := re.fullmatch(r"(stage|zoea|[nclzs])? ?(\d|[iv]+)", end):
                letter = found[1] or letter
                end = f"{letter if letter in ('n', 'c') else ''}{ROMAN.get(found[2], found[2])}"
            ends.append("adult" if re.fullmatch("c6|adults?", end) else end)
        if not set(ends) <= set(keys):
            return []
        covered += stages[keys.index(ends[0]) : keys.index(ends[-1]) + 1]
    return covered


def understand(
    file: str, labels: list[str], stages: Sequence[str], chosen: str | Mapping[str, str] | None
) -> dict[str, tuple[str, str]]:
    """For each label that counts: the name to count it under, and its sex. `chosen` is the option `stage`."""
    renamed = {str(label): str(stage) for label, stage in chosen.items()} if isinstance(chosen, Mapping) else {}
    for label, stage in renamed.items():
        if label not in labels or not stages_in(stage, stages):
            raise InputError(
                f"{argument('stage', {label: stage})} cannot be used. It takes one of {listing(labels, 20)} "
                f"to one of {listing(stages, 12)}, or to a pool."
            )
    # Labels that are given the same stage are added, as sexes are.
    found = {label: (label, "") for label in labels if stages_in(label, stages)}
    found |= {label: (stage, label) for label, stage in renamed.items()}
    others = {label: _sexed(label, stages) for label in labels if label not in found}
    by_affix: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    for label in (label for label, meaning in others.items() if not meaning):
        for affix, rest in _cuts(label):
            if meaning := (_canonical(rest, stages), "") if stages_in(rest, stages) else _sexed(rest, stages):
                by_affix[affix][label] = meaning
                break
    plain = [name for name, sex in found.values() if not sex and bare(name) != "total"]
    taken = {one for name in plain for one in stages_in(name, stages)}
    groups = {
        affix: group
        for affix, group in by_affix.items()
        if affix == chosen or (len(group) > 1 and not any(taken & {*stages_in(n, stages)} for n, _ in group.values()))
    }
    if chosen in list(groups):
        found, others, groups, taken = {}, {}, {str(chosen): groups[str(chosen)]}, set()
    if len(groups) > 1:
        raise InputError(
            f"{file} has stages for {listing(map(repr, groups))}. Choose with {argument('stage', next(iter(groups)))}."
        )
    more = {label: meaning for label, meaning in others.items() if meaning} | next(iter(groups.values()), {})
    # One sex alone is not the stage, and a stage that is given whole needs no adding.
    sexes = {name: {sex for other, sex in more.values() if other == name} for name, _ in more.values()}
    whole = {name for name in sexes if "" in sexes[name] or taken & {*stages_in(name, stages)}}
    found |= {
        label: (name, sex)
        for label, (name, sex) in more.items()
        if not sex or ((len(sexes[name]) > 1 or name in renamed.values()) and name not in whole)
    }
    return {label: found[label] for label in labels if label in found}


def _canonical(label: str, stages: Sequence[str]) -> str:
    covered = stages_in(label, stages)
    return covered[0] if len(covered) == 1 else label


def _sexed(label: str, stages: Sequence[str]) -> tuple[str, str] | None:
    """ "C6F", "CV male", "females"."""
    found = SEXED.fullmatch(re.sub(r"\s*[(\[][^)\]]*(ind|/|-\d)[^)\]]*[)\]]$", "", label))
    if not found or not (sex := found["before"] or found["after"]):
        return None
    stage = found["stage"] if found["stage"].lower() not in ("", "a") else "adult"
    return (_canonical(stage, stages), "F" if sex[0] in "fF♀" else "M") if stages_in(stage, stages) else None


def _cuts(label: str) -> list[tuple[str, str]]:
    """The ways to take words off one end, such as a species: what is taken off, and the rest, longest first."""
    name = re.sub(r"\s*[(\[].*", "", label)
    gaps = list(re.finditer(r"[ _.:]+", name))
    cuts = [(name[: gap.start()], name[gap.end() :]) for gap in gaps]
    cuts += [(name[gap.end() :], name[: gap.start()]) for gap in reversed(gaps)]
    return [(affix, rest) for affix, rest in cuts if len(rest) > 1 and not re.fullmatch(r"[\dIVX]+|total|all", rest)]
