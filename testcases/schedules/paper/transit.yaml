# Water on its way to a pond whose table falls from 3000 to 1000 a Mm3. At the pond's start volume it is 1500.
# The plant is that of plant.yaml. 10 m3/s for an hour are 0.036 Mm3.
extends: plant.yaml
base:
  model:
    reservoir:
      Pond:
        max_vol: 100
        vol_head: {ref: 0, x: [0, 100], y: [-10.00005, -9.99995]}
        start_vol: 50
        water_value_input: [{ref: 0, x: [0, 10, 20, 40, 60], y: [3000, 2500, 2000, 1500, 1000]}]

tests:
  # The last hour's 0.18 Mm3 are under way.
  - name: what a plant has under way takes the first or the middle value of the table
    within: 0.01
    each:
      - {commands: [], mode: ~, fee: ~, worth: -540}
      - {commands: [], mode: 1, fee: ~, worth: -360}
      - {commands: [set delay_valuation /middle], mode: ~, fee: ~, worth: -360}
      - {commands: [], mode: ~, fee: 0, worth: -540}
      - {commands: [], mode: ~, fee: 100, worth: 0}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {delay_valuation_mode: $mode$}}
        plant: {Mill: {time_delay: 1, discharge_schedule: 50, discharge_fee: $fee$}}
      connections: [{from: Mill, to: Pond}]
    expect: {reservoir/Pond/vow_in_transit: [0, 0, 0, $worth$]}

  # The gate's 0.036 Mm3 are worth 3000 each, and the river's 1500.
  - name: a gate follows the plants' rule and a river its own
    within: 0.01
    given:
      model:
        gate: {Sluice: {time_delay: 1, schedule_m3s: 10}}
        river: {Brook: {upstream_elevation: 0, inflow: 10, time_delay_const: 1}}
      connections: [{from: Lake, to: Sluice}, {from: Sluice, to: Pond}, {from: Brook, to: Pond}]
    expect: {objective/scen_1/vow_in_transit: -162}

  # Of the six hours of flow before the start, the first four arrive. The other two are no part of this plan.
  - name: earlier water that does not arrive has no value
    given:
      model:
        river: {Brook: {upstream_elevation: 0, time_delay_const: 6, past_upstream_flow: {ref: 0, x: [-6], y: [10]}}}
      connections: [{from: Brook, to: Pond}]
    expect: {reservoir/Pond/storage: [50, 50.036, 50.072, 50.108, 50.144], reservoir/Pond/vow_in_transit: 0}

  # Two half-hour steps are one hour.
  - name: a delay in steps that are not the time unit gets a note
    within: 0.01
    given:
      time: {timeunit: minute, timeresolution: 30}
      model:
        gate: {Sluice: {time_delay: 2, schedule_m3s: 10}}
      connections: [{from: Lake, to: Sluice}, {from: Sluice, to: Pond}]
    stderr: ["note: gate Sluice: `time_delay` counts lengths of the first step, so it is 1 h"]
    expect: {objective/scen_1/vow_in_transit: -108}

  # The lake has given 0.144 Mm3 of 50 at 8333.33. The pond has 95000 at 40 Mm3, and 10.108 more at 1500.
  - name: the simulator shows the water in transit apart
    within: 0.01
    given:
      commands: [start shopsim]
      model:
        gate: {Sluice: {time_delay: 1, schedule_m3s: 10}}
      connections: [{from: Lake, to: Sluice}, {from: Sluice, to: Pond}]
    expect:
      objective/scen_1/sim_vow_in_transit: 108
      objective/scen_1/sim_rsv_end_value: 525628.67
      objective/scen_1/sim_grand_total: 525628.67
