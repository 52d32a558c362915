# Qie, Choi and Xie, "Probabilistic Assessment of Wave Overtopping of Seawall at Busan, Korea" (2008).
name: Busan New Port seawall
description: >-
  The yearly chance that overtopping passes 1, 10 and 100 l/s/m, by three formulas and two probability methods. The
  paper gives neither the spread of the waves nor the roughness, so both are calibrated on its table 1.
start_year: 2008
plans: []

studies:
  formulas:
    kind: limit_states
    title: Three overtopping formulas
    mechanisms: &formulas
      hedges_reis: {}
      van_der_meer_janssen: {}
      owen: {inputs: {mean_period_ratio: 0.92}}   # assumed
    inputs: &seawall
      slope_cot: 2
      water_level_m: {distribution: normal, mean: 0.645, std: 0.3369}
      # The year's highest Hs: a Weibull with the paper's 100-year value of 7.70 m. Its shape of 12 is the one of
      # 2, 3, 5, 8, 12 and 20 that best follows table 1.
      wave_height_m: {distribution: weibull, mean: 6.497, std: 0.658}
      wave_period_s: 14.32      # the paper's Ts of 15 s, with Tp = 1.05 Ts assumed
      roughness_factor: 0.725   # calibrated on one cell: 19.08% by Hedges and Reis, at 15.5 m and 10 l/s/m
    methods: latin_hypercube
    samples: 30000
    over: &crests {input: crest_level_m, values: [15, 15.5, 16, 16.5, 17]}
    cases: &limits
      100 l/s/m: {critical_discharge_l_s_m: 100}
      10 l/s/m: {critical_discharge_l_s_m: 10}
      1 l/s/m: {critical_discharge_l_s_m: 1}

  methods:
    kind: limit_states
    title: FORM against Latin hypercube sampling
    mechanisms: {hedges_reis: {}}
    inputs: *seawall
    methods: [latin_hypercube, form]
    over: *crests
    cases: *limits

  sea_level_rise:
    kind: limit_states
    title: A crest of 15.5 m after the sea has risen by 1 m
    mechanisms: *formulas
    inputs:
      <<: *seawall
      crest_level_m: 15.5
      water_level_m: {distribution: normal, mean: 1.645, std: 0.3369}
    methods: latin_hypercube
    cases: *limits
