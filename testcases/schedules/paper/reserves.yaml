# The eight reserve products on a generator and on a pump, which is held running.
#
# Water is worth 30 a MWh. At a price of 40 the generator wants its 100 MW and the pump its 20, so upward reserve is
# in the way of both; at 20 the same holds for downward reserve. So each MW held costs 10, and 40 MW put either at 60.
extends: units.yaml
products: &products
  - {kind: generator, power: production, product: fcr_n_up, family: fcr_n, prices: 40}
  - {kind: generator, power: production, product: fcr_n_down, family: fcr_n, prices: 20}
  - {kind: generator, power: production, product: fcr_d_up, family: fcr_d, prices: 40}
  - {kind: generator, power: production, product: fcr_d_down, family: fcr_d, prices: 20}
  - {kind: generator, power: production, product: frr_up, family: frr, prices: 40}
  - {kind: generator, power: production, product: frr_down, family: frr, prices: 20}
  - {kind: generator, power: production, product: rr_up, family: rr, prices: 40}
  - {kind: generator, power: production, product: rr_down, family: rr, prices: 20}
  - {kind: pump, power: consumption, product: fcr_n_up, family: fcr_n, prices: 40}
  - {kind: pump, power: consumption, product: fcr_n_down, family: fcr_n, prices: 20}
  - {kind: pump, power: consumption, product: fcr_d_up, family: fcr_d, prices: 40}
  - {kind: pump, power: consumption, product: fcr_d_down, family: fcr_d, prices: 20}
  - {kind: pump, power: consumption, product: frr_up, family: frr, prices: 40}
  - {kind: pump, power: consumption, product: frr_down, family: frr, prices: 20}
  - {kind: pump, power: consumption, product: rr_up, family: rr, prices: 40}
  - {kind: pump, power: consumption, product: rr_down, family: rr, prices: 20}
# Here `raise` is the direction in which the unit's own power rises. It wants its maximum at `prices` and its minimum at `idle`.
both: &both
  - {kind: generator, power: production, short: gen, raise: up, lower: down, prices: 40, idle: 20}
  - {kind: pump, power: consumption, short: pump, raise: down, lower: up, prices: 20, idle: 40}
generator: &generator
  - {kind: generator, prices: 40}

base:
  model:
    $kind$:
      U: {p_nom: 400, committed_in: 1}
    reserve_group:
      Pool: {}
  connections:
    - {from: U, to: Pool}

tests:
  - name: an obligation takes room, and the unit charges for it
    each: *products
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {$product$_obligation: 40}}
        $kind$: {U: {$product$_cost: 2}}
    expect:
      $kind$/U/$product$_delivery: 40
      $kind$/U/$power$: 60
      objective/scen_1/reserve_allocation_cost: 320

  # 15 MW for 4 hours at 50.
  - name: a maximum leaves part of the obligation unmet
    each: *products
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {$product$_obligation: 40, $family$_penalty_cost: 50}}
        $kind$: {U: {$product$_max: 25}}
    expect:
      $kind$/U/$product$_delivery: 25
      reserve_group/Pool/$product$_violation: 15
      objective/scen_1/reserve_violation_penalty: 3000

  - name: a unit holds nothing or at least its minimum
    each: *products
    given:
      model:
        reserve_group: {Pool: {$product$_obligation: {hourly: [10, 0, 10, 0]}}}
        $kind$: {U: {$product$_min: 40}}
    expect:
      $kind$/U/$product$_delivery: [40, 0, 40, 0]
      $kind$/U/$power$: [60, ~, 60]
      reserve_group/Pool/$product$_slack: [30, 0, 30, 0]

  # The range is 80 MW wide, and the missing 10 MW cost 10000 each.
  - name: a schedule is held as far as the range allows
    each: *products
    within: 0.01
    given:
      model:
        $kind$: {U: {$product$_schedule: {hourly: [40, 40, 90]}, $product$_schedule_flag: {hourly: [1, 0, 1, 0]}}}
    expect:
      $kind$/U/$product$_delivery: [40, 0, 80, 0]
      $kind$/U/$product$_schedule_penalty: [0, 0, 10, 0]
      objective/scen_1/reserve_schedule_penalty: 100000

  - name: reserve is sold where it earns more than the 10 that it costs
    each: *products
    within: 0.01
    given:
      model: {market: {Capacity: {market_type: $product$, sale_price: {hourly: [15, 5, 15, 5]}, max_sale: 40}}}
      connections: [{from: Capacity, to: Pool}]
    expect:
      $kind$/U/$product$_delivery: [40, 0, 40, 0]
      market/Capacity/sale: [-40, 0, -40, 0]
      objective/scen_1/reserve_sale_buy: -1200

  # Buying at 8 beats holding at 10. The unit then has 80 MW more, and 20 of the last hour's 130 are missing.
  - name: an obligation can be bought
    each: *generator
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {frr_up_obligation: {hourly: [40, 40, 40, 130]}}}
        market: {Capacity: {market_type: FRR_UP, sale_price: 2, buy_price: 8, max_buy: 30}}
      connections: [{from: Capacity, to: Pool}]
    expect:
      generator/U/frr_up_delivery: [10, 10, 10, 80]
      market/Capacity/buy: 30
      market/Capacity/reserve_obligation_penalty: [0, 0, 0, 20]
      objective/scen_1/reserve_oblig_value: -500

  - name: reserve that is not there is not sold, however low the penalty
    each: *generator
    given:
      model:
        reserve_group: {Pool: {frr_penalty_cost: 12}}
        market: {Capacity: {market_type: FRR_UP, sale_price: 15}}
      connections: [{from: Capacity, to: Pool}]
    expect: {market/Capacity/sale: -80, reserve_group/Pool/frr_up_violation: 0}

  - name: one MW serves one group
    each: *generator
    given:
      model: {reserve_group: {Pool: {frr_up_obligation: 10}, Other: {frr_up_obligation: 15}}}
      connections: [{from: U, to: Other}]
    expect: {generator/U/frr_up_delivery: 25, generator/U/production: 75}

  # The cheaper of two like units takes all that it can.
  - name: an obligation is shared by cost
    each: *generator
    given:
      model:
        reserve_group: {Pool: {frr_up_obligation: 100}}
        generator: {V: {p_min: 20, p_max: 100, frr_up_cost: 1, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}}
      connections: [{from: V, to: Mill}, {from: V, to: Pool}]
    expect: {generator/U/frr_up_delivery: 80, generator/V/frr_up_delivery: 20, plant/Mill/production: 100}

  # FRR must fit under 100 MW, and FCR on top of it under 110.
  - name: a wider FCR maximum serves FCR alone
    each: *both
    given:
      model:
        reserve_group: {Pool: {fcr_n_$raise$_obligation: {hourly: [15, 5]}, frr_$raise$_obligation: 10}}
        $kind$: {U: {p_fcr_max: 110}}
    expect: {$kind$/U/$power$: [85, 90, 90, 90]}

  - name: a narrower FCR maximum holds only while FCR is delivered
    each: *both
    given:
      model:
        reserve_group: {Pool: {fcr_n_$raise$_obligation: {hourly: [15, 0]}}}
        $kind$: {U: {p_fcr_max: 90}}
    expect: {$kind$/U/$power$: [75, 100, 100, 100]}

  - name: temporary minima, wider and narrower
    each: *both
    given:
      model:
        market: {Spot: {sale_price: $idle$, buy_price: $idle$}}
        reserve_group: {Pool: {fcr_d_$lower$_obligation: {hourly: [15, 15, 0]}, rr_$lower$_obligation: {hourly: [0, 0, 15]}}}
        $kind$: {U: {p_fcr_min: {hourly: [10, 30]}, p_rr_min: {hourly: [5, 5, 8, 35]}}}
    expect: {$kind$/U/$power$: [25, 45, 23, 50]}

  # It cannot start to less than its minimum, which p_rr_min lowers in the last two hours.
  - name: a standing unit holds RR by being able to start
    each: *both
    given:
      model:
        market: {Spot: {sale_price: $idle$, buy_price: $idle$}}
        reserve_group: {Pool: {rr_$raise$_obligation: 10}}
        $kind$: {U: {committed_in: ~, p_rr_min: {hourly: [20, 20, 5]}}}
    expect: {$kind$/U/$power$: 0, $kind$/U/rr_$raise$_delivery: [20, 20, 10, 10]}

  - name: spinning reserve starts a unit
    each: *both
    given:
      model:
        market: {Spot: {sale_price: $idle$, buy_price: $idle$}}
        reserve_group: {Pool: {frr_$raise$_obligation: {hourly: [10, 0]}}}
        $kind$: {U: {committed_in: ~}}
    expect: {$kind$/U/$power$: [20, 0, 0, 0]}

  # Down to its minimum it has 80 MW. By stopping it has all 100, and nothing in between.
  - name: RR can reach to a stop
    each: *both
    given:
      model:
        reserve_group: {Pool: {rr_$lower$_obligation: 90}}
        $kind$: {U: {rr_up_stop_mip_flag: {hourly: [1, 1, 0, 0]}}}
    expect: {$kind$/U/rr_$lower$_delivery: [100, 100, 80, 80]}

  - name: a setting lets all pumps do so
    each: [{kind: pump, prices: 20}]
    given:
      model:
        global_settings: {global_settings: {rr_up_stop_mip: 1}}
        reserve_group: {Pool: {rr_up_obligation: 90}}
    expect: {pump/U/rr_up_delivery: 100}

  - name: a unit that holds FCR keeps 2 per cent free
    each: *both
    given:
      model:
        reserve_group: {Pool: {fcr_n_$lower$_obligation: {hourly: [10, 0]}}}
        $kind$: {U: {fcr_mip_flag: 1}}
    expect: {$kind$/U/$power$: [98, 100, 100, 100]}

  - name: or as much as is set
    each:
      - {kind: generator, prices: 40, setting: 0.1, commands: []}
      - {kind: generator, prices: 40, setting: ~, commands: [set reserve_min_capacity 0.1]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {gen_reserve_min_free_cap_factor: $setting$}}
        reserve_group: {Pool: {fcr_n_down_obligation: 10}}
        generator: {U: {fcr_mip_flag: 1}}
    expect: {generator/U/production: 90}

  # FCR has the dearer penalty and goes first. RR does not count as spinning.
  - name: caps on spinning reserve
    each:
      - {kind: generator, prices: 40, owner: generator, name: U}
      - {kind: pump, prices: 20, owner: pump, name: U}
      - {kind: generator, prices: 40, owner: plant, name: Mill}
    given:
      model:
        reserve_group:
          Pool: {fcr_n_up_obligation: 20, frr_up_obligation: 20, frr_down_obligation: 20, rr_up_obligation: 10, frr_penalty_cost: 50}
        $owner$: {$name$: {spinning_reserve_up_max: 25, spinning_reserve_down_max: 15}}
    expect:
      $kind$/U/fcr_n_up_delivery: 20
      $kind$/U/frr_up_delivery: 5
      $kind$/U/frr_down_delivery: 15
      $kind$/U/rr_up_delivery: 10

  # Holding 30 MW an hour early costs 10 each and saves 25. Holding them two hours late would cost 20 and save 5.
  - name: a unit's cost of changing its reserve
    each: *both
    within: 0.01
    given:
      model:
        reserve_group: {Pool: {frr_$raise$_obligation: {hourly: [10, 40, 10, 10]}}}
        $kind$: {U: {reserve_ramping_cost_up: 25, reserve_ramping_cost_down: 5}}
    expect: {$kind$/U/frr_$raise$_delivery: [40, 40, 10, 10], objective/scen_1/reserve_allocation_cost: 150}

  - name: the common cost of changing reserve
    within: 0.01
    each:
      - {kind: generator, prices: 40, setting: {gen_reserve_ramping_cost: 15}, commands: []}
      - {kind: pump, prices: 40, setting: {pump_reserve_ramping_cost: 15}, commands: []}
      - {kind: generator, prices: 40, setting: {}, commands: [set reserve_ramping_cost 15]}
      - {kind: pump, prices: 40, setting: {}, commands: [set reserve_ramping_cost 15]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: $setting$}
        reserve_group: {Pool: {frr_up_obligation: {hourly: [10, 40, 10, 10]}}}
    expect: {$kind$/U/frr_up_delivery: [40, 40, 10, 10], objective/scen_1/reserve_allocation_cost: 450}

  # Taking part costs 500 an hour. That and 100 for the room is more than 10 MW at 50, but 40 MW are worth it.
  - name: a cost for taking part
    within: 0.01
    each:
      - {kind: generator, prices: 40, setting: 500, commands: []}
      - {kind: generator, prices: 40, setting: ~, commands: [set reserve_contribution_cost 500]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {reserve_contribution_cost: $setting$}}
        reserve_group: {Pool: {frr_up_obligation: {hourly: [10, 40, 10, 10]}, frr_penalty_cost: 50}}
    expect: {generator/U/frr_up_delivery: [0, 40, 0, 0], objective/scen_1/reserve_allocation_cost: 500}

  # At 5 a MW it is cheaper to hold nothing: 40 MW for 4 hours.
  - name: the common price of a missed obligation
    within: 0.01
    each:
      - {kind: generator, prices: 40, setting: 5, commands: []}
      - {kind: generator, prices: 40, setting: ~, commands: [set reserve_penalty_cost 5]}
      - {kind: generator, prices: 40, setting: ~, commands: [penalty cost /reserve 5]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {reserve_group_penalty_cost: $setting$}}
        reserve_group: {Pool: {frr_up_obligation: 40}}
    expect: {generator/U/production: 100, objective/scen_1/reserve_violation_penalty: 800}

  - name: the price of a missed schedule
    within: 0.01
    each:
      - {kind: generator, prices: 40, setting: 5, commands: []}
      - {kind: generator, prices: 40, setting: ~, commands: [set reserve_schedule_penalty_cost 5]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {reserve_schedule_penalty_cost: $setting$}}
        generator: {U: {frr_up_schedule: 40}}
    expect: {generator/U/production: 100, objective/scen_1/reserve_schedule_penalty: 800}

  # 30 MW too many for 4 hours at 2.
  - name: the price of holding too much
    within: 0.01
    each:
      - {kind: generator, prices: 40, setting: 2, commands: []}
      - {kind: generator, prices: 40, setting: ~, commands: [set reserve_slack_cost 2]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {reserve_group_slack_cost: $setting$}}
        reserve_group: {Pool: {frr_up_obligation: 10}}
        generator: {U: {frr_up_min: 40}}
    expect: {objective/scen_1/reserve_slack_cost: 240}

  - name: an RR schedule can be a floor
    each:
      - {kind: generator, prices: 40, setting: ~, commands: [], held: 10}
      - {kind: generator, prices: 40, setting: 1, commands: [], held: 40}
      - {kind: generator, prices: 40, setting: ~, commands: [set rr_up_schedule_slack_flag /on], held: 40}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {rr_up_schedule_slack_flag: $setting$}}
        reserve_group: {Pool: {rr_up_obligation: 40, rr_penalty_cost: 50}}
        generator: {U: {rr_up_schedule: 10}}
    expect: {generator/U/rr_up_delivery: $held$}

  # Only downward reserve is asked for in the last two hours, but the unit must have room both ways.
  - name: symmetric products
    each:
      - {kind: generator, prices: 40, family: fcr_n, setting: 1, flag: ~, commands: []}
      - {kind: generator, prices: 40, family: fcr_n, setting: ~, flag: ~, commands: [set fcr_n_equality_flag /on]}
      - {kind: generator, prices: 40, family: frr, setting: ~, flag: 1, commands: []}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {fcr_n_equality_flag: $setting$}}
        plant: {Mill: {frr_symmetric_flag: $flag$}}
        reserve_group: {Pool: {$family$_up_obligation: {hourly: [10, 30, 0]}, $family$_down_obligation: 20}}
    expect:
      generator/U/$family$_up_delivery: [20, 30, 20, 20]
      generator/U/$family$_down_delivery: [20, 30, 20, 20]
      generator/U/production: [80, 70, 80, 80]

  - name: a plant's bounds on reserve
    each:
      - {kind: generator, prices: 40, product: frr_up, bounds: {frr_up_min: 30, frr_up_max: 50}, held: [30, 0, 50, 50]}
      - {kind: generator, prices: 20, product: frr_down, bounds: {frr_down_min: 30, frr_down_max: 50}, held: [30, 0, 50, 50]}
      - {kind: generator, prices: 40, product: rr_up, bounds: {rr_up_min: 30}, held: [30, 0, 60, 60]}
    given:
      model:
        plant: {Mill: $bounds$}
        reserve_group: {Pool: {$product$_obligation: {hourly: [10, 0, 60]}}}
    expect: {generator/U/$product$_delivery: $held$}

  - name: a reserve market needs its group
    each: *generator
    given: {model: {market: {Capacity: {market_type: FRR_UP, sale_price: 15}}}}
    status: 2
    stderr: ["market Capacity: is a reserve market connected to 0 reserve groups; expected one"]
