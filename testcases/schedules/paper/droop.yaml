# Droop on a running generator or pump of 100 MW nominal power. It allows 20 / droop of FCR-N and 80 / droop of FCR-D.
extends: reserves.yaml
both: &both
  - {kind: generator, power: production, prices: 40}
  - {kind: pump, power: consumption, prices: 40}
# With a droop of 20/7 = 2.857 the unit could just deliver `owed`, and with 4 it delivers `at_four`.
separate: &separate
  - {kind: generator, prices: 40, own: fcr_n, other: fcr_d_up, product: fcr_n_up, owed: 7, at_four: 5}
  - {kind: generator, prices: 40, own: fcr_d_up, other: fcr_d_down, product: fcr_d_up, owed: 28, at_four: 20}
  - {kind: generator, prices: 40, own: fcr_d_down, other: fcr_n, product: fcr_d_down, owed: 28, at_four: 20}
  - {kind: pump, prices: 40, own: fcr_n, other: fcr_d_up, product: fcr_n_down, owed: 7, at_four: 5}
  - {kind: pump, prices: 40, own: fcr_d_up, other: fcr_d_down, product: fcr_d_up, owed: 28, at_four: 20}
  - {kind: pump, prices: 40, own: fcr_d_down, other: fcr_n, product: fcr_d_down, owed: 28, at_four: 20}

base:
  model:
    $kind$:
      U: {p_nom: 100}

tests:
  # 2 x 0.1 x 120 / 4 = 6. A free droop is the highest that serves.
  - name: a fixed droop caps the delivery
    each: *both
    given:
      model:
        reserve_group: {Pool: {fcr_n_up_obligation: 10}}
        $kind$: {U: {p_nom: 120, fixed_droop: 4, fixed_droop_flag: {hourly: [1, 1, 0, 0]}}}
    expect: {$kind$/U/fcr_n_up_delivery: [6, 6, 10, 10], $kind$/U/droop_result: [4, 4, 2.4, 2.4]}

  - name: a free droop stays within its bounds
    each: *both
    given:
      model:
        reserve_group: {Pool: {fcr_n_up_obligation: {hourly: [10, 4, 1, 0]}}}
        $kind$: {U: {droop_min: 4, droop_max: 8}}
    expect: {$kind$/U/fcr_n_up_delivery: [5, 4, 1, 0], $kind$/U/droop_result: [4, 5, 8, 8]}

  # 5 MW of FCR-N need a droop of 4, which also allows 20 MW of FCR-D; the last hour's 40 MW need 2.
  - name: one droop serves all FCR
    each: *both
    given: {model: {reserve_group: {Pool: {fcr_n_up_obligation: 5, fcr_d_down_obligation: {hourly: [10, 10, 10, 40]}}}}}
    expect:
      $kind$/U/droop_result: [4, 4, 4, 2]
      $kind$/U/fcr_n_droop_result: [4, 4, 4, 2]
      $kind$/U/fcr_d_up_droop_result: [4, 4, 4, 2]
      $kind$/U/fcr_d_down_droop_result: [4, 4, 4, 2]

  # The governor responds whatever was promised, as far as there is room: 10 MW above 90, and 3 MW below 23.
  - name: physical delivery
    each:
      - {kind: generator, power: production, prices: 40, raise: up, lower: down}
      - {kind: pump, power: consumption, prices: 40, raise: down, lower: up}
    given:
      model: {$kind$: {U: {fixed_droop: 4, committed_in: ~, $power$_schedule: {hourly: [60, 90, 23, 0]}}}}
    expect:
      $kind$/U/fcr_n_$raise$_delivery_physical: [5, 5, 5, 0]
      $kind$/U/fcr_n_$lower$_delivery_physical: [5, 5, 3, 0]
      $kind$/U/fcr_d_$raise$_delivery_physical: [20, 10, 20, 0]
      $kind$/U/fcr_d_$lower$_delivery_physical: [20, 20, 3, 0]

  # 2 x 0.1 x 100 / 12 and 2 x 0.4 x 100 / 12, while the unit runs.
  - name: a unit with no reserves has the highest droop
    each: *both
    given: {model: {$kind$: {U: {committed_in: ~, $power$_schedule: {hourly: [60, 0]}}}}}
    expect:
      $kind$/U/droop_result: 12
      $kind$/U/fcr_n_up_delivery_physical: [1.667, 0, 0, 0]
      $kind$/U/fcr_d_down_delivery_physical: [6.667, 0, 0, 0]

  # The curve ends at 70 MW, but the room is the 35 MW up to p_max, so the droop's 20 MW fit.
  - name: the physical delivery reaches to the stated limit
    each: [{kind: generator, prices: 40}]
    given:
      model:
        generator: {U: {fixed_droop: 4, production_schedule: 65, turb_eff_curves: [{ref: 100, x: [10, 70], y: [100, 100]}]}}
    expect: {generator/U/fcr_d_up_delivery_physical: 20}

  # A droop of 2 costs 100 / 2 an hour.
  - name: a unit's droop cost
    each: *both
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {fcr_n_up_obligation: 10}}
        $kind$: {U: {droop_cost: 100}}
    expect: {objective/scen_1/reserve_allocation_cost: 200}

  # Squared, the cost is 100 / 4 at the reference 4, and four times that at a droop of 2.
  - name: the common droop cost, straight and curved
    within: 0.01
    each:
      - {kind: generator, prices: 40, exponent: ~, reference: ~, commands: [], cost: 200}
      - {kind: generator, prices: 40, exponent: 2, reference: 4, commands: [], cost: 400}
      - {kind: pump, prices: 40, exponent: ~, reference: ~, commands: [set droop_cost_exponent 2, set droop_ref_value 4], cost: 400}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {droop_cost: 100, droop_cost_exponent: $exponent$, droop_ref_value: $reference$}}
        reserve_group: {Pool: {fcr_n_up_obligation: 10}}
    expect: {objective/scen_1/reserve_allocation_cost: $cost$}

  # 7 MW need 2.857 and 3 MW need 6.667. Only the first is under the limit.
  - name: a droop under the limit is rounded down to a whole number
    each: *both
    given:
      commands: [start sim 2, set code /incremental, set droop_discretization_limit 3, start sim 2]
      model: {reserve_group: {Pool: {fcr_n_up_obligation: {hourly: [7, 3]}}}}
    expect: {$kind$/U/droop_result: [2, 6.667, 6.667, 6.667], $kind$/U/fcr_n_up_delivery: [7, 3, 3, 3]}

  - name: or to a value that the governor has
    each: *both
    given:
      model:
        global_settings: {global_settings: {droop_discretization_limit: 12}}
        reserve_group: {Pool: {fcr_n_up_obligation: {hourly: [7, 3]}}}
        $kind$: {U: {discrete_droop_values: [1.5, 2.5, 6, 9]}}
    expect: {$kind$/U/droop_result: [2.5, 6, 6, 6]}

  # 7 MW need 2.857. That rounds to 2, below the bound; and no value of the list is within the limit.
  - name: a droop is rounded no further than its bound, and not at all without a value to go to
    each:
      - {kind: generator, prices: 40, unit: {droop_min: 2.5}, droop: 2.5}
      - {kind: generator, prices: 40, unit: {discrete_droop_values: [4, 6]}, droop: 2.857}
    given:
      before: [set droop_discretization_limit 3]
      model:
        reserve_group: {Pool: {fcr_n_up_obligation: 7}}
        generator: {U: $unit$}
    expect: {generator/U/droop_result: $droop$, generator/U/fcr_n_up_delivery: 7}

  # 2 x 0.2 x 100 / 4 = 10, and 2 x 0.3 x 100 / 4 = 15.
  - name: the frequency bands
    each:
      - {kind: generator, prices: 40, setting: {fcr_n_band: 0.2, fcr_d_band: 0.3}, commands: []}
      - {kind: generator, prices: 40, setting: {}, commands: [set fcr_n_band 0.2, set fcr_d_band 0.3]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        reserve_group: {Pool: {fcr_n_up_obligation: 30, fcr_d_up_obligation: 30}}
        generator: {U: {fixed_droop: 4}}
    expect: {generator/U/fcr_n_up_delivery: 10, generator/U/fcr_d_up_delivery: 15}
    stderr: [outweigh all that the schedule earns]

  - name: a separate droop is fixed by itself
    each: *separate
    given:
      model:
        reserve_group: {Pool: {$product$_obligation: $owed$}}
        $kind$: {U: {separate_droop: 1, fixed_droop: 10, $own$_fixed_droop: 4}}
    expect: {$kind$/U/$product$_delivery: $at_four$, $kind$/U/$own$_droop_result: 4, $kind$/U/$other$_droop_result: 10}

  # Two hours at 100 / 4 and two at 100 / 2.
  - name: a separate droop has its own bounds and cost
    each: *separate
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {$product$_obligation: $owed$}}
        $kind$:
          U:
            separate_droop: 1
            $own$_droop_min: {hourly: [4, 4, 1]}
            $own$_droop_max: {hourly: [8, 8, 2]}
            $own$_droop_cost: 100
    expect: {$kind$/U/$own$_droop_result: [4, 4, 2, 2], objective/scen_1/reserve_allocation_cost: 150}

  - name: a separate droop has its own legal values
    each: *separate
    given:
      before: [set droop_discretization_limit 3]
      model:
        reserve_group: {Pool: {$product$_obligation: $owed$}}
        $kind$: {U: {separate_droop: 1, discrete_droop_values: [1, 2], $own$_discrete_droop_values: [1.5, 2.5]}}
    expect: {$kind$/U/$own$_droop_result: 2.5}

  - name: without separate droops a product's own droop is reported as ignored
    each: *both
    given: {model: {$kind$: {U: {fcr_n_fixed_droop: 4}}}}
    stderr: ["`fcr_n_fixed_droop` is ignored"]
    expect: {$kind$/U/fcr_n_droop_result: 12}
