# The cost of changing one reserve product. The obligation is 10, 40, 10 and 10 MW, and each MW held costs 10 an hour.
#
# At 15 a MW, it is cheaper to hold 30 MW more in the first hour (300) than to rise (450), and to fall (450) than to
# hold them for two more hours (600).
extends: reserves.yaml
families: &families
  - {kind: generator, prices: 40, family: fcr_n, other: rr}
  - {kind: generator, prices: 40, family: fcr_d, other: fcr_n}
  - {kind: generator, prices: 40, family: frr, other: fcr_d}
  - {kind: generator, prices: 40, family: rr, other: frr}
base:
  model:
    reserve_group: {Pool: {$family$_up_obligation: {hourly: [10, 40, 10, 10]}}}

tests:
  - name: a product's setting prices its changes
    within: 0.01
    each: *families
    given:
      model: {global_settings: {global_settings: {$family$_ramping_cost: 15}}}
    expect: &smooth {generator/U/$family$_up_delivery: [40, 40, 10, 10], objective/scen_1/reserve_allocation_cost: 450}

  - name: a command for one product wins over an earlier one for all
    within: 0.01
    each: *families
    given:
      before: [set reserve_ramping_cost /all 1, set reserve_ramping_cost /$family$ 15, set reserve_ramping_cost /$other$ 0]
    expect: *smooth

  - name: a command for all products wins over an earlier one for one
    within: 0.01
    each: *families
    given:
      before: [set reserve_ramping_cost /$family$ 0, set reserve_ramping_cost /all 15]
    expect: *smooth
