# Lu's thesis on the Pudong sea dike, Shanghai. storms.csv holds its tables 4.1, 4.6, 5.1 and 5.6, from Delft3D.
name: Pudong sea dike
description: >-
  Overtopping, loss of the revetment and sliding of the slope in 38 severe typhoons of 31 years, as they were and with
  the sea level and subsidence of 2100. The chances are for one such storm unless they say otherwise.
start_year: 2019
plans: []

studies:
  storms:
    kind: storm_catalogue
    title: Three mechanisms in 38 storms
    storms: storms.csv
    name_column: storm
    record_years: 31
    samples: 10000
    scatter: false   # as in the thesis, the formulas are taken as exact
    mechanisms:
      overtopping: {expression: 0.01 - discharge_m3_s_m}
      revetment:
        mechanism: hudson
        inputs: {armour_size_m: 0.3, armour_relative_density: 1.65, stability_coefficient: 3, slope_cot: 2.9}
      slope: &slope
        mechanism: bishop
        options:
          soils:   # tables 3.1 to 3.3
            - {name: soft_clay, base_level_m: -0.718, cohesion_kpa: 8.7, friction_deg: 26.5,
               weight_kn_m3: 16.1, saturated_weight_kn_m3: 17.1}
            - {name: dredger_fill, base_level_m: -3.383, cohesion_kpa: 10, friction_deg: 17,
               weight_kn_m3: 16.8, saturated_weight_kn_m3: 17.8}
            - {name: silty_clay, base_level_m: -5.583, cohesion_kpa: 12, friction_deg: 15.3,
               weight_kn_m3: 17.6, saturated_weight_kn_m3: 18.6}
            - {name: sandy_silt, base_level_m: -8.183, cohesion_kpa: 3, friction_deg: 30.3,
               weight_kn_m3: 18.5, saturated_weight_kn_m3: 19.5}
        inputs:
          crest_level_m: 7.317
          crest_width_m: 9
          slope_cot: 2.9
          inner_slope_cot: 2.82
          ground_level_m: -0.718   # the one toe level that the thesis gives
          polder_level_m: -0.718   # assumed
          phreatic_response: 1     # assumed: steady seepage, which a typhoon is too short to reach
          crest_load_kpa: 0
          soft_clay_friction_deg: &friction {distribution: lognormal, cov: 0.1}
          dredger_fill_friction_deg: *friction
          silty_clay_friction_deg: *friction
          sandy_silt_friction_deg: *friction
          soft_clay_cohesion_kpa: &others {distribution: lognormal, cov: 0.025}
          dredger_fill_cohesion_kpa: *others
          silty_clay_cohesion_kpa: *others
          sandy_silt_cohesion_kpa: *others
          soft_clay_weight_kn_m3: *others
          dredger_fill_weight_kn_m3: *others
          silty_clay_weight_kn_m3: *others
          sandy_silt_weight_kn_m3: *others
    cases:
      "2019":
        fitted:
          discharge_m3_s_m: {column: discharge_2019, distribution: weibull}   # the thesis's choice
          wave_height_m: {column: hs_2019}
        inputs: &level_2019
          water_level_m: {mean: 3.853, std: 0.286}   # the h of its FOSM tables, taken as a level
      "2100":
        fitted:
          discharge_m3_s_m: {column: discharge_2100, distribution: weibull}
          wave_height_m: {column: hs_2100}
        inputs: &level_2100
          water_level_m: {mean: 6.583, std: 0.286}

  slope:
    kind: limit_states
    title: Slope stability by FOSM and FORM
    scatter: false
    mechanisms: {slope: *slope}
    methods: [fosm, form]
    cases: {"2019": *level_2019, "2100": *level_2100}

  one_slice:
    kind: limit_states
    title: The thesis's one-slice factor of safety in 2019, from its own derivatives
    mechanisms:
      one_slice:
        expression: >-
          1.2433 + 0.003127 * (weight - 16.1) + 0.004743 * (cohesion - 8.7) - 0.010775 * (depth - 3.853)
          + 0.053467 * (friction - 26.5) - 1
        inputs:
          weight: {mean: 16.1, std: 0.4025}
          cohesion: {mean: 8.7, std: 0.2175}
          depth: {mean: 3.853, std: 0.286}
          friction: {mean: 26.5, std: 2.65}
    methods: fosm
