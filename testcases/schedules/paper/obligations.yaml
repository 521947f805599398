# What one full iteration must get right by itself, for the plant in plant.yaml.
extends: plant.yaml

tests:
  # 99 MW take the full 100 m3/s and a level of 99 m, which is 0.9 Mm3. By then the lake would hold 0.5 + 3 x 0.18, so
  # 0.14 Mm3 are to spare. That is 38.9 m3/s for an hour: too little for two hours at the least flow of 20.
  - name: a full iteration saves up the head that a schedule at capacity needs
    given:
      model:
        reservoir:
          Lake: {max_vol: 2, vol_head: {ref: 0, x: [0, 2], y: [90, 110]}, start_vol: 0.5, inflow: 50, energy_value_input: 1}
        plant: {Mill: {production_schedule: {hourly: [.nan, .nan, .nan, 99]}}}
        generator: {G1: {p_min: 1, p_max: 200, turb_eff_curves: [{ref: 100, x: [20, 100], y: [100, 100]}]}}
      commands: [set universal_mip /on, start sim 1]
    within: 0.1
    expect:
      generator/G1/committed_out: [0, 0, 1, 1]
      generator/G1/discharge: [0, 0, 38.9, 100]
      generator/G1/production: [~, ~, ~, 99]

  # 10 m3/s are owed below the plant. In the cheap hours the unit's least 20 MW lose 200 and 400, and the bypass loses
  # the water's 300. A tenth of the unit at full flow would lose less than either.
  - name: a minimum flow is met by a whole unit or by the bypass
    given:
      model:
        gate: {Bypass: {}}
        discharge_group: {River: {min_discharge_m3s: 10, min_discharge_penalty_cost: 1000}}
      connections:
        - {from: Lake, to: Bypass, connection_type: connection_bypass}
        - {from: Bypass, to: River}
        - {from: Mill, to: River}
      commands: [set universal_mip /on, set mipgap /absolute 1000000, start sim 1]
    stderr: ["gap 0.00 "]
    expect:
      generator/G1/production: [100, 20, 100, 0]
      gate/Bypass/discharge: [0, 0, 0, 10]

  # The pond is full, and a tunnel from a falling tarn brings it more than the plant takes. The tunnel's flow is not
  # linear, so the plan is a little off, and what is left over must still go through the bypass.
  - name: a full iteration uses a cheap bypass and not a dear weir
    given:
      model:
        reservoir:
          Lake: {max_vol: 1, vol_head: {ref: 0, x: [0, 1, 2], y: [99, 100, 101]}, start_vol: 1}
          Tarn: {max_vol: 10, vol_head: {ref: 0, x: [0, 10], y: [100, 130]}, start_vol: 4, energy_value_input: 30}
        tunnel: {Link: {loss_factor: 0.0002, start_height: 90, end_height: 90}}
        river:
          Weir: {upstream_elevation: 100, up_head_flow_curve: [{ref: 0, x: [100, 101], y: [0, 500]}], flow_cost: 1000}
          Bypass: {upstream_elevation: 99, max_flow: 1000, flow_cost: 10}
      connections:
        - {from: Tarn, to: Link}
        - {from: Link, to: Lake}
        - {from: Lake, to: Weir}
        - {from: Lake, to: Bypass}
      commands: [start sim 1]
    expect:
      river/Weir/flow: 0
      generator/G1/production: 100
