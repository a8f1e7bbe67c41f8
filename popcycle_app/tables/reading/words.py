"""The words of headings. They are always matched whole, so Templeton is not a temperature."""

import re
from collections.abc import Iterable
from functools import lru_cache

from popcycle_app.tables.reading.roles import words_of

LONGEST_HEADING = 200  # anything longer is a remark


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


SPAWNERS = _set(
    "spawner spawners spawn spawns spawning spawned spawnr spawnrs spwn spwnr spwnrs spwner "
    "spwners spn spnr spnrs esc escp escap esct escmt escape escapement escapements ets "
    "échappement echappement échappements géniteur géniteurs geniteur geniteurs reproducteur "
    "reproducteurs"
)
RECRUITS = _set("recruit recruits recruitment recruitments progeny")
RETURNS = _set("return returns returned retour retours montaison montaisons rtrn rtrns rtn ret")
RUN = _set("run runs")
CATCH = _set("catch catches caught harvest harvests harvested harv hvst landings")
HAULED = _set("hauled trucked transported passed outplanted")  # adults, above a dam
AT_A_TRAP = _set("trap trapped weir ladder")
SMOLTS = _set("smolt smolts outmigrant outmigrants")
HATCHERY = _set("hatchery hatcheries hatch hat hos hor")
NATURAL = _set("wild natural nat nor nos nosa")
SHARE = _set("pct percent percentage share frac fract fraction prop propn proportion proportions")
YEAR = _set("year years yr yrs")
# These make a column a ratio, a logarithm, an error or a target, and so not a count.
DERIVED = _set(
    "per rps ratio ln log sd se cv ci lcl ucl lci uci lwr upr var variance resid residual "
    "residuals pred predicted prediction goal yield surplus forecast forecasts limit bound bounds "
    "alpha geomean std stdev stderr lat latitude lon longitude"
)
SPECIES = _set("chinook coho chum pink sockeye steelhead")
# These change nothing about what a column holds.
NEUTRAL = SPECIES | _set(
    "total tot all adult adults number numbers num no n of the fish count counts cnt estimate "
    "estimates estimated est abundance abund size annual observed obs final salmon trout atlantic"
)
_ALSO_RUN_TOGETHER = _set(
    "age brood calendar rate exploitation rec recs aeq phos pnos tsa ij ej upper lower long plus "
    "male males female females jack jacks origin stock pop population name id code flag use flow "
    "temp temperature marine ocean survival index terminal mixed mature maturation prespawn "
    "preterminal sample samples date timing outmigration release releases sport commercial trib "
    "mainstem best value common river mean median weir data start end source "
    "method note notes"
)
VOCABULARY = frozenset().union(
    SPAWNERS, RECRUITS, RETURNS, RUN, CATCH, SMOLTS, HATCHERY, NATURAL, SHARE, YEAR, DERIVED,
    NEUTRAL, _ALSO_RUN_TOGETHER,
)  # fmt: skip


def any_of(words: Iterable[str]) -> str:
    """A pattern for any one of these words, whole."""
    return rf"\b(?:{'|'.join(sorted(words))})\b"


@lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...]:
    """The known words that make up all of TOTALSPAWNERS, or nothing if some letters are left."""
    if word in VOCABULARY:
        return (word,)
    for cut in range(min(len(word) - 2, 14), 1, -1):
        if word[:cut] in VOCABULARY and (rest := _parted(word[cut:])):
            return (word[:cut], *rest)
    return ()


def _apart(word: str) -> str:
    parts = _parted(word)
    if not parts and word[0] in "np" and _parted(word[1:]):  # nspawners, pwild
        parts = (word[0], *_parted(word[1:]))
    return " ".join(parts) if max(map(len, parts), default=0) > 2 else word


@lru_cache(maxsize=4096)
def heading_words(name: str) -> str:
    """All of a heading's words, without the column number that R adds to a repeated name."""
    if len(name) > LONGEST_HEADING:
        return ""
    return " ".join(map(_apart, words_of(re.sub(r"\.\.\.\d+$", "", name)).split()))


def has_word(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(heading_words(name).split())
