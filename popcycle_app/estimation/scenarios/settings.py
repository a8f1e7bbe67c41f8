"""The choices that go into a new scenario, and the table that it comes from."""

from dataclasses import dataclass, replace

from popcycle_app.estimation.fitting.observations import Selection
from popcycle_app.estimation.reconstruction.settings import ReconstructionSettings


@dataclass(frozen=True)
class Origin:
    """What a new scenario's title and notes say about its table."""

    title: str
    stock: str
    notes: str
    reading: str  # how the table was read, with any cells that were edited
    unused_harvest_columns: str  # columns with no role whose headings speak of harvest
    headings: dict[str, str]  # the words of each role's heading


@dataclass(frozen=True)
class ScenarioSettings:
    """A number that is None is taken from the fit or from the table."""

    origin: Origin
    selection: Selection
    reconstruction: ReconstructionSettings
    carry_uncertainty: bool
    variance: float | None
    autocorrelation: float | None
    harvest_pct: float | None
    return_age_pct: tuple[float, ...]  # empty takes the table's ages
    keep_hatchery: bool
    recent_productivity: bool
    jacks: str  # "included" in the counts, "left_out" or "auto"
    smolt_age_pct: tuple[float, ...]  # as the table's reading has them; all 0 if it has none
    averages: bool  # two curves, in place of the one that is chosen
    vague_prior: bool  # of productivity, in that average

    @property
    def selection_without_covariates(self) -> Selection:
        return replace(self.selection, covariates=())
