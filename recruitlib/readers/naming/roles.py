"""What a column's name suggests that it holds. Each is a pattern for `Table.matching`."""


def _words(words: str) -> str:
    return rf".*\b({words})\b.*"


_STATION = (
    r"station\w*|stn\w*|site(id|name|code)?|nomsite|estacion|location|buoy|mooring|region|area"
    r"|tank|treatment|species|scientific name"
)
_REPLICATE = r"rep\d?|replicates?|cast|(sub)?sample|bottle|jar|beaker|flask|culture|tow|haul"
_IDENTIFIER = r"( (id|no|nr|number|code|sn|s/n|#|name))*"

STATIONS = _words(_STATION)
INSTRUMENTS = rf"((temp|ctd) )?(logger|sensor|probe|instrument|device|serial|channel){_IDENTIFIER}"
# Under these names a number is a label. Under "eggs in sample" or "tank temp" it is a measurement.
NUMBERED_LABELS = rf"(sampling )?({_STATION}|{_REPLICATE}){_IDENTIFIER}"
# A table with a column for each: "species 12", "tank b".
ONE_OF_SEVERAL = rf"({_STATION}) ?(\d+| [a-z])( #\d+)?"
READINGS = _words(r"count|counts|n ?obs|nbin|n ?scans|readings")  # how many went into a mean
# What is measured around the instrument does not say where the instrument is.
_AROUND = r"(?!.*\b(air|atm\w*|baro\w*|bot|bottom|seafloor|secchi|tide|(sea|water) level|mixed)\b)"
PRESSURES = _AROUND + _words("pressure|pres")
DEPTHS = _AROUND + _words(r"depth\w*|dep[hs]m?|prof|prof[ou]nd\w+|tiefe|level|layer") + "|z"
COORDINATES = _words("lat|latitude|lon|long|longitude")
POSITIONS = f"{DEPTHS}|{PRESSURES}|{COORDINATES}"
PLACES = f"{STATIONS}|{POSITIONS}"
CONDITIONS = r"(.* )?(temp|food).*"
# "sample id" names a replicate, but "sample depth" and "sample volume" do not.
REPLICATES = rf"(?!(?:{PLACES})$|.*(vol|size|time|date|temp|weight))" + _words(_REPLICATE)
SERIALS = _words("label|id|no|column|record|event|index") + "|#"
NOTES = _words("comments?|notes?|remarks?")
ANIMALS = r"(animal|individual|ind|specimen|larva|copepod|well)( (id|no|nr|number|#))?"
SPECIES = "species|scientific name"
SEXES = "sex|sexe|gender"
COUNTS = (
    r"(count|counts|number|n|frequency|freq|abundance|value|individuals)( .*)?|individual ?count|organism ?quantity"
)
ABUNDANCE = ".*(count|number|abund|densit|predator|plankton).*"
NO_COUNTS = r".*(egg|embryo|clutch|brood|samples|hauls|content|%|pct|percent|ratio).*"
# Where such columns stand side by side, they hold counts.
BY_SEX = r"(n )?((fe)?males?|[fm]|juv\w*|unsexed|indet\w*|immature|ovigerous|berried)"
BY_REPLICATE = r"(rep|replicate|cast|tow|haul|(sub)?sample|jar|count) ?(\d\d?| [a-z])"
SUMMARIES = r"totals?|sum|mean|average|avg|median|sd|se|std|stdev|min|max|moyenne|summe"
VALUES = r"value|values|result|valeur|wert|measurement( ?value)?"
