# Three gated tunnels between the two lakes. Bore passes 20 m3/s, and Left and Right 12.5 each: 4 m = 0.0256 x 12.5^2.
# Left and Right are the sub-group Pair. Water is worth more in Lower here, so every gate would rather be open.
extends: waterway_lakes.yaml
base:
  model:
    reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}
    tunnel:
      Bore: {loss_factor: 0.01, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}}
      Left: {loss_factor: 0.0256, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}}
      Right: {loss_factor: 0.0256, gate_opening_curve: {ref: 0, x: [0, 1], y: [0, 1]}}
    interlock_constraint: {Pair: {max_open: 2}, Lock: {max_open: 1}}
  connections:
    - {from: Upper, to: Bore}
    - {from: Upper, to: Left}
    - {from: Upper, to: Right}
    - {from: Bore, to: Lower}
    - {from: Left, to: Lower}
    - {from: Right, to: Lower}
    - {from: Left, to: Pair}
    - {from: Right, to: Pair}

tests:
  # Both of the pair pass more than Bore, and one of them less.
  - name: a sub-group counts as one, however many of its gates are open
    given:
      model: {interlock_constraint: {Pair: {max_open: {hourly: [2, 1, 2, 0]}}}}
      connections: [{from: Bore, to: Lock}, {from: Pair, to: Lock}]
    expect:
      tunnel/Bore/flow: [0, 20, 0, 20]
      tunnel/Left/flow: [12.5, 0, 12.5, 0]
      tunnel/Right/flow: [12.5, 0, 12.5, 0]

  - name: an interlock of sub-groups alone may be connected either way
    each:
      - {links: [{from: Bore, to: Lone}, {from: Lone, to: Lock}, {from: Pair, to: Lock}]}
      - {links: [{from: Bore, to: Lone}, {from: Lock, to: Lone}, {from: Lock, to: Pair}]}
    given:
      model: {interlock_constraint: {Lone: {max_open: 1}}}
      connections: $links$
    expect: {tunnel/Bore/flow: 0, tunnel/Left/flow: 12.5, tunnel/Right/flow: 12.5}

  # Now the gates would rather be shut, and Right is told to be.
  - name: a sub-group is open only with one of its gates
    given:
      model:
        reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [5000]}]}}
        tunnel: {Right: {gate_opening_schedule: 0}}
        interlock_constraint: {Lock: {min_open: 1}}
      connections: [{from: Bore, to: Lock}, {from: Pair, to: Lock}]
    expect: {tunnel/Bore/flow: 0, tunnel/Left/flow: 12.5}

  - name: interlocks in a circle are refused
    given:
      model: {interlock_constraint: {Third: {max_open: 1}}}
      connections: [{from: Pair, to: Lock}, {from: Lock, to: Third}, {from: Third, to: Pair}]
    status: 2
    stderr: ["is a member of itself"]
