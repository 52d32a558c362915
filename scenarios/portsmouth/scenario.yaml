# Mehrabani, "Probabilistic Deterioration Modelling and Time-Dependent Reliability Analysis of Coastal Defences",
# section 3.7. storms.csv is synthetic: make_storms.py says how it is made.
name: Portsmouth dykes
description: >-
  The deterioration curve of a system of three dykes, damage by tier of inspection, and joint extremes of sea level and
  waves now and in 50 years. The sea record is synthetic, so the extremes show the method and say nothing of Portsmouth.
start_year: 2014
years: 51
plans: []

inspections:   # the costs and the detection curves are table 3.2's
  tier1: {cost: {fixed: 10}, accuracy: 0.80, detection: {median: 0.6, std: 0.10}}
  tier3: {cost: {fixed: 80}, accuracy: 0.94, detection: {median: 0.1, std: 0.03}}

classes:   # table 3.8
  slowest:
    deterioration:
      curve: {worst_of: [[0, 18, 35, 62, 74], [0, 20, 34, 60, 70], [0, 22, 36, 56, 68]]}
    failure: &not_assessed {model: table, annual_probability: [0, 0, 0, 0, 0]}
  medium:
    deterioration:
      curve: {worst_of: [[0, 14, 32, 52, 55], [0, 16, 28, 50, 60], [0, 15, 30, 48, 58]]}
    failure: *not_assessed
  fastest:
    deterioration:
      curve: {worst_of: [[0, 12, 18, 35, 55], [0, 10, 20, 38, 48], [0, 9, 22, 40, 50]]}
    failure: *not_assessed

climate:
  sea_level_rise: {model: linear, m_per_year: 0.0044}
  wave_period_change_per_year: 0.0004
sites:
  harbour:
    storms:
      file: storms.csv
      record_years: 14
      water_level: {distribution: gpd, threshold: 1.2}
      wave_height: {distribution: gpd, threshold: 0.5}
      wave_period: {distribution: lognormal}
      copula: gaussian

studies:
  system_curve: {kind: deterioration, title: The system's deterioration, years: 80}
  damage: {kind: damage}
  levels_gpd:
    {kind: extremes, title: Sea levels by peaks over a threshold, file: storms.csv, column: water_level_m,
     distribution: gpd, threshold: 1.2, record_years: 14}
  levels_gev:
    {kind: extremes, title: Sea levels by yearly maxima, file: storms.csv, column: water_level_m, distribution: gev,
     record_years: 14}
  waves_gpd:
    {kind: extremes, title: Wave heights by peaks over a threshold, file: storms.csv, column: wave_height_m,
     distribution: gpd, threshold: 0.5, record_years: 14}
  joint: {kind: joint_loads, site: harbour, return_periods: [50, 100, 1000], years: [2014, 2064]}

variants:
  low_emissions: {climate.sea_level_rise.m_per_year: 0.0032, climate.wave_period_change_per_year: 0.0002}
  high_emissions: {climate.sea_level_rise.m_per_year: 0.0056, climate.wave_period_change_per_year: 0.0008}
