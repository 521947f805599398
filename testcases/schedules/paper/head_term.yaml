# The head term. The base is that of plant.yaml: 1 m3/s gives 1 MW, and water is worth 30 a MWh.
extends: plant.yaml

tests:
  # The lake falls 10 m a Mm3 and its water is worth 30 a MWh at 100 m. An hour at 100 m3/s lowers it by 3.6 m.
  # The first hour earns 100 x (31 - 30) = 100, but costs the second 3.6 MW x 100 = 360.
  - name: the head term keeps the level up for a dear hour
    each:
      - {switch: 1, first: 0}
      - {switch: 0, first: 100}
    given:
      time: {endtime: "2030-01-01 02:00:00"}
      model:
        global_settings: {global_settings: {power_head_optimization: $switch$}}
        reservoir: {Lake: {max_vol: 2, vol_head: {ref: 0, x: [0, 2], y: [90, 110]}, start_vol: 1}}
        generator: {G1: {p_max: 200, turb_eff_curves: [{ref: 100, x: [90, 100], y: [100, 100]}]}}
        market: {Spot: {sale_price: {hourly: [31, 100]}, buy_price: {hourly: [32, 101]}}}
    expect:
      generator/G1/discharge: [$first$, 100]

  # The same lake. Pumping 100 m3/s in the first hour loses 100 x (31 - 30) = 100, and in the second it earns
  # 100 x (30 - -200). But it lifts the level by 3.6 m, so the second hour draws 3.6 MW more, which earns 720.
  - name: the head term of pumps lifts the level for an hour that pays for consumption
    each:
      - {switch: 1, first: 100}
      - {switch: 0, first: 0}
    given:
      time: {endtime: "2030-01-01 02:00:00"}
      model:
        global_settings: {global_settings: {pump_head_optimization: $switch$}}
        reservoir: {Lake: {max_vol: 2, vol_head: {ref: 0, x: [0, 2], y: [90, 110]}, start_vol: 1}}
        pump: {P1: {turb_eff_curves: [{ref: 100, x: [100], y: [100]}]}}
        market: {Spot: {sale_price: {hourly: [10, -201]}, buy_price: {hourly: [31, -200]}}}
      connections: [{from: P1, to: Mill}]
    expect:
      pump/P1/upflow: [$first$, 100]
