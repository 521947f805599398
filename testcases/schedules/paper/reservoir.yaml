# Limits on the lake of plant.yaml. 50 m3/s for an hour are 0.18 Mm3, and 1000 a Mm3 is 3.6 a MWh.
# Each MW earns 10, -10, 20 and -20 in the four hours. On the `sloping` curve, 0.18 Mm3 are 0.018 m.
extends: plant.yaml
sloping: &sloping {ref: 0, x: [0, 100], y: [95, 105]}
base:
  model:
    reservoir:
      Lake: {lrl: 99.99995, hrl: 100.00005}

tests:
  - name: the level follows the volume, and the area the level
    given:
      model:
        reservoir:
          Lake:
            vol_head: {ref: 0, x: [0, 20, 100], y: [80, 100, 108]}
            start_vol: 30
            inflow: 150
            head_area: {ref: 0, x: [100, 110], y: [5, 15]}
        plant: {Mill: {discharge_schedule: 50}}
    expect:
      reservoir/Lake/storage: [30, 30.36, 30.72, 31.08, 31.44]
      reservoir/Lake/head: [101, 101.036, 101.072, 101.108, 101.144]
      reservoir/Lake/area: [6, 6.036, 6.072, 6.108, 6.144]
      plant/Mill/production: [50.5, 50.518, 50.536, 50.554]

  - name: without a curve the level runs from lrl to hrl
    given: {model: {reservoir: {Lake: {vol_head: ~, lrl: 80, hrl: 140}}}}
    stderr: ["has no `vol_head`; the level is taken to rise evenly from `lrl` to `hrl`"]
    expect: {reservoir/Lake/head: [110]}

  - name: a start level, alone or beside a start volume
    each:
      - {volume: ~, setting: ~, commands: [], start: 70}
      - {volume: 50, setting: ~, commands: [], start: 50}
      - {volume: 50, setting: 0, commands: [], start: 70}
      - {volume: 50, setting: ~, commands: [set initial_reservoir /head], start: 70}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {prefer_start_vol: $setting$}}
        reservoir: {Lake: {vol_head: *sloping, start_vol: $volume$, start_head: 102}}
    expect: {reservoir/Lake/storage: [$start$]}

  - name: a floor while its flag is on
    each: [{limit: min_vol_constr, value: 49.82}, {limit: min_head_constr, value: 99.982}]
    given:
      model:
        reservoir: {Lake: {vol_head: *sloping, $limit$: $value$, $limit$_flag: {hourly: [1, 1, 0, 0]}}}
        generator: {G1: {max_q_constr: 90}}
    expect: {plant/Mill/discharge: [50, 0, 90, 0]}

  # The first two hours bring 160 m3/s, and the first takes 90 of them.
  - name: a ceiling while its flag is on
    each: [{limit: max_vol_constr, value: 50}, {limit: max_head_constr, value: 100}]
    given:
      model:
        reservoir: {Lake: {vol_head: *sloping, inflow: 80, $limit$: $value$, $limit$_flag: {hourly: [1, 1, 0, 0]}}}
        generator: {G1: {max_q_constr: 90}}
    expect: {plant/Mill/discharge: [90, 70, 90, 0]}

  - name: a limit on volume takes the place of one on level
    given: {model: {reservoir: {Lake: {min_vol_constr: 49.64, min_head_constr: 100}}}}
    stderr: ["`min_head_constr` is ignored: `min_vol_constr` takes its place wherever both are on"]
    expect: {plant/Mill/discharge: [0, 0, 100, 0]}

  # At 3.6 a MWh the limit is worth breaking, by 0.72 - 0.18 Mm3.
  - name: the price of a broken limit
    within: 0.01
    each:
      - {setting: 1000, commands: []}
      - {setting: ~, commands: [set rsv_hard_limit_penalty_cost 1000]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {rsv_hard_limit_penalty_cost: $setting$}}
        reservoir: {Lake: {min_vol_constr: {hourly: [0, 0, 0, 49.82]}}}
    stderr: [major penalties of 540.00]
    expect:
      reservoir/Lake/penalty: [0, 0, 0, 0.54]
      reservoir/Lake/penalty_nok: [0, 0, 0, 540]
      objective/scen_1/rsv_hard_limit_penalty: 540
      objective/scen_1/major_penalties: 540

  # The first hour's power costs 3.6 in each of two hours, less than it earns. That hour itself has the token price 1.
  - name: a tactical floor
    within: 0.01
    given:
      model:
        reservoir:
          Lake:
            tactical_limit_min: 50
            tactical_limit_min_flag: {hourly: [1, 1, 1, 0]}
            tactical_cost_min: 1000
            tactical_cost_min_flag: {hourly: [0, 1, 1, 1]}
    expect:
      reservoir/Lake/tactical_penalty_down: [0.36, 0.36, 0.72, 0]
      reservoir/Lake/tactical_penalty: [0.36, 360, 720, 0]
      objective/scen_1/rsv_tactical_penalty: 1080.36

  # Running in the second hour would save 7.2 and lose 10.
  - name: a tactical ceiling
    within: 0.01
    given:
      model:
        reservoir:
          Lake:
            inflow: 100
            tactical_limit_max: 49.64
            tactical_limit_max_flag: {hourly: [1, 1, 1, 0]}
            tactical_cost_max: 1000
            tactical_cost_max_flag: {hourly: [0, 1, 1, 1]}
    expect:
      reservoir/Lake/tactical_penalty_up: [0.36, 0.72, 0.72, 0]
      reservoir/Lake/tactical_penalty: [0.36, 720, 720, 0]

  # At 7.2 a MWh and hour, the first hour's power costs 28.8 and the third's 14.4.
  - name: a dear tactical limit changes the schedule
    given: {model: {reservoir: {Lake: {tactical_limit_min: 50, tactical_cost_min: 2000}}}}
    expect: {plant/Mill/production: [0, 0, 100, 0]}

  - name: an end band
    each:
      - {target: 49.7, flows: [0, 0, 100, 0]}
      - {target: 48.9, flows: [100, 100, 100, 0]}
    given: {model: {reservoir: {Lake: {schedule: $target$, schedule_flag: 1, lower_slack: 0.06, upper_slack: 0.02}}}}
    expect: {plant/Mill/discharge: $flows$}

  - name: a schedule for each boundary
    each:
      - {name: schedule, values: [50, 49.82, 49.82, 49.64, 49.46]}
      - {name: volume_schedule, values: [50, 49.82, 49.82, 49.64, 49.46]}
      - {name: level_schedule, values: [100, 99.982, 99.982, 99.964, 99.946]}
    given: {model: {reservoir: {Lake: {vol_head: *sloping, $name$: {hourly: $values$}}}}}
    expect: {plant/Mill/discharge: [50, 0, 50, 50]}

  # Flat out, the lake is 1.64, 1.28 and 0.92 Mm3 too full within the horizon, and 0.56 at its end.
  - name: a schedule out of reach
    within: 0.5
    given:
      model:
        global_settings: {global_settings: {rsv_penalty_cost: 100000}}
        reservoir: {Lake: {schedule: 48, schedule_flag: 2}}
    stderr: [major penalties of 440000.00]
    expect:
      reservoir/Lake/endpoint_penalty: [0, 0, 0, 0.56]
      reservoir/Lake/end_penalty: [0, 0, 0, 56000]
      objective/scen_1/rsv_end_penalty: 56000
      objective/scen_1/rsv_penalty: 384000

  # With 60 m3/s coming in, the flow must stay within 20 of that.
  - name: ramping of volume and level
    each:
      - {what: volume, rate: 0.072}
      - {what: level, rate: 0.0072}
    given:
      before: [set ramping /on]
      model:
        global_settings: {global_settings: {$what$_ramp_penalty_cost: 1000000}}
        reservoir: {Lake: {vol_head: *sloping, inflow: 60, $what$_ramping_up: $rate$, $what$_ramping_down: $rate$}}
    expect: {plant/Mill/discharge: [80, 40, 80, 40]}

  - name: a hard ramp needs no price
    each:
      - {what: volume, rate: 0.072}
      - {what: level, rate: 0.0072}
    given:
      before: [set ramping /on]
      model:
        global_settings: {global_settings: {$what$_ramp_penalty_flag: 0}}
        reservoir: {Lake: {vol_head: *sloping, inflow: 60, $what$_ramping_up: $rate$, $what$_ramping_down: $rate$}}
    expect: {plant/Mill/discharge: [80, 40, 80, 40]}

  # The default price of 100 a Mm3 holds nothing back: 2 x 0.072 + 2 x 0.144 Mm3 are too much.
  - name: a cheap ramp is broken
    given:
      before: [set ramping /on]
      model: {reservoir: {Lake: {inflow: 60, volume_ramping_up: 0.072, volume_ramping_down: 0.072}}}
    stderr: [major penalties of 43.20]
    expect: {objective/scen_1/rsv_ramping_penalty: 43.2, objective/scen_1/sum_ramping_penalty: 43.2}

  # The full lake spills 0.18 Mm3 an hour: two hours at its own price, and two at the default of 50000.
  - name: overflow from a full lake
    within: 0.01
    given:
      model: {reservoir: {Lake: {max_vol: 50, inflow: 150, overflow_cost: 1000, overflow_cost_flag: {hourly: [1, 1, 0, 0]}}}}
    expect:
      reservoir/Lake/storage: 50
      plant/Mill/discharge: 100
      objective/scen_1/gate_spill_cost: 18360
      objective/scen_1/physical_spill_cost: 18360
      objective/scen_1/physical_spill_volume: 0.72

  # 0.18 x (2000 + 2100 + 2200 + 2300).
  - name: the common price of overflow
    within: 0.01
    each:
      - {setting: {overflow_cost: 2000, overflow_cost_time_factor: 100}, commands: []}
      - {setting: {}, commands: [penalty cost /overflow 2000, penalty cost /overflow_time_adjust 100]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        reservoir: {Lake: {max_vol: 50, inflow: 150}}
    expect: {objective/scen_1/gate_spill_cost: 1548}

  # At 100 m the curve passes the 50 m3/s that the plant leaves, so the level stays. The pond gets them or not.
  - name: an overflow curve, and where its water goes
    each: [{lose: 0, pond: 50.72}, {lose: 1, pond: 50}]
    given:
      model:
        reservoir:
          Lake: {vol_head: *sloping, inflow: 130, flow_descr: {ref: 0, x: [99, 101], y: [0, 100]}, lose_spill: $lose$}
          Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -9]}, start_vol: 50, energy_value_input: 0}
        gate: {Crest: {}}
        plant: {Mill: {discharge_schedule: 80}}
      connections: [{from: Lake, to: Crest, connection_type: connection_spill}, {from: Crest, to: Pond}]
    expect:
      reservoir/Lake/head: 100
      reservoir/Pond/storage: [50, ~, ~, ~, $pond$]
      objective/scen_1/physical_spill_volume: 0.72

  # The lake rises in each hour that the plant stands. At 14.4 a MWh, that is avoided in the second hour but not the last.
  - name: a price on the peak volume
    within: 0.01
    given: {model: {reservoir: {Lake: {inflow: 100, peak_volume_cost_curve: {ref: 0, x: [0, 50], y: [0, 4000]}}}}}
    expect:
      plant/Mill/discharge: [100, 100, 100, 0]
      reservoir/Lake/peak_volume_penalty: [0, 0, 0, 1440]
      objective/scen_1/rsv_peak_volume_penalty: 1440

  # The peak is 50.36 Mm3 after the second hour: 0.2 x 10 + 0.16 x 30.
  - name: the peak's price is booked when the peak comes
    within: 0.01
    given:
      model:
        reservoir: {Lake: {inflow: {hourly: [100, 100, 0]}, peak_volume_cost_curve: {ref: 0, x: [50, 50.2], y: [10, 30]}}}
    expect: {reservoir/Lake/peak_volume_penalty: [0, 6.8, 0, 0], objective/scen_1/rsv_peak_volume_penalty: 6.8}

  # Water kept in the second hour would cost 7.2 in each of three hours, and in the last hour once.
  - name: a price on every hour of flood
    within: 0.01
    given: {model: {reservoir: {Lake: {inflow: 100, flood_volume_cost_curve: {ref: 0, x: [0, 50], y: [0, 2000]}}}}}
    expect:
      plant/Mill/discharge: [100, 100, 100, 0]
      reservoir/Lake/flood_volume_penalty: [0, 0, 0, 720]
      objective/scen_1/rsv_flood_volume_penalty: 720

  # Beyond the first 0.18 Mm3, a MWh costs 7.2 in each step left: 14.4 from the third hour on. Only that hour repays it.
  # The ceiling costs 14.4 once, so it is worth the second hour's loss but not the last one's.
  - name: limits on the sum of two reservoirs
    within: 0.01
    each:
      - {limits: {min_vol: 59.82, min_vol_penalty: 2000}, flows: [0, 0, 100, 0]}
      - {limits: {max_vol: {hourly: [100, 100, 100, 58.74]}, max_vol_penalty: 4000}, flows: [100, 100, 100, 0]}
    given:
      model:
        reservoir: {Tarn: {max_vol: 20, vol_head: *sloping, start_vol: 10, energy_value_input: 0}}
        volume_constraint: {Both: $limits$}
      connections: [{from: Lake, to: Both}, {from: Tarn, to: Both}]
    stderr: [major penalties of 720.00]
    expect: {plant/Mill/discharge: $flows$, objective/scen_1/rsv_penalty: 720}
