# One number in place of a river's series. Each m3/s that goes down for an hour gains 36.
extends: waterway_river.yaml
base:
  model:
    reservoir: {Lower: {water_value_input: [{ref: 0, x: [0], y: [20000]}]}}

tests:
  # 10 m3/s at 30 each.
  - name: max_flow_const caps the flow and flow_cost_const is charged on it
    given:
      model: {river: {Brook: {max_flow_const: 10, flow_cost_const: 30}}}
    expect: {river/Brook/flow: 10, river/Brook/flow_penalty: 300}

  # At 40 the flow does not pay.
  - name: a river's series win over max_flow_const and flow_cost_const where they have a value
    given:
      model:
        river:
          Brook:
            max_flow: {hourly: [15, .nan]}
            max_flow_const: 10
            flow_cost: {hourly: [.nan, .nan, 40, .nan]}
            flow_cost_const: 30
    expect: {river/Brook/flow: [15, 10, 0, 10], river/Brook/flow_penalty: [450, 300, 0, 300]}

  # The first 10 m3/s cost 10 each, and more would cost 50.
  - name: a cost curve takes the place of flow_cost_const
    given:
      model: {river: {Brook: {flow_cost_curve: {ref: 0, x: [0, 10], y: [10, 50]}, flow_cost_const: 40}}}
    expect: {river/Brook/flow: 10}
    stderr: ["`flow_cost_const` is ignored"]
