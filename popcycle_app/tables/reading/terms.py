"""Whether a whole heading is a known term. One word that is not known leaves it in doubt."""

import re

from popcycle_app.tables.reading import words as known
from popcycle_app.tables.reading.names import age_in
from popcycle_app.tables.reading.roles import INDICES, kind_of
from popcycle_app.tables.reading.units import without_unit
from popcycle_app.tables.reading.words import any_of, heading_words

# Fisheries in one group never overlap, so their catches can be added. Synonyms share a pattern.
_FISHERIES = (
    ("commercial|comm", "sport|recreational", "subsistence", "personal use", "fsc",
     "tribal|treaty|first nations?|aboriginal|indigenous", "test"),
    ("troll", "net|gillnet", "seine", "sport|recreational"),
    ("ocean|marine", "(in ?)?river|freshwater", "estuary"),
    ("ocean|marine", "mainstem", "trib|tributary"),
    ("pre ?terminal|ocean", "terminal"),
    ("us|u s|usa", "canada|canadian|cdn"),
)  # fmt: skip
_A_FISHERY = "|".join(each for group in _FISHERIES for each in group)
_SPAWNERS = rf"({any_of(known.SPAWNERS)} ?){{1,2}}"
_RECRUITS, _RETURNS, _RUN, _CATCH, _SMOLTS, _SHARE = map(
    any_of, (known.RECRUITS, known.RETURNS, known.RUN, known.CATCH, known.SMOLTS, known.SHARE)
)
_WILD = r"(wild|natural|nat)( origin)?"
_HATCHERY = r"(hatchery|hatch|hat)( origin)?"
_JACKS = r"( [ie]j)?"  # including or excluding jacks, in the Coordinated Assessments
_ADULTS = rf"({_RECRUITS}|{_RETURNS}|recs?|r)"


def _either_way(one: str, other: str) -> str:
    return rf"(({one}) ({other})|({other}) ({one}))"


# For each kind of role, what a heading may be once its neutral words, unit and age are taken out.
_TERMS = {
    "spawners": rf"({_WILD} |w )?{_SPAWNERS}|s|parents|(tsa|nosa|nos){_JACKS}"
    rf"|{any_of(known.HAULED)}( upstream| above (the )?dam)?",
    "natural_spawners": rf"{_either_way(_WILD + '|nos|nor|w', _SPAWNERS)}|(nosa|nos){_JACKS}",
    # "Hatchery escapement" often means the fish that came back to the hatchery itself.
    "hatchery_spawners": rf"(?!hatchery esc\w*$){_either_way(_HATCHERY + '|hos|hor|h', _SPAWNERS)}"
    r"|hos",
    "hatchery_share": rf"(phos{_JACKS}|p {_HATCHERY}|{_either_way(_SHARE, _HATCHERY)})"
    rf"( {_SPAWNERS})?( {_SHARE})?",
    "wild_share": rf"(pnos|p {_WILD}|{_either_way(_SHARE, _WILD)})( {_SPAWNERS})?( {_SHARE})?",
    "recruits": rf"((aeq|brood( year)?|{_WILD}) )*{_ADULTS}( r| aeq| by brood( year)?)?"
    r"( (before|after) (harvest|fishing))?",
    "run": rf"({_WILD} )?({_RUN}|{_RETURNS})( (by|in) (return|calendar|run) (year|yr))?",
    "catch": rf"(({_WILD}|effective) )?{_CATCH}|{_either_way(_A_FISHERY, _CATCH)}",
    "harvest_rate": rf"(er|hr|({_CATCH}|exploitation)( rate)?)( {_SHARE})?",
    "smolts": rf"({_WILD} )?{_SMOLTS}( (collected|produced|production))?( by \w+( year)?)?",
    "smolt_survival": rf"(sar|(marine|ocean|smolt( to)?) survival)( rate)?( {_SHARE})?",
    "releases": r"(hatchery )?releases?",
    "forecast": r"(agency |preseason )?forecasts?",
    "wild_return": rf"{_WILD} {_RETURNS}",
    "age": rf"({_SHARE}|p|a|samples?|{_RETURNS}|{_RUN}|{_SPAWNERS})?( {_SHARE})?",
    "recruits_age": rf"(aeq )?({_ADULTS}|a)?",
    "run_age": rf"({_RUN}|{_RETURNS}|a)?",
    "spawners_age": _SPAWNERS,
    "catch_age": _CATCH,
    "forecast_age": r"(agency |preseason )?forecasts?",
    "mixed": rf"(mixed( maturity)?|pre ?terminal)( rate)?( {_SHARE})?",
    "mature": rf"(mature|terminal)( rate)?( {_SHARE})?",
    "maturation": rf"maturation( rate)?( {_SHARE})?",
    "prespawn": rf"pre ?spawn( mortality)?( {_SHARE})?",
    "sea_age": rf"({_SPAWNERS}|{_SHARE})?",
    "sea_age_run": rf"{_RUN}|{_RETURNS}",
}
_TERMS |= {"natural_run": _TERMS["run"], "smolts_by_outmigration": _TERMS["smolts"]}
STANDARD_ERROR = "(std|standard) (error|err)|stderr|se|sd"
_INDEX = rf"(({_SPAWNERS}|aerial|survey|peak|weir) ){{0,2}}index( ?[1-9a-c])?"
_TERMS |= dict.fromkeys(INDICES, _INDEX) | {
    "fish_aged": r"aged|(aged? |scale |effective )?samples?|ess|neff"
}
_TERMS |= {
    f"{role}_{error}": _either_way(_TERMS[role], words) + "( pct)?"
    for role in ("spawners", "catch", *INDICES)
    for error, words in (("cv", "cv"), ("se", STANDARD_ERROR))
}
_AT_SEA = r"\b([1-4] (sw|hm)|msw|phm|grilse|small|large)\b"
_WATERS = r"\b(river|creek|fork|lake|brook|stream)\b"
_LABELS = {"id", "code", "order", "year", "yr", "date", "day", "long", "flag", "area"}
_WITH_AN_ERROR = {"age", "r", "s", "rec", "er", "pct", "80", "90", "95", "/", "r/s"}


def _river_and_rest(name: str) -> tuple[str, str]:
    """The name of a river at its start, if it has one, and its other words without its unit."""
    words = heading_words(without_unit(name))
    place = re.match(rf"((?:\w+ ){{1,2}}){_WATERS} ", words)
    if place and known.VOCABULARY.isdisjoint(place[1].split()):
        return place[1].strip(), words[place.end() :]
    return "", words


def river_in(name: str) -> str:
    return _river_and_rest(name)[0]


def species_in(name: str) -> str:
    return " ".join(sorted(known.SPECIES.intersection(_river_and_rest(name)[1].split())))


def _bare_words(name: str) -> list[str]:
    """Without its unit, its neutral words, or the name of a river at its start."""
    words = _river_and_rest(name)[1]
    words = re.sub(r" (w/o|without|with|including|incl?|excluding|excl?) jacks$", "", words)
    return [word for word in words.split() if word not in known.NEUTRAL]


def is_known_term(name: str, role: str) -> bool:
    """For a role with an age, `says_its_age` tells whether the number is surely one."""
    kind, words = kind_of(role), _bare_words(name)
    if kind.startswith("sea_age"):
        words = re.sub(_AT_SEA, "", " ".join(words)).split()
    elif kind != role:
        words = [word for word in words if word not in (age_in(name), "age", "at", "yr", "old")]
    return kind in _TERMS and bool(re.fullmatch(_TERMS[kind], " ".join(words)))


def says_its_age(name: str) -> bool:
    """As `Age 4`, `1.2`, `1SW` and `rec4` do. In `Total 4` or `X4`, it may be any number."""
    words = heading_words(name)
    stem = rf"^(p|n|{_ADULTS}|{_RUN}|{_SHARE}|mixed|mature|(pre)?terminal) \d$"
    return bool(re.search(rf"\bage\b|\b\d\.\d\b|{_AT_SEA}|{stem}", words))


def are_separate_fisheries(names: list[str]) -> bool:
    """Their headings say so, as `Sport catch` and `Commercial catch` do."""
    fisheries = [" ".join(w for w in _bare_words(n) if w not in known.CATCH) for n in names]
    for group in _FISHERIES:
        found = {each for each in group for words in fisheries if re.fullmatch(each, words)}
        if len(found) == len(names):
            return True
    return False


def is_known_as_no_count(name: str) -> bool:
    """The heading is wholly that of a ratio, an error, a target or a label."""
    words = heading_words(without_unit(name))
    if re.search(r"^r ?/ ?s$|^r per s$|\b(id|code|order|lat|latitude|lon|longitude)$", words):
        return True
    each = set(words.replace("/", " / ").split())
    marked = each & (known.DERIVED | _LABELS | {"/"}) and not re.search(
        r"\bby \w+ (year|yr)", words
    )
    unknown = each - known.VOCABULARY - _LABELS - _WITH_AN_ERROR
    return bool(marked) and not unknown - {age_in(name)}
