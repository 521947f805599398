//! Finds decimal commas inside brackets, where YAML and JSON take them for the end of a number.

use super::Node;
use crate::diagnostic::Diagnostic;
use crate::format::intake::Intake;

pub fn check(root: &Node, intake: &mut Intake) {
    let text = intake.source.text();
    let mut report = |[whole, fraction]: [&Node; 2], is_certain: bool| {
        let range = whole.range.start..fraction.range.end;
        let number = &text[range.clone()];
        let diagnostic = match is_certain {
            true => Diagnostic::error(format!("`{number}` has a decimal comma, but in brackets a comma ends a number")),
            false => Diagnostic::warning(format!("`{number}` is read as two numbers, but may have a decimal comma")),
        };
        let help =
            format!("write `{}` for one number, or put a space after the comma for two", number.replace(',', "."));
        intake.report(diagnostic.at(&intake.span(range)).help(help));
    };
    let between = |[one, next]: [&Node; 2]| text.get(one.range.end..next.range.start);
    let is_split = |pair: [&Node; 2]| between(pair) == Some(",") && is_whole(pair[0]) && is_fraction(pair[1]);
    root.visit(&mut |node| {
        for entries in node.map().unwrap_or_default().windows(2) {
            let [(_, value), (key, nothing)] = entries else { continue };
            if is_split([value, key]) && nothing.is_null() {
                report([value, key], true);
            }
        }
        let mut pairs = node.list().unwrap_or_default().windows(2).map(|pair| [&pair[0], &pair[1]]);
        let mut split = pairs.clone().filter(|&pair| is_split(pair));
        if let Some(pair) = split.clone().find(|[whole, fraction]| is_padded(fraction) && !is_padded(whole)) {
            report(pair, true);
        } else if let Some(pair) = split.next()
            // Whoever puts a space after some commas has a reason to leave it out after others.
            && pairs.any(|pair| between(pair).is_some_and(|gap| gap.starts_with(", ") && !gap.contains('\n')))
        {
            report(pair, false);
        }
    });
}

fn plain<'n>(node: &'n Node) -> &'n str {
    node.text().filter(|_| !node.is_quoted()).unwrap_or_default()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_whole(node: &Node) -> bool {
    is_digits(plain(node).trim_start_matches(['+', '-']))
}

/// Digits, which may go on with an exponent.
fn is_fraction(node: &Node) -> bool {
    plain(node).split(['e', 'E']).next().is_some_and(is_digits)
}

/// Nobody writes five as `0005`.
fn is_padded(node: &Node) -> bool {
    matches!(plain(node).as_bytes(), [b'0', b'0'..=b'9', ..])
}
