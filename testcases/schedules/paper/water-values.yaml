# What the water left in the lake of plant.yaml is worth. 1000 a Mm3 is 3.6 a MWh; the prices are 40, 20, 50 and 10.
extends: plant.yaml

tests:
  - name: a global value is per Mm3
    within: 0.01
    given: {model: {reservoir: {Lake: {energy_value_input: ~, water_value_input: [{ref: 0, x: [0], y: [12500]}]}}}}
    expect:
      plant/Mill/production: [0, 0, 100, 0]
      reservoir/Lake/end_value: [0, 0, 0, -620500]
      reservoir/Lake/change_in_end_value: [0, 0, 0, 4500]

  - name: a local value beside a global one is reported
    given: {model: {reservoir: {Lake: {water_value_input: [{ref: 0, x: [0], y: [12500]}]}}}}
    stderr: ["`energy_value_input` is ignored: `water_value_input` values this reservoir"]
    expect: {plant/Mill/production: [0, 0, 100, 0]}

  # The lower plant has 50 m, so 138.889 MWh a Mm3, and 15 a MWh makes 2083.33. The lake adds 45 x 277.778 = 12500.
  - name: local values add up along a cascade
    within: 0.05
    given:
      model:
        reservoir:
          Lake: {energy_value_input: 45}
          Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-10.00005, -9.99995]}, start_vol: 50, energy_value_input: 15}
        plant: {Saw: {outlet_line: -60}}
        generator: {G2: {p_min: 10, p_max: 50, turb_eff_curves: [{ref: 50, x: [10, 120], y: [100, 100]}]}}
      connections: [{from: Mill, to: Pond}, {from: Pond, to: Saw}, {from: G2, to: Saw}]
    expect:
      reservoir/Pond/calc_global_water_value: 2083.33
      reservoir/Lake/calc_global_water_value: 14583.33
      reservoir/Lake/water_value_global_result: -14583.33
      reservoir/Lake/water_value_local_result: -12500
      reservoir/Lake/energy_value_local_result: -45
      plant/Mill/production: [0, 0, 100, 0]
      plant/Saw/production: [50, 50, 50, 0]
      reservoir/Pond/storage: [50, 49.64, 49.28, 49.28, 49.28]

  # The pond can hold nothing, so both plants pass the same water, for 1.5 MW a m3/s. It costs 45 + 7.5, or 35 a MWh.
  - name: a cascade without storage runs as one
    given:
      model:
        reservoir:
          Lake: {energy_value_input: 45}
          Pond:
            {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-10.00005, -9.99995]}, start_vol: 50, energy_value_input: 15, volume_schedule: 50}
        plant: {Saw: {outlet_line: -60}}
        generator: {G2: {p_min: 10, p_max: 50, turb_eff_curves: [{ref: 50, x: [10, 120], y: [100, 100]}]}}
      connections: [{from: Mill, to: Pond}, {from: Pond, to: Saw}, {from: G2, to: Saw}]
    expect: {plant/Mill/production: [100, 0, 100, 0], plant/Saw/production: [50, 0, 50, 0]}

  # The top 0.18 Mm3 cost 25.2 a MWh and the rest 45, which only the third hour pays. 49.64 x 12500 is left,
  # and 0.18 x (7000 + 12500) is gone.
  - name: a table of marginal values
    within: 0.01
    each:
      - {name: water_value_input, table: [{ref: 0, x: [0, 49.82], y: [12500, 7000]}]}
      - {name: energy_value_table, table: {ref: 0, x: [0, 49.82], y: [45, 25.2]}}
    given: {model: {reservoir: {Lake: {energy_value_input: ~, $name$: $table$}}}}
    expect:
      plant/Mill/production: [0, 0, 100, 0]
      reservoir/Lake/end_value: [0, 0, 0, -620500]
      reservoir/Lake/change_in_end_value: [0, 0, 0, 3510]
      reservoir/Lake/energy_value_local_result: -45

  # The first 50 MWh cost 72 each and the rest 18. Three hours sell for 11000 and cost 3600 + 4500.
  - name: a table may rise
    within: 0.01
    given: {model: {reservoir: {Lake: {energy_value_input: ~, water_value_input: [{ref: 0, x: [0, 49.82], y: [5000, 20000]}]}}}}
    expect: {plant/Mill/production: [100, 100, 100, 0], objective/scen_1/rsv_end_value: -244600}

  # There is water for 150 MWh. The last of it goes to the first hour, at 40, whatever the input says it is worth.
  # Only the last stamp has the given value.
  - name: scarce water is worth the price at which it runs out
    within: 0.05
    each:
      - {commands: [start sim 2]}
      - {commands: [set universal_mip /on, start sim 2]}
      - {commands: [set universal_mip /on, start sim 2, set code /incremental, start sim 2]}
    given:
      commands: $commands$
      model:
        reservoir: {Lake: {start_vol: 0.54}}
        generator: {G1: {startcost: 50}}
    expect:
      plant/Mill/discharge: [50, 0, 100, 0]
      reservoir/Lake/water_value_global_result: [-11111.11, -11111.11, -11111.11, ~, -8333.33]
      reservoir/Lake/energy_value_local_result: [-40, -40, -40, ~, -30]

  - name: a pumping station beside the plant does not set the value
    within: 0.01
    given:
      model:
        plant: {Lift: {outlet_line: 0}}
        pump: {P1: {p_max: 10, turb_eff_curves: [{ref: 100, x: [5], y: [80]}]}}
        reservoir: {Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -9]}, start_vol: 50, energy_value_input: 0}}
      without: [{from: Lake, to: Mill}]
      connections: [{from: Lake, to: Lift}, {from: Lift, to: Pond}, {from: P1, to: Lift}, {from: Lake, to: Mill}]
    expect: {reservoir/Lake/calc_global_water_value: 8333.33}

  # Saw has 20 m and Mill 100, so Mill's 277.78 MWh a Mm3 count, and the pond below Saw does not.
  - name: of several plants below, the one with most power per flow sets the value
    within: 0.01
    each:
      - {tunnels: {}, links: [{from: G2, to: Saw}, {from: Saw, to: Pond}, {from: Lake, to: Saw}, {from: Lake, to: Mill}]}
      - {tunnels: {}, links: [{from: G2, to: Saw}, {from: Saw, to: Pond}, {from: Lake, to: Mill}, {from: Lake, to: Saw}]}
      - tunnels: {Main: {loss_factor: 0.000001}, Left: {loss_factor: 0.000001}, Right: {loss_factor: 0.000001}}
        links: [{from: G2, to: Saw}, {from: Saw, to: Pond}, {from: Lake, to: Main}, {from: Main, to: Left}, {from: Main, to: Right}, {from: Left, to: Saw}, {from: Right, to: Mill}]
    given:
      model:
        reservoir: {Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [60, 70]}, start_vol: 50, water_value_input: [{ref: 0, x: [0], y: [900]}]}}
        plant: {Saw: {outlet_line: 80}}
        generator: {G2: {p_min: 1, p_max: 20, turb_eff_curves: [{ref: 20, x: [5, 50], y: [100, 100]}]}}
        tunnel: $tunnels$
      without: [{from: Lake, to: Mill}]
      connections: $links$
    expect: {reservoir/Lake/energy_conversion_factor: 277.78, reservoir/Lake/calc_global_water_value: 8333.33}
