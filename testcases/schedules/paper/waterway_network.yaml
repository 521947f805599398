# The plant of plant.yaml behind a tunnel. Its water is still worth 30 for each m3/s and hour.
extends: plant.yaml
base:
  model:
    tunnel:
      Headrace: {loss_factor: 0.0001}
  without: [{from: Lake, to: Mill}]
  connections: [{from: Lake, to: Headrace}]

tests:
  # The power is q x (1 - q^2 / 30000), so the last m3/s earns price x (1 - q^2 / 10000). That is 30 at these flows.
  - name: a plant runs up to where the tunnel's loss eats the gain
    within: 0.5
    given:
      model:
        tunnel: {Headrace: {loss_factor: 0.00333333}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: [50, 0, 63.25, 0]

  # 0.004 x 50^2 = 10 m are lost above the plant. Below it, as much is needed to reach a lake at 10 m.
  - name: a plant between two tunnels
    given:
      model:
        plant: {Mill: {discharge_schedule: 50}}
        tunnel: {Headrace: {loss_factor: 0.004}, Tailrace: {loss_factor: 0.004}}
        reservoir: {Pond: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [9.99995, 10.00005]}, start_vol: 50, energy_value_input: 0}}
      connections: [{from: Headrace, to: Mill}, {from: Mill, to: Tailrace}, {from: Tailrace, to: Pond}]
    expect:
      tunnel/Headrace/end_pressure: 90
      tunnel/Tailrace/flow: 50
      tunnel/Tailrace/network_no: 2
      plant/Mill/production: 35

  # 4 m = 0.0025 x 40^2.
  - name: a minimum pressure caps the flow
    within: 0.01
    given:
      model:
        tunnel: {Headrace: {loss_factor: 0.0025}, Shaft: {loss_factor: 0, min_start_pressure: 96}}
      connections: [{from: Headrace, to: Shaft}, {from: Shaft, to: Mill}]
    expect:
      plant/Mill/discharge: [40, 0, 40, 0]

  - name: a minimum pressure above the lake cannot be met
    given:
      model:
        tunnel: {Headrace: {loss_factor: 0.0025}, Shaft: {loss_factor: 0, min_start_pressure: 101}}
      connections: [{from: Headrace, to: Shaft}, {from: Shaft, to: Mill}]
    status: 1
    stderr: ["tunnel Shaft: `min_start_pressure` cannot be met"]

  # 4 m = 0.0025 x 40^2, down to the tunnel's own end.
  - name: a plant draws no more than the tunnel brings
    within: 0.01
    given:
      model:
        tunnel: {Headrace: {loss_factor: 0.0025, end_height: 96}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: [40, 0, 40, 0]
      plant/Mill/production: [38.4, 0, 38.4, 0]

  # 10 x sqrt(10 x 1^3), at a head of 100 - 0.1.
  - name: nor more than passes the weir at its inlet
    within: 0.02
    given:
      model:
        tunnel: {Headrace: {start_height: 99, weir_width: 10}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: [31.62, 0, 31.62, 0]
      plant/Mill/production: [31.59, 0, 31.59, 0]

  - name: a plant behind a dry mouth stands
    given:
      model:
        tunnel: {Headrace: {start_height: 101}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: 0

  # 0.18 Mm3 lie above the mouth: 50 m3/s for the best hour.
  - name: the water above the mouth goes to the best hour
    within: 0.5
    given:
      model:
        reservoir: {Lake: {vol_head: {ref: 0, x: [0, 100], y: [50, 150]}}}
        tunnel: {Headrace: {start_height: 99.82}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: [0, 0, 50, 0]

  # The inflow lifts the lake to the mouth in the first hour, and 0.18 Mm3 above it by the end of the third.
  - name: a mouth that the inflow covers comes into use
    within: 0.5
    given:
      model:
        reservoir: {Lake: {vol_head: {ref: 0, x: [0, 100], y: [50, 150]}, inflow: 25}}
        tunnel: {Headrace: {start_height: 100.09}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/discharge: [0, 0, 50, 0]

  - name: a plant stands while its gate is shut
    given:
      model:
        tunnel: {Headrace: {loss_factor: 0, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, gate_opening_schedule: {hourly: [0, 0, 1, 1]}}}
      connections: [{from: Headrace, to: Mill}]
    expect:
      plant/Mill/production: [0, 0, 100, 0]

  # Tarn's water is worth 15 and the lake's 30, so the lake is shut off and the plant runs at every price above 15.
  - name: gates choose the cheaper of two lakes
    within: 0.01
    each:
      - {continuous: 0}
      - {continuous: 1}
    given:
      model:
        reservoir: {Tarn: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}, start_vol: 50, energy_value_input: 15}}
        tunnel:
          Headrace: {gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, continuous_gate: $continuous$}
          Branch: {loss_factor: 0.0001}
      connections: [{from: Headrace, to: Mill}, {from: Tarn, to: Branch}, {from: Branch, to: Mill}]
    expect:
      tunnel/Headrace/flow: 0
      plant/Mill/production: [100, 100, 100, 0]

  # The lake's gate is shut by its schedule after the first hour, and the interlock opens Tarn's.
  - name: the plant stands for the switch time after a gate closes
    within: 0.01
    each:
      - {time: forward_switch_time, link: {from: Headrace, to: Lock}, production: [100, 0, 0, 100]}
      - {time: backward_switch_time, link: {from: Lock, to: Headrace}, production: [100, 0, 0, 100]}
    given:
      model:
        market: {Spot: {sale_price: 50, buy_price: 51}}
        reservoir: {Tarn: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}, start_vol: 50, energy_value_input: 30}}
        tunnel:
          Headrace: {gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, gate_opening_schedule: {hourly: [1, 0]}}
          Branch: {loss_factor: 0.0001, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}}
        interlock_constraint: {Lock: {min_open: 1, max_open: 1, $time$: 2}}
      connections: [{from: Headrace, to: Mill}, {from: Tarn, to: Branch}, {from: Branch, to: Mill}, $link$, {from: Branch, to: Lock}]
    expect:
      tunnel/Branch/gate_opening: [0, 1, 1, 1]
      plant/Mill/production: $production$

  # Tarn holds one hour of cheap water. It is used first, and the cheapest hour is given up for the switch.
  - name: a free switch is put in the cheapest hour
    within: 0.01
    given:
      model:
        market: {Spot: {sale_price: {hourly: [50, 31, 50, 50]}, buy_price: 60}}
        reservoir: {Tarn: {max_vol: 1, vol_head: {ref: 0, x: [0, 1], y: [99.99995, 100.00005]}, start_vol: 0.4, energy_value_input: 10}}
        tunnel:
          Headrace: {gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, initial_opening: 0}
          Branch: {loss_factor: 0.0001, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}, initial_opening: 1}
        interlock_constraint: {Lock: {min_open: 1, max_open: 1, forward_switch_time: 1}}
      connections: [{from: Headrace, to: Mill}, {from: Tarn, to: Branch}, {from: Branch, to: Mill}, {from: Headrace, to: Lock}, {from: Branch, to: Lock}]
    expect:
      tunnel/Branch/gate_opening: [1, 0, 0, 0]
      plant/Mill/production: [100, 0, 100, 100]
