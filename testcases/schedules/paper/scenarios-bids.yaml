# Bids for the two futures of scenarios.yaml, with the prices 40, 20, 50, 10 and 20, 35, 50, 10.
extends: scenarios.yaml
base:
  model:
    bid_group: {All: {}}
  connections:
    - {from: All, to: Mill}

tests:
  # The second hour's row runs from 0 MW at 20 to 100 MW at 35. With two columns it would give 50 MW at 35: 50 squared.
  - name: the matrix has a row for each flagged step, and the prices of them all
    given:
      model: {market: {Spot: {bid_flag: {hourly: [0, 1, 1, 0]}}}}
      commands: [start sim 3, print bid_matrix 2]
    expect:
      bid_group/All/bid_curves: [{x: [20, 35, 50], y: [0, 100, 100]}, {x: [20, 35, 50], y: [100, 100, 100]}]
      bid_group/All/price_dimension: 3
      bid_group/All/time_dimension: 2
      bid_group/All/bid_start_interval: 1
      bid_group/All/bid_end_interval: 2
      bid_group/All/reduction_cost: 2500
      bid_group/All/bid_penalty: 0

  # At 35 the first hour's row is three quarters of the way from 20 to 40. Half of the plant is ours.
  - name: a row is straight between its own step's prices, and bids the owned share
    given: {model: {plant: {Mill: {ownership: 50}}, market: {Spot: {bid_flag: {hourly: [1, 1, 0]}}}}}
    expect: {bid_group/All/bid_curves: [{x: [20, 35, 40], y: [0, 37.5, 50]}, {y: [0, 50, 50]}]}

  # There is water for one hour. Apart, the first scenario would sell it now at 30, and the second would pass up 40 for
  # 60. A bid cannot do both. Selling now gives 30 or 40, and waiting 10 or 60: 37.5 against 47.5 at the odds 1 to 3,
  # and 32.5 against 22.5 at 3 to 1.
  - name: volume never falls as the price rises
    each:
      - {one: 0.25, two: 0.75, production: [0, 100, 0, 0]}
      - {one: 0.75, two: 0.25, production: [100, 0, 0, 0]}
    within: 0.01
    given:
      model:
        scenario: {S1: {probability: $one$}, S2: {probability: $two$}}
        reservoir: {Lake: {start_vol: 0.36, energy_value_input: 0}}
        market: {Spot: {sale_price: {hourly: [[30, 10, 1], [40, 60, 1]]}, bid_flag: {hourly: [1, 0]}}}
    expect: {generator/G1/production: [$production$, $production$]}

  # At 40 in both, the second would sell now and the first wait for 60. The mean of waiting is 22.5.
  - name: equal prices get equal volumes
    within: 0.01
    given:
      model:
        reservoir: {Lake: {start_vol: 0.36, energy_value_input: 0}}
        market: {Spot: {sale_price: {hourly: [[40, 60, 1], [40, 10, 1]]}, bid_flag: {hourly: [1, 0]}}}
    expect: {generator/G1/production: [[100, 0, 0, 0], [100, 0, 0, 0]]}

  - name: the aggregation level makes the groups
    each: [{level: 0, group: system}, {level: 1, group: Mill}]
    given:
      model:
        global_settings: {global_settings: {bid_aggregation_level: $level$}}
        market: {Spot: {bid_flag: {hourly: [1, 0]}}}
    stderr: ["bid_group All is ignored: `bid_aggregation_level` sets the groups"]
    expect: {bid_group/$group$/bid_curves: [{x: [20, 40], y: [0, 100]}]}

  # The pump lifts 50 m3/s by about 100 m when power costs less than the water's 30. It does so in the first hour of
  # the second scenario only, which then has the higher head; both still pump at 10.
  - name: pumping counts as negative, and a fixed-speed pump's drift does not stop it
    within: 0.3
    given:
      model:
        reservoir: {Pond: {max_vol: 10, vol_head: {ref: 0, x: [0, 10], y: [-5, 5]}, start_vol: 5, energy_value_input: 0}}
        plant: {Mill: {outlet_line: -9}}
        generator: {G1: {maintenance_flag: 1}}
        pump: {P1: {p_min: 1, p_max: 100, turb_eff_curves: [{ref: 90, x: [50], y: [100]}, {ref: 110, x: [50], y: [100]}]}}
        market:
          Spot:
            sale_price: {hourly: [[40, 10, 40], [10, 11, 40]]}
            buy_price: {hourly: [[40, 10, 40], [10, 11, 40]]}
            max_buy: 100
            bid_flag: {hourly: [1, 1, 0]}
      connections: [{from: Mill, to: Pond}, {from: P1, to: Mill}]
    expect:
      pump/P1/upflow: [[0, 50, 0, 0], [50, 50, 0, 0]]
      bid_group/All/bid_curves: [{x: [10, 11, 40], y: [-50, -48.3, 0]}, {y: [-50, -50, -50]}]

  # At 20 the unit must give 20 MW, and at 40 it is out. The bid is the mean of the two, and 20 MWh cost 5000 each.
  - name: a fall that hard limits force is levelled, and is a major penalty
    within: 0.01
    given:
      model:
        generator: {G1: {committed_in: {hourly: [[.nan, .nan], [1, .nan]]}, maintenance_flag: {hourly: [[1, 0], [0, 0]]}}}
        market: {Spot: {bid_flag: {hourly: [1, 0]}}}
    stderr: [major penalties of 25000.00]
    expect:
      bid_group/All/bid_curves: [{x: [20, 40], y: [10, 10]}]
      bid_group/All/bid_penalty: [20, 0, 0, 0]
      objective/scen_1/bidding_penalty: 100000

  - name: a group without a flagged step is said to be ignored
    stderr: ["bid_group All is ignored: no market in its plants' area has `bid_flag` on"]
    expect: {generator/G1/production: [[100, 0, 100, 0], [0, 100, 100, 0]]}

  - name: a flag without a group is said to be ignored
    given: {model: {bid_group: {All: ~}, market: {Spot: {bid_flag: 1}}}, without: [{from: All, to: Mill}]}
    stderr: ["`bid_flag` is ignored: no plant bids here"]
    expect: {generator/G1/production: [[100, 0, 100, 0], [0, 100, 100, 0]]}

  - name: a plant cannot bid twice
    given: {model: {bid_group: {Other: {}}, market: {Spot: {bid_flag: 1}}}, connections: [{from: Other, to: Mill}]}
    status: 2
    stderr: [it shares a plant with bid_group All]

  - name: all scenarios bid for the same steps
    given: {model: {market: {Spot: {bid_flag: {hourly: [[1, 1], [1, 0]]}}}}}
    status: 2
    stderr: [differ between scenarios 1 and 2]
