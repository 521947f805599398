# One number in place of a series of start or stop costs. The base is that of units.yaml: each MW earns 10, -10, 20
# and -20 in the four hours, and a running unit makes 20 to 100 MW.
extends: units.yaml
both: &both
  - {kind: generator, power: production, prices: {hourly: [40, 20, 50, 10]}}
  - {kind: pump, power: consumption, prices: {hourly: [20, 40, 10, 50]}}

tests:
  # One run over three hours earns 1000 - 200 + 2000, which pays for one start. Two runs would earn 3000 and need two.
  - name: startcost_const is paid for each start
    each: *both
    given:
      before: [set universal_mip /on]
      model: {$kind$: {U: {initial_state: 0, startcost_const: 2500}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0], objective/scen_1/startup_costs: 2500}

  # Idling loses 200 in the second hour and 400 in the last, and a stop costs 300.
  - name: stopcost_const is avoided where idling is cheaper
    each: *both
    given:
      before: [set universal_mip /on]
      model: {$kind$: {U: {stopcost_const: 300}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0]}

  # The first start costs 50 by the series. A second would cost 2500, and idling loses only 200.
  - name: startcost wins over startcost_const where it has a value
    each: *both
    given:
      before: [set universal_mip /on]
      model: {$kind$: {U: {initial_state: 0, startcost: {hourly: [50, .nan]}, startcost_const: 2500}}}
    expect: {$kind$/U/$power$: [100, 20, 100, 0], objective/scen_1/startup_costs: 50}

  # Two starts at 50 are cheaper than idling.
  - name: a startcost_const that the series hides throughout gets a warning
    each: *both
    given:
      before: [set universal_mip /on]
      model: {$kind$: {U: {initial_state: 0, startcost: 50, startcost_const: 2500}}}
    expect: {$kind$/U/$power$: [100, 0, 100, 0], objective/scen_1/startup_costs: 100}
    stderr: ["`startcost_const` is never used"]

  - name: a negative startcost_const is refused
    each: *both
    given:
      model: {$kind$: {U: {startcost_const: -5}}}
    status: 2
    stderr: ["`startcost_const` is -5"]
