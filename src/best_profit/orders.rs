//! What the case asks of a plant and its generators, beyond the physics. Each series is by step.

use super::turbine::Turbine;
use crate::catalog::Kind;
use crate::physics::Table;
use crate::system::{Input, Item, System};

/// The reserve products. Those that point up have even places.
pub const PRODUCTS: [&str; 8] =
    ["fcr_n_up", "fcr_n_down", "fcr_d_up", "fcr_d_down", "frr_up", "frr_down", "rr_up", "rr_down"];

pub struct GeneratorOrders<'a> {
    pub unit: usize,
    /// By mode.
    pub turbines: Vec<Turbine<'a>>,
    /// NaN where the optimised output is the reference.
    pub reference: Vec<f64>,
    pub may_leave_schedule: Vec<bool>,
    pub rank: Vec<f64>,
    /// MW held, by product.
    pub reserves: [Vec<f64>; 8],
    /// By mode and product: the output that the reserve must not pass; NaN for none.
    pub reserve_limits: Vec<[Vec<f64>; 8]>,
    /// The share of its highest output that it keeps free while it holds FCR.
    pub kept_free: Vec<f64>,
    /// The lowest level above and the highest below at which it runs; NaN for none.
    pub levels: [Vec<f64>; 2],
    pub flow_by_tailwater: Option<Table>,
}

pub struct PlantOrders<'a> {
    pub plant: usize,
    pub generators: Vec<GeneratorOrders<'a>>,
    pub power: [Vec<f64>; 2],
    pub flow: [Vec<f64>; 2],
    /// The most flow by the level above, and by the level below.
    pub flow_by_level: [Option<Table>; 2],
    /// Per MWh.
    pub power_fee: Vec<f64>,
    /// Per Mm3.
    pub flow_fee: Vec<f64>,
    pub dynamic_water_value: Vec<bool>,
    /// The share of the power that is the user's to sell.
    pub share: f64,
    /// The sale price in its area; NaN where there is none.
    pub market_price: Vec<f64>,
}

impl<'a> PlantOrders<'a> {
    pub fn read(input: &Input, system: &'a System, plant: usize) -> Self {
        let data = &system.water.plants[plant];
        let item = input.item(data.object);
        let ranks = item.numbers("gen_priority");
        let has_own_ranks = item.joined(&[Kind::Generator]).iter().any(|unit| unit.series("priority").is_some());
        let units = data.units.iter().filter(|&&unit| !system.water.units[unit].pump).enumerate();
        let rank = |place: usize| ranks.get(place).copied().filter(|_| !has_own_ranks).unwrap_or(0.0);
        let limits = |least: &str, most: &str| [item.series_or(least, 0.0), item.series_or(most, f64::INFINITY)];
        let fees = item.series_or("feeding_fee", 0.0).into_iter().zip(item.series_or("production_fee", 0.0));
        let ownership = item.number("ownership").filter(|_| input.setting("reset_ownership") <= 0.0);
        Self {
            plant,
            generators: units.map(|(place, &unit)| GeneratorOrders::read(input, system, unit, rank(place))).collect(),
            power: limits("min_p_constr", "max_p_constr"),
            flow: limits("min_q_constr", "max_q_constr"),
            flow_by_level: ["max_q_limit_rsv_up", "max_q_limit_rsv_down"].map(|name| item.table(name)),
            power_fee: fees.map(|(feeding, production)| feeding + production).collect(),
            flow_fee: item.series_or("discharge_fee", 0.0),
            dynamic_water_value: item.flag("bp_dyn_wv_flag", false),
            share: ownership.unwrap_or(100.0) / 100.0,
            market_price: market_price(item),
        }
    }
}

impl<'a> GeneratorOrders<'a> {
    fn read(input: &Input, system: &'a System, unit: usize, rank: f64) -> Self {
        let data = &system.water.units[unit];
        let item = input.item(data.object);
        let reference = item.series("ref_production");
        let is_wanted = input.setting("prod_from_ref_prod") > 0.0;
        if reference.is_some() && !is_wanted {
            item.ignore("ref_production", "it needs `set prod_from_ref_prod`");
        }
        if let Some(power) = reference.iter().flatten().find(|&&power| is_wanted && power < 0.0) {
            item.error("ref_production", format_args!("`ref_production` is {power}; expected zero or more"));
        }
        let needles = &system.commitment.units[unit].needles;
        let limits = |mode: usize| {
            let owner = needles.get(mode).map_or(item, |&needle| input.item(needle));
            PRODUCTS.map(|product| reserve_limit(owner, item, product))
        };
        let free_share = input.setting("gen_reserve_min_free_cap_factor");
        Self {
            unit,
            turbines: Turbine::all_of(data, system.water.gravity),
            reference: item.fill(reference.filter(|_| is_wanted), f64::NAN),
            may_leave_schedule: item.flag("schedule_deviation_flag", false),
            rank: item.series_or("priority", rank),
            reserves: PRODUCTS.map(|product| item.series_or(&format!("{product}_delivery"), 0.0)),
            reserve_limits: (0..data.modes.len()).map(limits).collect(),
            kept_free: item.flag("fcr_mip_flag", false).into_iter().map(|on| f64::from(on) * free_share).collect(),
            levels: ["upstream_min", "downstream_max"].map(|name| item.series_or(name, f64::NAN)),
            flow_by_tailwater: item.table("max_q_limit_rsv_down"),
        }
    }
}

/// `owner` is the needle combination, or else the generator itself.
fn reserve_limit(owner: Item, generator: Item, product: &str) -> Vec<f64> {
    let kinds = [Kind::GenReserveCapability, Kind::NeedleCombReserveCapability];
    let is_about = |item: &Item| item.text("reserve_type_name").is_some_and(|name| name.eq_ignore_ascii_case(product));
    let capabilities = [owner, generator].into_iter().flat_map(|item| item.joined(&kinds));
    let extended = capabilities.filter(is_about).find_map(|item| item.series("p_extended"));
    // Planning systems write 0 for no limit.
    let of_fcr = |name: &str| {
        let limits = owner.series(name).or(generator.series(name))?;
        Some(limits.into_iter().map(|limit| if limit > 0.0 { limit } else { f64::NAN }).collect())
    };
    let general = match product {
        "fcr_n_up" | "fcr_d_up" => of_fcr("p_fcr_max"),
        "fcr_n_down" | "fcr_d_down" => of_fcr("p_fcr_min"),
        "rr_down" => generator.series("p_rr_min"),
        _ => None,
    };
    generator.fill(extended.or(general), f64::NAN)
}

fn market_price(plant: Item) -> Vec<f64> {
    let is_energy = |market: &Item| market.text("market_type").is_none_or(|product| product == "ENERGY");
    let mut markets: Vec<Item> = plant.input.all(Kind::Market).filter(is_energy).collect();
    markets.sort_by_key(|market| market.number("prod_area") != plant.number("prod_area"));
    let first_sale = |table: &Table| table.points().filter(|point| point.0 < 0.0).last().map(|point| point.1);
    let prices = markets.first().and_then(|market| match market.timed_tables("price_steps") {
        Some(tables) => {
            Some(tables.iter().map(|table| table.as_ref().and_then(first_sale).unwrap_or(f64::NAN)).collect())
        }
        None => market.series("sale_price"),
    });
    plant.fill(prices, f64::NAN)
}
