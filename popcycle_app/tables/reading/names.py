"""What a column's name suggests. The numbers then confirm or refute it: see guessing.py.

Three suggestions are not roles. A `return` may be a brood's or a year's, and so may a column that
is `aged`. A `rec` may stand for recruits, recoveries or recreational catch.
"""

import re
from collections import defaultdict

from popcycle_app.tables.reading.ages import age_written, total_ages
from popcycle_app.tables.reading.roles import AGED_ROLES, AGES, words_of

HATCHERY = r"hatch|\b(hat|hos|hor)\b|^h(?= spawn)"
NATURAL = r"\b(wild|natural|nat|nor|nos|nosa\w*)\b|^w(?= spawn)"
_SPAWNERS = (
    r"spawn|spwn|\bspn\b|\besc(p|ap|t)?\b|escape|\bets\b|^parents?$|^ssb$|^stock size$"
    r"|^(nos|hos|efs)$|^s( (tot|total|obs|est|hat|t))?$|^(no|t)sa( ?[ie]j)?$"
    r"|[eé]chappement|g[eé]niteur|reproducteur"
)
_RECRUITS = r"recruit|progeny|^r$|^((total|tot|adult|brood|by|aeq) )*recs?( (total|tot|aeq))?$"
_RETURN = r"\breturn(s|ed)?\b|\bretours?\b|\bmontaisons?\b|\brtrns?\b|\brtn\b|\bret\b"
_RUN = r"\bruns?\b|runsize"
_CATCH = r"catch(?!ment)|harvest|\bharv\b|\bhvst\b|landings"
_SHARE = r"\b(pct|percent\w*|share|frac\w*|prop\w*)"
# A ratio, a logarithm or an error is none of the counts that its name mentions.
DERIVED = (
    r"(?<!\bw)/|\b(per|rps|ratio|ln|log|sd|se|cv|ci|lcl|ucl|lwr|upr|var|variance|resid\w*|pred\w*"
    r"|goal|yield|surplus|forecast|\w*(lower|upper) (limit|bound)"
    r"|lat|latitude|lon|long$|longitude)\b"
)
_BY_NAME = (  # tried in order
    (r"^((brood|return|run|calendar|spawn\w*|escapement|esc) ?)?(year|yr)s?$"
     r"|^(b ?y|cy|ry|brood|byr|ann[eé]e)$", "year"),
    (r"^(use|used|include|exclude|omit|usable)\b|^useflag$", "use"),
    (r" (year|yr|date|timing)$|mortality", "ignore"),
    (r"^(stock|stk|population|pop|river|stream|cu|system|site)( ?(name|id|code))?$", "stock"),
    (rf"phos|^p hatch|hatch.*{_SHARE}|{_SHARE}.*hatch", "hatchery_share"),
    (rf"pnos|^p wild|(wild|natural)( origin)? {_SHARE}$|{_SHARE} ?(wild|natural)", "wild_share"),
    (rf"exploit|^(aeq |total )?([eh]r|u)( pct)?$|({_CATCH}).*(rate|{_SHARE})", "harvest_rate"),
    (r"flow|\bsst\b|\bpdo\b|\bnpgo\b|\btemp", "exponential"),
    (rf"^(?!.*({_CATCH})).*marine|\bsar\b|(survival|ocean) index", "power"),
    (rf"{_SHARE}|\b(rate|survival)\b", "ignore"),
    (rf"{_RECRUITS}|^(total )?aeq( returns?| run)?$", "recruits"),
    (r"smolt", "smolts"),
    (rf"^(?!.*({_RUN}|{_RETURN}|{_SPAWNERS})).*({_CATCH})", "catch"),
    (r"\brecs?\b", "rec"),
    (_SPAWNERS, "spawners"),
    (_RUN, "run"),
    (_RETURN, "return"),
)  # fmt: skip
_AGED_BY_NAME = (  # on what is left without the age
    (r"mixed|pre ?terminal", "mixed"),
    (r"maturation", "maturation"),
    (r"(mature|terminal)(?! run)", "mature"),
    (r"pre ?spawn", "prespawn"),
    (rf"{_CATCH}|\brate\b|smolt", "ignore"),
    (rf"{_SHARE}|\b(p|n|samples?)\b", "age"),
    (rf"{_RECRUITS}|\brecs?\b|\baeq\b", "recruits_age"),
    (_RUN, "run_age"),
    (r"^(spawners?|esc|escapement)$", "spawners_age"),
    (rf"^([ax]|total|{NATURAL}|(total |adult |brood )?ret(urns?)?)?$", "aged"),
)
_SIZED = r"((small|large|salmon|returns?|run|spawners|escapement|esc) ?){1,3}"
_ABOUT_AGE = {"at", "age", "ages", "yr", "year", "old", "olds"}


def telling_words(name: str) -> str:
    """Without units and remarks in brackets."""
    kept = r"%|pct|percent|age|(ln|log|sd|se|cv)\b"
    return words_of(re.sub(rf"(?i)\((?!{kept})[^)]*\)", "", name)) or words_of(name)


def age_in(name: str) -> str:
    return age_written(telling_words(name))


def stem_of(name: str) -> str:
    """What a column's name has in common with those of the other ages."""
    left_out = {age_in(name), *_ABOUT_AGE}
    return " ".join(word for word in telling_words(name).split() if word not in left_out)


def _role(name: str, age: int | None) -> str:
    words = telling_words(name) if len(name) <= 200 else ""  # longer is a remark, not a heading
    if not words or re.search(DERIVED, words):
        return "ignore"
    if at_sea := re.search(r"\b(?:([1-4]) (?:sw|hm)|(msw|phm)|grilse)\b", words):
        winters, whole = at_sea[1] or ("2" if at_sea[2] else "1"), words_of(name)
        if re.search(r"egg|smolt|rate", whole):
            return "ignore"
        if re.search(_CATCH, whole):
            return "ignore" if re.search(_SHARE, whole) else "catch"
        is_run = re.search(rf"{_RUN}|{_RETURN}", whole) and not re.search(_SHARE, whole)
        return f"sea_age_run_{winters}" if is_run else f"sea_age_{winters}"
    if age is not None:
        for pattern, kind in _AGED_BY_NAME:
            if re.search(pattern, stem_of(name)):
                known = kind != "ignore" and age in AGED_ROLES.get(kind, ("", AGES))[1]
                return f"{kind}_{age}" if known else "ignore"
    return next((role for pattern, role in _BY_NAME if re.search(pattern, words)), "ignore")


def _sizes_as_sea_ages(names: list[str]) -> list[str]:
    """Atlantic salmon are counted as small (1SW) and large (MSW), unless the ages are given."""
    words = set(words_of(" ".join(name[:200] for name in names)).split())
    if not {"small", "large"} <= words or {"medium", "age", "msw", "grilse"} & words:
        return names
    return [re.sub("(?i)large", " MSW ", re.sub("(?i)small", " 1SW ", name)) for name in names]


def roles_from_names(names: list[str]) -> list[str]:
    names = [
        aged if re.fullmatch(_SIZED, words_of(name[:200])) else name
        for name, aged in zip(names, _sizes_as_sea_ages(names), strict=True)
    ]
    alike: dict[str, list[str]] = defaultdict(list)
    for name in names:
        alike[stem_of(name[:200])].append(name[:200])
    ages = {stem: total_ages([*map(age_in, each)], each) for stem, each in alike.items()}
    return [_role(name, ages[stem_of(name[:200])].get(age_in(name[:200]))) for name in names]


def role_from_name(name: str) -> str:
    return roles_from_names([name])[0]
