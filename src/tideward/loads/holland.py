"""The wind and pressure of a tropical cyclone (Holland, An Analytic Model of the Wind and Pressure Profiles in
Hurricanes, 1980), from its track, as in Lu's section 2.3.1.
"""

from dataclasses import dataclass, fields

import numpy as np

from tideward.arrays import Floats
from tideward.loads.distributions import floats

AIR_DENSITY = 1.10
EARTH_RADIUS_KM = 6371.0
EARTH_ROTATION = 7.2921e-5


@dataclass(frozen=True, eq=False)
class Track:
    """The storm at rising `hours`. Longitudes run on across the date line, with no jump."""

    hours: Floats
    latitude: Floats
    longitude: Floats
    pressure_drop_hpa: Floats
    max_wind_m_s: Floats
    radius_km: Floats

    def at(self, hours: Floats) -> "Track":
        return Track(*(floats(np.interp(hours, self.hours, getattr(self, part.name))) for part in fields(self)))

    @property
    def peakedness(self) -> Floats:
        """Holland's B = ρ e Vmax² / Δp."""
        return AIR_DENSITY * np.e * self.max_wind_m_s**2 / (100 * self.pressure_drop_hpa)

    def forward_m_s(self, hours: Floats) -> tuple[Floats, Floats]:
        """The eastward and northward speed of the centre."""
        piece = np.clip(np.searchsorted(self.hours, hours, side="right") - 1, 0, len(self.hours) - 2)
        per_degree = (np.radians(EARTH_RADIUS_KM) / 3.6 / np.diff(self.hours))[piece]
        east = np.diff(self.longitude)[piece] * np.cos(np.radians(self.at(hours).latitude))
        return east * per_degree, np.diff(self.latitude)[piece] * per_degree


@dataclass(frozen=True, eq=False)
class Weather:
    distance_km: Floats
    pressure_drop_hpa: Floats
    wind_east_m_s: Floats
    wind_north_m_s: Floats

    @property
    def wind_speed_m_s(self) -> Floats:
        return np.hypot(self.wind_east_m_s, self.wind_north_m_s)

    @property
    def wind_direction_deg(self) -> Floats:
        """Where it blows from, clockwise from north."""
        return np.degrees(np.arctan2(-self.wind_east_m_s, -self.wind_north_m_s)) % 360


def profile(storm: Track, distance_km: Floats) -> tuple[Floats, Floats]:
    """The gradient wind √(x Vmax² e^(1 − x) + (r f / 2)²) − r f / 2 and the drop Δp (1 − e^−x), with x = (R / r)^B."""
    x = np.exp(np.minimum(storm.peakedness * np.log(storm.radius_km / np.maximum(distance_km, 1e-9)), 10.0))
    coriolis = 1000 * distance_km * EARTH_ROTATION * np.abs(np.sin(np.radians(storm.latitude)))
    wind = np.sqrt(x * storm.max_wind_m_s**2 * np.exp(1 - x) + coriolis**2) - coriolis
    return wind, -storm.pressure_drop_hpa * np.expm1(-x)


def weather(
    track: Track,
    hours: Floats,
    latitude: Floats,
    longitude: Floats,
    inflow_deg: float = 0.0,
    forward_share: float = 0.0,
) -> Weather:
    """The wind turns inward by `inflow_deg`, and gains a share of the storm's own speed that fades as it does."""
    storm = track.at(hours)
    distance, bearing = _great_circle(latitude, longitude, storm.latitude, storm.longitude)
    wind, drop = profile(storm, distance)
    heading = bearing + np.where(storm.latitude < 0, -1, 1) * np.radians(90 - inflow_deg)
    east, north = (forward_share * wind / storm.max_wind_m_s * speed for speed in track.forward_m_s(hours))
    return Weather(distance, drop, wind * np.sin(heading) + east, wind * np.cos(heading) + north)


def _great_circle(
    latitude: Floats, longitude: Floats, to_latitude: Floats, to_longitude: Floats
) -> tuple[Floats, Floats]:
    """The distance in kilometres, and the bearing in radians on setting out."""
    here, there, apart = np.radians(latitude), np.radians(to_latitude), np.radians(to_longitude - longitude)
    east = np.cos(there) * np.sin(apart)
    north = np.cos(here) * np.sin(there) - np.sin(here) * np.cos(there) * np.cos(apart)
    ahead = np.sin(here) * np.sin(there) + np.cos(here) * np.cos(there) * np.cos(apart)
    return EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), ahead), np.arctan2(east, north)
