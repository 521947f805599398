# Two futures for the plant of plant.yaml, whose power costs 30. Results have a list for each scenario.
extends: plant.yaml
base:
  model:
    scenario:
      S1: {scenario_id: 1, probability: 0.25}
      S2: {scenario_id: 2, probability: 0.75}
    market:
      Spot: {sale_price: {hourly: [[40, 20, 50, 10], [20, 35, 50, 10]]}, buy_price: 200, max_buy: 0}

tests:
  # They sell for 9000 and 8500, and 0.25 x 9000 + 0.75 x 8500 = 8625. Water is worth the same in both.
  - name: scenarios with nothing in common are solved each by itself
    within: 0.01
    expect:
      generator/G1/production: [[100, 0, 100, 0], [0, 100, 100, 0]]
      reservoir/Lake/storage: [[50, 49.64, 49.64, 49.28, 49.28], [50, 50, 49.64, 49.28, 49.28]]
      reservoir/Lake/water_value_global_result: -8333.33
      objective/scen_1/market_sale_buy: -9000
      objective/scen_2/market_sale_buy: -8500
      objective/average_objective/market_sale_buy: -8625

  - name: the number decides the column, and the first scenario takes the probability that is left
    within: 0.01
    given: {model: {scenario: {S1: ~, S2: ~, Wet: {scenario_id: 2, probability: 0.4}}, market: {Spot: {sale_price: 40}}}}
    expect: {objective/scen_2/market_sale_buy: -16000}

  - name: one scenario alone is certain
    within: 0.01
    given: {model: {scenario: {S2: ~}, market: {Spot: {sale_price: 40}}}}
    stderr: ["`probability` is 0.25, but it is the only scenario"]
    expect: {objective/average_objective/market_sale_buy: -16000}

  - name: only the last step's probability counts, and a scenario that cannot happen is still scheduled
    within: 0.01
    given: {model: {scenario: {S1: {probability: {hourly: [0.9, 0.9, 0.9, 0]}}, S2: {probability: 1}}}}
    expect: {objective/average_objective/market_sale_buy: -8500, objective/scen_1/market_sale_buy: -9000}

  # The mean prices of the first two hours are 25 and 31.25; with the probabilities turned, 35 and 23.75.
  - name: common production follows the mean price
    each:
      - {last: 0, one: 0.25, two: 0.75, production: [[0, 0, 100, 0], [0, 100, 100, 0]]}
      - {last: 1, one: 0.25, two: 0.75, production: [[0, 100, 100, 0], [0, 100, 100, 0]]}
      - {last: 1, one: 0.75, two: 0.25, production: [[100, 0, 100, 0], [100, 0, 100, 0]]}
    given:
      model:
        global_settings: {global_settings: {com_dec_period: $last$}}
        scenario: {S1: {probability: $one$}, S2: {probability: $two$}}
    expect: {generator/G1/production: $production$}

  - name: the command sets the same period
    given: {before: [set com_dec_period 0]}
    expect: {generator/G1/production: [[0, 0, 100, 0], [0, 100, 100, 0]]}

  # Only the second hour's trade is common, at a mean price of 31.25.
  - name: common trade in one market
    given: {model: {market: {Spot: {common_scenario: {hourly: [[1, 1, 1], [2, 1, 2]]}}}}}
    expect: {market/Spot/sale: [[-100, -100, -100, 0], [0, -100, -100, 0]]}

  # There is water for one hour. Now it fetches 40, and later 100 or 10: a mean of 32.5, or of 55 at even odds.
  - name: before the tree splits there is one decision
    each:
      - {one: 0.25, two: 0.75, production: [[100, 0, 0, 0], [100, 0, 0, 0]]}
      - {one: 0.5, two: 0.5, production: [[0, 100, 0, 0], [0, 100, 0, 0]]}
    within: 0.01
    given:
      model:
        scenario: {S1: {probability: $one$}, S2: {probability: $two$, common_scenario: {hourly: [1, 2]}}}
        reservoir: {Lake: {start_vol: 0.36, energy_value_input: 0}}
        market: {Spot: {sale_price: {hourly: [[40, 100, 1], [40, 10, 1]]}}}
    expect: {generator/G1/production: $production$}

  # A flood of 150 m3/s may reach the full lake in the second hour, and the plant takes 100 of it. Room for the other
  # 50 takes selling 50 MW at 20 first. That loses 10 a MWh without the flood and gains 20 with it: 0.25 x 20 is less
  # than 0.75 x 10, but 0.5 x 20 is more than 0.5 x 10.
  - name: uncertain inflow
    each:
      - {one: 0.25, two: 0.75, first: 0}
      - {one: 0.5, two: 0.5, first: 50}
    within: 0.01
    given:
      model:
        scenario: {S1: {probability: $one$}, S2: {probability: $two$, common_scenario: {hourly: [1, 2]}}}
        reservoir: {Lake: {start_vol: 100, inflow: {hourly: [[0, 150, 0], [0, 0, 0]]}, overflow_cost: 0}}
        market: {Spot: {sale_price: {hourly: [20, 20, 1]}}}
    expect: {generator/G1/production: [[$first$, 100, 0, 0], [$first$, 0, 0, 0]]}

  # One scenario must run at 20 MW or more, and the other cannot: 20 MWh at 5000, charged to the second.
  - name: common production that hard limits rule out is a major penalty
    within: 0.01
    given:
      before: [set com_dec_period 0]
      model:
        generator: {G1: {committed_in: {hourly: [[1, .nan], [.nan, .nan]]}, maintenance_flag: {hourly: [[0, 0], [1, 0]]}}}
    stderr: [major penalties of 75000.00]
    expect: {objective/scen_2/common_decision_penalty: 100000, objective/average_objective/common_decision_penalty: 75000}

  - name: a tree that cannot be is an error
    each:
      - {model: {scenario: {S2: {probability: 0.5}}}, message: "the probabilities of the 2 scenarios sum to 0.75; expected 1"}
      - {model: {scenario: {S1: {probability: -0.5}}}, message: "`probability` is -0.5; expected 0 to 1"}
      - {model: {scenario: {S2: {probability: ~}}}, message: "scenario S2: `probability` is required"}
      - {model: {scenario: {S1: ~, S2: {probability: 1}}}, message: "which leaves nothing for scenario 1"}
      - {model: {scenario: {S2: {scenario_id: 3}}}, message: "`scenario_id` is 3; expected 2"}
      - {model: {scenario: {S2: {scenario_id: 1}}}, message: "`scenario_id` is 1; expected 2"}
      - {model: {scenario: {S2: {scenario_id: ~}}}, message: "`scenario_id` is required"}
      - {model: {reservoir: {Lake: {inflow: {hourly: [[1], [2], [3]]}}}}, message: "`inflow` has 3 columns, but the case has 2 scenarios"}
      - {model: {scenario: {S2: {common_scenario: {hourly: [2, 2, 1]}}}}, message: "joins scenarios 1 and 2 at 2030-01-01 02:00:00"}
      - {model: {scenario: {S2: {common_scenario: 1}}}, message: "`sale_price` differs between scenarios 1 and 2 at 2030-01-01 00:00:00"}
      - {model: {generator: {G1: {startcost: {hourly: [[5], [-5]]}}}}, message: "expected zero or more, in scenario 2"}
    given: {model: $model$}
    status: 2
    stderr: [$message$, "--> case.yaml:"]
