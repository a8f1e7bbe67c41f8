"""The choices that a reconstruction depends on."""

from dataclasses import dataclass

SMOLT_SURVIVAL = "reconstruction.smolt_survival_pct"  # the setting that errors point to


@dataclass(frozen=True)
class AgeSettings:
    method: str  # unsampled ages are constant by "brood", by "calendar" year, or "mixed"
    counted: str  # the yearly counts are the "total", or only "adults"
    distrusted: tuple[int, ...]  # years whose samples are ignored
    start_pct: tuple[float, ...]  # typical ages 2 to 8; all 0 takes the mean of the samples
    river_years: int  # the age of most smolts, or 0 if it is not given
    power: float  # of the errors that the filling minimizes


@dataclass(frozen=True)
class SmoltSettings:
    survival_pct: float  # from smolt to adult; 0 takes the table's own
    survival_span: str  # "before_fishing", to "spawners", or "auto"
    species: str  # a key of SPECIES, or "auto"
    stock_name: str  # which may give the species away


@dataclass(frozen=True)
class ReconstructionSettings:
    natural_mortality_pct: tuple[float, ...]  # at ages 1 to 5
    ages: AgeSettings
    smolts: SmoltSettings
