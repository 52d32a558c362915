"""Which values of a record are fitted: its yearly maxima, its peaks over a threshold, or every storm."""

import re
from dataclasses import dataclass, replace
from typing import Literal, NoReturn

import numpy as np

from tideward.arrays import Floats, Ints
from tideward.files.names import counted
from tideward.files.sea.record import METRES, SeaRecord, refuse
from tideward.loads.series import DAY, HOUR, YEAR, Series, storm_peaks, threshold_for, trend
from tideward.problems import Notes
from tideward.scenario.schema.sites_levels import RecordOptions

FEWEST_MAXIMA = 10
FEWEST_PEAKS = 10
FEWEST_YEARS_OF_PEAKS = 3
MOST_UNDATED_MAXIMA = 200
SEPARATION_HOURS = 48.0
STORMS_PER_YEAR = 3
_YEARLY_MAXIMA = re.compile(r"(annual|yearly)[ _]?(max|peak)|\bamax", re.IGNORECASE)

Method = Literal["yearly_maxima", "peaks_over_threshold", "storms"]


@dataclass(frozen=True, eq=False)
class Stream:
    """All the values that peaks are taken from, and how long a calm parts two storms, in seconds."""

    values: Floats
    seconds: Floats
    separation: float


@dataclass(frozen=True, eq=False)
class Sample:
    method: Method
    values: Floats
    when: Floats | None
    """The year of each value, with its fraction."""
    observed_years: float | None
    """None if the record does not say how long it is."""
    stream: Stream
    threshold: float | None = None
    left_out_years: tuple[int, ...] = ()
    trend_per_year: float | None = None
    """The trend that was removed."""

    @property
    def events_per_year(self) -> float | None:
        return None if self.observed_years is None else len(self.values) / self.observed_years


class Sampler:
    """Raises InputError where the record cannot give extremes. Its messages name the command's flags."""

    def __init__(self, record: SeaRecord, options: RecordOptions, notes: Notes) -> None:
        self.record, self.options, self.notes = record, options, notes
        self.values = record.values
        year_starts = 1 if record.years_only else options.year_starts
        self.series = None if record.times is None else Series(record.times, record.values, year_starts)
        self.form = self._form()
        self.trend: float | None = None

    def _refuse(self, message: str, mend: str) -> NoReturn:
        refuse(self.record.file, "", message, mend)

    def _assume(self, text: str) -> None:
        self.notes.assume("sea record", f"{self.record.file}: {text}")

    def _form(self) -> Literal["maxima", "series", "storms", "unknown"]:
        options, series = self.options, self.series
        if options.per_year and (series or options.record_years):
            self._refuse("has its length given twice", "Leave out --per-year, which is for a series with no dates")
        if options.record_years:
            return "storms"
        if series is None:
            if options.per_year:
                return "maxima" if options.per_year == 1 else "series"
            says_so = _YEARLY_MAXIMA.search(self.record.name)
            return "maxima" if says_so or len(self.values) <= MOST_UNDATED_MAXIMA else "unknown"
        if series.is_yearly or (self.record.years_only and np.diff(series.years).all()):
            return "maxima"
        return "storms" if series.is_storm_list and not self.record.years_only else "series"

    def sample(self) -> Sample:
        options = self.options
        if self.form == "maxima" and self.series is None and not options.per_year:
            self._assume(
                "it has no dates, so each value is taken as one year's highest. "
                "If they are storms, give --record-years, and if a series, --per-year"
            )
        if self.form == "series" and self.series is not None and self.record.years_only:
            each = np.median(np.unique(self.series.years, return_counts=True)[1])
            self._assume(f"its years repeat, so it is taken as one station's series, with {each:g} values to a year")
        if options.detrend:
            self._detrend()
        if options.threshold is not None or options.distribution == "gpd":
            sample = self._peaks()
        elif self.form == "storms" and not self._storms_give_maxima():
            sample = self._peaks() if self.series and options.distribution is None else self._storms()
        else:
            sample = self._maxima()
        return replace(sample, trend_per_year=self.trend)

    def _storms_give_maxima(self) -> bool:
        if self.series is None or self.options.distribution is not None:
            return self.series is not None and self.options.distribution in ("gev", "gumbel")
        stormy_years = len(self.series.by_year().index)
        return stormy_years >= max(FEWEST_MAXIMA, round(self.options.record_years or self.series.span_years))

    def _detrend(self) -> None:
        """A series gives the trend of its mean level, which storms blur far less than they do that of its maxima."""
        if self.series is None:
            self._refuse("has no dates, so it has no trend to remove", "Add a column of years, or leave out --detrend")
        years, values = self.series.years, self.series.values
        if self.form == "series":
            by_year = self.series.by_year()
            whole = self._coverage(self.series) >= self.options.least_coverage
            years, values = years[by_year.index][whole], by_year.mean[whole]
        if len(set(years.tolist())) < FEWEST_MAXIMA:
            self._refuse(f"is too short to show a trend, which takes {FEWEST_MAXIMA} years", "Leave out --detrend")
        self.trend = trend(years.astype(float), values)[0]
        self.series = self.series.without_trend(self.trend)
        self.values = self.series.values

    def _coverage(self, series: Series) -> Floats:
        if self.record.years_only:
            counts = np.unique(series.years, return_counts=True)[1]
            return np.minimum(counts / float(np.median(counts)), 1.0)
        return series.by_year().coverage

    def _observed_years(self) -> float | None:
        options, series = self.options, self.series
        if self.form == "maxima":
            return float(len(self.values))
        if series is None:
            return len(self.values) / options.per_year if options.per_year else options.record_years
        if self.form == "series":
            return float(self._coverage(series).sum()) if self.record.years_only else series.observed_years
        if options.record_years is None:
            self._assume(
                f"its dates are days apart and uneven, so it is taken as a list of every storm in {series.span_years} "
                "years. Give --record-years if it covers another time"
            )
        return options.record_years or float(series.span_years)

    def _stream(self) -> Stream:
        hours = self.options.separation_hours
        if self.series is not None and not self.record.years_only:
            usual = SEPARATION_HOURS * HOUR if self.form == "series" and self.series.step < 20 * DAY else 0.0
            return Stream(self.values, self.series.seconds, usual if hours is None else hours * HOUR)
        if hours and not self.options.per_year:
            self._refuse("has no times, so its storms cannot be parted by hours", "Give --per-year too")
        step = YEAR / (self.options.per_year or 1)
        # A little slack, since 365 days are not quite a year.
        return Stream(self.values, np.arange(len(self.values), dtype=float) * step, 1.01 * (hours or 0.0) * HOUR)

    def _when(self) -> Floats | None:
        if self.series is None:
            return None
        return self.series.years.astype(float) if self.record.years_only else 1970 + self.series.seconds / YEAR

    def _too_short(self, found: str, years: float | None) -> NoReturn:
        enough_for_peaks = self.form != "maxima" and (years or 0) >= FEWEST_YEARS_OF_PEAKS
        self._refuse(
            f"is too short for extremes: it has {found}. A fit needs {FEWEST_MAXIMA} yearly maxima, or "
            f"{FEWEST_YEARS_OF_PEAKS} years of storm peaks",
            "Fit its peaks with --distribution gpd, or give a longer record"
            if enough_for_peaks
            else "Give a longer record: several files of one station may be named together",
        )

    def _maxima(self) -> Sample:
        if self.form == "unknown":
            self._refuse(
                f"has {len(self.values):,} values and no dates, so it is not known how many make a year",
                "Give --per-year (365 for daily values, 705 for every high tide, 1 for yearly maxima), or "
                "--record-years for a list of storms. Add --distribution gpd to fit the peaks",
            )
        index, left_out = self._maxima_index()
        if len(index) < FEWEST_MAXIMA:
            if self.form == "maxima":
                self._too_short(f"{len(index)} yearly maxim{'um' if len(index) == 1 else 'a'}", None)
            years = self._observed_years() or 0.0
            self._too_short(f"{_duration(years)} of observations, with {counted(len(index), 'whole year')}", years)
        when = self._when()
        when = None if when is None else when[index]
        return Sample("yearly_maxima", self.values[index], when, len(index), self._stream(), left_out_years=left_out)

    def _maxima_index(self) -> tuple[Ints, tuple[int, ...]]:
        series, least = self.series, self.options.least_coverage
        if self.form == "maxima":
            return np.arange(len(self.values)), ()
        if series is None:
            per_year = self.options.per_year or 1.0
            blocks = np.split(np.arange(len(self.values)), np.arange(per_year, len(self.values), per_year).astype(int))
            if len(blocks[-1]) < least * per_year:
                self._assume(f"its last {counted(len(blocks.pop()), 'value')} make no whole year, and are left out")
            return np.array([block[np.argmax(self.values[block])] for block in blocks], int), ()
        index = series.by_year().index
        if self.form == "storms":
            calm = round(self._observed_years() or 0) - len(index)
            if calm > 0 and len(index) >= FEWEST_MAXIMA:
                message = f"has {counted(calm, 'year')} with no storm, so its yearly maxima would be too high"
                self._refuse(message, "Fit its peaks, with --distribution gpd")
            return index, ()
        whole = self._coverage(series) >= least
        years = series.years[index]
        left_out = sorted(set(range(years[0], years[-1] + 1)) - set(years[whole].tolist()))
        if left_out and whole.sum() >= FEWEST_MAXIMA:
            message = f"left out, as less than {least:.0%} observed: {_runs(left_out)}"
            if self.values[index].argmax() in np.flatnonzero(~whole):
                message += f". They hold the record's highest value, {self.values.max():.4g}"
            mend = "To use those years, lower --least-coverage, or fit peaks with --distribution gpd"
            self.notes.warn("", message, mend, file=self.record.file)
        return index[whole], tuple(left_out)

    def _storms(self) -> Sample:
        if len(self.values) < FEWEST_PEAKS:
            self._refuse(f"has {counted(len(self.values), 'storm')}", f"Give at least {FEWEST_PEAKS}")
        return Sample("storms", self.values, self._when(), self._years_of_peaks(), self._stream())

    def _years_of_peaks(self) -> float | None:
        years = self._observed_years()
        if years is not None and years < FEWEST_YEARS_OF_PEAKS * 0.98:
            self._too_short(f"{_duration(years)} of observations", years)
        return years

    def _peaks(self) -> Sample:
        years, stream = self._years_of_peaks(), self._stream()
        threshold = self._threshold(stream, years)
        index = storm_peaks(stream.values, stream.seconds, threshold, stream.separation)
        if len(index) < FEWEST_PEAKS:
            self._refuse(
                f"has {counted(len(index), 'peak')} over {threshold:g}, and a fit needs {FEWEST_PEAKS}. "
                f"Its highest value is {self.values.max():g}",
                "Give a longer record" if self.options.threshold is None else "Move the --threshold",
            )
        if self.form in ("series", "unknown") and not stream.separation and self.options.separation_hours is None:
            self._assume("each value over the threshold is a storm of its own. --separation-hours joins close ones")
        when = self._when()
        when = None if when is None else when[index]
        return Sample("peaks_over_threshold", self.values[index], when, years, stream, threshold)

    def _threshold(self, stream: Stream, years: float | None) -> float:
        given = self.options.threshold
        if given is None:
            wanted = max(30, round(STORMS_PER_YEAR * years if years else 1.3 * len(self.values) ** 0.5))
            wanted = min(wanted, max(30, len(self.values) // 2))
            threshold = threshold_for(stream.values, stream.seconds, stream.separation, wanted)
            self._assume(
                f"the threshold is {threshold:.4g}, so that about {min(wanted, len(self.values))} storms pass it. "
                "Check it on the mean residual life plot, and set it with --threshold"
            )
            return threshold
        unit = self.record.converted_from
        in_metres = round(given * METRES.get(unit or "m", 1.0), 9)
        if in_metres < self.values.max() <= given:
            self._assume(f"the threshold of {given:g} is above every value in metres, so it is in {unit}")
            return in_metres
        return given


def _duration(years: float) -> str:
    return f"{years:.1f} years" if years >= 1 else counted(round(years * YEAR / DAY), "day")


def _runs(years: list[int]) -> str:
    runs = np.split(np.array(years), np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
