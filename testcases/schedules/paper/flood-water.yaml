# A full lake that takes in 50 m3/s, or 0.18 Mm3 an hour. Its water is worth 10000 a Mm3, or 36 a MWh, and the
# pond's 4000. Power sells at 30, so the plant of plant.yaml runs only on water that is worth less than 8333.
extends: plant.yaml
base:
  model:
    reservoir:
      Lake:
        max_vol: 10
        hrl: 100
        vol_head: {ref: 0, x: [0, 10], y: [90, 100]}
        start_vol: 10
        inflow: 50
        energy_value_input: ~
        water_value_input: [{ref: 0, x: [0], y: [10000]}]
      Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-11, -9]}, start_vol: 50, water_value_input: [{ref: 0, x: [0], y: [4000]}]}
    market:
      Spot: {sale_price: 30, buy_price: 31}

tests:
  - name: water above the highest regulated level is used rather than kept
    given: {model: {reservoir: {Lake: {flow_descr: {ref: 0, x: [102, 103], y: [0, 100]}}}}}
    expect: {reservoir/Lake/storage: [10, ~, ~, ~, 10]}

  # 0.72 Mm3 stay above HRL. They lose all of their 10000, or 6000 if the spill runs to the pond. With HRL 0.5 m
  # higher, 0.22 Mm3 do.
  - name: water above the highest regulated level has the value below the spillway
    within: 0.01
    each:
      - {hrl: 100, lose: 0, lost: 4320, left: -102880, last: -4000, all: -302880}
      - {hrl: 100, lose: 1, lost: 7200, left: -100000, last: 0, all: -300000}
      - {hrl: ~, lose: 0, lost: 4320, left: -102880, last: -4000, all: -302880}
      - {hrl: 100.5, lose: 0, lost: 1320, left: -105880, last: -4000, all: -305880}
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Lake: {hrl: $hrl$, lose_spill: $lose$, flow_descr: {ref: 0, x: [102, 103], y: [0, 100]}}}
        gate: {Spill: {}}
      connections: [{from: Lake, to: Spill, connection_type: connection_spill}, {from: Spill, to: Pond}]
    expect:
      objective/scen_1/rsv_spill_vol_end_value: $lost$
      objective/scen_1/rsv_end_value: $all$
      objective/scen_1/grand_total: $all$
      reservoir/Lake/end_value: [0, 0, 0, $left$]
      reservoir/Lake/water_value_global_result: [~, ~, ~, ~, $last$]

  # 5 x 12000 + 5.72 x 10000.
  - name: a table values all the water itself
    within: 0.01
    given:
      model:
        reservoir: {Lake: {flow_descr: {ref: 0, x: [102, 103], y: [0, 100]}, water_value_input: [{ref: 0, x: [0, 5], y: [12000, 10000]}]}}
    expect: {reservoir/Lake/end_value: [0, 0, 0, -117200]}

  # The lake stands 1 m above the end of its curve, where each outlet passes the 50 m3/s; for the weir that is
  # 15.8114 x sqrt(10 x 1^3). The Mm3 above HRL has the pond's value.
  - name: a river carries the flood where the level curve ends at the crest
    within: 0.01
    each:
      - {river: {upstream_elevation: 100, up_head_flow_curve: [{ref: 0, x: [100, 102], y: [0, 100]}]}}
      - {river: {upstream_elevation: 100, up_head_flow_curve: [{ref: 0, x: [100, 100.2], y: [0, 10]}]}}
      - {river: {upstream_elevation: 99, up_head_flow_curve: [{ref: 0, x: [99, 103], y: [0, 100]}]}}
      - {river: {upstream_elevation: 100, width_depth_curve: {ref: 0, x: [15.811388, 15.811388], y: [0, 3]}}}
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Lake: {start_vol: 11}}
        river: {Weir: $river$}
      connections: [{from: Lake, to: Weir}, {from: Weir, to: Pond}]
    stderr: ["`start_vol` is 11, outside `vol_head`"]
    expect:
      river/Weir/flow: 50
      reservoir/Lake/storage: 11
      reservoir/Pond/storage: [50, 50.18, 50.36, 50.54, 50.72]
      reservoir/Lake/end_value: [0, 0, 0, -104000]

  # The table would pass 50 m3/s at 100 m, but the bed lies above all that the lake reaches.
  - name: nothing flows below a river's bed
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        river: {Weir: {upstream_elevation: 101, up_head_flow_curve: [{ref: 0, x: [99, 103], y: [0, 200]}]}}
      connections: [{from: Lake, to: Weir}, {from: Weir, to: Pond}]
    stderr: ["`up_head_flow_curve` has flow below `upstream_elevation` at 101"]
    expect: {river/Weir/flow: 0, reservoir/Lake/storage: [10, 10.18, 10.36, 10.54, 10.72]}

  # 0.72 Mm3 at 1000.
  - name: a spill gate with a flow table pays for overflow
    within: 0.01
    given:
      model:
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Lake: {overflow_cost: 1000}}
        gate: {Spill: {functions_meter_m3s: [{ref: 0, x: [99, 101], y: [0, 100]}]}}
      connections: [{from: Lake, to: Spill, connection_type: connection_spill}, {from: Spill, to: Pond}]
    expect: {gate/Spill/discharge: 50, objective/scen_1/gate_spill_cost: 720}
