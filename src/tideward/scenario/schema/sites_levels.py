"""How a site gives its extreme still water levels."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tideward.scenario.schema.section import InputFile, Number, Positive, Probability, Section

Family = Literal["gev", "gumbel", "gpd", "weibull", "lognormal", "normal", "exponential", "rayleigh"]
Shape = Annotated[Number, Field(gt=-1, lt=1)]


class GumbelLevels(Section):
    """Yearly maxima with a Gumbel distribution."""

    model: Literal["gumbel"]
    """Names this form."""
    location_m: Number
    """μ, in metres."""
    scale_m: Positive
    """σ, in metres."""


class GevLevels(Section):
    """Yearly maxima with a generalised extreme value distribution."""

    model: Literal["gev"]
    """Names this form."""
    location_m: Number
    """μ, in metres."""
    scale_m: Positive
    """σ, in metres."""
    shape: Shape
    """ξ, with Coles's sign: positive is heavy-tailed. SciPy's `genextreme` has the opposite sign."""


class GpdLevels(Section):
    """Storm peaks over a threshold, with a generalised Pareto distribution. The site's waves are those of a storm."""

    model: Literal["gpd"]
    """Names this form."""
    threshold_m: Number
    """The level that a storm passes, in metres."""
    scale_m: Positive
    """σ, in metres."""
    shape: Shape
    """ξ, with Coles's sign: positive is heavy-tailed, and 0 is the exponential."""
    storms_per_year: Positive
    """The mean number of storms that pass the threshold in a year."""


class ReturnLevels(Section):
    """A table of return levels."""

    model: Literal["return_levels"]
    """Names this form."""
    levels_m: Annotated[dict[Positive, Number], Field(min_length=2)]
    """The level in metres, by return period in years, such as `{100: 5.41, 1000: 6.32}`."""
    distribution: Literal["gumbel", "gev", "normal", "lognormal", "weibull", "exponential"] | None = None
    """A family to fit to the table by least squares. By default the table is kept, and is straight on Gumbel paper."""

    @model_validator(mode="after")
    def _rising(self) -> Self:
        for (short, low), (long, high) in pairwise(sorted(self.levels_m.items())):
            if high <= low:
                raise ValueError(
                    f"gives {high:g} m at {long:g} years and {low:g} m at {short:g}. "
                    "Give a higher level for each longer return period, as {years: metres}"
                )
        return self


class RecordOptions(Section):
    """A record and how to fit it. The keys are the flags of `tideward extremes`."""

    file: InputFile
    """A dated table, yearly maxima, Rijkswaterstaat DIA, NOAA JSON or NDBC text."""
    column: str | None = None
    """The column to fit, where the file has several."""
    unit: Literal["m", "cm", "mm", "ft"] | None = None
    """The unit of the values, where the file states none."""
    distribution: Family | None = None
    """The family. By default `gev` for yearly maxima, and `gpd` for peaks."""
    threshold: Number | None = None
    """Fit the peaks over this value, in metres. For `gpd` it is chosen if it is left out."""
    separation_hours: Annotated[Number, Field(ge=0)] | None = None
    """How long the record must stay under the threshold between two storms. By default 48 hours."""
    per_year: Positive | None = None
    """For an undated series: how many values make a year, such as 365."""
    record_years: Positive | None = None
    """For a list of storms: how many years it covers."""
    year_starts: Annotated[int, Field(ge=1, le=12)] = 1
    """The month in which a year starts. 7 keeps each northern winter whole."""
    least_coverage: Probability = 0.8
    """The share of a year that must be observed for its maximum to count."""
    detrend: bool = False
    """Whether to remove a straight trend, which brings every value to the record's last year."""


class RecordLevels(RecordOptions):
    """Levels fitted to a gauge's record."""

    model: Literal["record"]
    """Names this form."""


LevelsSpec = Annotated[GumbelLevels | GevLevels | GpdLevels | ReturnLevels | RecordLevels, Field(discriminator="model")]
