# Bodda, "Multi-Hazard Risk Assessment of a Flood Defense Structure", part III. The thesis gives the soil, the concrete
# and water up to 5 m. The section, both hazards, the deterioration and all money are assumed.
name: Floodwall in flood and earthquake
description: >-
  Three lengths of a 5 m concrete T-wall on silty sand. It can slide, overturn, crush the soil at its toe, rupture its
  foundation, or sway too far in an earthquake. The register and the accelerograms are synthetic.
start_year: 2026
years: 30
discount_rate: 3.5%
currency: USD
assumed: [inspections]
plans: [do_nothing, current_practice, optimal]

register: {assets: assets.csv}

sites:
  river:
    water_level: {model: gumbel, location_m: 0.9, scale_m: 0.3}

inspections:
  survey: {cost: {fixed: 1500}, accuracy: 0.9}

classes:
  floodwall:
    assumed: [deterioration, costs]
    deterioration: {model: markov, curve: [0, 12, 25, 38, 50]}
    failure:
      model: physics
      seismic_hazard:
        pga_g: [0.02, 0.05, 0.1, 0.2, 0.4, 0.8]
        annual_exceedance: [2.0e-2, 5.0e-3, 1.3e-3, 2.5e-4, 3.0e-5, 2.0e-6]
      inputs:
        crest_level_m: 5
        ground_level_m: 0
        wall_thickness_m: 0.47
        footing_thickness_m: 0.8
        toe_width_m: 2
        heel_width_m: 3.53
        porosity: {mean: 0.46}   # one soil for every mechanism, with the thesis's scatter
      mechanisms:
        sliding: {mechanism: wall_sliding, options: {soil: silty_sand}}
        overturning: {mechanism: wall_overturning, options: {soil: silty_sand}}
        bearing: {mechanism: wall_bearing, options: {soil: silty_sand}}
        rupture:
          inputs: {floor_width_m: 6, floor_depth_m: 0.8, polder_level_m: 0}
        earthquake:
          mechanism: wall_earthquake
          inputs: {water_level_m: 1}   # the usual level, at which an earthquake finds the river
    works:
      repair:
        cost: {per_m: 900}
        effect: [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0]]
      rebuild: {cost: {per_m: 6000}, effect: renew}

studies:
  fragility:
    kind: fragility
    title: Fragility in flood, in earthquake, and in both
    levels_m: {low: 0, high: 5, count: 26}
    pga_g: {low: 0, high: 0.6, count: 25}
    over_time: false
  seepage: {kind: seepage, grade: 3, water_level_m: 3}
  earthquake: {kind: earthquake}

variants:
  # The thesis's buoyancy, which leaves out the flood's uplift under the heel.
  thesis_uplift:
    classes.floodwall.failure.mechanisms.sliding.options.uplift: buoyancy
    classes.floodwall.failure.mechanisms.overturning.options.uplift: buoyancy
    classes.floodwall.failure.mechanisms.bearing.options.uplift: buoyancy
