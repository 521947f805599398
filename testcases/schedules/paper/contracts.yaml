# A contract beside the market of plant.yaml, where sales fetch 40, 20, 50 and 10 and purchases cost 1 more.
# Each MW that the contract buys at 25 earns 15, -5, 25 and -15.
extends: plant.yaml
base:
  model:
    contract:
      Deal: {trade_curve: {"2030-01-01 00:00:00": {ref: 0, x: [50], y: [25]}}}

tests:
  # It sells 20 MW at 22 and 10 more at 15, and buys 30 MW at 35 and 10 more at 45.
  - name: each step of a contract is used where it beats the market
    within: 0.01
    given:
      model: {contract: {Deal: {trade_curve: {"2030-01-01 00:00:00": {ref: 0, x: [-30, -20, 30, 40], y: [15, 22, 35, 45]}}}}}
    expect:
      contract/Deal/trade: [30, -20, 40, -30]
      market/Spot/sale: [-130, 0, -140, 0]
      objective/scen_1/contract_value: 1520

  - name: bounds on the trade
    given: {model: {contract: {Deal: {min_trade: 10, max_trade: 40}}}}
    expect: {contract/Deal/trade: [40, 10, 40, 10]}

  # From nothing it reaches 20, must hold 30 to reach 50, and then falls by at most 40.
  - name: ramping from the trade before the horizon
    given: {model: {contract: {Deal: {initial_trade: 0, ramping_up: 20, ramping_down: 40}}}}
    expect: {contract/Deal/trade: [20, 30, 50, 10]}

  # At these prices the ramps hold nothing back. Each fall is 10 MW too steep, and the rise 30.
  - name: ramping at a price
    within: 0.01
    given:
      model: {contract: {Deal: {ramping_up: 20, ramping_down: 40, ramping_up_penalty_cost: 1, ramping_down_penalty_cost: 2}}}
    stderr: [major penalties of 70.00]
    expect:
      contract/Deal/trade: [50, 0, 50, 0]
      contract/Deal/ramping_up_penalty: [0, 0, 30, 0]
      contract/Deal/ramping_down_penalty: [0, 20, 0, 20]
      objective/scen_1/contract_ramping_penalty: 70
