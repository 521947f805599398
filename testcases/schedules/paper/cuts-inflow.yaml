# The cuts of cuts.yaml with an inflow series.
extends: cuts.yaml
base:
  model:
    inflow_series:
      Brook: {cut_coeffs: [{ref: 0, x: [0, 0], y: [0, 0]}]}
  connections:
    - {from: Brook, to: Cuts}
    - {from: Brook, to: Lake}

tests:
  # 10 m3/s are 6.048 Mm3 a week, 2 above the reference, which adds 200. The lake ends 0.576 Mm3 down, at 7000 each.
  - name: the inflow moves the cuts
    within: 0.01
    given:
      model:
        reservoir: {Lake: {inflow: 10}}
        inflow_series: {Brook: {cut_coeffs: [{ref: 0, x: [4.048, 4.048], y: [100, 100]}]}}
    expect: {objective/scen_1/rsv_end_value: -396168}

  # The last week brings 6.048 Mm3, which add 604.8. With the first day's 8.64 the lake gains 14.688, at 7000 each.
  - name: only the last week's inflow counts
    within: 0.01
    given:
      time: {endtime: "2030-01-09 00:00:00", timeresolution: 24}
      model:
        generator: {G1: {maintenance_flag: 1}}
        reservoir: {Lake: {inflow: {"2030-01-01 00:00:00": 100, "2030-01-02 00:00:00": 10}}}
        inflow_series: {Brook: {cut_coeffs: [{ref: 0, x: [0, 0], y: [100, 100]}]}}
    expect: {objective/scen_1/rsv_end_value: -503420.8}
