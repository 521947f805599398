# What generators and pumps have in common. Each row runs on both.
#
# As in plant.yaml, 1 m3/s is 1 MW and the lake's water is worth 30 a MWh. The pump sees the generator's prices
# mirrored about 30, so each MW of either earns 10, -10, 20 and -20 in the four hours.
both: &both
  - {kind: generator, power: production, flow: discharge, short: prod, prices: {hourly: [40, 20, 50, 10]}}
  - {kind: pump, power: consumption, flow: upflow, short: cons, prices: {hourly: [20, 40, 10, 50]}}

base:
  time: {starttime: "2030-01-01 00:00:00", endtime: "2030-01-01 04:00:00", timeunit: hour}
  model:
    global_settings:
      global_settings: {gravity: 10}
    reservoir:
      Lake:
        max_vol: 100
        vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}
        start_vol: 50
        water_value_input: [{ref: 0, x: [0], y: [8333.333333]}]
      Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -9]}, start_vol: 50, energy_value_input: 0}
    plant:
      Mill: {outlet_line: 0}
    $kind$:
      U: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}
    market:
      Spot: {sale_price: $prices$, buy_price: $prices$}
  connections:
    - {from: Lake, to: Mill}
    - {from: Mill, to: Pond}
    - {from: U, to: Mill}

tests:
  # Held on in the second hour, where it loses, the unit goes to its minimum.
  - name: a unit stays within its range
    each: *both
    given:
      model:
        $kind$: {U: {p_min: 35, p_max: 80, committed_in: 1, committed_flag: {hourly: [0, 1, 0, 0]}}}
    expect:
      $kind$/U/$power$: [80, 35, 80, 0]
      $kind$/U/$flow$: [80, 35, 80, 0]
      $kind$/U/solver_$power$: [80, 35, 80, 0]
      $kind$/U/solver_$flow$: [80, 35, 80, 0]
      $kind$/U/committed_out: [1, 1, 1, 0]
      $kind$/U/min_$short$: 35
      $kind$/U/max_$short$: 80
      plant/Mill/$power$: [80, 35, 80, 0]
      plant/Mill/$flow$: [80, 35, 80, 0]
      plant/Mill/solver_$power$: [80, 35, 80, 0]
      plant/Mill/solver_$flow$: [80, 35, 80, 0]

  - name: a unit can be held off, and -1 leaves it free
    each: *both
    given: {model: {$kind$: {U: {committed_in: {hourly: [0, -1, -1, -1]}}}}}
    expect: {$kind$/U/$power$: [0, 0, 100, 0]}

  - name: maintenance of the unit or of its plant stops it
    each: *both
    given:
      model:
        $kind$: {U: {maintenance_flag: {hourly: [1, 0, 0, 0]}}}
        plant: {Mill: {maintenance_flag: {hourly: [0, 0, 1, 0]}}}
    expect: {$kind$/U/$power$: 0, $kind$/U/max_$short$: [0, 100, 0, 100]}

  # A unit's limits narrow its range while it runs. They do not start it in the second hour.
  - name: power limits
    each: *both
    given:
      model:
        $kind$:
          U:
            committed_in: {hourly: [1, -1, 1, 1]}
            min_p_constr: 50
            min_p_constr_flag: {hourly: [0, 1, 0, 1]}
            max_p_constr: 60
            max_p_constr_flag: {hourly: [1, 1, 0, 0]}
    expect: {$kind$/U/$power$: [60, 0, 100, 50], $kind$/U/min_$short$: [20, 50, 20, 50]}

  - name: flow limits
    each: *both
    given:
      model:
        $kind$:
          U:
            committed_in: 1
            min_q_constr: 50
            min_q_constr_flag: {hourly: [1, 1, 1, 0]}
            max_q_constr: 60
            max_q_constr_flag: {hourly: [1, 1, 0, 0]}
    expect: {$kind$/U/$flow$: [60, 50, 100, 20]}

  # One run over three hours earns 1000 - 200 + 2000, which pays for one start. Two runs would earn 3000 and need two.
  - name: a unit that stood pays for a start in the first hour
    each: *both
    given:
      model:
        plant: {Mill: {mip_flag: 1}}
        $kind$: {U: {initial_state: 0, startcost: 2500}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0], objective/scen_1/startup_costs: 2500}

  - name: a start that costs more than the run earns is not made
    each: *both
    given:
      model:
        plant: {Mill: {linear_startup_flag: 1}}
        $kind$: {U: {initial_state: 0, startcost: 2900}}
    expect: {$kind$/U/$power$: 0}

  # Idling loses 200 in the second hour and 400 in the last.
  - name: a stop cost is avoided where idling is cheaper
    each: *both
    given:
      before: [set universal_mip /on]
      model: {$kind$: {U: {stopcost: 300}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0], objective/scen_1/startup_costs: 300}

  # A start in the third hour would bind the unit to the fourth (-400). Idling through the second costs 200.
  - name: least time up
    each: *both
    given:
      model: {$kind$: {U: {initial_state: 0, min_uptime: 240, min_uptime_flag: {hourly: [0, 0, 1, 1]}}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0]}

  # It started an hour before the horizon, so four of its five hours are left.
  - name: least time up counts from the history
    each: *both
    given:
      model:
        $kind$: {U: {min_uptime: 300, historical_$power$: {"2029-12-31 20:00:00": 0, "2029-12-31 23:00:00": 50}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 20]}

  # It stopped half an hour before the horizon, so it stands for an hour and a half more.
  - name: least time down counts from the history
    each: *both
    given:
      model:
        $kind$: {U: {min_downtime: 120, historical_$power$: {"2029-12-31 20:00:00": 50, "2029-12-31 23:30:00": 0}}}
    expect: {$kind$/U/$power$: [0, 0, 100, 0]}

  - name: a stop too short for the least time down is not made
    each: *both
    given: {model: {$kind$: {U: {min_downtime: 120}}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0]}

  - name: least time down binds only the stops in flagged steps
    each: *both
    given: {model: {$kind$: {U: {min_downtime: 120, min_downtime_flag: {hourly: [1, 0, 1, 1]}}}}}
    expect: {$kind$/U/$power$: [100, 0, 100, 0]}

  - name: a unit follows its schedules
    each: *both
    given:
      model:
        $kind$:
          U:
            $power$_schedule: 50
            $power$_schedule_flag: {hourly: [1, 0, 0, 0]}
            $flow$_schedule: 70
            $flow$_schedule_flag: {hourly: [0, 1, 0, 0]}
    expect: {$kind$/U/$power$: [50, 70, 100, 0]}

  - name: a plant follows its schedules
    each: *both
    given:
      model:
        plant:
          Mill:
            $power$_schedule: 50
            $power$_schedule_flag: {hourly: [1, 0, 0, 0]}
            $flow$_schedule: 70
            $flow$_schedule_flag: {hourly: [0, 1, 0, 0]}
    expect: {$kind$/U/$power$: [50, 70, 100, 0]}

  # 30 MW are missing in the first hour, and 30 m3/s or 0.108 Mm3 in the second.
  - name: a schedule out of reach is missed by the least amount
    each: *both
    given:
      model:
        $kind$: {U: {$power$_schedule: {hourly: [130, .nan]}, $flow$_schedule: {hourly: [.nan, 130, .nan]}}}
    expect:
      $kind$/U/$power$: [100, 100, 100, 0]
      $kind$/U/$power$_schedule_penalty: [30, 0, 0, 0]
      $kind$/U/$flow$_schedule_penalty: [0, 0.108, 0, 0]
    stderr: [outweigh all that the schedule earns]

  # At 50 m3/s the two tunnel segments lose 0.25 m each, and the second penstock 0.5 m. A pump lifts against that.
  - name: losses in the main tunnel and the unit's own penstock
    each:
      - {kind: generator, power: production, flow: discharge, prices: 30, head: 99, result: 49.5, loss: 1}
      - {kind: pump, power: consumption, flow: upflow, prices: 30, head: 101, result: 50.5, loss: -1}
    given:
      model:
        plant: {Mill: {main_loss: [0.0001, 0.0001], penstock_loss: [0.0008, 0.0002], $flow$_schedule: 50}}
        $kind$: {U: {penstock: 2}}
    expect:
      $kind$/U/$power$: $result$
      $kind$/U/eff_head: $head$
      $kind$/U/head_loss: 1
      plant/Mill/gross_head: 100
      plant/Mill/eff_head: $head$
      plant/Mill/head_loss: $loss$

  # Midway between the two heads the turbine has 85 %. The machine has 0.9 + 0.001 p, so at 60 m3/s a generator gives
  # p = 51 (0.9 + 0.001 p) = 48.367, and a pump draws p with p (0.9 + 0.001 p) = 60 / 0.85, which is 72.579.
  - name: efficiency by head and by power
    each:
      - {kind: generator, power: production, flow: discharge, prices: 30, result: 48.367}
      - {kind: pump, power: consumption, flow: upflow, prices: 30, result: 72.579}
    given:
      model:
        $kind$:
          U:
            turb_eff_curves: [{ref: 90, x: [10, 120], y: [80, 80]}, {ref: 110, x: [10, 120], y: [90, 90]}]
            gen_eff_curve: {ref: 0, x: [0, 100], y: [90, 100]}
            $flow$_schedule: 60
    expect: {$kind$/U/$power$: $result$}

  # A full iteration sees the chord over the dip, 60 MW. The result is the curve's own 60 x 0.9, or 60 / 0.9.
  - name: the result is physical where the solver's curve is not
    each:
      - {kind: generator, power: production, flow: discharge, short: prod, prices: {hourly: [40]}, result: 54, gap: -6}
      - {kind: pump, power: consumption, flow: upflow, short: cons, prices: {hourly: [20]}, result: 66.667, gap: 6.667}
    given:
      commands: [start sim 1]
      model:
        $kind$: {U: {turb_eff_curves: [{ref: 100, x: [20, 60, 100], y: [100, 90, 100]}]}}
        plant: {Mill: {$flow$_schedule: 60}}
    expect: {$kind$/U/$power$: $result$, plant/Mill/solver_$power$: 60, plant/Mill/$short$_unbalance: $gap$}

  # At a negative price it would pay a generator to give less for its 60 m3/s, and a pump to draw more. The penstock
  # loses 3.6 m, and both keep to that.
  - name: a negative price gives no unphysical power
    each:
      - {kind: generator, power: production, flow: discharge, prices: -50, result: 57.84}
      - {kind: pump, power: consumption, flow: upflow, prices: -50, result: 62.16}
    given: {model: {plant: {Mill: {penstock_loss: [0.001], $flow$_schedule: 60}}}}
    expect: {$kind$/U/$flow$: 60, $kind$/U/$power$: $result$}

  # Less power for the same water would meet the limit, but the turbine cannot do that: 2.84 MW for 4 hours at 100.
  - name: a limit is judged by the physical power
    each: [{kind: generator, prices: -50}]
    within: 0.01
    given: {model: {plant: {Mill: {penstock_loss: [0.001], min_q_constr: 60, max_p_constr: 55, max_p_penalty_flag: 1}}}}
    expect: {generator/U/production: 57.84, plant/Mill/max_p_penalty: 2.84, objective/scen_1/plant_p_constr_penalty: 1136}

  # The middle point lies on the wrong side of the chord, whose slope is 1.05 for the generator and 1.0625 for the pump.
  - name: power curves
    each:
      - {kind: generator, prices: 30, efficiency: [80, 85, 100], original: [16, 51, 100], convex: [16, 100], final: [-5, 100]}
      - {kind: pump, prices: 30, efficiency: [50, 60, 80], original: [40, 100, 125], convex: [40, 125], final: [18.75, 125]}
    given:
      before: [set nseg /all 1]
      model:
        global_settings: {global_settings: {save_pq_curves: 1}}
        $kind$: {U: {p_min: 10, p_max: 130, turb_eff_curves: [{ref: 100, x: [20, 60, 100], y: $efficiency$}]}}
    expect:
      $kind$/U/original_pq_curves: [{x: [20, 60, 100], y: $original$}]
      $kind$/U/convex_pq_curves: [{x: [20, 100], y: $convex$}]
      $kind$/U/final_pq_curves: [{x: [0, 100], y: $final$}]

  # The lake is at 100 m and the pond at -10 m, so each limit forbids running while its flag is on.
  - name: level limits
    each:
      - {kind: generator, power: production, prices: 40, limit: upstream_min, level: 101}
      - {kind: generator, power: production, prices: 40, limit: downstream_max, level: -10.5}
      - {kind: pump, power: consumption, prices: 20, limit: upstream_max, level: 99}
      - {kind: pump, power: consumption, prices: 20, limit: downstream_min, level: -9.5}
    given: {model: {$kind$: {U: {$limit$: $level$, $limit$_flag: {hourly: [1, 1, 0, 0]}}}}}
    expect: {$kind$/U/$power$: [0, 0, 100, 100]}

  # 0.0036 m of the pond is 0.18 Mm3, or 50 m3/s for the best hour.
  - name: a unit runs up to its level limit
    each:
      - {kind: generator, flow: discharge, prices: {hourly: [40, 20, 50, 10]}, limit: downstream_max, level: -9.9964}
      - {kind: pump, flow: upflow, prices: {hourly: [20, 40, 10, 50]}, limit: downstream_min, level: -10.0036}
    given: {model: {$kind$: {U: {$limit$: $level$}}}}
    expect: {$kind$/U/$flow$: [0, 0, 50, 0]}

  # The first two hours earn 1000 - 200 together, and the last two 2000 - 400.
  - name: steps that share one commitment
    each: *both
    given: {model: {plant: {Mill: {mip_length: 2, mip_length_flag: {hourly: [1, 1, 0, 0]}}}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0]}

  - name: maintenance goes before commitments, schedules and minima
    each: *both
    given:
      model:
        $kind$: {U: {maintenance_flag: {hourly: [1, 0]}, committed_in: 1, $power$_schedule: 50, frr_up_schedule: 10}}
        plant: {Mill: {$flow$_schedule: 50}}
    stderr:
      - "$kind$ U: `committed_in` is ignored: maintenance goes first in the steps that have both"
      - "$kind$ U: `$power$_schedule` is ignored: maintenance goes first"
      - "$kind$ U: `frr_up_schedule` is ignored: maintenance goes first"
      - "plant Mill: `$flow$_schedule` is ignored: maintenance goes first"
    expect: {$kind$/U/$power$: [0, 50, 50, 50], objective/scen_1/sum_penalties: 0}

  # A relaxed solver would pass 8 m3/s with the unit 40 % on, and a turn-off limit would then decide. Here it runs in full.
  - name: without binaries a unit still keeps its minimum, whatever the turn-off limit
    each: [{kind: generator, prices: 20, limit: 0.1}, {kind: generator, prices: 20, limit: 0.9}]
    given:
      before: [set universal_mip /off, set gen_turn_off_limit $limit$, set pump_turn_off_limit $limit$]
      model: {plant: {Mill: {min_q_constr: 8}}}
    expect: {generator/U/production: 20}
