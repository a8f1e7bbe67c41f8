"""What a column's name suggests. The numbers then confirm or refute it: see `guessing`.

Three suggestions are not roles. A `return` may be a brood's or a year's, and so may a column that
is `aged`. A `rec` may stand for recruits, recoveries or recreational catch.
"""

import re
from collections import defaultdict

from popcycle_app.tables.reading import words as known
from popcycle_app.tables.reading.ages import age_written, total_ages
from popcycle_app.tables.reading.roles import AGED_ROLES, AGES
from popcycle_app.tables.reading.words import LONGEST_HEADING, any_of, heading_words

HATCHERY = rf"{any_of(known.HATCHERY)}|^h(?= spawn)"
NATURAL = rf"{any_of(known.NATURAL)}|^w(?= spawn)"
_SPAWNERS = (
    rf"{any_of(known.SPAWNERS)}|^parents?$|^ssb$|^stock size$|^(nos|hos|efs)$"
    r"|^s( (tot|total|obs|est|hat|t))?$|^(no|t)sa( [ie]j)?$"
)
_RECRUITS = (
    rf"{any_of(known.RECRUITS)}|^r$|^((total|tot|adult|brood|by|aeq) )*recs?( (total|tot|aeq))?$"
)
_RETURN, _RUN, _CATCH, _SHARE, _SMOLTS = map(
    any_of, (known.RETURNS, known.RUN, known.CATCH, known.SHARE, known.SMOLTS)
)
_PERCENTILE = r"\b[pq] (0?5|2\.5|0?25|10|20|75|80|90|95|97\.?5)\b"
# A ratio, a logarithm or an error is none of the counts that its name mentions.
DERIVED = rf"(?<!\bw)/|(?!se (alaska|ak)\b){any_of(known.DERIVED)}|\blong$|\bstandard err"
WHEN_SMOLTS_LEFT = (
    r"\b(outmigration|out migration|migration|emigration|smolt|ocean entry) (year|yr)"
)
_BY_NAME = (  # tried in order
    (r"^((brood|return|run|calendar|spawn|spawning|spawner|escapement|esc) )?(year|yr)s?$"
     rf"|^(b ?y|cy|ry|brood|byr|ann[eé]e)$|^{WHEN_SMOLTS_LEFT}$", "year"),
    (r"^(use|used|include|exclude|omit|usable)\b", "use"),
    (rf"{_SMOLTS}.* {WHEN_SMOLTS_LEFT}$", "smolts_by_outmigration"),
    (rf"{_SMOLTS}.* brood (year|yr)$", "smolts"),
    (rf"^(?!.*{_RUN}).*{_RETURN}.* (by|in) (return|calendar|run) (year|yr)$", "run"),
    (rf"{_RETURN}.* by brood (year|yr)$", "recruits"),
    (r" (year|yr|date|timing)$|\bmortalit(y|ies)\b", "ignore"),
    (r"^(stock|stk|population|pop|river|stream|cu|system|site)( ?(name|id|code))?$", "stock"),
    (rf"\bphos\b|^p {any_of(known.HATCHERY)}|\bhatch(ery)?\b.*{_SHARE}|{_SHARE}.*\bhatch(ery)?\b",
     "hatchery_share"),
    (rf"\bpnos\b|^p wild\b|\b(wild|natural)( origin)? {_SHARE}$|{_SHARE} (wild|natural)\b",
     "wild_share"),
    (rf"\bexploit(ation|ed)?\b|^(aeq |total )?([eh]r|u)( pct)?$|{_CATCH}.*(\brates?\b|{_SHARE})",
     "harvest_rate"),
    (r"\b(flows?|streamflow|sst|pdo|npgo|temps?|temperatures?)\b", "exponential"),
    (rf"^(?!.*{_CATCH}).*\bmarine\b|\bsar\b|\b(survival|ocean) index\b", "power"),
    (rf"{_SHARE}|\b(rates?|survival)\b", "ignore"),
    (rf"{_RECRUITS}|^(total )?aeq( returns?| run)?$", "recruits"),
    (_SMOLTS, "smolts"),
    (rf"^(?!.*({_RUN}|{_RETURN}|{_SPAWNERS})).*{_CATCH}", "catch"),
    (r"\brecs?\b", "rec"),
    (_SPAWNERS, "spawners"),
    (_RUN, "run"),
    (_RETURN, "return"),
)  # fmt: skip
_AGED_BY_NAME = (  # on what is left without the age
    (r"\b(mixed|pre ?terminal)\b", "mixed"),
    (r"\bmaturation\b", "maturation"),
    (r"\b(mature|terminal)\b(?! run)", "mature"),
    (r"\bpre ?spawn(ing)?\b", "prespawn"),
    (rf"^{_CATCH}$", "catch_age"),
    (rf"{_CATCH}|\brates?\b|{_SMOLTS}", "ignore"),
    (rf"{_SHARE}|\b(p|n|samples?)\b", "age"),
    (rf"{_RECRUITS}|\brecs?\b|\baeq\b", "recruits_age"),
    (_RUN, "run_age"),
    (r"^(spawners?|esc|escapement)$", "spawners_age"),
    (rf"^([ax]|total|adults|{NATURAL}|(total |adult |brood )?ret(urns?)?)?$", "aged"),
)
_SIZED = r"((small|large|salmon|returns?|run|spawners|escapement|esc) ?){1,3}"
_ABOUT_AGE = {"at", "age", "ages", "yr", "year", "old", "olds"}


def telling_words(name: str) -> str:
    """Without units and remarks in brackets."""
    kept = r"%|pct|percent|age|(ln|log|sd|se|cv)\b"
    bare = re.sub(rf"(?i)\((?!{kept})[^)]*\)", "", name[:LONGEST_HEADING])
    return heading_words(bare) or heading_words(name)


def age_in(name: str) -> str:
    return age_written(telling_words(name))


def stem_of(name: str) -> str:
    """What a column's name has in common with those of the other ages."""
    left_out = {age_in(name), *_ABOUT_AGE}
    return " ".join(word for word in telling_words(name).split() if word not in left_out)


def _role(name: str, age: int | None) -> str:
    words = telling_words(name) if len(name) <= LONGEST_HEADING else ""
    if not words or re.search(DERIVED, words):
        return "ignore"
    words = re.sub(r"^(return|run|calendar) (year|yr) (?=catch|harvest|esc|spawn)", "", words)
    if at_sea := re.search(r"\b(?:([1-4]) (?:sw|hm)|(msw|phm)|grilse)\b", words):
        winters, whole = at_sea[1] or ("2" if at_sea[2] else "1"), heading_words(name)
        if re.search(rf"\b(eggs?|rates?)\b|{_SMOLTS}|{_PERCENTILE}", whole):
            return "ignore"
        if re.search(_CATCH, whole):
            return "ignore" if re.search(_SHARE, whole) else "catch"
        is_run = re.search(rf"{_RUN}|{_RETURN}", whole) and not re.search(_SHARE, whole)
        return f"sea_age_run_{winters}" if is_run else f"sea_age_{winters}"
    if age is not None:
        for pattern, kind in _AGED_BY_NAME:
            if re.search(pattern, stem_of(name)):
                possible = kind != "ignore" and age in AGED_ROLES.get(kind, ("", AGES))[1]
                return f"{kind}_{age}" if possible else "ignore"
    return next((role for pattern, role in _BY_NAME if re.search(pattern, words)), "ignore")


def _sizes_as_sea_ages(names: list[str]) -> list[str]:
    """Atlantic salmon are counted as small (1SW) and large (MSW), unless the ages are given."""
    words = {word for name in names for word in heading_words(name).split()}
    if not {"small", "large"} <= words or {"medium", "age", "msw", "grilse"} & words:
        return names
    return [re.sub("(?i)large", " MSW ", re.sub("(?i)small", " 1SW ", name)) for name in names]


def roles_from_names(names: list[str]) -> list[str]:
    names = [
        aged if re.fullmatch(_SIZED, heading_words(name)) else name
        for name, aged in zip(names, _sizes_as_sea_ages(names), strict=True)
    ]
    alike: dict[str, list[str]] = defaultdict(list)
    for name in names:
        alike[stem_of(name)].append(name[:LONGEST_HEADING])
    ages = {stem: total_ages([*map(age_in, each)], each) for stem, each in alike.items()}
    return [_role(name, ages[stem_of(name)].get(age_in(name))) for name in names]


def role_from_name(name: str) -> str:
    return roles_from_names([name])[0]
