//! The objects of the hydro system, and where `connections` send their water.

use indexmap::IndexMap;

use super::calendar::Calendar;
use super::coupling::{self, Coupling};
use super::field::{Field, Named, Record};
use super::reservoir::Reservoir;
use crate::diagnostic::Severity;

/// A plant, pump, bypass or spill: it takes water from one reservoir, and gives it to another or to the sea.
pub struct Link<'a> {
    pub object: Named<'a>,
    pub from: Option<usize>,
    pub to: Option<usize>,
}

/// A reservoir's way for its discharge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outlet {
    Plant(usize),
    Reservoir(usize),
    /// It has none of its own, and drains through a coupling into this reservoir.
    Hub(usize),
}

#[derive(Clone, Copy)]
enum End {
    Reservoir(usize),
    Plant(usize),
    Bypass(usize),
    Spill(usize),
    Pump(usize),
    Coupling(usize),
    /// A part of the power system, to and from which no water runs.
    Electric,
    Aggregated,
}

pub struct Network<'a> {
    pub reservoirs: Vec<Reservoir<'a>>,
    pub plants: Vec<Link<'a>>,
    pub bypasses: Vec<Link<'a>>,
    pub spills: Vec<Link<'a>>,
    pub pumps: Vec<Link<'a>>,
    pub couplings: Vec<Coupling<'a>>,
    pub aggregated: Vec<Named<'a>>,
    ends: IndexMap<&'a str, End>,
}

impl<'a> Network<'a> {
    pub fn read(model: &Record<'a>, calendar: &Calendar) -> Self {
        let mut ends = IndexMap::new();
        let mut list = |keys: &[&str], end: fn(usize) -> End| {
            let objects: Vec<Named> = keys.iter().flat_map(|key| Named::list(model, key)).collect();
            for (index, object) in objects.iter().enumerate() {
                if ends.insert(object.name, end(index)).is_some() {
                    object.field.error(format_args!("another object is named `{}` too", object.name));
                }
            }
            objects
        };
        let links =
            |objects: Vec<Named<'a>>| objects.into_iter().map(|object| Link { object, from: None, to: None }).collect();
        let mut network = Self {
            reservoirs: list(&["reservoirs"], End::Reservoir)
                .into_iter()
                .map(|object| Reservoir::read(object, calendar))
                .collect(),
            plants: links(list(&["plants"], End::Plant)),
            bypasses: links(list(&["bypasses", "bypass"], End::Bypass)),
            spills: links(list(&["spills", "spill"], End::Spill)),
            pumps: links(list(&["pumps"], End::Pump)),
            couplings: list(&["hydraulic_couplings"], End::Coupling).into_iter().map(Coupling::new).collect(),
            aggregated: list(&["aggregated_hydro_modules"], |_| End::Aggregated),
            ends,
        };
        let busbars = model.records("busbars");
        if let Some(second) = busbars.get(1) {
            second
                .field
                .say(Severity::Ignored, format_args!("all {} busbars are taken as one price area", busbars.len()));
        }
        let others = model.values().filter(|(key, _)| *key != "inflow_series").filter_map(|(_, list)| list.node.list());
        for name in others.flatten().filter_map(|object| object.get(&["name"])?.text()) {
            network.ends.entry(name).or_insert(End::Electric);
        }
        for connection in model.records("connections") {
            network.connect(&connection);
            connection.finish();
        }
        (0..network.couplings.len()).for_each(|index| coupling::resolve(&mut network, index));
        for link in network.plants.iter().chain(&network.bypasses).chain(&network.spills).chain(&network.pumps) {
            if link.from.is_none() {
                link.object.field.error(format_args!("no connection leads to `{}` from a reservoir", link.object.name));
            }
        }
        network
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.ends.keys().copied()
    }

    fn end(&self, name: &Field) -> Option<End> {
        let text = name.text()?;
        let found = self.ends.get(text).copied();
        if found.is_none() {
            let error = name.message(Severity::Error, format_args!("there is no object `{text}`"));
            name.file.report(error.suggest(text, self.names()));
        }
        found
    }

    fn link(&mut self, end: End) -> Option<&mut Link<'a>> {
        match end {
            End::Plant(index) => Some(&mut self.plants[index]),
            End::Bypass(index) => Some(&mut self.bypasses[index]),
            End::Spill(index) => Some(&mut self.spills[index]),
            End::Pump(index) => Some(&mut self.pumps[index]),
            _ => None,
        }
    }

    fn connect(&mut self, connection: &Record) -> Option<()> {
        let [from, to] = ["from", "to"].map(|key| {
            let name = connection.need(key)?;
            Some((self.end(&name)?, name.text()?))
        });
        let ((from, upper), (to, lower), place) = (from?, to?, &connection.field);
        let illegal = || {
            let error = place.message(Severity::Error, format_args!("water cannot run from `{upper}` to `{lower}`"));
            place
                .file
                .report(error.help("it runs between two reservoirs, directly or by one plant, pump, bypass or spill"));
            None
        };
        let once = |is_taken: bool, name: &str, what: &str| {
            if is_taken { place.fail(format_args!("`{name}` has {what} already; expected one")) } else { Some(()) }
        };
        match (from, to) {
            (End::Electric, _) | (_, End::Electric) => Some(()),
            _ if upper == lower => illegal(),
            (End::Coupling(index), End::Reservoir(member)) | (End::Reservoir(member), End::Coupling(index)) => {
                self.couplings[index].reservoirs.insert(member);
                Some(())
            }
            (End::Coupling(index), End::Plant(member)) | (End::Plant(member), End::Coupling(index)) => {
                self.couplings[index].plants.insert(member);
                Some(())
            }
            (End::Reservoir(above), End::Reservoir(below)) => once(
                fill(&mut self.reservoirs[above].outlet, Outlet::Reservoir(below)),
                upper,
                "a way for its discharge",
            ),
            (End::Reservoir(above), end) => {
                let Some(link) = self.link(end) else { return illegal() };
                once(fill(&mut link.from, above), lower, "a reservoir to draw from")?;
                let reservoir = &mut self.reservoirs[above];
                match end {
                    End::Plant(plant) => {
                        once(fill(&mut reservoir.outlet, Outlet::Plant(plant)), upper, "a way for its discharge")
                    }
                    End::Bypass(bypass) => once(fill(&mut reservoir.bypass, bypass), upper, "a bypass"),
                    End::Spill(spill) => once(fill(&mut reservoir.spill, spill), upper, "a spill"),
                    _ => Some(()),
                }
            }
            (end, End::Reservoir(below)) => {
                let Some(link) = self.link(end) else { return illegal() };
                once(fill(&mut link.to, below), upper, "a reservoir to deliver to")
            }
            _ => illegal(),
        }
    }

    /// The reservoir that another's discharge runs to.
    pub fn below(&self, reservoir: usize) -> Option<usize> {
        let outlet = match self.reservoirs[reservoir].outlet? {
            Outlet::Hub(hub) => self.reservoirs[hub].outlet?,
            outlet => outlet,
        };
        match outlet {
            Outlet::Plant(plant) => self.plants[plant].to,
            Outlet::Reservoir(below) | Outlet::Hub(below) => Some(below),
        }
    }

    /// Reports the keys that were not used.
    pub fn finish(&self) {
        let links = [&self.plants, &self.bypasses, &self.spills, &self.pumps].into_iter().flatten();
        let objects = self.reservoirs.iter().map(|reservoir| &reservoir.object).chain(links.map(|link| &link.object));
        let objects = objects.chain(self.couplings.iter().map(|coupling| &coupling.object)).chain(&self.aggregated);
        // After an error, keys may be left that are sound.
        if objects.clone().next().is_some_and(|object| !object.field.file.has_errors()) {
            objects.for_each(|object| object.finish());
        }
    }
}

/// Fills a slot, and says whether it held something else.
fn fill<T: Copy + PartialEq>(slot: &mut Option<T>, value: T) -> bool {
    *slot.get_or_insert(value) != value
}
