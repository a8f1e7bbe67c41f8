"""What a column can be, and a guess from its name."""

import re

from popcycle_app.common.errors import InputError, quoted, suggestion

AGES, FISHED_AGES = range(1, 10), range(2, 6)
SINGLE_ROLES = {
    "year": "Year",
    "stock": "Stock",
    "spawners": "Spawners",
    "recruits": "Recruits, by brood",
    "smolts": "Smolts, by brood",
    "run": "Run size, by return year",
    "catch": "Catch, by return year",
    "hatchery_share": "Hatchery share",
    "natural_spawners": "Natural-origin spawners",
}
COVARIATE_ROLES = {"power": "Covariate, M^c", "exponential": "Covariate, exp(dF)"}
AGED_ROLES = {
    "age": ("Share or sample", AGES),
    "recruits_age": ("Recruits", AGES),
    "run_age": ("Run", AGES),
    "mixed": ("Pre-terminal rate", FISHED_AGES),
    "mature": ("Terminal rate", FISHED_AGES),
    "maturation": ("Maturation", FISHED_AGES),
    "prespawn": ("Prespawn mortality", FISHED_AGES),
}
ROLES = {
    "ignore": "Not used",
    "unsure": "Choose\u2026",
    **SINGLE_ROLES,
    **COVARIATE_ROLES,
    **{
        f"{kind}_{age}": f"{label}, age {age}"
        for kind, (label, ages) in AGED_ROLES.items()
        for age in ages
    },
}

_SPAWNERS = r"spawn|spwn|\besc\b|escape|\bets\b|^s$|^parents?$|^ssb$|^stock size$"
_RECRUITS = r"recruit|\brecs?\b|^r$|\baeq\b|progeny"
_RUN = r"\bruns?\b|runsize"
# Tried in order. A ratio, a logarithm or an error is none of the counts that its name mentions.
_BY_NAME = (
    (r"/|\bper\b|\b(ln|log|log10|sd|se|cv|rps|ratio|resid\w*|pred\w*|goal)\b", "ignore"),
    (r"^((brood|return|run|calendar|spawn\w*|escapement|esc) ?)?(year|yr)s?$"
     r"|^(b ?y|cy|ry|brood|byr)$", "year"),
    (r"^(stock|stk|population|pop|river|stream|cu|system|site)( (name|id|code))?$", "stock"),
    (r"phos|hatch.*(pct|percent|share|frac|prop)"
     r"|(pct|percent|share|frac\w*|prop\w*).*hatch", "hatchery_share"),
    (r"marine|\bsar\b|(survival|ocean) index", "power"),
    (r"flow|\bsst\b|\bpdo\b|\bnpgo\b|temp", "exponential"),
    (r"\b(pct|percent|share|rate|survival)\b", "ignore"),
    (_RECRUITS, "recruits"),
    (r"smolt", "smolts"),
    (_SPAWNERS, "spawners"),
    (_RUN, "run"),
    (r"\breturns?\b", "return"),  # by brood or by year: settled from the rest of the table
    (r"catch|harvest", "catch"),
)  # fmt: skip
_AGED_BY_NAME = (
    (r"mixed|pre ?terminal", "mixed"),
    (r"maturation", "maturation"),
    (r"mature|terminal", "mature"),
    (r"pre ?spawn", "prespawn"),
    (r"\b(pct|percent|share|prop\w*|frac\w*|p|samples?)\b", "age"),
    (_RECRUITS, "recruits_age"),
    (_RUN, "run_age"),
    (r"^(age|a|returns?|returns? age|age returns?|total age)?$", "aged"),  # settled likewise
)


def words_of(name: str) -> str:
    """`totalSpwn`, `brood.year` and `Age4 (%)` as plain lower-case words."""
    name = re.sub(r"pHOS", "phos", name)
    name = re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower().replace("%", " pct ")
    name = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", name)
    name = re.sub(r"(?<=\d)[._,](?=\d)", "\0", name)
    return " ".join(re.sub(r"[^\w/\0]|_", " ", name).replace("\0", ".").split())


def role_from_name(name: str) -> str:
    words = words_of(re.sub(r"\((?!%|pct|percent)[^)]*\)", "", name)) or words_of(name)
    ages = re.findall(r"(?<![\d.])\d(?:\.\d)?(?![\d.])", words)
    if len(ages) == 1:
        fresh, _, sea = ages[0].partition(".")
        age = int(fresh) + int(sea) + 1 if sea else int(fresh)  # 1.2 has three winters: age 4
        rest = " ".join(word for word in words.split() if word not in (ages[0], "x", "at"))
        for pattern, kind in _AGED_BY_NAME:
            if re.search(pattern, rest if kind == "aged" else rest.replace("age", "").strip()):
                known = age in AGED_ROLES.get(kind, AGED_ROLES["age"])[1]
                return f"{kind}_{age}" if known else "ignore"
    return next((role for pattern, role in _BY_NAME if re.search(pattern, words)), "ignore")


def find_column(names: list[str], wanted: str) -> int:
    """By its name, or its number counted from 1."""
    for same in (str.__eq__, lambda a, b: words_of(a) == words_of(b)):
        found = [index for index, name in enumerate(names) if same(name, wanted)]
        if found:
            return found[0]
    if wanted.isdecimal() and len(wanted) < 5 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = ", ".join(map(quoted, names[:40]))
    raise InputError(f"there is no column {quoted(wanted)}; the table has {listed}")


def check_role(role: str) -> str:
    if role not in ROLES:
        raise InputError(f"unknown column role {quoted(role)}{suggestion(role, ROLES)}")
    return role
