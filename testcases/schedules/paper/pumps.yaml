# A pump beside the generator of plant.yaml, between the lake and a pond. Lifted water is worth 30 a MWh.
extends: plant.yaml
base:
  model:
    reservoir:
      Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -9]}, start_vol: 50, energy_value_input: 0}
    pump:
      P1: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}
    commit_group: {Down: {}, Up: {}}
    market:
      Spot: {buy_price: {hourly: [40, 20, 50, 10]}}
  connections:
    - {from: Mill, to: Pond}
    - {from: P1, to: Mill}
    - {from: G1, to: Down}
    - {from: P1, to: Up}
    - {from: Down, to: Up}

tests:
  - name: a reversible machine generates when power is dear and pumps when it is cheap
    expect:
      generator/G1/production: [100, 0, 100, 0]
      pump/P1/consumption: [0, 100, 0, 100]
      plant/Mill/num_pump: 1
      market/Spot/buy: [0, 100, 0, 100]
      reservoir/Lake/storage: [50, 49.64, 50, 49.64, 50]
      reservoir/Pond/storage: [50, 50.36, 50, 50.36, 50]

  # With the lake held at its volume, the only gain is to be paid for the loss of a short circuit: the pump draws
  # 100 MW for 80 m3/s, and the generator gives 80 MW back.
  - name: the two never run together unless the exclusion is lifted
    given:
      model:
        market: {Spot: {sale_price: -50, buy_price: -50}}
        reservoir: {Lake: {volume_schedule: 50}}
        pump: {P1: {turb_eff_curves: [{ref: 100, x: [10, 120], y: [80, 80]}]}}
        commit_group: {Up: {deactivate_exclusion_flag: {hourly: [0, 0, 1, 1]}}}
    expect: {pump/P1/consumption: [0, 0, 100, 100], generator/G1/production: [0, 0, 80, 80]}

  - name: committing both is a conflict
    given: {model: {generator: {G1: {committed_in: 1}}, pump: {P1: {committed_in: {hourly: [1, 0]}}}}}
    status: 1
    stderr: ["`committed_in` cannot be met at 2030-01-01 00:00"]

  # The flow falls by 1 m3/s for each metre, and the loss adds to the head: q = 50 - 0.001 q^2 = 47.723 at 102.277 m.
  # There the efficiency is 86.139 %, so the pump draws 56.664 MW.
  - name: a fixed-speed pump has one point for each head
    given:
      model:
        plant: {Mill: {penstock_loss: [0.001]}}
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Lake: {energy_value_input: ~, water_value_input: [{ref: 0, x: [0], y: [8333.333333]}]}}
        pump: {P1: {p_min: 60, p_max: 60, turb_eff_curves: [{ref: 90, x: [60], y: [80]}, {ref: 110, x: [40], y: [90]}]}}
    expect:
      pump/P1/upflow: [0, 47.723, 0, 47.723]
      pump/P1/consumption: [0, 56.664, 0, 56.664]
      pump/P1/head_loss: [0, 2.277, 0, 2.277]
      pump/P1/min_cons: 56.664
      pump/P1/max_cons: 56.664

  # Against 125 m, 100 MW lift 80 m3/s. The generator still sees the lake.
  - name: a pump lifts to the intake at least
    given: {model: {plant: {Mill: {intake_line: 125}}}}
    expect: {pump/P1/upflow: [0, 80, 0, 80], generator/G1/discharge: [100, 0, 100, 0]}

  # The fee outweighs the second hour's gain of 10, and is off in the last.
  - name: a fee on consumption
    given: {model: {plant: {Mill: {consumption_fee: 25, consumption_fee_flag: {hourly: [1, 1, 1, 0]}}}}}
    expect: {pump/P1/consumption: [0, 0, 0, 100]}

  # Each MW pumped earns -10, 10, -20 and 20, so only the last two hours leave the schedule, by 50 MW each.
  - name: the price of leaving a pump's schedule
    within: 0.01
    each:
      - {soft: 1, power: [50, 50, 0, 100], total: 1400}
      - {soft: 0, power: 50, total: ~}
    given:
      model:
        global_settings:
          global_settings: {pump_sched_penalty_cost_up: 12, pump_sched_penalty_cost_down: 16, pump_schedule_penalty_flag: $soft$}
        generator: {G1: {maintenance_flag: 1}}
        pump: {P1: {consumption_schedule: 50}}
    expect: {pump/P1/consumption: $power$, objective/scen_1/pump_schedule_penalty: $total$}

  - name: a pump lifts no more than the pond holds
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Pond: {start_vol: 0.18}}
    expect: {pump/P1/upflow: [0, 0, 0, 50]}

  # The pond is at -10 m, where the curve allows 60 m3/s.
  - name: the tailwater caps the flow
    each: [{kind: plant, name: Mill}, {kind: generator, name: G1}]
    within: 0.05
    given: {model: {$kind$: {$name$: {max_q_limit_rsv_down: {ref: 0, x: [-20, 0], y: [80, 40]}}}}}
    expect: {generator/G1/discharge: [60, 0, 60, 0]}

  # It draws 50 / 0.8 = 62.5 MW or nothing, whatever its rating says.
  - name: a fixed-speed pump holds all of its power as RR, or none
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        reserve_group: {Pool: {rr_down_obligation: {hourly: [10, 0]}, rr_up_obligation: {hourly: [0, 10, 0]}}}
        pump: {P1: {p_min: 70, p_max: 70, rr_up_stop_mip_flag: 1, turb_eff_curves: [{ref: 100, x: [50], y: [80]}]}}
      connections: [{from: P1, to: Pool}]
    expect:
      pump/P1/consumption: [0, 62.5, 0, 62.5]
      pump/P1/rr_down_delivery: [62.5, 0, 0, 0]
      pump/P1/rr_up_delivery: [0, 62.5, 0, 0]
