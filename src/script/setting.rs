//! Commands that only set attributes of `global_settings`, driven by their forms in the table.

use super::arguments::{Arguments, Word, alternatives, describe_number};
use super::table::{self, Form, Operand};
use crate::catalog::{Attribute, DataType};
use crate::diagnostic::Diagnostic;
use crate::model::Value;

pub type Assignments = Vec<(&'static Attribute, Value)>;

/// `None` where a bad option, already reported, leaves nothing to set.
pub fn bind(arguments: &mut Arguments) -> Result<Option<Assignments>, Diagnostic> {
    let command = arguments.command;
    if command.forms.iter().all(|form| matches!(form.operand, Operand::Constant(_))) {
        values_as_options(arguments);
    }
    if command.forms.iter().all(|form| matches!(form.operand, Operand::OneOf(_))) {
        arguments.values.extend(arguments.options.drain(..));
    }
    let Some(mut options) = arguments.essential_options() else {
        return Ok(None);
    };
    options.sort_unstable();
    options.dedup();
    let holds_all = |form: &&Form| options.iter().all(|option| form.options.contains(option));
    let Some(form) = command.forms.iter().filter(holds_all).find(|form| form.options.len() == options.len()) else {
        let longer: Vec<String> = command.forms.iter().filter(holds_all).map(Form::spelling).collect();
        let warning = match longer.len() {
            0 => Diagnostic::ignored("these options do not go together, so the command is skipped"),
            _ => Diagnostic::ignored(format!("`{}` lacks an option, so the command is skipped", command.name)),
        };
        let help = match longer.len() {
            1..=10 => format!("expected {}", alternatives(&longer, "")),
            _ => format!("`headrace describe {}` lists its forms", command.name),
        };
        arguments.diagnostics.push(warning.at(&arguments.span).help(help));
        return Ok(None);
    };
    let data_type = form.attributes[0].data_type;
    let value = match &form.operand {
        Operand::Constant(text) => text.parse().map_or_else(|_| Value::String((*text).to_owned()), Value::Int),
        Operand::File { optional: true } => {
            Value::String(arguments.optional_file()?.map(|file| file.text).unwrap_or_default())
        }
        Operand::File { optional: false } => Value::String(arguments.file()?.text),
        Operand::Number(range) => {
            let whole = data_type == DataType::Int;
            let number = arguments.value(&describe_number(*range, whole))?.number_in(*range, whole)?;
            if whole { Value::Int(number as i64) } else { Value::Double(number) }
        }
        Operand::OneOf(words) => Value::String(one_of(&arguments.value(&alternatives(words, ""))?, words)?.to_owned()),
    };
    Ok(Some(form.attributes.iter().map(|&attribute| (attribute, value.clone())).collect()))
}

/// Some clients send `set ramping on`, or the attribute's own code as in `set fcr_n_equality 1`.
fn values_as_options(arguments: &mut Arguments) {
    for mut word in arguments.rest() {
        let coded = |form: &&Form| matches!(form.operand, Operand::Constant(code) if code == word.text);
        if let Some(option) = arguments.command.forms.iter().filter(coded).find_map(|form| form.options.last()) {
            word.text = (*option).to_owned();
        }
        arguments.options.push(word);
    }
}

fn one_of(word: &Word, words: &[&'static str]) -> Result<&'static str, Diagnostic> {
    match table::expand(&word.text, words)[..] {
        [only] => Ok(only),
        _ => Err(word
            .error(format!("expected {}, found `{}`", alternatives(words, ""), word.text))
            .suggest(&word.text, words.iter().copied())),
    }
}

impl Form {
    /// The options as they are typed.
    pub fn spelling(&self) -> String {
        self.options.iter().map(|option| format!("/{option}")).collect::<Vec<_>>().join(" ")
    }

    /// What the attributes become, in words.
    pub fn outcome(&self) -> String {
        match &self.operand {
            Operand::Constant(text) => (*text).to_owned(),
            Operand::Number(range) => describe_number(*range, self.attributes[0].data_type == DataType::Int),
            Operand::File { .. } => "a file name".to_owned(),
            Operand::OneOf(words) => words.join(" or "),
        }
    }
}

/// The settings for one product, which a later command for all products takes back.
pub fn narrower(attribute: &Attribute) -> &'static [&'static str] {
    match attribute.name {
        "gen_reserve_ramping_cost" => {
            &["fcr_n_ramping_cost", "fcr_d_ramping_cost", "frr_ramping_cost", "rr_ramping_cost"]
        }
        _ => &[],
    }
}
