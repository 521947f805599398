# Trade for the plant of plant.yaml, whose power costs 30. Sales fetch 40, 20, 50 and 10, and purchases cost 1 more.
extends: plant.yaml

tests:
  # 70 MW are sold at 40 and 50, and 30 MW bought at 21 and 11. The load is valued at the sale price.
  - name: a load is served by the plant or bought
    within: 0.01
    given: {model: {market: {Spot: {load: 30}}}}
    expect:
      market/Spot/sale: [-70, 0, -70, 0]
      market/Spot/buy: [0, 30, 0, 30]
      objective/scen_1/market_sale_buy: -5340
      objective/scen_1/load_value: -3600

  - name: prices and caps
    within: 0.01
    given: {model: {market: {Spot: {load: 30, load_price: 25, sale_price: {hourly: [35, 5]}, buy_price: {hourly: [60, 25, 60, 25]}, max_sale: 40, max_buy: 8}}}}
    expect: {plant/Mill/production: [70, 22, 30, 22], objective/scen_1/load_value: -3000}

  # Sales now fetch 25 and 35 in the good hours, and purchases cost 36 and 26 in the others.
  - name: margins on the prices
    given: {model: {market: {Spot: {load: 30, sale_delta: 15, buy_delta: 15}}}}
    expect: {plant/Mill/production: [30, 30, 100, 0]}

  # 20 MW are missing in the second hour.
  - name: load that cannot be served is paid for
    within: 0.01
    given: {model: {market: {Spot: {load: {hourly: [0, 120, 0]}, max_buy: 0}}}}
    stderr: [major penalties of 100000.00]
    expect: {market/Spot/load_penalty: [0, 20, 0, 0], objective/scen_1/load_penalty: 100000}

  - name: a price above the load penalty sells no power that is not there
    given: {model: {market: {Spot: {sale_price: 6000, buy_price: 7000}}}}
    expect: {market/Spot/sale: -100, market/Spot/load_penalty: 0}

  # The first 40 MW fetch 50, the next 30 fetch 35, and the rest 20. Of the last hour's load, 10 MW are bought at 25.
  - name: price steps
    within: 0.01
    given:
      model:
        market:
          Spot:
            load: {hourly: [0, 0, 0, 50]}
            price_steps:
              "2030-01-01 00:00:00": {ref: 0, x: [-200, -70, -40, 100], y: [20, 35, 50, 60]}
              "2030-01-01 03:00:00": {ref: 0, x: [-200, 10, 100], y: [20, 25, 60]}
    stderr:
      - "market Spot: `sale_price` is ignored: `price_steps` sets the trade"
      - "market Spot: `buy_price` is ignored: `price_steps` sets the trade"
    expect:
      plant/Mill/production: [70, 70, 70, 40]
      objective/scen_1/market_sale_buy: -8900
      objective/scen_1/load_value: -1000

  # With its flag off, the plant is in the first area.
  - name: a plant trades in its own area
    given:
      model:
        plant: {Mill: {prod_area: 2, prod_area_flag: {hourly: [1, 1, 0, 0]}}}
        market: {North: {prod_area: 2, sale_price: 35, buy_price: 36, load: 10}}
    expect:
      market/North/sale: [-90, -90, 0, 0]
      market/North/buy: [0, 0, 10, 10]
      market/Spot/sale: [0, 0, -100, 0]

  - name: an area must have a market
    given:
      model:
        plant: {Mill: {prod_area: 3}}
        market: {North: {prod_area: 2, sale_price: 35}}
    status: 2
    stderr: ["plant Mill: `prod_area` is 3, but no market has that area"]

  - name: two markets in one area are used best first
    given: {model: {market: {Spot: {buy_price: 60}, Local: {sale_price: 45, max_sale: 30}}}}
    expect: {market/Local/sale: [-30, -30, 0, -30], market/Spot/sale: [-70, 0, -100, 0]}

  - name: a market that sells dearer than it buys without limit is an error
    given: {model: {market: {Spot: {buy_price: 30}}}}
    status: 2
    stderr: ["market Spot: buys at 30 and sells at 40 at 2030-01-01 00:00:00, so it trades against itself"]
