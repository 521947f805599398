# Reserve-capability objects of a unit and of its plant. The unit wants its 100 MW.
extends: reserves.yaml
both: &both
  - {kind: generator, power: production, short: gen, product: frr_up, prices: 40}
  - {kind: pump, power: consumption, short: pump, product: frr_down, prices: 20}

base:
  model:
    $short$_reserve_capability:
      Own: {reserve_type_name: FCR_D_UP}
    plant_reserve_capability:
      Whole: {reserve_type_name: FCR_D_UP}
  connections:
    - {from: Own, to: U}
    - {from: Whole, to: Mill}

tests:
  - name: a unit's schedule may reach to its extended limit
    each: *both
    given:
      model: {$short$_reserve_capability: {Own: {reserve_type_name: $product$, schedule: 20, p_extended: 110}}}
    expect: {$kind$/U/$product$_delivery: 20, $kind$/U/$power$: 90}

  - name: a plant's limit binds where it is the nearer one
    each: *both
    given:
      model:
        $short$_reserve_capability: {Own: {reserve_type_name: $product$, p_extended: 110}}
        plant_reserve_capability:
          Whole: {reserve_type_name: $product$, schedule: {hourly: [20, 20, 0]}, p_$short$_extended: {hourly: [105, 120, 50]}}
    expect: {$kind$/U/$product$_delivery: [20, 20, 0, 0], $kind$/U/$power$: [85, 90, 100, 100]}

  - name: the product must be one of the eight
    each: *both
    given: {model: {plant_reserve_capability: {Whole: {reserve_type_name: AFRR}}}}
    status: 2
    stderr: ["`reserve_type_name` is `AFRR`; expected a reserve product such as FCR_N_UP or RR_DOWN"]
