import numpy as np
import pytest

from tideward.loads.holland import AIR_DENSITY, EARTH_ROTATION, Track, profile, weather


def track(latitude):
    return Track(*np.array([[0.0, latitude, 122.0, 60.0, 50.0, 25.0], [6.0, latitude + 1, 122.0, 60.0, 50.0, 25.0]]).T)


def test_the_wind_balances_the_pressure_gradient():
    storm, distance = track(30.0).at(np.array(0.0)), np.array([15.0, 25.0, 80.0, 300.0])
    wind, _ = profile(storm, distance)
    gradient = (profile(storm, distance - 1e-3)[1] - profile(storm, distance + 1e-3)[1]) * 100 / 2
    coriolis = 2 * EARTH_ROTATION * np.sin(np.radians(30))
    assert wind**2 / (1000 * distance) + coriolis * wind == pytest.approx(gradient / AIR_DENSITY, rel=1e-6)


def test_on_the_equator_the_peak_is_the_tracks_wind_and_the_eye_is_calm():
    wind, drop = profile(track(0.0).at(np.array(0.0)), np.array([0.0, 24.0, 25.0, 26.0]))
    assert (wind[0], drop[0], wind[2], wind.argmax()) == (0, 60, pytest.approx(50), 2)


@pytest.mark.parametrize(("latitude", "inflow", "blows_from"), [(30.0, 0, 90), (30.0, 20, 70), (-30.0, 0, 270)])
def test_the_wind_north_of_the_centre_turns_with_the_hemisphere(latitude, inflow, blows_from):
    found = weather(track(latitude), np.array(0.0), np.array(latitude + 1), np.array(122.0), inflow)
    assert (found.wind_direction_deg, found.distance_km) == pytest.approx((blows_from, 111.195), abs=1e-2)


def test_a_northern_storm_is_stronger_on_its_right():
    found = weather(track(30.0), np.array(0.0), np.array(30.0), np.array([121.74, 122.26]), forward_share=1.0)
    assert np.diff(found.wind_speed_m_s)[0] == pytest.approx(2 * 111.195 / 6 / 3.6, rel=0.03)
