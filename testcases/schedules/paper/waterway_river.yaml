# A river between the two lakes.
extends: waterway_lakes.yaml
base:
  model:
    river:
      Brook: {upstream_elevation: 90}
  connections: [{from: Upper, to: Brook}, {from: Brook, to: Lower}]

tests:
  - name: 10 m3/s for an hour, 3.2 hours under way, arrive as 8 and 2
    given:
      time: {endtime: "2030-01-01 06:00:00"}
      model:
        river: {Brook: {flow_schedule: {hourly: [10, 0]}, time_delay_const: 3.2}}
    expect:
      river/Brook/flow: [10, 0, 0, 0, 0, 0]
      river/Brook/upstream_flow: [10, 0, 0, 0, 0, 0]
      river/Brook/physical_flow: [10, 0, 0, 0, 0, 0]
      river/Brook/downstream_flow: [0, 0, 0, 8, 2, 0]

  # Steps of 1, 1 and 2 hours. The first hour's water arrives from 1.5 to 2.5.
  - name: a delay keeps the volume on an uneven grid
    given:
      time: {timeresolution: {hourly: [1, 1, 2]}}
      model:
        river: {Brook: {flow_schedule: {hourly: [10, 0]}, time_delay_const: 1.5}}
    expect:
      river/Brook/downstream_flow: [0, 5, 2.5]

  # An hour's pulse, spread evenly over an hour, arrives half in each of two hours. At 10 m3/s the wave is halfway
  # between the slow one (2 to 3 hours) and the fast one (1 to 2 hours).
  - name: a wave's shape follows the flow
    each:
      - {flow: 20, arrives: [0, 10, 10, 0]}
      - {flow: 10, arrives: [0, 2.5, 5, 2.5]}
    given:
      model:
        river:
          Brook:
            flow_schedule: {hourly: [$flow$, 0]}
            time_delay_curve: [{ref: 0, x: [1, 2, 3], y: [0, 1, 0]}, {ref: 20, x: [1, 2, 3], y: [2, 0, 0]}]
    expect:
      river/Brook/downstream_flow: $arrives$

  # Brook lets out 6 m3/s from -2 to 0 and 4 from 0 to 1. Stream passes that on an hour later, with its own inflow.
  - name: past flow is handed down a chain
    given:
      model:
        river:
          Brook: {time_delay_const: 1, past_upstream_flow: {ref: 0, x: [-3, -1], y: [6, 4]}}
          Stream: {upstream_elevation: 80, time_delay_const: 1, inflow: 1}
      without: [{from: Brook, to: Lower}]
      connections: [{from: Brook, to: Stream}, {from: Stream, to: Lower}]
    expect:
      river/Brook/initial_downstream_flow: [4, 0, 0, 0]
      river/Stream/distributed_past_upstream_flow: {x: [-2], y: [6]}
      river/Stream/initial_downstream_flow: [6, 0, 0, 0]
      river/Stream/flow: [5, 1, 1, 1]
      river/Stream/downstream_flow: [6, 5, 1, 1]

  # The side river brings 3 of the 10.
  - name: a minimum below a confluence counts both rivers
    given:
      model:
        river: {Side: {upstream_elevation: 95, inflow: 3}, Stream: {upstream_elevation: 80, min_flow: 10}}
      without: [{from: Brook, to: Lower}]
      connections: [{from: Brook, to: Stream}, {from: Side, to: Stream}, {from: Stream, to: Lower}]
    expect:
      river/Brook/flow: 7

  # Halfway up the table.
  - name: the level sets the flow by a table
    each:
      - {flag: 0}
      - {flag: 1}
    given:
      model:
        river: {Brook: {upstream_elevation: 99, up_head_flow_curve: [{ref: 0, x: [99, 101], y: [0, 30]}], mip_flag: $flag$}}
    expect:
      river/Brook/flow: 15

  # Upper falls 1 m for each 10 m3/s and hour. q = 20 x (mean depth) = 20 x (1 - q / 20).
  - name: the table is read at the mean level of the step
    given:
      model:
        reservoir: {Upper: {max_vol: 0.72, vol_head: {ref: 0, x: [0, 0.72], y: [90, 110]}, start_vol: 0.36}}
        river: {Brook: {upstream_elevation: 99, up_head_flow_curve: [{ref: 0, x: [99, 101], y: [0, 40]}]}}
    expect:
      river/Brook/flow: [10, 0, 0, 0]

  - name: a weir 4 m wide under 1 m of water passes 12.53 m3/s
    each:
      - {flag: 0}
      - {flag: 1}
    given:
      model:
        river: {Brook: {upstream_elevation: 99, width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}, mip_flag: $flag$}}
    expect:
      river/Brook/flow: 12.528

  # 2 m deep and 4 m wide at the surface: sqrt(9.81 x 4^3 / 4).
  - name: a notch
    given:
      model:
        river: {Brook: {upstream_elevation: 98, width_depth_curve: {ref: 0, x: [0, 8], y: [0, 4]}}}
    expect:
      river/Brook/flow: 12.528

  - name: nothing passes below the crest, though it would pay
    each:
      - {flag: 0}
      - {flag: 1}
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
        river: {Brook: {upstream_elevation: 101, width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}, mip_flag: $flag$}}
    expect:
      river/Brook/flow: 0

  # Upper rises 1 m an hour to the crest at 101, unless the gate takes the inflow to Side, which gains 4 x 7.2 x 10 =
  # 288. Above the crest the mean depth d gives 20 d, so all inflow passes from the third hour on, and gains 36 each.
  # With Side at 19000 the gate gains 1296, and rising no longer pays.
  - name: binaries find whether it pays to rise to the crest
    within: 0.01
    each:
      - {side: 12000, river: [0, 5, 10], gate: [0, 0, 0]}
      - {side: 19000, river: 0, gate: 10}
    given:
      model:
        reservoir:
          Upper: {max_vol: 0.72, vol_head: {ref: 0, x: [0, 0.72], y: [90, 110]}, start_vol: 0.36, inflow: 10}
          Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}
          Side: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [50, 51]}, start_vol: 50,
                 water_value_input: [{ref: 0, x: [0], y: [$side$]}]}
        river: {Brook: {upstream_elevation: 101, up_head_flow_curve: [{ref: 0, x: [101, 111], y: [0, 200]}], mip_flag: 1}}
        gate: {Outlet: {max_discharge: 10}}
      connections: [{from: Upper, to: Outlet}, {from: Outlet, to: Side}]
    expect:
      river/Brook/flow: $river$
      gate/Outlet/discharge: $gate$

  # Left alone, Upper would stay above the crest throughout. But the gate gains 21.6 for each m3/s, and less than a third
  # of that water would have passed the crest, to gain 36. So the gate draws Upper down to 98.4 m before the flood comes.
  # Then the mean level is 98.4 + (70 - q) / 20, and q = 2 x (mean level - 101) = 1.636.
  - name: binaries find that it pays to go below the crest and back
    within: 0.01
    given:
      model:
        reservoir:
          Upper: {max_vol: 0.72, vol_head: {ref: 0, x: [0, 0.72], y: [90, 110]}, start_vol: 0.4104, inflow: {hourly: [0, 0, 0, 80]}}
          Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}
          Side: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [50, 51]}, start_vol: 50,
                 water_value_input: [{ref: 0, x: [0], y: [16000]}]}
        river: {Brook: {upstream_elevation: 101, up_head_flow_curve: [{ref: 0, x: [101, 111], y: [0, 20]}], mip_flag: 1}}
        gate: {Outlet: {max_discharge: 10}}
      connections: [{from: Upper, to: Outlet}, {from: Outlet, to: Side}]
      commands: [start sim 1]
    expect:
      river/Brook/flow: [0, 0, 0, 1.636]
      gate/Outlet/discharge: 10

  # The gate rises from the bed at 98 m, and leaves 2, 1 and 0 m of water: 12.528 x depth^1.5.
  - name: a gate on a weir follows its schedule
    given:
      model:
        river:
          Brook:
            upstream_elevation: 98
            width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 4]}
            gate_opening_schedule: {hourly: [0, 0.25, 0.5, 1]}
    expect:
      river/Brook/flow: [35.436, 12.528, 0, 0]
      river/Brook/gate_height: [98, 99, 100, 102]

  - name: a free gate on a weir lets just the minimum through
    within: 0.01
    given:
      model:
        river:
          Brook:
            upstream_elevation: 98
            width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 4]}
            min_flow: {hourly: [0, 12.528, 12.528, 0]}
    expect:
      river/Brook/flow: [0, 12.528, 12.528, 0]
      river/Brook/gate_height: [~, 99, 99, ~]

  - name: a gate that starts above the water is lowered when that pays
    within: 0.01
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
        river:
          Brook:
            upstream_elevation: 99
            width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 10]}
            initial_gate_opening: 1
    expect:
      river/Brook/flow: 12.528

  # The gate comes down 9 m, to 1 m below the water.
  - name: a gate with a cost comes down from above the water for a minimum flow
    within: 0.01
    given:
      model:
        river:
          Brook:
            upstream_elevation: 98
            width_depth_curve: {ref: 0, x: [4, 4], y: [0, 5]}
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 10]}
            initial_gate_opening: 1
            gate_adjustment_cost: 20
            min_flow: 12.528
    expect:
      river/Brook/flow: 12.528
      river/Brook/gate_adjustment_penalty: [180, 0, 0, 0]

  # Each metre of the gate holds back 10 m3/s, which saves 180 an hour. At 100 a metre, breaking the ramp pays.
  - name: a gate moves no faster than its ramp
    each:
      - {cost: 1000, flow: [15, 10, 5, 0], paid: 0, stderr: []}
      - {cost: 100, flow: 0, paid: [150, 0, 0, 0], stderr: [major penalties]}
    given:
      model:
        river:
          Brook:
            up_head_flow_curve: [{ref: 0, x: [90, 110], y: [0, 40]}, {ref: 1, x: [90, 110], y: [0, 0]}]
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 2]}
            initial_gate_opening: 0
            gate_ramping: 0.5
            gate_ramping_penalty_cost: $cost$
    stderr: $stderr$
    expect:
      river/Brook/flow: $flow$
      river/Brook/gate_ramping_penalty: $paid$

  # A metre saves 720 over the four hours.
  - name: a gate moves only if that saves more than it costs
    each:
      - {cost: 700, flow: 0, paid: [1400, 0, 0, 0], total: 1400}
      - {cost: 740, flow: 20, paid: 0, total: ~}
    given:
      model:
        river:
          Brook:
            up_head_flow_curve: [{ref: 0, x: [90, 110], y: [0, 40]}, {ref: 1, x: [90, 110], y: [0, 0]}]
            gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 2]}
            initial_gate_opening: 0
            gate_adjustment_cost: $cost$
    expect:
      river/Brook/flow: $flow$
      river/Brook/gate_adjustment_penalty: $paid$
      objective/scen_1/river_gate_adjustment_penalty: $total$

  # The tables give 2 and 4 m3/s a metre at the levels 92 and 108: 3 at 100, 2.5 at 96 and 3.5 at 104.
  - name: a channel runs either way by the level difference
    each:
      - {end: up, lower: [95.99995, 96.00005], flow: 12}
      - {end: down, lower: [95.99995, 96.00005], flow: 10}
      - {end: up, lower: [103.99995, 104.00005], flow: -12}
      - {end: down, lower: [103.99995, 104.00005], flow: -14}
    given:
      model:
        reservoir: {Lower: {vol_head: {ref: 0, x: [0, 100], y: $lower$}}}
        river:
          Brook:
            delta_head_ref_$end$_flow_curve: [{ref: 92, x: [-5, 0, 5], y: [-10, 0, 10]}, {ref: 108, x: [-5, 0, 5], y: [-20, 0, 20]}]
    expect:
      river/Brook/flow: $flow$
      river/Brook/downstream_flow: $flow$

  # Missing 10 m3/s at 5 is cheaper than losing 18 on each.
  - name: a minimum or a schedule is broken when its price is low
    each:
      - {limit: min_flow, own: {min_flow: 10, min_flow_penalty_cost: 5}, setting: {}}
      - {limit: min_flow, own: {min_flow: 10}, setting: {river_flow_penalty_cost: 5}}
      - {limit: flow_schedule, own: {flow_schedule: 10, flow_schedule_penalty_cost: 5}, setting: {}}
      - {limit: flow_schedule, own: {flow_schedule: 10}, setting: {river_flow_schedule_penalty_cost: 5}}
    given:
      model:
        global_settings: {global_settings: $setting$}
        river: {Brook: $own$}
    expect:
      river/Brook/flow: 0
      river/Brook/$limit$_penalty: 50
      objective/scen_1/river_$limit$_penalty: 200

  - name: inflow above the maximum is paid for
    given:
      model:
        river: {Brook: {inflow: 12, max_flow: 10, max_flow_penalty_cost: 5}}
    expect:
      river/Brook/max_flow_penalty: 10
      objective/scen_1/river_max_flow_penalty: 40

  - name: ramps spread a peak, from the past flow on
    given:
      model:
        river: {Brook: {min_flow: {hourly: [0, 0, 10, 0]}, ramping_up: 6, ramping_down: 3, past_upstream_flow: {ref: 0, x: [-1], y: [5]}}}
    expect:
      river/Brook/flow: [2, 4, 10, 7]

  - name: a ramp is broken when its price is low
    each:
      - {own: 1, all: 360}
      - {own: ~, all: 1}
    given:
      model:
        global_settings: {global_settings: {gate_ramp_penalty_cost: $all$}}
        river:
          Brook: {min_flow: {hourly: [0, 0, 10, 0]}, ramping_up: 6, ramping_down: 3, ramping_up_penalty_cost: $own$, ramping_down_penalty_cost: $own$}
    stderr: [major penalties]
    expect:
      river/Brook/ramping_up_penalty: [0, 0, 4, 0]
      river/Brook/ramping_down_penalty: [0, 0, 0, 7]
      objective/scen_1/river_ramping_penalty: 11

  # A release gains 36 here.
  - name: a flow cost stops the release when it exceeds the gain
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
        river: {Brook: {max_flow: 10, flow_cost: {hourly: [30, 40, 30, 40]}}}
    expect:
      river/Brook/flow: [10, 0, 10, 0]
      river/Brook/flow_penalty: [300, 0, 300, 0]

  # The first 5 m3/s cost 10 and the next 5 cost 30; twice that in the last two hours.
  - name: a cost curve is climbed as far as it pays
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
        river: {Brook: {flow_cost_curve: {ref: 0, x: [0, 5, 10], y: [10, 30, 50]}, cost_curve_scaling: {hourly: [1, 1, 2, 2]}}}
    expect:
      river/Brook/flow: [10, 10, 5, 5]
      river/Brook/flow_penalty: [200, 200, 100, 100]
      objective/scen_1/river_flow_penalty: 600

  # One more m3/s of peak gains 4 x 36 = 144.
  - name: the peak is paid for once
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
        river: {Brook: {peak_flow_cost_curve: {ref: 0, x: [0, 8], y: [100, 200]}}}
    expect:
      river/Brook/flow: 8
      river/Brook/peak_flow_penalty: [0, 0, 0, 800]
      objective/scen_1/river_peak_flow_penalty: 800
