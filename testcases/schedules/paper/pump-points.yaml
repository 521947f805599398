# Two operating points for one head. At 100 m and 100 %, 1 m3/s draws 1 MW, which pays in the first and third hour.
extends: units.yaml

tests:
  - name: the later of two one-point tables for a head counts
    each: [{kind: pump, prices: {hourly: [20, 40, 10, 50]}}]
    given:
      before: [set universal_mip /on]
      model: {pump: {U: {turb_eff_curves: [{ref: 100, x: [70], y: [100]}, {ref: 100, x: [60], y: [100]}]}}}
    expect: {pump/U/upflow: [60, 0, 60, 0]}
    stderr: [has two points for the head 100]

  - name: a one-point table that is repeated counts once
    each: [{kind: pump, prices: {hourly: [20, 40, 10, 50]}}]
    given:
      before: [set universal_mip /on]
      model: {pump: {U: {turb_eff_curves: [{ref: 100, x: [70], y: [100]}, {ref: 100, x: [70], y: [100]}]}}}
    expect: {pump/U/upflow: [70, 0, 70, 0]}
