tests:
  # Two weeks of 36 MW sell for 2 x 168 x 36 x 50 and use 24.192 Mm3. The 25.808 that are left are worth 15000 each.
  - name: a minimal module runs when the price is above the mean
    within: 0.01
    expect:
      plant/Mill/production: [36, 0, 36, 0]
      reservoir/Tarn/storage: [50, 37.904, 37.904, 25.808, 25.808]
      objective/scen_1/market_sale_buy: -604800
      objective/scen_1/rsv_end_value: -387120

  # A constant 3 scaled to an average of 10 is 10 m3/s, or 6.048 Mm3 a week.
  - name: an inflow series gives only the shape
    each:
      - {inflow: {average_regulated_inflow: 10, regulated_inflow_name: Steady}}
      - {inflow: {average_regulated_inflow: 10, regulated_inflow: {scenarios: [[7]]}}}
      - {inflow: {average_regulated_inflow: 10}}
    ltm: {reservoirs: {Tarn: $inflow$}}
    expect:
      reservoir/Tarn/storage: [50, 43.952, 50, 43.952, 50]

  - name: the smaller of max_discharge and the last PQ point caps the flow
    ltm: {reservoirs: {Tarn: {max_discharge: 15}}}
    expect:
      plant/Mill/production: [27, 0, 27, 0]

  # The level is 590 + 50 x 0.4 = 610, so 36 x 210 / 200. Two weeks on it is 590 + 37.904 x 0.4 = 605.1616.
  - name: with a volume curve power follows the head
    ltm: {reservoirs: {Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}}}
    expect:
      plant/Mill/production: [37.8, 0, 36.9291, 0]
      reservoir/Tarn/head: [610, 605.1616]

  # At a head of 210 the limit is 15 m3/s. The level falls by 15 x 0.6048 x 0.4 = 3.6288, and the limit by half that.
  - name: the gross head caps the discharge
    ltm:
      reservoirs: {Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}}
      plants: {Mill: {gross_head_max_discharge: {x: [190, 220], y: [5, 20]}}}
    expect:
      plant/Mill/discharge: [15, 0, 13.1856, 0]

  # A m3/s is worth 30 x 1.8 = 54 an hour. The segments make 2, 1.5, 1.2, 1.1 and 1 MW of it, so at 50 four pay.
  - name: the plant stops at the bend where the next segment does not pay
    ltm: {plants: {Mill: {pq_curves: {"2030": {x: [0, 4, 5, 6, 7, 20], y: [0, 8, 9.5, 10.7, 11.8, 24.8]}}}}}
    expect:
      plant/Mill/discharge: [7, 0, 7, 0]
      plant/Mill/production: [11.8, 0, 11.8, 0]

  # 4 m3/s cannot be stored, so it is sold even at 10. At full load the reservoir gives 16, or 9.6768 Mm3 a week.
  - name: unregulated inflow passes at once
    ltm: {plants: {Mill: {average_unregulated_inflow: 4, unregulated_inflow_name: Steady}}}
    expect:
      plant/Mill/discharge: [20, 4, 20, 4]
      reservoir/Tarn/storage: [50, 40.3232, 40.3232, 30.6464, 30.6464]

  - name: unregulated inflow above the capacity is lost even where bypass is forbidden
    ltm:
      plants:
        Mill: {average_unregulated_inflow: 26, max_bypass_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
    expect:
      plant/Mill/discharge: 20
      gate/Tarn_surplus/discharge: 6
      gate/Tarn_bypass/discharge: 0
      reservoir/Tarn/storage: 50

  - name: ownership scales the sale and the water value alike
    within: 0.01
    ltm: {plants: {Mill: {ownership: 25}}}
    expect:
      plant/Mill/production: [36, 0, 36, 0]
      objective/scen_1/market_sale_buy: -151200
      objective/scen_1/rsv_end_value: -96780

  - name: unavailable capacity comes off the top of the curve
    ltm: {plants: {Mill: {unavailable_capacity: {timestamps: [2030-W01, 2030-W04], scenarios: [[9, 40]]}}}}
    expect:
      plant/Mill/production: [27, 0, 0, 0]

  - name: discharge limits hold on either object
    each: [{list: reservoirs, object: Tarn}, {list: plants, object: Mill}]
    ltm:
      $list$:
        $object$:
          min_discharge_curve: {timestamps: [W01, W52], scenarios: [[3, 3]]}
          max_discharge_curve: {timestamps: [2030-W01, 2030-W03, 2030-W04, 2030-W52], scenarios: [[18, 18, 11, 11]]}
    expect:
      plant/Mill/discharge: [18, 3, 11, 3]

  # The series is 3 throughout.
  - name: a named limit is its series times the scale
    each: [{list: reservoirs, object: Tarn}, {list: plants, object: Mill}]
    ltm:
      $list$:
        $object$:
          max_discharge_name: Steady
          max_discharge_scale: 4
          min_discharge_name: Steady
          min_bypass_name: Steady
          min_bypass_scale: 0.5
    stderr: ["times the series, not divided by its mean"]
    expect:
      plant/Mill/discharge: [12, 3, 12, 3]
      gate/Tarn_bypass/discharge: 1.5

  # Full, with 30 m3/s coming in: the plant takes 20, the bypass its limit of 2 x 3, and 4 spill.
  - name: what neither plant nor bypass can take spills
    ltm:
      reservoirs: {Tarn: {initial_volume: 100, average_regulated_inflow: 30, max_bypass_name: Steady, max_bypass_scale: 2}}
    stderr: ["times the series"]
    expect:
      plant/Mill/discharge: 20
      gate/Tarn_bypass/discharge: 6
      gate/Tarn_spill/discharge: 4

  # 6.048 Mm3 lie above the curve: 10 m3/s for a week, in the only dear week of the horizon.
  - name: a minimum volume holds water back
    each: [{hard: true}, {hard: false}]
    options: /end 2030-W04
    ltm:
      reservoirs:
        Tarn:
          min_volume_curve: {timestamps: [W01, W52], scenarios: [[43.952, 43.952]]}
          min_volume_curve_hard_limit: $hard$
    expect:
      plant/Mill/discharge: [10, 0]

  # The inflow of 6.048 Mm3 a week reaches 60 in the second week. The third may use 50 + 18.144 - 60 = 8.144 Mm3.
  - name: below a soft minimum the plant stands, at no cost
    ltm:
      reservoirs:
        Tarn: {average_regulated_inflow: 10, min_volume_curve: {timestamps: [W01, W52], scenarios: [[60, 60]]}}
    expect:
      plant/Mill/discharge: [0, 0, 13.4656, 0]
      objective/scen_1/major_penalties: 0

  # 60 - 56.048 is missing after the first week.
  - name: below a hard minimum there is a penalty
    ltm:
      reservoirs:
        Tarn:
          average_regulated_inflow: 10
          min_volume_curve: {timestamps: [W01, W52], scenarios: [[60, 60]]}
          min_volume_curve_hard_limit: true
    stderr: ["major penalties"]
    expect:
      reservoir/Tarn/penalty: [3.952, 0, 0, 0]

  # With 15 m3/s in, a dear week makes room for 5, so a cheap one must pass 10.
  - name: a maximum volume forces production
    each: [{hard: true, attribute: max_vol_constr}, {hard: false, attribute: tactical_limit_max}]
    options: /end 2030-W04
    ltm:
      reservoirs:
        Tarn:
          average_regulated_inflow: 15
          max_volume_curve: {timestamps: [W01, W52], scenarios: [[50, 50]]}
          max_volume_curve_hard_limit: $hard$
    expect:
      plant/Mill/discharge: [20, 10]
      reservoir/Tarn/$attribute$: 50

  # It is 9.072 Mm3 above its curve, and at full load loses 10 m3/s, or 6.048 a week. Then it passes its inflow.
  - name: a buffer goes to its curve through the plant and stays there
    ltm:
      reservoirs:
        Tarn:
          reservoir_type: buffer
          average_regulated_inflow: 10
          reference_curve: {timestamps: [W01, W52], scenarios: [[40.928, 40.928]]}
    expect:
      plant/Mill/discharge: [20, 15, 10, 10]
      gate/Tarn_bypass/discharge: 0

  - name: a module with no storage runs on its inflow
    ltm: {reservoirs: {Tarn: {max_volume: 0, initial_volume: 0, average_regulated_inflow: 7}}}
    expect:
      plant/Mill/production: 12.6

  # From 80 in week 40 to 20 in week 10 is 22 weeks, and week 2 is the 14th of them: 80 - 60 x 14 / 22.
  - name: without an initial volume the reservoir starts on its reference curve
    ltm: {reservoirs: {Tarn: {initial_volume: ~}}}
    stderr: ["starts on its reference curve"]
    expect:
      reservoir/Tarn/storage: [41.8182]

  # In a cheap week only the unregulated 5 MW are sold. The store changes by 168 x (20 + 5 - production) MWh a week.
  - name: an aggregated module is scheduled in energy
    each:
      - {key: metadata, value: 0, production: [100, 5, 100, 5], storage: [50, 37.4, 40.76, 28.16, 31.52]}
      - {key: upper_production_limits, value: 75, production: [75, 5, 75, 5], storage: [50, 41.6, 44.96]}
      - {key: lower_production_limits, value: 25, production: [100, 25, 100, 25], storage: [50, 37.4, 37.4]}
      - {key: lower_reservoir_limits, value: 45000, production: [~, 5, ~, 5], storage: [50, ~, ~, 45, 48.36]}
      # 39080 - 37400 MWh is room for 10 of the 25 MW that come in.
      - {key: upper_reservoir_limits, value: 39080, production: [100, 15, 100, 5], storage: [50, 37.4, 39.08]}
    ltm:
      reservoirs: ~
      plants: ~
      connections: []
      aggregated_hydro_modules:
        Inland:
          reservoir_energy: 80000
          start_reservoir_energy: 50000
          station_power: 100
          regulated_power_inflow: {scenarios: [[20]]}
          unregulated_power_inflow: {scenarios: [[5]]}
          $key$: {scenarios: [[$value$]]}
    expect:
      plant/Inland/production: $production$
      reservoir/Inland/storage: $storage$

  - name: an option sets the water value
    options: /water_value 5
    expect:
      plant/Mill/production: 36
      reservoir/Tarn/calc_global_water_value: 2500

  - name: an option picks a secondary price
    options: /price Firm /water_value 30
    ltm: {price_series_secondary: {Firm: {series: {scenarios: [[31]]}}}}
    expect:
      market/Firm/sale: -36

  # At 40 against water at 45 the plant stands; at 60 it runs.
  - name: a later file supplies or overrides prices and water values
    each:
      - {market: Spot, prices: {}}
      - {market: Exchange, prices: {}}
      - {market: Exchange, prices: {Spot: ~}}
    ltm: {price_series_main: $prices$}
    files:
      later.yaml: |
        model:
          market: {$market$: {sale_price: {2030-01-07: 40, 2030-01-28: 60}, buy_price: 61}}
          reservoir: {Tarn: {water_value_input: 22500}}
    later: add model "FOLDER/later.yaml"
    expect:
      market/$market$/sale: [0, 0, 0, -36]

  # 2 m3/s is a tenth of full load: rounding it to standing would miss the limit.
  - name: a small least flow passes the turbines
    ltm: {plants: {Mill: {min_discharge_curve: {timestamps: [W01, W52], scenarios: [[2, 2]]}}}}
    expect:
      plant/Mill/production: [36, 3.6, 36, 3.6]

  # Idling at 9 MW through the second week loses 9 x 168 x (30 - 10) = 30240, less than a start.
  - name: a later file gives the generator a commitment
    files:
      later.yaml: "model: {plant: {Mill: {mip_flag: 1}}, generator: {Mill_G1: {p_min: 9, startcost: 40000, initial_state: 1}}}"
    later: add model "FOLDER/later.yaml"
    expect:
      plant/Mill/production: [36, 9, 36, 0]

  - name: a later ASCII market replaces the imported one
    files:
      later.ascii: "MARKET 1\n1\n2030010700\n0 0 0 2 MW NOK/MWH\n-20 40\n0 41\n"
    later: add model "FOLDER/later.ascii"
    expect:
      plant/Mill/production: 20
