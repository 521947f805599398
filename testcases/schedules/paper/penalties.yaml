# Each option of `penalty cost` and `penalty flag`, beside the setting that it stands for.
#
# Each MW earns 10, -10, 20 and -20 in the four hours. So a price of 15 a MWh, or 4000 a Mm3 (14.4 a MWh), holds a
# limit in the first two hours and lets it go in the last two.
extends: plant.yaml
major: &major ["the schedule breaks limits, with major penalties"]

tests:
  - name: soft plant limits
    within: 0.01
    each:
      - {limit: min_p, part: p, power: [100, 50, 100, 0], cost: 750, setting: {plant_min_p_penalty_flag: 1, plant_soft_p_penalty: 15}, commands: []}
      - {limit: max_p, part: p, power: [50, 0, 100, 0], cost: 750, setting: {plant_max_p_penalty_flag: 1, plant_soft_p_penalty: 15}, commands: []}
      - {limit: min_q, part: q, power: [100, 50, 100, 0], cost: 720, setting: {plant_min_q_penalty_flag: 1, plant_soft_q_penalty: 4000}, commands: []}
      - {limit: max_q, part: q, power: [50, 0, 100, 0], cost: 720, setting: {plant_max_q_penalty_flag: 1, plant_soft_q_penalty: 4000}, commands: []}
      - {limit: min_p, part: p, power: [100, 50, 100, 0], cost: 750, setting: {}, commands: [penalty flag /on /plant /min_p_con, penalty cost /soft_p_penalty 15]}
      - {limit: max_p, part: p, power: [50, 0, 100, 0], cost: 750, setting: {}, commands: [penalty flag /on /plant /max_p_con, penalty cost /plant /soft_p_penalty 15]}
      - {limit: min_q, part: q, power: [100, 50, 100, 0], cost: 720, setting: {}, commands: [penalty flag /on /plant /min_q_con, penalty cost /soft_q_penalty 4000]}
      - {limit: max_q, part: q, power: [50, 0, 100, 0], cost: 720, setting: {}, commands: [penalty flag /on /plant /max_q_con, penalty cost /plant /soft_q_penalty 4000]}
      - {limit: min_p, part: p, power: [100, 50, 100, 0], cost: 750, setting: {}, commands: [penalty flag /all /on, penalty cost /all 15]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        plant: {Mill: {$limit$_constr: 50}}
    expect: {plant/Mill/production: $power$, objective/scen_1/plant_$part$_constr_penalty: $cost$}

  - name: a command goes before the plant's own flag
    each: [{command: penalty flag /off /plant /min_p_con}, {command: penalty flag /all /off}]
    given:
      before: [$command$]
      model: {plant: {Mill: {min_p_constr: 50, min_p_penalty_flag: 1, min_p_penalty_cost: 1}}}
    expect: {plant/Mill/production: [100, 50, 100, 50]}

  - name: plant schedules
    within: 0.01
    each:
      - {power: [50, 50, 100, 0], cost: 1400, setting: {plant_sched_penalty_cost_up: 12, plant_sched_penalty_cost_down: 16}, commands: []}
      - {power: [50, 50, 100, 0], cost: 1500, setting: {}, commands: [penalty cost /plant /schedule 15]}
      - {power: 50, cost: ~, setting: {plant_schedule_penalty_flag: 0}, commands: [penalty cost /plant /schedule 15]}
      - {power: 50, cost: ~, setting: {}, commands: [penalty cost /plant /schedule 15, penalty flag /off /plant /schedule]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        plant: {Mill: {production_schedule: 50}}
    expect: {plant/Mill/production: $power$, objective/scen_1/plant_schedule_penalty: $cost$}

  # The rise into the third hour is 70 MW too steep. Avoiding that loses 10 a MW.
  - name: plant ramping
    within: 0.01
    each:
      - {power: [100, 0, 100, 0], cost: 280, said: *major, setting: {production_ramp_penalty_cost: 4}, commands: []}
      - {power: [100, 0, 100, 0], cost: 280, said: *major, setting: {}, commands: [penalty cost /discharge 4]}
      - {power: [100, 0, 100, 0], cost: 280, said: *major, setting: {}, commands: [penalty cost /plant /ramping 4]}
      - {power: [100, 70, 100, 0], cost: ~, said: [], setting: {production_ramp_penalty_flag: 0}, commands: [penalty cost /discharge 4]}
      - {power: [100, 70, 100, 0], cost: ~, said: [], setting: {}, commands: [penalty cost /discharge 4, penalty flag /off /discharge]}
    given:
      before: $commands$
      commands: [set ramping /on, start sim 2]
      model:
        global_settings: {global_settings: $setting$}
        plant: {Mill: {power_ramping_up: 30}}
    stderr: $said$
    expect: {plant/Mill/production: $power$, objective/scen_1/plant_ramping_penalty: $cost$}

  # Nothing can be bought or sold. At 25, the load is cheaper to leave than to serve.
  - name: load
    within: 0.01
    each:
      - {power: 0, cost: 5000, said: *major, setting: {load_penalty_cost: 25}, commands: []}
      - {power: 0, cost: 5000, said: *major, setting: {}, commands: [penalty cost /load 25]}
      - {power: 50, cost: ~, said: [], setting: {load_penalty_flag: 0}, commands: [penalty cost /load 25]}
      - {power: 50, cost: ~, said: [], setting: {}, commands: [penalty cost /load 25, penalty flag /off /load]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        market: {Spot: {load: 50, max_buy: 0, max_sale: 0}}
    stderr: $said$
    expect: {plant/Mill/production: $power$, objective/scen_1/load_penalty: $cost$}

  # The lake is to end where it began. Only the third hour repays the price.
  - name: reservoirs
    within: 0.01
    each:
      - {power: [0, 0, 100, 0], cost: 1440, said: *major, setting: {}, commands: [penalty cost /reservoir 4000]}
      - {power: [0, 0, 100, 0], cost: 1440, said: *major, setting: {}, commands: [penalty cost /reservoir /endpoint 4000]}
      - {power: 0, cost: ~, said: [], setting: {rsv_penalty_flag: 0}, commands: [penalty cost /reservoir 4000]}
      - {power: 0, cost: ~, said: [], setting: {}, commands: [penalty cost /reservoir 4000, penalty flag /off /reservoir]}
      - {power: 0, cost: ~, said: [], setting: {}, commands: [penalty cost /reservoir 4000, penalty flag /off /reservoir /endpoint]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        reservoir: {Lake: {schedule: 50, schedule_flag: 1}}
    stderr: $said$
    expect: {plant/Mill/production: $power$, objective/scen_1/rsv_end_penalty: $cost$}

  - name: reservoir ramping
    within: 0.01
    each:
      - {power: [50, 0, 100, 0], cost: 720, said: *major, commands: [penalty cost /reservoir /ramping 4000]}
      - {power: [50, 0, 50, 0], cost: ~, said: [], commands: [penalty flag /off /reservoir /ramping]}
    given:
      before: $commands$
      commands: [set ramping /on, start sim 2]
      model: {reservoir: {Lake: {volume_ramping_down: 0.18}}}
    stderr: $said$
    expect: {plant/Mill/production: $power$, objective/scen_1/rsv_ramping_penalty: $cost$}

  - name: limits on several plants' power
    within: 0.01
    each:
      - {power: [50, 0, 100, 0], cost: 750, said: *major, setting: {power_limit_penalty_cost: 15}, commands: []}
      - {power: [50, 0, 100, 0], cost: 750, said: *major, setting: {}, commands: [penalty cost /powerlimit 15]}
      - {power: [50, 0, 50, 0], cost: ~, said: [], setting: {power_limit_penalty_flag: 0}, commands: [penalty cost /powerlimit 15]}
      - {power: [50, 0, 50, 0], cost: ~, said: [], setting: {}, commands: [penalty cost /powerlimit 15, penalty flag /off /powerlimit]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        production_group: {Valley: {max_p_limit: 50}}
      connections: [{from: Mill, to: Valley}]
    stderr: $said$
    expect: {plant/Mill/production: $power$, objective/scen_1/production_group_power_penalty: $cost$}

  # Water through the gate is lost, at 8333 a Mm3. With a fee of -10000 it gains 1667 instead. The limit's price is 1000.
  - name: gate limits
    each:
      - {gate: {min_flow: 10}, flow: 10, commands: [penalty flag /off /gate /min_q_con]}
      - {gate: {min_flow: 10}, flow: 0, commands: [penalty flag /on /gate /min_q_con]}
      - {gate: {max_flow: 10, max_discharge: 30, discharge_fee: -10000}, flow: 10, commands: [penalty flag /off /gate /max_q_con]}
      - {gate: {max_flow: 10, max_discharge: 30, discharge_fee: -10000}, flow: 30, commands: [penalty flag /on /gate /max_q_con]}
    given:
      before: $commands$
      commands: [penalty cost /soft_q_penalty 1000, start sim 2]
      model: {gate: {Round: $gate$}}
      connections: [{from: Lake, to: Round}]
    expect: {gate/Round/discharge: $flow$}

  # Closing slowly loses 30 for each m3/s. Closing at once is 30 m3/s too fast.
  - name: gate ramping
    within: 0.01
    each:
      - {flow: [40, 30, 20, 10], cost: ~, said: [], commands: []}
      - {flow: [40, 0, 0, 0], cost: 150, said: *major, commands: [penalty cost /gate /ramping 5]}
      - {flow: [40, 30, 20, 10], cost: ~, said: [], commands: [penalty cost /gate /ramping 5, penalty flag /off /gate /ramping]}
    given:
      before: $commands$
      commands: [set ramping /on, start sim 2]
      model: {gate: {Round: {min_flow: {hourly: [40, 0]}, ramping_down: 10}}}
      connections: [{from: Lake, to: Round}]
    stderr: $said$
    expect: {gate/Round/discharge: $flow$, objective/scen_1/gate_ramping_penalty: $cost$}
