tests:
  - name: a missing required parameter is named with its object
    each:
      - {list: reservoirs, object: Tarn, key: average_spill_energy_equivalent}
      - {list: reservoirs, object: Tarn, key: average_regulated_inflow}
      - {list: reservoirs, object: Tarn, key: max_discharge}
      - {list: reservoirs, object: Tarn, key: reference_curve}
      - {list: reservoirs, object: Tarn, key: max_volume}
      - {list: plants, object: Mill, key: discharge_energy_equivalent}
      - {list: plants, object: Mill, key: pq_curves}
      - {list: plants, object: Mill, key: average_unregulated_inflow}
      - {list: plants, object: Mill, key: gross_head}
      - {list: plants, object: Mill, key: tailrace_elevation}
    ltm: {$list$: {$object$: {$key$: ~}}}
    status: 2
    stderr: ["$.model.$list$[0]: the required parameter `$key$`"]

  - name: one pass shows every fault
    ltm:
      reservoirs:
        Tarn:
          min_volume_curve: {timestamps: [W05], scenarios: [[1]]}
          max_volume_curve: {timestamps: [W05, 2030-W20], scenarios: [[1, 2]]}
          min_bypass_curve: {timestamps: [W05, W53], scenarios: [[1, 2]]}
          max_bypass_curve: {timestamps: [W05, W20], scenarios: [[1]]}
          min_discharge_curve: {timestamps: [W20, W05], scenarios: [[1, 2]]}
          regulated_inflow_name: Stedy
          reservoir_type: pond
      plants:
        Mill: {gross_head: 0, pq_curves: {W01: {x: [0, 20], y: [0, 36]}}}
      aggregated_hydro_modules: {Inland: {}}
      connections: [Tarn > Mill, Mill > Sae]
    status: 2
    stderr:
      - "$.model.reservoirs[0].min_volume_curve: a TxyLin needs at least two points"
      - "$.model.reservoirs[0].max_volume_curve.timestamps: year 1703, which bare weeks stand for, is mixed with other years"
      - "$.model.reservoirs[0].min_bypass_curve.timestamps[1]: expected a time such as"
      - "$.model.reservoirs[0].max_bypass_curve.scenarios[0]: found 1 value(s) for 2 stamp(s)"
      - "$.model.reservoirs[0].min_discharge_curve.timestamps: expected a stamp after"
      - "did you mean `Steady`?"
      - "expected `regulation` or `buffer`, found `pond`"
      - "$.model.plants[0].gross_head: expected a head above zero"
      - "$.model.plants[0].discharge_energy_equivalent: `pq_curves` is cyclic, but `discharge_energy_equivalent` is not"
      - "$.model.aggregated_hydro_modules[0]: the required parameter `station_power` is missing"
      - "$.model.connections[1].to: there is no object `Sae`"

  - name: bad input is refused
    each:
      - ltm: {plants: {Mill: {discharge_energy_equivalent: {timestamps: [W01], scenarios: [[0.5]]}}}}
        message: "$.model.plants[0].pq_curves: `discharge_energy_equivalent` is cyclic, but `pq_curves` is not"
      - ltm: {plants: {Mill: {pq_curves: {W01: {x: [9], y: [9]}, "2030": {x: [9], y: [9]}}}}}
        message: "$.model.plants[0].pq_curves: year 1703"
      - {ltm: {connections: []}, message: "no connection leads to `Mill` from a reservoir"}
      - {ltm: {bypass: {Chute: {}}, connections: [Tarn > Chute, Chute > Mill]}, message: "water cannot run from `Chute` to `Mill`"}
      - {ltm: {spill: {A: {}, B: {}}, connections: [Tarn > Mill, Tarn > A, Tarn > B]}, message: "`Tarn` has a spill already"}
      - {ltm: {spills: {Mill: {}}}, message: "another object is named `Mill` too"}
      - {ltm: {global_settings: ~}, message: "the required parameter `simulation_period` is missing"}
      - {ltm: {global_settings: {simulation_period: {timestamps: [W02, W06]}}}, message: "a period cannot repeat"}
      - {ltm: {global_settings: {timesteps_per_week: ~}}, message: "`timesteps_per_week` or `intraweek_timesteps` is missing"}
      - {ltm: {global_settings: {timesteps_per_week: 600000}}, message: "more than 200000 steps"}
      - ltm: {reservoirs: {Tarn: {regulated_inflow: {external_reference: {type: hdf5, filename: a.h5}}}}}
        message: "expected `csv`"
      - ltm: {reservoirs: {Tarn: {regulated_inflow: {external_reference: {type: csv, filename: gone.csv}}}}}
        message: "there is no file `gone.csv`"
      - ltm: {reservoirs: {Tarn: {regulated_inflow: {external_reference: {type: csv, filename: headed.csv}}}}}
        message: "headed.csv:1:1"
    ltm: $ltm$
    files: {headed.csv: "time, flow\n0, 1\n"}
    status: 2
    stderr: [$message$]

  - name: a bad option is refused
    each:
      - {options: /scenario 2, message: "there is no scenario 2; the model has 1"}
      - {options: /start W10, message: "expected a time such as"}
      - {options: /start /end 2030-W04, message: "`/start` needs a value"}
      - {options: /stop 2030-W04, message: "found `/stop`"}
      - {options: /step 0, message: "expected a number above 0"}
      - {options: /end 2030-W02, message: "not after its start"}
      - {options: /price Sport, message: "did you mean `Spot`?"}
    options: $options$
    status: 2
    stderr: [$message$]

  - name: what is not imported is named
    ltm:
      reservoirs: {Tarn: {min_volume_curv: 1, "#comment": text, metadata: {owner: us}}}
      loads: {Town: {capacity: {scenarios: [[5]]}}}
      busbars: {Coast: {}, Inland: {}}
      price_series_secondary: {Firm: {series: {scenarios: [[31]]}}}
      connections: [Tarn > Mill, Town > Coast]
    stderr:
      - "$.model.reservoirs[0].min_volume_curv: this is not imported"
      - "did you mean `min_volume_curve`?"
      - "$.model.loads: this is not imported"
      - "all 2 busbars are taken as one price area"
      - "the price series `Firm` is not used"
    expect:
      plant/Mill/production: [36, 0, 36, 0]
