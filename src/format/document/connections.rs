//! Connections, whose ends often come without a type.

use std::collections::HashMap;

use super::Node;
use super::shape::Shapes;
use crate::catalog::{self, Kind, Link};
use crate::diagnostic::{Diagnostic, nearest};
use crate::format::intake::{Intake, find_role, has_numbered_inputs};
use crate::format::{Parsed, number};
use crate::model::Role;

/// The types of the objects that bear each name.
type Types = HashMap<String, Vec<String>>;

const KEYS: [&[&str]; 7] = [
    &["from"],
    &["to"],
    &["from_type"],
    &["to_type"],
    &["connection_type", "relation_type"],
    &["order"],
    &["relation_direction"],
];

pub fn read(nodes: &[Node], intake: &mut Intake) {
    let mut types = Types::new();
    let known = intake.model.objects().map(|(_, object)| (object.kind.name(), &object.name));
    let foreign = intake.model.foreign.objects.keys().map(|(type_name, name)| (type_name.as_str(), name));
    for (type_name, name) in known.chain(foreign) {
        types.entry(name.clone()).or_default().push(type_name.to_owned());
    }
    nodes.iter().for_each(|node| intake.attempt(|intake| connection(node, &types, intake)));
}

fn connection(node: &Node, types: &Types, intake: &mut Intake) -> Parsed<()> {
    let shapes = Shapes::of(intake);
    let further: Vec<&(Node, Node)> =
        node.map().into_iter().flatten().filter(|(key, _)| is_further(key, node)).collect();
    let labels: Vec<&str> = further.iter().filter_map(|(key, _)| key.text()).collect();
    let [from, to, from_type, to_type, role, order, direction] = shapes.record(node, KEYS, &labels)?;
    let mut ends = [(shapes.required(from, "from", node)?, from_type), (shapes.required(to, "to", node)?, to_type)];
    match direction {
        // Seen from `from`, the other object is an input: the water runs the other way.
        Some(direction) if direction.is_any(&["input"]) => ends.reverse(),
        Some(direction) if !direction.is_any(&["both", "output"]) => {
            return Err(shapes.expected("`both`, `input` or `output`", direction));
        }
        _ => {}
    }
    let role = role.map_or(Ok(Role::Standard), |node| role_of(node, &shapes))?;
    let whole = |node| {
        number::whole(shapes.number(node)?)
            .filter(|order| order.abs() < 1 << 30)
            .ok_or_else(|| shapes.expected("a small whole number", node))
    };
    let order = order.map(whole).transpose()?;
    let span = shapes.span(node);

    let names = [shapes.text(ends[0].0, "a name")?, shapes.text(ends[1].0, "a name")?];
    let mut candidates = [Vec::new(), Vec::new()];
    for ((candidates, name), (node, given)) in candidates.iter_mut().zip(names).zip(ends) {
        match (given, types.get(name)) {
            (Some(given), _) => candidates.push(shapes.text(given, "an object type")?),
            (None, Some(types)) => candidates.extend(types.iter().map(String::as_str)),
            (None, None) if intake.reader.patterns.dropped_names.contains(name) => {
                let message = format!("`ignore data` drops the connection from {} to {}", names[0], names[1]);
                return Err(Diagnostic::note(message).at(&span));
            }
            (None, None) => {
                let mut known: Vec<&str> = types.keys().map(String::as_str).collect();
                known.sort_unstable();
                let error = Diagnostic::error(format!("there is no object `{name}`")).at(&shapes.span(node));
                return Err(error.help("define it here or in an earlier file").suggest(name, known));
            }
        }
    }
    let (from_type, to_type) = choose(&candidates, role, order.is_some()).ok_or_else(|| {
        let side = usize::from(candidates[0].len() == 1);
        let message = format!("the name `{}` is ambiguous: {}", names[side], candidates[side].join(" or "));
        Diagnostic::error(message).at(&shapes.span(ends[side].0)).help("add `from_type` and `to_type`")
    })?;
    // A key that only repeats the type of an end loses nothing.
    for (key, _) in further.into_iter().filter(|(_, value)| !value.is_null() && !value.is_any(&[from_type, to_type])) {
        let warning = Diagnostic::ignored(format!("the key {} means nothing in a connection", key.described()));
        intake.report(warning.at(&shapes.span(key)).help("`connection_type` marks a bypass or a spill gate"));
    }
    let spans = ends.map(|(node, _)| shapes.span(node));
    intake.connect_named([(from_type, names[0], &spans[0]), (to_type, names[1], &spans[1])], role, order, &span)
}

/// SHOP passes over a key that it does not know. One that is a slip for a missing key would change the watercourse.
fn is_further(key: &Node, connection: &Node) -> bool {
    let missing = KEYS.into_iter().filter(|spellings| connection.get(spellings).is_none()).flatten().copied();
    !KEYS.iter().any(|spellings| key.is_any(spellings))
        && key.text().is_some_and(|word| nearest(word, missing).is_none())
}

/// Older versions name a unit's connection after its two types, as in `generator_of_plant`.
fn names_membership(word: &str) -> bool {
    let kinds = word.split_once("_of_").and_then(|(member, owner)| Kind::find(member).zip(Kind::find(owner)));
    kinds.is_some_and(|(member, owner)| catalog::link(member, owner) == Some(Link::Membership))
}

fn role_of(node: &Node, shapes: &Shapes) -> Parsed<Role> {
    let word = shapes.text(node, "a connection type")?.to_lowercase();
    match word.trim_start_matches("connection_") {
        "standard" | "default" | "" => Ok(Role::Standard),
        word if names_membership(word) => Ok(Role::Standard),
        word => find_role(word)
            .ok_or_else(|| shapes.expected("`connection_standard`, `connection_bypass` or `connection_spill`", node)),
    }
}

/// The one pair of types that the connection can mean.
fn choose<'t>([from, to]: &[Vec<&'t str>; 2], role: Role, ordered: bool) -> Option<(&'t str, &'t str)> {
    let mut pairs: Vec<_> = from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to))).collect();
    let preferences: [&dyn Fn(Kind, Kind) -> bool; 5] = [
        &|from, to| catalog::link(from, to).is_some(),
        &|_, to| role != Role::Standard && to == Kind::Gate,
        &|_, to| ordered && has_numbered_inputs(to),
        // SHOP's dumps leave the type off the object that shares its name with a junction.
        &|from, _| from != Kind::Junction,
        &|_, to| to != Kind::Junction,
    ];
    for prefers in preferences {
        let preferred = |&(from, to): &(&str, &str)| {
            Kind::find(from).zip(Kind::find(to)).is_some_and(|(from, to)| prefers(from, to))
        };
        if pairs.iter().any(preferred) {
            pairs.retain(preferred);
        }
    }
    (pairs.len() == 1).then(|| pairs[0])
}
