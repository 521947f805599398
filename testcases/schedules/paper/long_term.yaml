# The attributes that an imported long-term model needs. An hour of 1 m3/s is 0.0036 Mm3.
extends: plant.yaml
base:
  model:
    plant:
      Mill: {prod_factor: 0.2777777778}

tests:
  # Water costs 30 a m3/s and hour. At 40 the second segment earns 20 and at 50 the second curve earns 45.
  - name: PQ curves take the place of the efficiencies, each in its time
    given:
      model:
        generator:
          G1:
            pq_curves:
              "2030-01-01 00:00:00": {ref: 0, x: [0, 50, 80], y: [0, 50, 65]}
              "2030-01-01 02:00:00": {ref: 0, x: [0, 100], y: [0, 90]}
    stderr: ["`turb_eff_curves` is ignored"]
    expect:
      generator/G1/discharge: [50, 0, 100, 0]
      generator/G1/production: [50, 0, 90, 0]

  # 72 x 100 / 80.
  - name: a PQ curve scales with the head
    given:
      model:
        generator:
          G1: {turb_eff_curves: ~, pq_head: 80, pq_curves: {"2030-01-01 00:00:00": {ref: 0, x: [0, 80], y: [0, 72]}}}
    expect:
      generator/G1/production: [90, 0, 90, 0]

  - name: the gross head caps the discharge
    given:
      model:
        generator: {G1: {gross_head_max_discharge: {ref: 0, x: [90, 110], y: [60, 80]}}}
    expect:
      generator/G1/discharge: [70, 0, 70, 0]

  # At 100 m the pump lifts 40 m3/s, worth 1200 an hour, with 50 MW. That pays at 21 and at 11.
  - name: a pump of constant power lifts by its head
    given:
      model:
        reservoir:
          Pool: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: [-0.00005, 0.00005]}, start_vol: 50, energy_value_input: 0}
        pump:
          P1: {p_nom: 50, turb_eff_curves: [{ref: 100, x: [10], y: [90]}], pump_capacity: {ref: 0, x: [80, 120], y: [50, 30]}}
      connections: [{from: Mill, to: Pool}, {from: P1, to: Mill}]
    stderr: ["`turb_eff_curves` is ignored"]
    expect:
      pump/P1/upflow: [0, 40, 0, 40]
      pump/P1/consumption: [0, 50, 0, 50]

  # At full load the lake gives 70 m3/s, or 0.252 Mm3.
  - name: unregulated inflow is not stored
    given:
      model:
        plant: {Mill: {unregulated_inflow: 30}}
    expect:
      generator/G1/discharge: [100, 30, 100, 30]
      reservoir/Lake/storage: [50, 49.748, 49.748, 49.496, 49.496]

  # The inflow brings 0.18 Mm3 an hour, so 50.54 in three hours. The 0.24 above the curve is 66.667 m3/s for an hour.
  - name: a soft minimum stops the plant until the inflow has reached it
    given:
      model:
        reservoir: {Lake: {inflow: 50, soft_min_vol: 50.3}}
    expect:
      generator/G1/discharge: [0, 0, 66.667, 0]
      objective/scen_1/major_penalties: 0

  # The lake gains 0.18 Mm3 an hour. The second hour has 0.09 to spare, which is 25 m3/s.
  - name: a buffer fills to its curve and then passes its inflow
    given:
      model:
        reservoir: {Lake: {inflow: 50, buffer: 1, reference_curve: {hourly: [50.27]}}}
    expect:
      generator/G1/discharge: [0, 25, 50, 50]

  # With the curve at the start volume for two hours only.
  - name: a buffer is free where its curve is off
    given:
      model:
        reservoir: {Lake: {inflow: 50, buffer: 1, reference_curve: {hourly: [50, 50, .nan]}}}
    expect:
      generator/G1/discharge: [50, 50, 100, 0]

  # Water in Pool is worth nothing, but it lies 50 m below the lake.
  - name: a gate that is downhill only lifts no water
    each: [{levels: [49, 51], flow: 0}, {levels: [149, 151], flow: 10}]
    given:
      model:
        reservoir:
          Pool: {max_vol: 100, vol_head: {ref: 0, x: [0, 100], y: $levels$}, start_vol: 50, water_value_input: 0}
        gate: {Sluice: {max_discharge: 10, downhill_only: 1}}
      connections: [{from: Pool, to: Sluice}, {from: Sluice, to: Lake}]
    expect:
      gate/Sluice/discharge: $flow$
