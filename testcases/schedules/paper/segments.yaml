# The number of points on a power curve.
#
# With a penstock loss of 0.001, P = q - 0.00001 q^3. Water is worth 30 a m3/s and hour, so the optimum is where
# price x (1 - 0.00003 q^2) = 30. The range is 20 to 100 m3/s, and the table's best point is at 50.
extends: plant.yaml
base:
  model:
    plant: {Mill: {penstock_loss: [0.001], prod_factor: 0.27777778}}
    generator: {G1: {p_min: 0, turb_eff_curves: [{ref: 100, x: [20, 50, 100], y: [99.9999, 100, 99.9999]}]}}

tests:
  # The optimum is q = 75 at the price 36.09, and q = 35 at 31.145. Two segments on a side put a point there.
  - name: a full iteration finds the optimum on one of its points
    each:
      - {global: {n_mip_seg_up: 2}, own: {}, price: 36.09, flow: 75}
      - {global: {n_mip_seg_down: 2}, own: {}, price: 31.145, flow: 35}
      - {global: {}, own: {n_mip_seg_up: 2}, price: 36.09, flow: 75}
      - {global: {}, own: {n_mip_seg_down: 2}, price: 31.145, flow: 35}
    given:
      model:
        global_settings: {global_settings: $global$}
        plant: {Mill: $own$}
        market: {Spot: {sale_price: $price$, buy_price: 99}}
      commands: [start sim 1]
    expect:
      generator/G1/discharge: $flow$

  # The optimum is q = 60 at 33.6323, and q = 40 at 31.5126. One segment a side leaves the full iteration at 50.
  # The first incremental pass reaches 0.3 x 80 = 24 m3/s to each side, so twelve segments put a point on the optimum.
  - name: an incremental iteration finds the optimum on one of its points
    each:
      - {global: {n_seg_up: 12}, own: {}, price: 33.6323, flow: 60}
      - {global: {n_seg_down: 12}, own: {}, price: 31.5126, flow: 40}
      - {global: {}, own: {n_seg_up: 12}, price: 33.6323, flow: 60}
      - {global: {}, own: {n_seg_down: 12}, price: 31.5126, flow: 40}
    given:
      model:
        global_settings: {global_settings: $global$}
        plant: {Mill: $own$}
        market: {Spot: {sale_price: $price$, buy_price: 99}}
      commands: [set mip_nseg /all 1, start sim 1, set code /incremental, start sim 1]
    expect:
      generator/G1/discharge: $flow$

  - name: incremental iterations close in on an optimum between the points
    given:
      model:
        market: {Spot: {sale_price: 33.6323, buy_price: 99}}
    within: 0.2
    expect:
      generator/G1/discharge: 60
