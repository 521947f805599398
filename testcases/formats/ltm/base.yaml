# One reservoir above one plant, in four steps of a week. In a week 1 m3/s carries 0.6048 Mm3.
#
# The plant makes 1.8 MW of each m3/s, which is 0.5 kWh/m3. The mean price is 30, so a Mm3 is worth 15000,
# and the plant runs in the first and the third week.
global_settings:
  name: paper
  output_path: out
  simulation_period: {timestamps: [2030-W02, 2030-W06]}
  historical_period: {timestamps: [2001-W01, 2003-W01]}
  timesteps_per_week: 1
price_series_main:
  Spot: {series: {timestamps: [2030-W02, 2030-W03, 2030-W04, 2030-W05], scenarios: [[50, 10, 50, 10]]}}
inflow_series:
  Steady: {series: {scenarios: [[3]]}}
reservoirs:
  Tarn:
    average_spill_energy_equivalent: 0.5
    average_regulated_inflow: 0
    max_discharge: 25
    max_volume: 100
    initial_volume: 50
    reference_curve: {timestamps: [W10, W40], scenarios: [[20, 80]]}
plants:
  Mill:
    discharge_energy_equivalent: {scenarios: [[0.5]]}
    pq_curves: {"2030-01-01T00:00:00Z": {x: [0, 20], y: [0, 36]}}
    average_unregulated_inflow: 0
    gross_head: 200
    tailrace_elevation: 400
connections: [Tarn > Mill]
