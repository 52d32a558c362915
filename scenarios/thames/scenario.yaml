# Mehrabani, "Probabilistic Deterioration Modelling and Time-Dependent Reliability Analysis of Coastal Defences",
# sections 4.6, 5.7, 6.7 and 6.8.
name: Thames estuary dyke
description: >-
  One earth dyke at three rates of deterioration. Its reliability comes from overtopping and piping. Its inspection and
  renewal are decided, as in the thesis, on a yearly penalty for each grade. Money is in the thesis's arbitrary units.
start_year: 2018
years: 50
discount_rate: 0.05
plans: []

register: {assets: assets.csv}

climate: {sea_level_rise: medium}
sites:
  estuary:
    # The thesis gives the 1000-year level of 4.56 m and Hs of 1.2 m. The Gumbel's scale and the period are assumed.
    water_level: {model: gumbel, location_m: 3.52391, scale_m: 0.15}
    waves: {height_m: 1.2, period_s: 4.5}

inspections:
  tier1: {cost: {fixed: 30}, accuracy: 0.80}
  tier3: {cost: {fixed: 120}, accuracy: 0.92}

classes:
  slow:
    deterioration: &slow   # table 4.4
      {model: semi_markov, shape: [2.815, 2.776, 2.525, 3.655], rate_per_year: [0.079, 0.079, 0.054, 0.064]}
    failure: &physics
      model: physics
      damage: {slope_loss: 0}   # the thesis damages only the crest and the seepage path
      mechanisms:
        overtopping:
          mechanism: eurotop
          inputs:
            {slope_cot: 4.2, berm_factor: 0.85, roughness_factor: 0.9, wave_angle_deg: 0, critical_discharge_l_s_m: 2}
        piping:
          mechanism: sellmeijer_original
          inputs:
            d70_m: 3.0e-4
            permeability_m_s: 9.44e-4       # an intrinsic permeability of 1.28e-10 m²
            bedding_angle_deg: 35
            relative_grain_density: 0.733   # 17 kN/m³ in equation 5.26
            # The thesis gives these three only in a drawing that we lack, so they are assumed.
            seepage_length_m: 60
            aquifer_thickness_m: 5
            polder_level_m: 2.5
  medium:
    deterioration: &medium
      {model: semi_markov, shape: [2.851, 2.831, 2.523, 3.441], rate_per_year: [0.097, 0.087, 0.061, 0.081]}
    failure: *physics
  fast:
    deterioration: &fast
      {model: semi_markov, shape: [3.212, 2.410, 2.855, 3.663], rate_per_year: [0.111, 0.122, 0.067, 0.100]}
    failure: *physics

  slow_penalties:
    deterioration: *slow
    # Section 6.7's penalties of 0, 0, 200, 500 and 1000 a year, as chances of its loss of 12,100.
    failure: &penalties {model: table, annual_probability: [0, 0, 0.016529, 0.041322, 0.082645]}
    works: &works   # assumed: the thesis prices no work
      repair: {cost: {fixed: 1200}, effect: [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0]]}
      replace: {cost: {fixed: 3000}, effect: renew}
  medium_penalties: {deterioration: *medium, failure: *penalties, works: *works}
  fast_penalties: {deterioration: *fast, failure: *penalties, works: *works}

studies:
  deterioration: {kind: deterioration, classes: [slow, medium, fast], years: 70}
  rates:
    kind: reliability
    title: Overtopping and piping at three rates of deterioration
    assets: [slow, medium, fast]
    event_return_period_years: 1000
  sea_levels:
    kind: reliability
    title: The medium rate under three sea-level paths
    assets: medium
    by_mechanism: false
    event_return_period_years: 1000
    cases:
      3.5 mm a year: {climate.sea_level_rise: low}
      4.6 mm a year: {}
      5.8 mm a year: {climate.sea_level_rise: high}
  fragility:
    kind: fragility
    title: Fragility curves and surfaces at the medium rate
    assets: medium
    levels_m: {low: 3.5, high: 6, count: 26}
  inspection_intervals:
    kind: inspection_rules
    assets: medium-penalties
    intervals:
      tier1: {min_years: 3, max_years: 12}
      tier3: {min_years: 3, max_years: 12}
    population: 30
    generations: 12
  pomdp: {kind: policy, assets: medium-penalties, gap: 0.05}
  renewal:
    kind: renewal
    assets: &decided [slow-penalties, medium-penalties, fast-penalties]
    cost_ratio: 0.05
    sensitivity_ratios: [0.01, 0.05, 0.1]
    discount_rates: [0, 0.05]

variants:
  intervals_at_every_rate: {studies.inspection_intervals.assets: *decided}
  long_waves: {sites.estuary.waves.period_s: 5.5}
  slow_surfaces: {studies.fragility.assets: slow}
  fast_surfaces: {studies.fragility.assets: fast}
