# MULTI_OBJECT_DATA constraints on the plant of plant.yaml. Each MW earns 10, -10, 20 and -20 in the four hours.
extends: plant.yaml
base:
  model:
    multi_object_constraint:
      Rule: {keyword: average_discharge, sense: L, value: 1000}
  connections:
    - {from: Mill, to: Rule}

tests:
  - name: a bound in each step of an interval
    each: [{keyword: sum_discharge}, {keyword: sum_production_time_step}, {keyword: contract_volume_time_step}]
    given:
      model:
        multi_object_constraint:
          Rule: {keyword: $keyword$, sense: E, value: 60, start_time: "2030-01-01 01:00:00", end_time: "2030-01-01 03:00:00"}
    expect: {plant/Mill/production: [100, 60, 60, 0]}

  # The last two hours leave the value by 50 MW each. 1000 a Mm3 is 3.6 a MWh.
  - name: prices for breaking it
    within: 0.01
    each:
      - {unit: NOK_H_M3_S, up: 12, down: 16, cost: 1400}
      - {unit: NOK_MM3, up: 3000, down: 5000, cost: 1440}
    given:
      model:
        multi_object_constraint:
          Rule: {keyword: sum_discharge, sense: E, value: 50, penalty_cost_up: $up$, penalty_cost_down: $down$, penalty_unit: $unit$}
    stderr: [major penalties of $cost$.00]
    expect: {plant/Mill/production: [50, 50, 100, 0], objective/scen_1/group_time_step_penalty: $cost$}

  # Each form allows 160 MWh, which go to the best hours.
  - name: a bound on the whole period
    each:
      - {keyword: average_discharge, value: 40, unit: M3SEC}
      - {keyword: average_discharge, value: 0.576, unit: MM3}
      - {keyword: sum_production_time_period, value: 40, unit: MW}
      - {keyword: sum_production_time_period, value: 160, unit: MWH}
    given: {model: {multi_object_constraint: {Rule: {keyword: $keyword$, value: $value$, value_unit: $unit$}}}}
    expect: {plant/Mill/production: [60, 0, 100, 0]}

  # At 15 a MWh the second hour runs, and the last 50 MWh are paid for.
  - name: a period's bound at a price
    within: 0.01
    given:
      model:
        multi_object_constraint: {Rule: {keyword: sum_production_time_period, sense: G, value: 350, value_unit: MWH, penalty_cost_down: 15}}
    stderr: [major penalties of 750.00]
    expect: {plant/Mill/production: [100, 100, 100, 0], objective/scen_1/group_time_period_penalty: 750}

  # A standing unit counts toward the total reserve, but does not spin.
  - name: reserve
    each:
      - {keyword: spinning_reserve, power: [70, 20, 70, 20]}
      - {keyword: total_reserve, power: [70, 0, 70, 0]}
    given: {model: {multi_object_constraint: {Rule: {keyword: $keyword$, sense: G, value: 30}}}}
    expect: {plant/Mill/production: $power$}

  - name: ramping
    each:
      - {keyword: power_ramping, sense: L, value: 30, unit: MW, power: [100, 70, 100, 0]}
      - {keyword: discharge_ramping, sense: G, value: 60, unit: M3SEC, power: [100, 40, 100, 40]}
    given:
      before: [set ramping /on]
      model:
        market: {Spot: {sale_price: {hourly: [45, 20, 65, 10]}, buy_price: 70}}
        multi_object_constraint: {Rule: {keyword: $keyword$, sense: $sense$, value: $value$, value_unit: $unit$}}
    expect: {plant/Mill/production: $power$}

  # The lake may fall by 0.18 Mm3 an hour. At 14.4 a MWh, the third hour takes twice that.
  - name: ramping of storage
    within: 0.01
    given:
      before: [set ramping /on]
      model: {multi_object_constraint: {Rule: {keyword: storage_ramping, sense: G, value: 0.18, value_unit: MM3, penalty_cost_down: 4000}}}
      without: [{from: Mill, to: Rule}]
      connections: [{from: Lake, to: Rule}]
    stderr: [major penalties of 720.00]
    expect: {plant/Mill/production: [50, 0, 100, 0], objective/scen_1/group_ramping_penalty: 720}

  # The gate must take what the plant does not.
  - name: a sum over a plant and a gate
    given:
      model:
        gate: {Round: {}}
        multi_object_constraint: {Rule: {keyword: sum_discharge, sense: G, value: 130}}
      connections: [{from: Lake, to: Round}, {from: Round, to: Rule}]
    expect: {plant/Mill/discharge: 100, gate/Round/discharge: 30}

  - name: an interval outside the horizon is reported
    given: {model: {multi_object_constraint: {Rule: {value: 10, start_time: "2030-02-01 00:00:00"}}}}
    stderr: ["`value` is ignored: no step begins within its interval"]
    expect: {plant/Mill/production: [100, 0, 100, 0]}

  - name: so is an amount whose interval is partly outside
    given:
      model:
        multi_object_constraint:
          Rule: {value: 0.576, value_unit: MM3, start_time: "2030-01-01 00:00:00", end_time: "2030-01-02 00:00:00"}
    stderr: ["only 4 of its 24 hours are in the horizon; all of `value` applies to those"]
    expect: {plant/Mill/production: [60, 0, 100, 0]}
