# Two generators in one plant, and what only generators have. Each MW earns 10, -10, 20 and -20 in the four hours.
extends: plant.yaml
base:
  model:
    generator:
      G2: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}
  connections:
    - {from: G2, to: Mill}

tests:
  # Together the 120 m3/s lose 0.0005 x 120^2 = 7.2 m. Apart, 80 m3/s lose 3.2 m and 40 m3/s lose 0.8 m.
  - name: units that share a penstock share its loss
    each:
      - {penstock: 1, first: 74.24, second: 37.12}
      - {penstock: 2, first: 77.44, second: 39.68}
    given:
      model:
        plant: {Mill: {penstock_loss: [0.0005, 0.0005]}}
        generator: {G1: {discharge_schedule: 80}, G2: {discharge_schedule: 40, penstock: $penstock$}}
    expect: {generator/G1/production: $first$, generator/G2/production: $second$}

  # The plant gives q - 0.00001 q^3 and its water costs 30 a m3/s. At 37.5 the margin 1 - 0.00003 q^2 falls to 0.8 at
  # q = 81.65, which gives 76.21 MW. The optimum is flat, hence the tolerance.
  - name: a shared loss sets the best output
    within: 0.5
    given:
      model:
        reservoir: {Lake: {energy_value_input: ~, water_value_input: [{ref: 0, x: [0], y: [8333.333333]}]}}
        plant: {Mill: {penstock_loss: [0.001]}}
        market: {Spot: {sale_price: 37.5, buy_price: 38}}
    expect: {plant/Mill/discharge: 81.65, plant/Mill/production: 76.21}

  # Only 100 MW can be sold. G1 is the better unit, but may run only beside G2, which then idles at 20 MW.
  - name: start order
    each:
      - {plant: {gen_priority: [2, 1]}, first: ~, second: ~}
      - {plant: {}, first: 2, second: 1}
    given:
      model:
        plant: {Mill: $plant$}
        market: {Spot: {max_sale: 100}}
        generator:
          G1: {priority: $first$}
          G2: {priority: $second$, turb_eff_curves: [{ref: 100, x: [10, 120], y: [95, 95]}]}
    expect: {generator/G1/production: [80, 0, 80, 0], generator/G2/production: [20, 0, 20, 0]}

  - name: a unit that is out or held off does not keep the next from starting
    given:
      model:
        plant: {Mill: {gen_priority: [1, 2]}}
        generator: {G1: {maintenance_flag: {hourly: [1, 0]}, committed_in: {hourly: [-1, -1, 0]}}}
    expect: {generator/G1/production: 0, generator/G2/production: [100, 0, 100, 0]}

  - name: a rank is needed for each generator
    given: {model: {plant: {Mill: {gen_priority: [1]}}}}
    status: 2
    stderr: ["plant Mill: `gen_priority` has 1 ranks; expected 2"]

  # The start in the third hour has no binary, so the solver does not see it.
  - name: start costs with and without binaries
    given:
      model:
        plant: {Mill: {mip_flag: {hourly: [1, 1, 0, 0]}}}
        generator: {G1: {initial_state: 0, startcost: 100}}
    expect:
      generator/G1/startup_cost_mip_objective: [100, 0, 0, 0]
      generator/G1/startup_cost_total_objective: [100, 0, 100, 0]

  # Idling through the last hour loses 400, less than a stop at 500.
  - name: a stop can cost as much as a start
    each:
      - {setting: 1, commands: []}
      - {setting: ~, commands: [set stop_cost_from_start_cost /on]}
    given:
      before: $commands$
      model:
        global_settings: {global_settings: {universal_mip: 1, stop_cost_from_start_cost: $setting$}}
        generator: {G1: {startcost: 500}}
    expect: {generator/G1/production: [100, 20, 100, 20]}

  # Above 60 m3/s each one costs 15 more, which only the third hour repays.
  - name: a generator's own cost curve
    within: 0.01
    given: {model: {generator: {G1: {discharge_cost_curve: [{ref: 0, x: [0, 60], y: [0, 15]}]}}}}
    expect:
      generator/G1/discharge: [60, 0, 100, 0]
      generator/G2/discharge: [100, 0, 100, 0]
      objective/scen_1/sum_discharge_fee: 600

  # 4000 a Mm3 is 14.4 for a m3/s in an hour, so only the last two hours leave the schedule, by 0.18 Mm3 each.
  - name: the price of leaving a discharge schedule
    within: 0.01
    each:
      - {soft: 1, flows: [50, 50, 100, 0], paid: [0, 0, 720, 720], total: 1440}
      - {soft: 0, flows: 50, paid: 0, total: ~}
    given:
      model:
        global_settings:
          global_settings:
            gen_discharge_sched_penalty_cost_up: 4000
            gen_discharge_sched_penalty_cost_down: 4000
            gen_discharge_schedule_penalty_flag: $soft$
        generator: {G1: {discharge_schedule: 50}}
    expect:
      generator/G1/discharge: $flows$
      generator/G1/schedule_penalty: $paid$
      objective/scen_1/gen_schedule_penalty: $total$

  # G2 sells where the price is always 35.
  - name: a generator can trade in another area than its plant
    within: 0.01
    given:
      model:
        generator: {G2: {prod_area: 2}}
        market: {North: {prod_area: 2, sale_price: 35}}
    expect:
      market/Spot/sale: [-100, 0, -100, 0]
      market/North/sale: -100
      generator/G1/market_income: [-4000, 0, -5000, 0]
      generator/G2/market_income: -3500

  # 1000 a Mm3 is 360 for an hour at 100 m3/s.
  - name: each generator bears its part of the fees
    within: 0.01
    given:
      model:
        plant: {Mill: {discharge_fee: 1000, feeding_fee: 1, production_fee: 2}}
        generator: {G2: {p_max: 50}}
    expect:
      generator/G1/discharge_fee_objective: [360, 0, 360, 0]
      generator/G2/discharge_fee_objective: [180, 0, 180, 0]
      generator/G1/feeding_fee_objective: [300, 0, 300, 0]
      generator/G2/feeding_fee_objective: [150, 0, 150, 0]

  - name: water that is forced through at a negative price still makes its power
    given:
      model:
        plant: {Mill: {min_q_constr: 50}}
        market: {Spot: {sale_price: -20, buy_price: -19}}
    expect: {plant/Mill/discharge: 50, plant/Mill/production: 50, plant/Mill/prod_unbalance: 0}

  # One unit has room for 80 MW, so the second hour needs one at its minimum and the last needs both.
  - name: like units share an obligation, and no more of them run than it needs
    given:
      model: {reserve_group: {Pool: {frr_up_obligation: {hourly: [30, 60, 30, 120]}}}}
      connections: [{from: G1, to: Pool}, {from: G2, to: Pool}]
    expect:
      plant/Mill/production: [170, 20, 170, 40]
      generator/G1/frr_up_delivery: [~, 60]
      reserve_group/Pool/frr_up_violation: 0

  # Steps of 1, 1 and 2 hours. Each sum of money counts the last step twice: 5 MW held at 2, and 200 MW sold at 50.
  - name: money follows the length of the step
    within: 0.01
    given:
      time: {timeresolution: {hourly: [1, 1, 2]}}
      model:
        market: {Spot: {sale_price: {hourly: [10, 10, 50]}, buy_price: 60}}
        plant: {Mill: {feeding_fee: 1, discharge_fee: 1000, max_p_constr: 150, max_p_penalty_flag: 1, max_p_penalty_cost: 3}}
        generator: {G1: {frr_down_schedule: {hourly: [0, 0, 5]}, frr_down_cost: 2}}
    expect:
      objective/scen_1/market_sale_buy: -20000
      objective/scen_1/sum_feeding_fee: 400
      objective/scen_1/sum_discharge_fee: 1440
      objective/scen_1/plant_p_constr_penalty: 300
      objective/scen_1/reserve_allocation_cost: 20

  # At 10 m3/s the second penstock loses 1 m and the first 5 m, so the factor is 0.99 x 277.778.
  - name: of equally efficient units the better placed sets the water's value
    given:
      model:
        plant: {Mill: {penstock_loss: [0.05, 0.01], max_q_constr: 0}}
        generator: {G2: {penstock: 2}}
    expect: {reservoir/Lake/energy_conversion_factor: 275}
