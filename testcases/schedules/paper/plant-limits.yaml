# Limits, schedules, ramps, fees and head of the plant in plant.yaml. Each MW earns 10, -10, 20 and -20 in the four hours.
extends: plant.yaml

tests:
  - name: hard limits on power and flow
    each: [{what: p}, {what: q}]
    given:
      model:
        plant:
          Mill:
            min_$what$_constr: 50
            min_$what$_constr_flag: {hourly: [1, 1, 1, 0]}
            max_$what$_constr: 60
            max_$what$_constr_flag: {hourly: [1, 1, 0, 0]}
    expect: {plant/Mill/production: [60, 50, 100, 0]}

  # The plant's own low price is off in the second hour, where the default price keeps the limit. 50 m3/s are 0.18 Mm3.
  - name: a soft minimum is broken where that is cheaper
    within: 0.01
    each:
      - {what: p, price: 5, amount: 50, cost: 250}
      - {what: q, price: 1000, amount: 0.18, cost: 180}
    given:
      model:
        plant:
          Mill:
            min_$what$_constr: 50
            min_$what$_penalty_flag: 1
            min_$what$_penalty_cost: $price$
            min_$what$_penalty_cost_flag: {hourly: [1, 0, 1, 1]}
    expect:
      plant/Mill/production: [100, 50, 100, 0]
      plant/Mill/min_$what$_penalty: [0, 0, 0, $amount$]
      plant/Mill/$what$_constr_penalty: [0, 0, 0, $cost$]
      objective/scen_1/plant_$what$_constr_penalty: $cost$
      objective/scen_1/minor_penalties: $cost$
      objective/scen_1/sum_penalties: $cost$

  - name: so is a soft maximum
    within: 0.01
    each:
      - {what: p, price: 5, amount: 40, cost: 200}
      - {what: q, price: 1000, amount: 0.144, cost: 144}
    given:
      model:
        plant:
          Mill:
            max_$what$_constr: 60
            max_$what$_penalty_flag: 1
            max_$what$_penalty_cost: $price$
            max_$what$_penalty_cost_flag: {hourly: [0, 1, 1, 1]}
    expect:
      plant/Mill/production: [60, 0, 100, 0]
      plant/Mill/max_$what$_penalty: [0, 0, $amount$, 0]
      plant/Mill/$what$_constr_penalty: [0, 0, $cost$, 0]

  # The last two hours leave the schedule by 50 MW each.
  - name: a plant's own prices for leaving its schedule
    within: 0.01
    given: {model: {plant: {Mill: {production_schedule: 50, sched_penalty_cost_up: 12, sched_penalty_cost_down: 16}}}}
    expect:
      plant/Mill/production: [50, 50, 100, 0]
      plant/Mill/schedule_up_penalty: [0, 0, 600, 0]
      plant/Mill/schedule_down_penalty: [0, 0, 0, 800]
      plant/Mill/schedule_penalty: [0, 0, 600, 800]
      objective/scen_1/plant_schedule_penalty: 1400

  # Each MW earns 15, -10, 25 and -20, so the peaks are worth their shoulders.
  - name: ramping
    each:
      - {what: power, setting: {ramp_code: 1}, commands: [], up: 30, down: 60}
      - {what: discharge, setting: {}, commands: [set ramping /on], up: 30, down: 60}
      - {what: power, setting: {ramp_scale_factor: 2}, commands: [set ramping /request], up: 15, down: 30}
      - {what: power, setting: {}, commands: [set ramping /on, set ramp_scale_factor 2], up: 15, down: 30}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        market: {Spot: {sale_price: {hourly: [45, 20, 65, 10]}, buy_price: 70}}
        plant: {Mill: {$what$_ramping_up: $up$, $what$_ramping_down: $down$}}
    expect: {plant/Mill/production: [100, 70, 100, 40]}

  - name: ramping limits that are not switched on are reported
    each: [{commands: []}, {commands: [set ramping /on, set ramping /off]}]
    given:
      before: $commands$
      model: {plant: {Mill: {power_ramping_up: 30}}}
    stderr: ["plant Mill: `power_ramping_up` is ignored: ramping limits apply only after `set ramping /on`"]
    expect: {plant/Mill/production: [100, 0, 100, 0]}

  # In half-hour steps, 60 MW an hour is 30 MW a step.
  - name: a ramp is per hour whatever the step
    given:
      before: [set ramping /on]
      time: {timeunit: minute, timeresolution: 30, endtime: "2030-01-01 02:00:00"}
      model:
        market: {Spot: {sale_price: {hourly: [80, 25]}, buy_price: 90}}
        plant: {Mill: {power_ramping_down: 60}}
    expect: {plant/Mill/production: [100, 100, 70, 40]}

  # The fee is off in the first hour. 4000 a Mm3 is 14.4 a MWh.
  - name: fees
    within: 0.01
    each:
      - {fee: feeding_fee, price: 15, part: sum_feeding_fee, cost: 1500}
      - {fee: production_fee, price: 15, part: sum_feeding_fee, cost: 1500}
      - {fee: discharge_fee, price: 4000, part: sum_discharge_fee, cost: 1440}
    given: {model: {plant: {Mill: {$fee$: $price$, $fee$_flag: {hourly: [0, 1, 1, 1]}}}}}
    expect: {plant/Mill/production: [100, 0, 100, 0], objective/scen_1/$part$: $cost$}

  - name: a cost curve on the plant's flow
    within: 0.01
    given: {model: {plant: {Mill: {discharge_cost_curve: {ref: 0, x: [0, 60], y: [0, 15]}}}}}
    expect: {plant/Mill/discharge: [60, 0, 100, 0], objective/scen_1/sum_discharge_fee: 600}

  # The plant runs as before, but half of its power and of the energy in its water belong to another.
  - name: ownership
    within: 0.01
    each:
      - {reset: ~, commands: [], sold: -50, factor: 138.889, fees: 400}
      - {reset: 1, commands: [], sold: -100, factor: 277.778, fees: 800}
      - {reset: ~, commands: [reset ownership], sold: -100, factor: 277.778, fees: 800}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {reset_ownership: $reset$}}
        plant: {Mill: {ownership: 50, feeding_fee: 4}}
    expect:
      plant/Mill/production: [100, 0, 100, 0]
      market/Spot/sale: [$sold$, 0, $sold$, 0]
      reservoir/Lake/energy_conversion_factor: $factor$
      objective/scen_1/sum_feeding_fee: $fees$

  # 30 x 400 a Mm3 is 43.2 for each MWh that the plant really makes.
  - name: a given production factor sets the water's value
    given: {model: {plant: {Mill: {prod_factor: 0.4}}}}
    expect: {reservoir/Lake/energy_conversion_factor: 400, plant/Mill/production: [0, 0, 100, 0]}

  - name: the outlet and the tide take head
    given: {model: {plant: {Mill: {outlet_line: 20, tides: {hourly: [0, 2, -2, 0]}, discharge_schedule: 50}}}}
    expect: {plant/Mill/gross_head: [80, 78, 82, 80], plant/Mill/production: [40, 39, 41, 40]}

  # The loss is 1 m for each 20 m3/s: 3 m for the plant's own flow, and 5 m with the bypass's.
  - name: losses at the intake and in the tailrace
    each:
      - {loss: intake_loss, flag: {hourly: [0, 1]}, setting: ~, commands: [], head: [97, 95]}
      - {loss: tailrace_loss, flag: {hourly: [0, 1]}, setting: ~, commands: [], head: [97, 95]}
      - {loss: tailrace_loss, flag: ~, setting: ~, commands: [], head: 97}
      - {loss: tailrace_loss, flag: ~, setting: 1, commands: [], head: 95}
      - {loss: tailrace_loss, flag: ~, setting: ~, commands: [set bypass_loss /on], head: 95}
      - {loss: tailrace_loss, flag: 0, setting: ~, commands: [set bypass_loss /on], head: 97}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {bypass_loss: $setting$}}
        gate: {Round: {schedule_m3s: 40}}
        plant: {Mill: {discharge_schedule: 60, $loss$: [{ref: 0, x: [0, 200], y: [0, 10]}], $loss$_from_bypass_flag: $flag$}}
      connections: [{from: Lake, to: Round, connection_type: connection_bypass}]
    expect: {generator/G1/eff_head: $head$}

  # Both plants lose 0.0005 x (60 + 40)^2 = 5 m.
  - name: plants that share an outlet share its loss
    given:
      model:
        plant: {Mill: {discharge_schedule: 60}, Saw: {discharge_schedule: 40}}
        generator: {G2: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}}
        plant_outlet: {Race: {loss_factor: 0.0005}}
      connections: [{from: Lake, to: Saw}, {from: G2, to: Saw}, {from: Mill, to: Race}, {from: Saw, to: Race}]
    expect: {plant/Mill/production: 57, plant/Saw/production: 38}

  - name: the lake's level caps the flow
    given: {model: {plant: {Mill: {max_q_limit_rsv_up: {ref: 0, x: [90, 110], y: [40, 80]}}}}}
    expect: {plant/Mill/discharge: [60, 0, 60, 0]}

  # The unit must pass 20 m3/s, which is 0.036 Mm3 too much at 10 million a Mm3.
  - name: a cap below a committed unit's minimum is paid for
    within: 1
    given:
      model:
        plant: {Mill: {max_q_limit_rsv_up: {ref: 0, x: [90, 110], y: [10, 10]}}}
        generator: {G1: {committed_in: {hourly: [1, 0]}}}
    expect: {objective/scen_1/plant_rsv_q_limit_penalty: 360000}

  # A MW earns 15 - 10 in the first block and 10 - 20 in the second.
  - name: blocks of constant output
    each: [{block: block_generation_mwh}, {block: block_generation_m3s}]
    given:
      model:
        market: {Spot: {sale_price: {hourly: [45, 20, 40, 10]}, buy_price: 70}}
        plant: {Mill: {$block$: 2}}
    expect: {plant/Mill/production: [100, 100, 0, 0]}

  - name: gravity
    each: [{setting: 9.8, commands: [], power: 49}, {setting: ~, commands: [], power: 49.05}, {setting: ~, commands: [set gravity 9.6], power: 48}]
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {gravity: $setting$}}
        plant: {Mill: {discharge_schedule: 50}}
    expect: {plant/Mill/production: $power$}

  - name: a plant that is out has no minimum
    given: {model: {plant: {Mill: {min_q_constr: 50, maintenance_flag: {hourly: [0, 1, 0]}}}}}
    stderr: ["plant Mill: `min_q_constr` is ignored: maintenance goes first in the steps that have both"]
    expect: {plant/Mill/discharge: [100, 0, 100, 50]}

  # 60 m3/s give 57.84 MW, which is more than is allowed.
  - name: limits on flow and power that the turbine cannot reconcile
    given: {model: {plant: {Mill: {penstock_loss: [0.001], min_q_constr: {hourly: [60, 0]}, max_p_constr: 55}}}}
    status: 1
    stderr: ["`max_p_constr` cannot be met at 2030-01-01 00:00", "`min_q_constr` stands in the way"]

  # With a cost on the single unit the linear model may use a point under the curve, so only the exact schedule shows
  # that breach.
  # A hard limit's MW is priced at 80 times the 36000 that a missing m3/s costs in an hour.
  - name: a hard limit that only the exact schedule breaks
    given:
      model:
        plant: {Mill: {penstock_loss: [0.001], min_q_constr: {hourly: [60, 0]}, max_p_constr: 55}}
        generator: {G1: {discharge_cost_curve: {ref: 0, x: [0], y: [0.001]}}}
    within: 5
    stderr:
      - "major penalty: plant Mill, max_p_constr: 2030-01-01 00:00, 2.84 MW"
      - the schedule breaks limits
      - "a better schedule may exist: this one pays 8179"
    expect: {objective/scen_1/safe_mode_universal_penalty: 8179200}
