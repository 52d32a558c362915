name: Wilhelmshaven
description: >-
  The return period of overtopping against sea-level rise and wind, after Mai and Zimmermann, Risk Analysis of
  Coastal Protections at Tidal Coasts. The water levels are their table 1. They print no wind, waves or profile:
  the wind and the slope are assumed, the wave table is synthetic, and the crest is set to give their 1,000 years today.
start_year: 2000
years: 1
plans: []

register:
  assets: assets.csv

sites:
  jade:
    water_level: {model: return_levels, distribution: gumbel, levels_m: {100: 5.41, 1000: 6.32}}
    wind_waves:
      table: waves.csv  # synthetic, from make_waves.py
      wind:  # assumed: the wind at the year's highest water
        - {direction_deg: 240, share: 0.10, scale_m_s: 17, shape: 4}
        - {direction_deg: 270, share: 0.30, scale_m_s: 18, shape: 4}
        - {direction_deg: 300, share: 0.40, scale_m_s: 19, shape: 4}
        - {direction_deg: 330, share: 0.15, scale_m_s: 17, shape: 4}
        - {direction_deg: 0, share: 0.05, scale_m_s: 15, shape: 4}
      speed_with_level: {correlation: 0.7}  # assumed

classes:
  sea_dike:
    deterioration:  # The paper's dike does not age.
      model: markov
      matrix: [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]]
    failure:
      model: physics
      damage: {crest_loss_m: 0, slope_loss: 0}
      mechanisms:
        overtopping: {mechanism: mai_run_up}

studies:
  sea_level:
    kind: sensitivity
    title: Sea-level rise, under four distributions of the water level
    key: climate.added_rise_m
    label: Rise of the sea (m)
    values: [0, 0.25, 0.5, 0.75, 1.0]
    cases:
      Gumbel: {}
      normal:
        sites.jade.water_level: {model: return_levels, distribution: normal, levels_m: {100: 5.17, 1000: 5.82}}
      Weibull:
        sites.jade.water_level: {model: return_levels, distribution: weibull, levels_m: {100: 6.04, 1000: 7.75}}
      exponential:
        sites.jade.water_level: {model: return_levels, distribution: exponential, levels_m: {100: 5.41, 1000: 6.33}}
  wind:
    kind: sensitivity
    title: Stronger winds
    key: climate.wind_speed_factor
    label: Wind speed, as a multiple of today's
    values: [1, 1.038, 1.07, 1.1]
  loads:
    kind: joint_loads
    title: Water levels and waves at the dike
    simulated_events: 1000
