tests:
  # A Mm3 in Tarn is worth 30 x (500 + 250). Pond has no storage, so Race passes what comes.
  # Pond's made-up level, 500, is above Mill's tailrace, but takes none of the head of 210.
  - name: a cascade adds up its water values
    options: /end 2030-W03
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}
        Pond: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, max_volume: 0, initial_volume: 0, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      plants:
        Race: {discharge_energy_equivalent: {scenarios: [[0.25]]}, pq_curves: {"2030": {x: [40], y: [36]}}, average_unregulated_inflow: 0, gross_head: 100, tailrace_elevation: 400}
      busbars: {Coast: {}}
      connections: [Tarn > Mill, Mill > Pond, Pond > Race, Tarn > Coast]
    expect:
      plant/Mill/production: 37.8
      plant/Race/production: 18
      reservoir/Tarn/calc_global_water_value: 22500

  # Pond stands at 405, above the tailrace, so the head is 205.
  - name: the reservoir below takes head
    options: /end 2030-W03
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}
        Pond: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, volume_curve: {x: [395, 415], y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      connections: [Tarn > Mill, Mill > Pond]
    expect:
      plant/Mill/production: 36.9

  # Fell is full and gets 10 m3/s. 3 are discharged and 2 bypassed, and 5 spill; what reaches Tarn passes the plant.
  - name: bypass and spill follow the discharge unless they have routes of their own
    each:
      - {objects: {}, spills: {}, routes: [Tarn > Mill, Fell > Tarn], flow: 10}
      - {objects: {Chute: {}}, spills: {}, routes: [Tarn > Mill, Fell > Tarn, Fell > Chute], flow: 8}
      - {objects: {}, spills: {Weir: {}}, routes: [Tarn > Mill, Fell > Tarn, Fell > Weir], flow: 5}
      - {objects: {Chute: {}}, spills: {Weir: {}}, routes: [Tarn > Mill, Fell > Chute, Fell > Weir, Weir > Tarn], flow: 8}
    ltm:
      reservoirs:
        Tarn: {max_volume: 0, initial_volume: 0}
        Fell:
          average_spill_energy_equivalent: 0
          average_regulated_inflow: 10
          max_discharge: 3
          max_volume: 5
          initial_volume: 5
          reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}
          min_volume_curve: {timestamps: [W01, W52], scenarios: [[5, 5]]}
          min_bypass_curve: {timestamps: [W01, W52], scenarios: [[2, 2]]}
          max_bypass_curve: {timestamps: [W01, W52], scenarios: [[2, 2]]}
      bypasses: $objects$
      spills: $spills$
      connections: $routes$
    expect:
      plant/Mill/discharge: $flow$

  # At a head of 610 - 400 the pump lifts 9 m3/s with 20 MW. That costs 200 an hour and gains 9 x 54.
  # With 5 MW out it lifts three quarters of that. A curve 2.4192 Mm3 away leaves room for 4 m3/s.
  - name: a pump lifts by its head, within its curves
    each:
      - {upper: 100, lower: 0, out: 0, flow: 9, power: 20}
      - {upper: 100, lower: 0, out: 2.5, flow: 6.75, power: 15}
      - {upper: 52.4192, lower: 0, out: 0, flow: 4, power: 8.8889}
      - {upper: 100, lower: 47.5808, out: 0, flow: 4, power: 8.8889}
      - {upper: 49, lower: 0, out: 0, flow: 0, power: 0}
    options: /start 2030-W03 /end 2030-W04
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, max_discharge: 0, volume_curve: {x: [590, 630], y: [0, 100]}}
        Pond: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, volume_curve: {x: [390, 410], y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      pumps:
        Lift:
          average_power: 20
          pump_capacity: {x: [220, 180], y: [8, 12]}
          upper_reservoir_reference_curve: {scenarios: [[$upper$]]}
          lower_reservoir_reference_curve: {timestamps: [W01, W52], scenarios: [[$lower$, $lower$]]}
          unavailable_capacity: {scenarios: [[$out$]]}
          breakdown_unavailable_capacity: {scenarios: [[$out$]]}
      connections: [Tarn > Mill, Mill > Pond, Pond > Lift, Lift > Tarn]
    expect:
      plant/Lift/upflow: $flow$
      market/Spot/buy: $power$

  # The plant stands. The lakes are alike and 20 Mm3 apart, so 10 must pass: 6.048 at the capacity, then the rest.
  - name: a free coupling evens out the levels as fast as its capacity allows
    each:
      - {routes: [Tarn > Mill, Tarn > Sound, Mere > Sound], start: 70, storage: [50, 56.048, 60, 60]}
      - {routes: [Tarn > Sound, Mere > Sound, Sound > Mill], start: 70, storage: [50, 56.048, 60, 60]}
      - {routes: [Tarn > Mill, Sound > Tarn, Sound > Mere], start: 30, storage: [50, 43.952, 40, 40]}
    options: /water_value 90
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}
        Mere: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, volume_curve: {x: [590, 630], y: [0, 100]}, initial_volume: $start$, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      hydraulic_couplings: {Sound: {max_flow: 10}}
      connections: $routes$
    expect:
      reservoir/Tarn/storage: $storage$
      reservoir/Mere/calc_global_water_value: 45000

  # Tarn is empty. From above, Mere feeds the plant with the 7 m3/s of its own limit. From below it cannot.
  - name: a gated coupling passes water only downhill
    each: [{levels: [600, 640], flow: 7}, {levels: [540, 580], flow: 0}]
    options: /end 2030-W03
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, initial_volume: 0, volume_curve: {x: [590, 630], y: [0, 100]}}
        Mere: {hc_max_flow: 7, hc_has_gate: 1, average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, volume_curve: {x: $levels$, y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      hydraulic_couplings: {Sound: {max_flow: 10, gate_switch_frequency: 1}}
      connections: [Tarn > Mill, Tarn > Sound, Mere > Sound]
    stderr: ["`switch_frequency` is ignored"]
    expect:
      plant/Mill/discharge: $flow$

  # Both would pay at 50, but only one may run: the higher, with 36 x 212 / 200 or 36 x 210 / 200.
  - name: reservoirs that share a plant take turns
    each: [{levels: [592, 632], mere: 38.16, tarn: 0}, {levels: [588, 628], mere: 0, tarn: 37.8}]
    options: /end 2030-W03
    ltm:
      reservoirs:
        Tarn: {max_volume: ~, volume_curve: {x: [590, 630], y: [0, 100]}}
        Mere: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, volume_curve: {x: $levels$, y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      hydraulic_couplings: {Sound: {}}
      connections: [Tarn > Sound, Mere > Sound, Sound > Mill]
    expect:
      plant/Mill@Mere/production: $mere$
      plant/Mill/production: $tarn$

  # Pond is empty and must bypass 2 m3/s, so the buffer leaves its curve by 2 x 0.0036 Mm3 an hour.
  - name: a limit downstream draws a buffer off its curve
    options: /step 1 /end 2030-W02-1T03
    ltm:
      reservoirs:
        Tarn: {reservoir_type: Buffer, reference_curve: {timestamps: [W01, W52], scenarios: [[50, 50]]}}
        Pond: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 0, max_volume: 0, initial_volume: 0, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}, min_bypass_curve: {timestamps: [W01, W52], scenarios: [[2, 2]]}}
      connections: [Tarn > Mill, Mill > Pond]
    expect:
      plant/Mill/discharge: 2
      reservoir/Tarn/storage: [50, 49.9928, 49.9856, 49.9784]

  # Fell's water passes Mill, though a pump joins it to Pond, whose water passes no plant. The head is 50.
  - name: a pump does not set the value of the water above it
    options: /end 2030-W03
    ltm:
      reservoirs:
        Fell: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 9, volume_curve: {x: [700, 710], y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
        Pond: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 9, volume_curve: {x: [650, 660], y: [0, 100]}, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      pumps:
        Lift:
          average_power: 2
          pump_capacity: {x: [60, 40], y: [3, 4]}
          upper_reservoir_reference_curve: {scenarios: [[100]]}
          lower_reservoir_reference_curve: {scenarios: [[0]]}
      connections: [Tarn > Mill, Fell > Tarn, Pond > Lift, Lift > Fell]
    expect:
      reservoir/Fell/calc_global_water_value: 15000
      plant/Lift/upflow: 3.5

  # Each has a curve of its own, and Race makes more of the same water.
  - name: coupled plants take turns
    options: /end 2030-W03
    ltm:
      reservoirs:
        Mere: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, max_volume: 100, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      plants:
        Race: {discharge_energy_equivalent: {scenarios: [[0.5]]}, pq_curves: {"2030": {x: [20], y: [38]}}, average_unregulated_inflow: 0, gross_head: 210, tailrace_elevation: 400}
      hydraulic_couplings: {Sound: {}}
      connections: [Tarn > Mill, Mere > Race, Mill > Sound, Race > Sound]
    expect:
      plant/Mill/production: 0
      plant/Race/production: 38

  # Tarn is empty, so the plant's least flow comes from Mere in the cheap week.
  - name: a shared plant's least flow may come from any reservoir
    options: /start 2030-W03 /end 2030-W04
    ltm:
      reservoirs:
        Tarn: {initial_volume: 0}
        Mere: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, max_volume: 100, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      plants: {Mill: {min_discharge_curve: {timestamps: [W01, W52], scenarios: [[3, 3]]}}}
      hydraulic_couplings: {Sound: {}}
      connections: [Tarn > Sound, Mere > Sound, Sound > Mill]
    expect:
      plant/Mill@Mere/discharge: 3

  - name: a coupling without levels passes water up to its capacity
    options: /end 2030-W03
    ltm:
      reservoirs:
        Tarn: {initial_volume: 0}
        Mere: {average_spill_energy_equivalent: 0, average_regulated_inflow: 0, max_discharge: 40, max_volume: 100, initial_volume: 50, reference_curve: {timestamps: [W01, W52], scenarios: [[0, 0]]}}
      hydraulic_couplings: {Sound: {max_flow: 6}}
      connections: [Tarn > Mill, Tarn > Sound, Mere > Sound]
    stderr: ["do not both have a `volume_curve`", "water runs in a loop"]
    expect:
      plant/Mill/discharge: 6

  - name: a bypass object carries its own limits
    ltm:
      bypasses: {Chute: {min_bypass_curve: {timestamps: [W01, W52], scenarios: [[1.5, 1.5]]}}}
      connections: [Tarn > Mill, Tarn > Chute]
    expect:
      gate/Chute/discharge: 1.5
