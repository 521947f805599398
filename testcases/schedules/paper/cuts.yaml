# Cuts on the lake of plant.yaml, whose mean price is 30. 1000 a Mm3 is 3.6 a MWh.
extends: plant.yaml
base:
  model:
    reservoir:
      Lake: {energy_value_input: ~, water_value_input: [{ref: 0, x: [50, 50], y: [7000, 12500]}]}
    cut_group:
      Cuts: {rhs: [{ref: 0, x: [0, 1], y: [400000, 900000]}]}
  connections:
    - {from: Lake, to: Cuts}

tests:
  - name: the least cut values the water
    within: 0.01
    expect:
      plant/Mill/production: [100, 0, 100, 0]
      cut_group/Cuts/binding_cut_up: 0
      cut_group/Cuts/binding_cut_down: [0, 0, 0, -1]
      objective/scen_1/rsv_end_value: -394960

  # The cuts cross 0.18 Mm3 below the start. From there water costs 45 a MWh, and 400990 - 0.36 x 12500 is left.
  - name: another cut binds as the lake falls
    within: 0.01
    given: {model: {cut_group: {Cuts: {rhs: [{ref: 0, x: [0, 1], y: [400000, 400990]}]}}}}
    expect:
      plant/Mill/production: [0, 0, 100, 0]
      cut_group/Cuts/binding_cut_up: [0, 0, 0, 1]
      cut_group/Cuts/end_value: [0, 0, 0, -396490]
      objective/scen_1/rsv_end_value_relative: 3510
      reservoir/Lake/water_value_global_result: -12500

  # The price 30 weighs the sets for 20 and 60 by 3 to 1: 125000 at the start, and 7500 a Mm3. The set for 90 is not used.
  - name: cuts that depend on the price
    within: 0.01
    each:
      - {market: {}}
      - market:
          sale_price: ~
          buy_price: ~
          price_steps:
            "2030-01-01 00:00:00": {ref: 0, x: [-500], y: [40]}
            "2030-01-01 01:00:00": {ref: 0, x: [-500], y: [20]}
            "2030-01-01 02:00:00": {ref: 0, x: [-500], y: [50]}
            "2030-01-01 03:00:00": {ref: 0, x: [-500], y: [10]}
    given:
      model:
        market: {Spot: $market$}
        reservoir:
          Lake:
            water_value_input:
              - {ref: 20, x: [50, 50], y: [1, 5000]}
              - {ref: 60, x: [50, 50, 50], y: [1, 1, 15000]}
              - {ref: 90, x: [50], y: [90000]}
        cut_group:
          Cuts:
            rhs:
              - {ref: 20, x: [0, 1], y: [900000, 100000]}
              - {ref: 60, x: [0, 1, 2], y: [900000, 800000, 200000]}
              - {ref: 90, x: [0], y: [1]}
    expect:
      plant/Mill/production: [100, 0, 100, 0]
      cut_group/Cuts/binding_cut_down: [0, 0, 0, 1]
      cut_group/Cuts/binding_cut_up: [0, 0, 0, 2]
      objective/scen_1/rsv_end_value: -119600

  - name: coefficients must match the cuts
    given: {model: {reservoir: {Lake: {water_value_input: [{ref: 0, x: [50], y: [7000]}]}}}}
    status: 2
    stderr: ["`water_value_input` must match `rhs` of cut_group Cuts: 1 tables, this one of 2 cuts"]

  - name: cuts go before a local value
    given: {model: {reservoir: {Lake: {energy_value_input: 90}}}}
    stderr: ["note: cut_group Cuts: its cuts take the place of its reservoirs' local water values"]
    expect: {plant/Mill/production: [100, 0, 100, 0]}

  # Eight days. The last week has 4 days at 15 and 3 at 50, so its mean is 30; the first day's price does not count.
  # The 30-hour steps put only 6 hours of the first into that week, so there it has the price of the next days.
  - name: the last week's price picks the cuts
    within: 0.01
    each:
      - {hours: 24, prices: {"2030-01-01 00:00:00": 500, "2030-01-02 00:00:00": 15, "2030-01-06 00:00:00": 50}}
      - {hours: 30, prices: {"2030-01-01 00:00:00": 15, "2030-01-06 00:00:00": 50}}
    given:
      time: {endtime: "2030-01-09 00:00:00", timeresolution: $hours$}
      model:
        generator: {G1: {maintenance_flag: 1}}
        market: {Spot: {sale_price: $prices$, buy_price: ~}}
        reservoir: {Lake: {water_value_input: [{ref: 60, x: [0], y: [6000]}, {ref: 20, x: [0], y: [2000]}]}}
        cut_group: {Cuts: {rhs: [{ref: 20, x: [0], y: [0]}, {ref: 60, x: [0], y: [0]}]}}
    expect:
      objective/scen_1/rsv_end_value: -150000
      reservoir/Lake/water_value_global_result: -3000

  - name: cuts that depend on a price that is not there
    given:
      model:
        market: {Spot: {sale_price: ~}}
        reservoir: {Lake: {water_value_input: [{ref: 20, x: [0], y: [2000]}, {ref: 60, x: [0], y: [6000]}]}}
        cut_group: {Cuts: {rhs: [{ref: 20, x: [0], y: [0]}, {ref: 60, x: [0], y: [0]}]}}
    stderr: ["the last week has no sale price"]
    expect: {reservoir/Lake/water_value_global_result: -2000}

  # The last 0.18 Mm3 go at 50 a MWh, or 13888.89 a Mm3. The cut that binds at the end still says 7000.
  - name: the last water value is the binding cut's
    within: 0.05
    given: {model: {reservoir: {Lake: {start_vol: 0.18}}, cut_group: {Cuts: {rhs: [{ref: 0, x: [0, 1], y: [400000, 990000]}]}}}}
    expect: {reservoir/Lake/water_value_global_result: [-13888.89, ~, ~, ~, -7000]}

  # Three hours' 0.108 Mm3 arrive and 0.036 are under way, all at 7000: 400000 + 0.144 x 7000.
  - name: under cuts the water in transit is part of the end value
    within: 0.01
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        river: {Brook: {upstream_elevation: 110, inflow: 10, time_delay_const: 1}}
      connections: [{from: Brook, to: Lake}]
    expect: {objective/scen_1/rsv_end_value: -401008, objective/scen_1/total: -401008}
