//! The same warning for many objects, said once with a count.

use indexmap::IndexMap;

use super::{Diagnostic, Severity};

/// Fewer than this are easier to read one by one.
const MANY: usize = 3;
const MOST_NAMED: usize = 12;

/// Each message in order, with the later ones that it stands for.
pub fn fold_repeats(diagnostics: Vec<Diagnostic>) -> Vec<(Diagnostic, Vec<Diagnostic>)> {
    let mut groups: IndexMap<_, Vec<(usize, Diagnostic)>> = IndexMap::new();
    for (place, diagnostic) in diagnostics.into_iter().enumerate() {
        let Diagnostic { severity, message, help, subject, .. } = &diagnostic;
        let alone = matches!(severity, Severity::Note | Severity::Error).then_some(place);
        let pattern = message.replacen(subject.as_deref().unwrap_or_default(), "", 1);
        groups.entry((alone, *severity, pattern, help.clone())).or_default().push((place, diagnostic));
    }
    let mut folded = Vec::new();
    for mut group in groups.into_values() {
        group.dedup_by(|one, other| one.1 == other.1);
        if group.len() < MANY {
            folded.extend(group.into_iter().map(|(place, diagnostic)| (place, (diagnostic, Vec::new()))));
        } else {
            let (place, first) = group.remove(0);
            let others: Vec<Diagnostic> = group.into_iter().map(|(_, diagnostic)| diagnostic).collect();
            folded.push((place, (with_count(first, &others), others)));
        }
    }
    folded.sort_by_key(|&(place, _)| place);
    folded.into_iter().map(|(_, entry)| entry).collect()
}

fn with_count(first: Diagnostic, others: &[Diagnostic]) -> Diagnostic {
    let name = |other: &Diagnostic| {
        other.subject.as_deref().map(String::from).or(other.span.as_ref().map(ToString::to_string))
    };
    let names: Vec<String> = others.iter().take(MOST_NAMED).filter_map(name).collect();
    let rest =
        if others.len() > MOST_NAMED { format!(" and {} more", others.len() - MOST_NAMED) } else { String::new() };
    let also = (!names.is_empty()).then(|| format!("the others are {}{rest}", names.join(", ")));
    let help = first.help.iter().cloned().chain(also).reduce(|help, also| format!("{help}; {also}"));
    Diagnostic { message: format!("{} ({} like this)", first.message, others.len() + 1), help, ..first }
}
