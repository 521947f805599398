# One lake above one plant, with numbers chosen for arithmetic in the head.
#
# With gravity 10, a head of 100 m and no losses, 1 m3/s gives 1 MW. The lake is so wide that its level stays put
# (4 hours at 100 m3/s lower it by 0.0000014 m). Its water is worth 30 a MWh, which is 8333.33 a Mm3.
base:
  time: {starttime: "2030-01-01 00:00:00", endtime: "2030-01-01 04:00:00", timeunit: hour}
  model:
    global_settings:
      global_settings: {gravity: 10}
    reservoir:
      Lake: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [99.99995, 100.00005]}, start_vol: 50, energy_value_input: 30}
    plant:
      Mill: {outlet_line: 0}
    generator:
      G1: {p_min: 20, p_max: 100, turb_eff_curves: [{ref: 100, x: [10, 120], y: [100, 100]}]}
    market:
      Spot: {sale_price: {hourly: [40, 20, 50, 10]}, buy_price: {hourly: [41, 21, 51, 11]}}
  connections:
    - {from: Lake, to: Mill}
    - {from: G1, to: Mill}

tests:
  # Two hours of 100 MW sell for 9000 and use 0.72 Mm3, worth 6000 of the lake's 416666.67.
  - name: the plant runs when the price is above the water value
    within: 0.01
    expect:
      generator/G1/production: [100, 0, 100, 0]
      generator/G1/discharge: [100, 0, 100, 0]
      generator/G1/committed_out: [1, 0, 1, 0]
      plant/Mill/production: [100, 0, 100, 0]
      plant/Mill/discharge: [100, 0, 100, 0]
      plant/Mill/num_gen: 1
      market/Spot/sale: [-100, 0, -100, 0]
      reservoir/Lake/storage: [50, 49.64, 49.64, 49.28, 49.28]
      reservoir/Lake/head: 100
      reservoir/Lake/energy_conversion_factor: 277.778
      reservoir/Lake/calc_global_water_value: 8333.33
      objective/scen_1/market_sale_buy: -9000
      objective/scen_1/rsv_end_value: -410666.67
      objective/scen_1/rsv_end_value_relative: 6000
      objective/scen_1/total: -419666.67
      objective/scen_1/grand_total: -419666.67
      objective/scen_1/solver_status: Optimal solution is available

  # Idling at 20 MW through the second hour loses 20 x (30 - 20) = 200, less than a start at 300.
  - name: a start cost keeps the unit running through a dip
    each:
      - {setting: {universal_mip: 1}}
      - {setting: {linear_startup: 1}}
    given:
      model:
        global_settings: {global_settings: $setting$}
        generator: {G1: {startcost: 300}}
    expect:
      generator/G1/production: [100, 20, 100, 0]

  - name: without binaries a start is reported but not avoided
    given:
      model:
        generator: {G1: {startcost: 300}}
    expect:
      generator/G1/production: [100, 0, 100, 0]
      generator/G1/startup_cost_total_objective: [0, 0, 300, 0]
      objective/scen_1/startup_costs: 300

  # 150 MW is more than the unit has, and without a penalty flag the limit is hard.
  - name: a hard limit out of reach is named with its object
    given:
      model:
        plant: {Mill: {min_p_constr: {hourly: [0, 150, 0, 0]}}}
    status: 1
    stderr: ["plant Mill: `min_p_constr` cannot be met at 2030-01-01 01:00"]

  # P = q x (100 - 0.008 q^2) / 100 peaks at q = 64.55, and is nothing at 112. With water worth nothing, the peak is
  # the optimum: 64.55 x 2/3 = 43.03 MW.
  - name: a unit runs although its largest flow would lose all head
    given:
      model:
        reservoir: {Lake: {energy_value_input: 0}}
        plant: {Mill: {main_loss: [0.008]}}
    within: 0.01
    expect:
      generator/G1/production: 43.03
