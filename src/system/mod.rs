//! A model, validated and resolved once: typed structs, series on the time grid, and no look-up by name after this.

mod build;
mod commitment;
mod input;
mod program;
mod quantity;
mod results;
mod rules;
mod schedules;
mod settings;
mod slips;
mod topology;
mod unused;

pub use commitment::Commitment;
pub use input::{Input, Item};
pub use program::{Limit, Place, Price, Program, Reported, Rule, RuleId, Scale};
pub use quantity::{Expression, Measure, Quantity, Solved};
pub use rules::{Droop, Merge};
pub use schedules::{Schedules, Targets, schedule_names};
pub use settings::{Algorithm, Merging, Settings};

use std::sync::atomic::{AtomicU64, Ordering};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::{Grid, Horizon, Model, ObjectId};
use crate::physics::Watercourse;

pub struct System {
    /// Differs for each call of [`resolve`].
    pub stamp: u64,
    pub settings: Settings,
    pub water: Watercourse,
    pub commitment: Commitment,
    pub program: Program,
    pub schedules: Schedules,
    /// The same case with its free tunnel gates held open, if it has any.
    pub with_open_gates: Option<Box<System>>,
    /// By conduit and step: binaries keep water from passing below the crest. Empty where there are none.
    pub crest_binaries: Vec<Vec<bool>>,
    /// Each object's type and name.
    objects: indexmap::IndexMap<ObjectId, (crate::catalog::Kind, String)>,
}

impl System {
    pub fn name(&self, object: ObjectId) -> &str {
        &self.objects[&object].1
    }

    /// Type and name.
    pub fn describe(&self, object: ObjectId) -> String {
        let (kind, name) = &self.objects[&object];
        format!("{kind} {name}")
    }
}

/// Checks a model and resolves it. Every problem and all that is ignored go to `diagnostics`.
pub fn resolve(model: &Model, diagnostics: &mut Diagnostics) -> Option<System> {
    let mut system = resolve_as(model, false, diagnostics)?;
    if system
        .water
        .conduits
        .iter()
        .any(|conduit| (0..system.water.steps()).any(|step| conduit.has_free_tunnel_gate(step)))
    {
        system.with_open_gates = resolve_as(model, true, &mut Diagnostics::default()).map(Box::new);
    }
    Some(system)
}

/// The steps, unless a table for each object over all of them would exhaust the memory.
fn grid(model: &Model, horizon: &Horizon) -> Result<Grid, Diagnostic> {
    const MOST_OBJECT_STEPS: usize = 10_000_000;
    let (grid, objects) = (horizon.grid()?, model.objects().count());
    if grid.steps() * objects > MOST_OBJECT_STEPS {
        let text = format!(
            "{objects} objects over {} steps are too many: the limit is {MOST_OBJECT_STEPS} in product",
            grid.steps()
        );
        return Err(Diagnostic::error(text).at(&horizon.span).help("use longer steps or a shorter horizon"));
    }
    Ok(grid)
}

fn resolve_as(model: &Model, open_gates: bool, diagnostics: &mut Diagnostics) -> Option<System> {
    static STAMPS: AtomicU64 = AtomicU64::new(0);
    unused::report_unsupported(model, diagnostics);
    let missing = || {
        Diagnostic::error("the model has no horizon")
            .help("give an `OPTIMIZATION time` block in ASCII, or a `time` section in YAML or JSON")
    };
    let grid = match model.horizon.as_ref().ok_or_else(missing).and_then(|horizon| grid(model, horizon)) {
        Ok(grid) => grid,
        Err(error) => {
            diagnostics.push(error);
            return None;
        }
    };
    let input = Input::new(model, grid);
    let settings = Settings::read(&input);
    topology::check(&input);
    let (mut water, parts) = build::watercourse(&input, &settings);
    if open_gates {
        water.conduits.iter_mut().for_each(crate::physics::Conduit::hold_open);
    }
    // The rules index into the watercourse, so they need a sound one.
    let system = (!input.has_errors()).then(|| {
        let mut program = rules::write(&input, &water, &parts);
        results::register(&input, &water, &parts, &mut program);
        let commitment = Commitment::read(&input, &water, &parts, &program);
        let crest_binaries = build::crest_binaries(&input, &water);
        let schedules = Schedules::read(&input, &water);
        // Best-profit curves read it later.
        input.all(crate::catalog::Kind::Generator).for_each(|item| item.accept(&["ref_production"]));
        unused::report_unread(&input);
        slips::check_ramps(&input, &water, &parts, &program);
        let objects = model.objects().map(|(id, object)| (id, (object.kind, object.name.clone()))).collect();
        System {
            stamp: STAMPS.fetch_add(1, Ordering::Relaxed),
            settings,
            water,
            commitment,
            program,
            schedules,
            with_open_gates: None,
            crest_binaries,
            objects,
        }
    });
    unused::check_alone(&input);
    slips::check(&input);
    let sound = !input.has_errors();
    input.into_messages().for_each(|message| diagnostics.push(message));
    system.filter(|_| sound)
}
