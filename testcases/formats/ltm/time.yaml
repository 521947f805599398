tests:
  # From 8 in week 42 to 2 in week 10 is 20 weeks, at 0.3 a week. Week 51 is the 9th of them.
  - name: a cyclic curve wraps round New Year
    each: [{stamps: [W10, W42]}, {stamps: [1703-W10, "1703-10-15T00:00:00Z"]}]
    ltm:
      global_settings: {simulation_period: {timestamps: [2030-W51, 2031-W03]}}
      reservoirs: {Tarn: {min_bypass_curve: {timestamps: $stamps$, scenarios: [[2, 8]]}}}
    expect:
      gate/Tarn_bypass/discharge: [5.3, 5, 4.7, 4.4]

  # 2032 has a week 53. The curve of week 40 lasts through it, and until week 2.
  - name: week 53 has the values of week 52
    options: /water_value 1
    ltm:
      global_settings: {simulation_period: {timestamps: [2032-W52, 2033-W03]}}
      reservoirs: {Tarn: {min_bypass_curve: {timestamps: [W10, W42], scenarios: [[2, 8]]}}}
      plants:
        Mill:
          discharge_energy_equivalent: {timestamps: [W01], scenarios: [[0.5]]}
          pq_curves: {W02: {x: [0, 10], y: [0, 19]}, W20: {x: [0, 25], y: [0, 40]}, W40: {x: [0, 8], y: [0, 15]}}
    expect:
      gate/Tarn_bypass/discharge: [5, 5, 4.7, 4.4]
      plant/Mill/production: [15, 15, 15, 19]

  - name: a dated week 53 is a week like any other
    options: /water_value 30
    ltm:
      global_settings: {simulation_period: {timestamps: [2032-W52, 2033-W02]}}
      price_series_main: {Spot: {series: {timestamps: ["2032", 2032-W53, "2033"], scenarios: [[10, 50, 10]]}}}
    expect:
      plant/Mill/production: [0, 36, 0]

  # Water is valued with the equivalent at the end: 30 x 400.
  - name: dated PQ curves and equivalents follow each other
    ltm:
      plants:
        Mill:
          discharge_energy_equivalent: {timestamps: [2030-W01, 2030-W04], scenarios: [[0.5, 0.4]]}
          pq_curves: {2030-W01: {x: [0, 20], y: [0, 36]}, 2030-W04: {x: [0, 10], y: [0, 14.4]}}
    expect:
      plant/Mill/production: [36, 0, 14.4, 0]
      reservoir/Tarn/calc_global_water_value: 12000

  # The line rises by 1 a week. The steps are half weeks.
  - name: a line is read each Monday and held
    options: /step 84 /start 2030-W03 /end 2030-01-28
    ltm:
      plants: {Mill: {min_bypass_curve: {timestamps: [2030-W01, "2030-03-11T00:00:00Z"], scenarios: [[0, 10]]}}}
    expect:
      gate/Tarn_bypass/discharge: [2, 2, 3, 3]
      plant/Mill/production: [0, 0, 36, 36]

  # The horizon is weeks 2 to 5 of 2030. From 8 in week 42 to 2 in week 10 is 0.3 a week, and week 2 is the 12th.
  - name: a dated line within a year wraps round it
    each:
      - {stamps: [2030-W10, 2030-W42], values: [2, 8]}
      - {stamps: [2027-W10, 2027-W42], values: [2, 8]}
      - {stamps: [2030-W42, 2031-W10], values: [8, 2]}
    ltm:
      plants: {Mill: {min_bypass_curve: {timestamps: $stamps$, scenarios: [$values$]}}}
    stderr: ["it wraps round the year in the rest of the horizon"]
    expect:
      gate/Tarn_bypass/discharge: [4.4, 4.1, 3.8, 3.5]

  - name: a longer line that falls short of the horizon holds its ends
    ltm:
      plants: {Mill: {min_bypass_curve: {timestamps: [2028-W03, 2030-W02, 2030-W03], scenarios: [[5, 1, 2]]}}}
    stderr: ["its end values hold in the rest of the horizon"]
    expect:
      gate/Tarn_bypass/discharge: [1, 2, 2, 2]

  # 20 m3/s for five days is 8.64 Mm3, and for the other two 3.456.
  - name: steps may be uneven within the week
    ltm:
      global_settings:
        timesteps_per_week: ~
        intraweek_timesteps: {timestamps: [2030-W01-1, 2030-W01-6], scenarios: [[1, 2]]}
    expect:
      reservoir/Tarn/storage: [50, 41.36, 37.904, 37.904, 37.904, 29.264, 25.808]

  - name: a period closes at its first zero
    ltm:
      global_settings: {simulation_period: {timestamps: [2030-W02, 2030-W03, 2030-W04], scenarios: [[1, 1, 0]]}}
    within: 0.01
    expect:
      objective/scen_1/market_sale_buy: -302400

  # Both forms have the mean 4 over two weather years, so an average of 10 makes 5 and 15 m3/s.
  - name: a scenario is a column or a weather year
    each:
      - {series: {scenarios: [[2], [6]]}, scenario: 1, inflow: 5}
      - {series: {scenarios: [[2], [6]]}, scenario: 2, inflow: 15}
      - {series: {timestamps: ["2001", "2002"], scenarios: [[2, 6]]}, scenario: 1, inflow: 5}
      - {series: {timestamps: ["2001", "2002"], scenarios: [[2, 6]]}, scenario: 2, inflow: 15}
    options: /scenario $scenario$
    ltm:
      reservoirs: {Tarn: {max_volume: 0, initial_volume: 0, average_regulated_inflow: 10, regulated_inflow: $series$}}
    expect:
      plant/Mill/discharge: $inflow$

  # The forecast is divided by the mean of the history, which is 3.
  - name: a forecast replaces the series within its period
    each:
      - {own: {timestamps: [2030-W03, 2030-W05]}, global: {timestamps: [2030-W02, 2030-W03]}, flows: [6, 12, 12, 6]}
      - {own: {timestamps: [2030-W01, 2030-W03]}, global: {timestamps: [2030-W04, 2030-W05]}, flows: [12, 6, 6, 6]}
    ltm:
      global_settings: {forecast_period: $global$}
      inflow_series: {Steady: {forecast: {scenarios: [[6]]}, forecast_period: $own$}}
      reservoirs: {Tarn: {max_volume: 0, initial_volume: 0, average_regulated_inflow: 6, regulated_inflow_name: Steady}}
    expect:
      plant/Mill/discharge: $flows$

  - name: a forecast falls back on the global period
    ltm:
      global_settings: {forecast_period: {timestamps: [2030-W04, 2030-W05]}}
      inflow_series: {Steady: {forecast: {scenarios: [[6]]}}}
      reservoirs: {Tarn: {max_volume: 0, initial_volume: 0, average_regulated_inflow: 6, regulated_inflow_name: Steady}}
    expect:
      plant/Mill/discharge: [6, 6, 12, 6]

  # The stamps are 2030-01-07 and 2030-01-21. Dated after the history, the series has its mean, 4, in the simulation.
  - name: a series may come from a CSV file
    options: /scenario 2
    files:
      gauge.csv: "# ms, dry, wet\n1893974400000, 1, 3\n1895184000000, 5, 7\n"
    ltm:
      reservoirs:
        Tarn:
          max_volume: 0
          initial_volume: 0
          average_regulated_inflow: 8
          regulated_inflow: {"#comment": two scenarios, external_reference: {type: csv, filename: gauge.csv}}
    expect:
      plant/Mill/discharge: [6, 6, 14, 14]

  - name: options stand in for missing settings
    options: /start 2030-W02 /end 2030-W02-1T02 /water_value 30
    ltm: {global_settings: ~}
    expect:
      reservoir/Tarn/storage: [50, 49.928, 49.856]

  - name: a later file may move the horizon within the simulation period
    options: /end 2030-W03
    files:
      time.yaml: "time: {starttime: 2030-01-20, endtime: 2030-01-22, timeunit: hour, timeresolution: 24}"
    later: add model "FOLDER/time.yaml"
    expect:
      plant/Mill/production: [0, 36]

  # 13 weeks of 5 and 39 of 1 have the mean 2. Without a history, the mean of a cyclic series is still that of its year.
  - name: a cyclic Txy steps through every year
    ltm:
      global_settings: {historical_period: ~}
      reservoirs:
        Tarn: {max_volume: 0, initial_volume: 0, average_regulated_inflow: 4, regulated_inflow: {timestamps: [W04, W43], scenarios: [[1, 5]]}}
    expect:
      plant/Mill/discharge: [10, 10, 2, 2]
