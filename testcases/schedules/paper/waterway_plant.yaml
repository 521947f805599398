# The plant of plant.yaml, with a pond below it whose water has no value. Left alone it makes 100, 0, 100 and 0 MW.
extends: plant.yaml
base:
  model:
    reservoir:
      Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -10]}, start_vol: 50, energy_value_input: 0}

tests:
  - name: a plant's discharge is delayed or spread
    each:
      - {plant: {time_delay: 1}, pond: [50, 50, 50.36, 50.36, 50.72]}
      - {plant: {shape_discharge: {ref: 0, x: [0, 1], y: [0.5, 0.5]}}, pond: [50, 50.18, 50.36, 50.54, 50.72]}
    given:
      model:
        plant: {Mill: $plant$}
      connections: [{from: Mill, to: Pond}]
    expect:
      reservoir/Pond/storage: $pond$

  # The last hour's 0.036 Mm3 are 10 MWh at the plant below.
  - name: water in transit has the value of the lake below, or its own
    within: 0.01
    each:
      - {river: {upstream_elevation: 110, inflow: 10, time_delay_const: 1}, worth: -300}
      - {river: {upstream_elevation: 110, inflow: 10, time_delay_const: 1, delayed_water_energy_value: 20}, worth: -200}
    given:
      model:
        river: {Brook: $river$}
      connections: [{from: Brook, to: Lake}]
    expect:
      objective/scen_1/vow_in_transit: $worth$

  # Only by way of the second river does Tarn's water reach a plant with 100 m of head; the first leads to one with 50.
  - name: the main river decides what a lake's water is worth
    within: 0.01
    each:
      - {main: 0, factor: 138.89}
      - {main: 1, factor: 277.78}
    given:
      model:
        reservoir: {Tarn: {max_vol: 1, vol_head: {ref: 0, x: [0, 1], y: [200, 201]}, start_vol: 0, energy_value_input: 30}}
        plant: {Low: {outlet_line: -60.5}}
        generator: {G2: {p_min: 0, p_max: 100, turb_eff_curves: [{ref: 50, x: [10, 120], y: [100, 100]}]}}
        river: {First: {upstream_elevation: 200}, Second: {upstream_elevation: 200, main_river: $main$}}
      connections: [{from: Tarn, to: First}, {from: First, to: Pond}, {from: Tarn, to: Second}, {from: Second, to: Lake}, {from: Pond, to: Low}, {from: G2, to: Low}]
    expect:
      reservoir/Tarn/energy_conversion_factor: $factor$

  # Bay has no room. The weir brings it 10 x sqrt(10) m3/s, and the channel 40 for the metre that it stands lower.
  - name: a plant takes what a weir or a channel brings to its small pond
    within: 0.1
    each:
      - {river: {upstream_elevation: 99, width_depth_curve: {ref: 0, x: [10, 10], y: [0, 5]}}, flow: 31.62}
      - {river: {upstream_elevation: 90, delta_head_ref_up_flow_curve: [{ref: 100, x: [-2, 0, 2], y: [-80, 0, 80]}]}, flow: 40}
    given:
      model:
        market: {Spot: {sale_price: 50, buy_price: 51}}
        reservoir: {Bay: {max_vol: 0.0001, vol_head: {ref: 0, x: [0, 0.0001], y: [99, 99.001]}, start_vol: 0, energy_value_input: 30}}
        river: {Inlet: $river$}
      without: [{from: Lake, to: Mill}]
      connections: [{from: Lake, to: Inlet}, {from: Inlet, to: Bay}, {from: Bay, to: Mill}]
    expect:
      plant/Mill/discharge: $flow$

  # The limits differ by 1 MW in the first two hours and by 10 in the last two.
  - name: merging makes a plant's close steps equal
    each:
      - {merge: 1, commands: ["start sim 3"], power: [60, 60, 80, 90]}
      - {merge: 1, commands: ["start sim 1", "set code /incremental", "start sim 2"], power: [60, 60, 80, 90]}
      - {merge: 1, commands: ["start sim 2", "set merge /stop", "start sim 2"], power: [60, 60, 80, 90]}
      - {merge: 1, commands: ["start sim 2", "set merge /off", "start sim 2"], power: [60, 61, 80, 90]}
    given:
      commands: $commands$
      model:
        global_settings: {global_settings: {merge_blocks: $merge$}}
        market: {Spot: {sale_price: 50, buy_price: 51}}
        plant: {Mill: {max_p_constr: {hourly: [60, 61, 80, 90]}, block_merge_tolerance: 2}}
    expect:
      plant/Mill/production: $power$

  - name: a production group keeps within its limits
    given:
      model:
        production_group: {Group: {min_p_limit: 30, max_p_limit: 80}}
      connections: [{from: Mill, to: Group}]
    expect:
      production_group/Group/sum_production: [80, 30, 80, 30]

  # At 5 a MWh it pays to break both limits in every hour.
  - name: a production group breaks limits that are cheap
    each:
      - {group: {min_p_limit: 30, max_p_limit: 80, min_p_penalty_cost: 5, max_p_penalty_cost: 5}, setting: {}}
      - {group: {min_p_limit: 30, max_p_limit: 80}, setting: {power_limit_penalty_cost: 5}}
    given:
      model:
        global_settings: {global_settings: $setting$}
        production_group: {Group: $group$}
      connections: [{from: Mill, to: Group}]
    stderr: [major penalties]
    expect:
      production_group/Group/min_p_penalty: [0, 150, 0, 150]
      production_group/Group/max_p_penalty: [100, 0, 100, 0]
      objective/scen_1/production_group_power_penalty: 500

  - name: unless they are hard
    given:
      model:
        global_settings: {global_settings: {power_limit_penalty_cost: 5, power_limit_penalty_flag: 0}}
        production_group: {Group: {max_p_limit: 80}}
      connections: [{from: Mill, to: Group}]
    expect:
      plant/Mill/production: [80, 0, 80, 0]

  - name: an energy target is met in the best of its hours
    given:
      model:
        production_group: {Group: {energy_target: 150, energy_target_period_flag: {hourly: [1, 1, 0, 0]}}}
      connections: [{from: Mill, to: Group}]
    expect:
      plant/Mill/production: [100, 50, 100, 0]

  # The plant keeps to its 200 MWh, and pays 2 for each of the 50 that it is off.
  - name: an energy target is missed when that is cheap
    within: 0.01
    each:
      - {target: 150, side: up}
      - {target: 250, side: down}
    given:
      model:
        production_group: {Group: {energy_target: $target$, energy_penalty_cost_$side$: 2}}
      connections: [{from: Mill, to: Group}]
    stderr: [major penalties]
    expect:
      production_group/Group/energy_penalty_$side$: [0, 0, 0, 100]
      objective/scen_1/production_group_energy_penalty: 100
