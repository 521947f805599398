# Two lakes 4 m apart, so wide that their levels stay put. The tests here are of overflow.
#
# 1 m3/s for an hour is 0.0036 Mm3. That is worth 36 in Upper and 18 in Lower, so each such release loses 18.
base:
  time: {starttime: "2030-01-01 00:00:00", endtime: "2030-01-01 04:00:00", timeunit: hour}
  model:
    reservoir:
      Upper: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}, start_vol: 50,
              water_value_input: [{ref: 0, x: [0], y: [10000]}]}
      Lower: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [95.99995, 96.00005]}, start_vol: 50,
              water_value_input: [{ref: 0, x: [0], y: [5000]}]}

tests:
  # Upper is full, so its inflow of 0.036 Mm3 an hour passes on, at 50000 a Mm3.
  - name: a spill gate leads the overflow to the next lake, unless the spill is lost
    within: 0.01
    each:
      - {lose: 0, lower: [50, 50.036, 50.072, 50.108, 50.144]}
      - {lose: 1, lower: 50}
    given:
      model:
        reservoir: {Upper: {start_vol: 100, inflow: 10, lose_spill: $lose$}}
        gate: {Spill: {}}
      connections: [{from: Upper, to: Spill, connection_type: connection_spill}, {from: Spill, to: Lower}]
    expect:
      gate/Spill/discharge: 10
      reservoir/Lower/storage: $lower$
      objective/scen_1/gate_spill_cost: 7200

  # 4 m3/s at 1 and 6 at 3, for four hours.
  - name: a spill cost curve replaces the overflow cost
    given:
      model:
        reservoir: {Upper: {start_vol: 100, inflow: 10}}
        gate: {Spill: {spill_cost_curve: {ref: 0, x: [0, 4], y: [1, 3]}}}
      connections: [{from: Upper, to: Spill, connection_type: connection_spill}, {from: Spill, to: Lower}]
    expect:
      objective/scen_1/gate_spill_cost: 88

  # Spill would gain here, but Upper is half full.
  - name: a lake that is not full does not spill, with or without binaries
    each:
      - {flag: 0}
      - {flag: 1}
    given:
      model:
        reservoir:
          Upper: {overflow_cost: 0, overflow_mip_flag: $flag$}
          Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}
        gate: {Spill: {}}
      connections: [{from: Upper, to: Spill, connection_type: connection_spill}, {from: Spill, to: Lower}]
    expect:
      gate/Spill/discharge: 0
      reservoir/Upper/storage: 50

  # Water is worth 10000 in Upper, 12000 in Side and 20000 in Lower, which only the overflow reaches. Upper has room
  # for two hours of its inflow. Sending all 0.144 Mm3 to Side gains 288. Filling Upper and spilling 0.072 gains 720.
  - name: binaries find that it pays to fill up and spill
    each:
      - {own: 1, all: -1}
      - {own: 0, all: 1}
    given:
      model:
        global_settings: {global_settings: {universal_overflow_mip: $all$}}
        reservoir:
          Upper: {start_vol: 99.928, inflow: 10, overflow_cost: 0, overflow_mip_flag: $own$}
          Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}
          Side: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [50, 51]}, start_vol: 50,
                 water_value_input: [{ref: 0, x: [0], y: [12000]}]}
        gate: {Spill: {}, Outlet: {max_discharge: 10}}
      connections:
        - {from: Upper, to: Spill, connection_type: connection_spill}
        - {from: Spill, to: Lower}
        - {from: Upper, to: Outlet}
        - {from: Outlet, to: Side}
    expect:
      gate/Spill/discharge: [0, 0, 10, 10]
      gate/Outlet/discharge: 0
