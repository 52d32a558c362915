# Bodda, "Multi-Hazard Risk Assessment of a Flood Defense Structure", part II. The thesis gives the soil, the 11 m head
# and the 10 m founding depth. The rest of the geometry, the river, the deterioration and all money are assumed.
name: Weir with scour
description: >-
  Three bays of a concrete weir on silty sand. Scour at the toe deepens with the grade, and raises the chance that
  seepage ruptures the bed. The register is synthetic.
start_year: 2026
years: 30
discount_rate: 3.5%
currency: USD
assumed: [inspections]
plans: [do_nothing, current_practice, optimal]

register: {assets: assets.csv}

sites:
  river:
    water_level: {model: gumbel, location_m: 6.5, scale_m: 0.8}

inspections:
  sonar: {cost: {fixed: 3000}, accuracy: 0.9}

classes:
  weir:
    assumed: [deterioration, costs]
    deterioration: {model: markov, curve: [0, 8, 18, 28, 38]}
    failure:
      model: physics
      damage:
        scour_depth_m: [0, {mean: 0.3, std: 0.08}, {mean: 0.7, std: 0.12}, {mean: 1.2, std: 0.15}, {mean: 1.8, std: 0.2}]
      mechanisms:
        rupture:
          inputs: {floor_width_m: 40, floor_depth_m: 2, upstream_cutoff_m: 10, scour_width_m: 4, polder_level_m: 0}
    works:
      fill_scour:
        cost: {per_m: 2500}
        effect: [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0]]
      rebuild_apron: {cost: {per_m: 9000}, effect: renew}

studies:
  seepage:
    kind: seepage
    title: Seepage, and fragility by scour hole
    grade: 4
    water_level_m: 11
    convergence: true
    scour_holes:
      - {width_m: 3, depth_m: 1}
      - {width_m: 3, depth_m: 1.5}
      - {width_m: 4, depth_m: 1.5}
  fragility:
    kind: fragility
    levels_m: {low: 4, high: 20, count: 33}

variants:
  # Tables 8, 12 and 13, which are for isotropic soil but where they vary it.
  tables:
    plans: []
    classes.weir.failure.mechanisms.rupture.inputs.anisotropy: 1
    classes.weir.failure.mechanisms.rupture.inputs.scour_width_m: 5
    classes.weir.failure.damage.scour_depth_m: [0, 0.5, 1, 1.5, 2]
    studies:
      seepage: null
      fragility: null
      table_8: {kind: seepage, title: Anisotropy, water_level_m: 11, anisotropies: [0.025, 0.1, 0.25, 0.5, 1, 2]}
      tables_12_and_13:
        kind: seepage
        title: Tailwater and scour
        grade: 5
        water_level_m: 11
        tailwater_levels_m: [0, 0.5, 1, 1.5, 2]
        scour_holes:
          [{width_m: 2, depth_m: 0.5}, {width_m: 2, depth_m: 1}, {width_m: 2, depth_m: 1.5},
           {width_m: 3, depth_m: 0.5}, {width_m: 3, depth_m: 1}, {width_m: 3, depth_m: 1.5}, {width_m: 3, depth_m: 2},
           {width_m: 4, depth_m: 1}, {width_m: 4, depth_m: 1.5}, {width_m: 4, depth_m: 2}, {width_m: 4, depth_m: 2.5},
           {width_m: 5, depth_m: 1}, {width_m: 5, depth_m: 1.5}, {width_m: 5, depth_m: 2}, {width_m: 5, depth_m: 2.5}]
