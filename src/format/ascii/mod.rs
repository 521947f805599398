//! SHOP's ASCII format. `grammar/ascii.ebnf` describes it.

mod blocks;
mod body;
mod clock;
mod constraint;
mod cuts;
mod fields;
mod horizon;
mod layouts;
mod lexer;
mod lists;
mod market;
mod objects;
mod values;
mod write;

use std::collections::HashMap;

use nom::Parser;
use nom::combinator::opt;

pub use blocks::{is_keyword, nearest_keyword, recognise};
pub use write::{write, write_series};

use super::intake::{Intake, check_foreign_type, find_role};
use super::{Parsed, spelling};
use crate::catalog::Kind;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{ObjectId, Role};
use blocks::{Block, Keyword};
use body::Body;
use fields::{field, word};
use lexer::{Token, extent};

/// What one ASCII file leaves for the next.
#[derive(Clone, Default)]
pub struct Memory {
    modules: cuts::Modules,
    /// The group that each membership series of a unit named last.
    memberships: HashMap<(Kind, String), HashMap<String, (Kind, String)>>,
    /// The second number in the headers of each numbered market.
    market_numbers: HashMap<String, String>,
}

impl Memory {
    pub fn unused(&self) -> Option<Diagnostic> {
        self.modules.unused()
    }
}

/// One block on its way into the model.
struct Reading<'r, 'a> {
    intake: &'r mut Intake<'a>,
    block: &'r Block<'a>,
    body: Body<'a>,
    /// The header's place, which the block's values get.
    span: Span,
    so_far: &'r mut SoFar,
}

/// What the blocks of this file have given that the model does not show, each with its place.
#[derive(Default)]
struct SoFar {
    /// The lists of tables that it has begun, with the place of the table for each reference.
    tables: HashMap<(ObjectId, &'static str), HashMap<u64, Span>>,
    /// The group that each membership series has named.
    groups: HashMap<(ObjectId, String), (Option<String>, Span)>,
}

pub fn read(intake: &mut Intake) {
    let source = intake.source;
    let mark = lexer::decimal_mark(source.text());
    let commands = intake.model.commands.len();
    intake.wall_clock = intake.model.clock.clone();
    let mut blocks = blocks::split(intake);
    if blocks.is_empty() && commands == intake.model.commands.len() {
        intake.report(Diagnostic::warning(format!("{} holds no data", source.name())));
    }
    // The horizon and the names come first, so that the order of the blocks does not matter.
    blocks.sort_by_key(|block| !horizon::is_period(block));
    objects::define_all(&blocks, intake);
    let mut so_far = SoFar::default();
    for block in &blocks {
        intake.attempt(|intake| {
            let body = Body::new(source, block, mark, intake.reader.pedantic);
            let span = source.span(extent(&block.header));
            let mut reading = Reading { intake, block, body, span, so_far: &mut so_far };
            let outcome = reading.read().and_then(|()| reading.body.finish());
            reading.body.remarks.into_iter().for_each(|remark| intake.report(remark));
            outcome
        });
    }
}

impl<'a> Reading<'_, 'a> {
    fn read(&mut self) -> Parsed<()> {
        if self.is_ignored() {
            self.skip();
            return Ok(());
        }
        let header = &self.block.header;
        let numbered = header.get(1).is_some_and(|token| token.is_numeric());
        match (self.block.keyword(), self.block.kind()) {
            (Some(Keyword::Connect), _) => self.connection(),
            (Some(Keyword::Size), _) => self.size(),
            (Some(Keyword::StartLevels), _) => self.start_levels(),
            (Some(Keyword::InitialState), _) => self.initial_states(),
            (Some(Keyword::LoseSpill), _) => self.lose_spill(),
            (Some(Keyword::MultiObjectData), _) => self.constraint(),
            (Some(Keyword::NameList), _) => self.name_list(),
            (Some(Keyword::NameListIcc), _) => self.name_list_icc(),
            (Some(Keyword::CutOrder), _) => self.cut_order(),
            (Some(Keyword::Cuts), _) => self.cuts(),
            (Some(Keyword::ExtendedCuts), _) => self.extended_cuts(),
            (None, Some(Kind::GlobalSettings)) if horizon::is_period(self.block) => self.period(),
            (None, Some(Kind::GlobalSettings)) if horizon::is_resolution(self.block) => self.resolution(),
            (None, Some(Kind::Market)) if numbered => self.market_tables(),
            (None, Some(Kind::Network)) if numbered => self.loads(),
            (None, Some(Kind::PlantOutlet)) if header.len() == 2 => self.plant_outlet(),
            (None, Some(kind)) => self.object_block(kind),
            (None, None) => self.foreign_block(),
        }
    }

    fn skip(&mut self) {
        while !self.body.is_done() {
            self.body.advance();
        }
    }

    /// Whether a pattern matches the header as it stands. Blocks about an object also ask under its other names.
    fn is_ignored(&mut self) -> bool {
        if self.intake.reader.patterns.is_empty() {
            return false;
        }
        let mut words: Vec<_> = self.block.header.iter().map(|token| token.name()).collect();
        if horizon::is_resolution(self.block) {
            words[1] = "time_resolution".into();
        }
        let pattern = self.intake.reader.patterns.matching(&words.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        self.intake.log_drop(pattern, || "this block".to_owned(), &self.span)
    }

    /// Parses the header's fields after the first.
    fn header<T>(
        &self,
        parser: impl for<'t> FnOnce(fields::Fields<'t, 'a>) -> fields::Outcome<'t, 'a, T>,
    ) -> Parsed<T> {
        self.body.parse(&self.block.header, |line| parser(word("a keyword")(line)?.0))
    }

    /// The counts of objects, which we do not need.
    fn size(&mut self) -> Parsed<()> {
        self.header(|line| fields::rest(fields::count("a count"), drop)(line))?;
        self.body.row(|line| fields::rest(fields::count("a count"), drop)(line))
    }

    fn connection(&mut self) -> Parsed<()> {
        let ([from_type, to_type], from, to, input, role) = self.header(|line| {
            let types = field("two types, such as RESERVOIR/PLANT", |token, _| connected_types(token).ok_or(None));
            let role = field("SPILL, BYPASS or the number of a junction's input", |token, _| {
                find_role(token.word()).ok_or(Some("put a name with spaces in double quotes"))
            });
            let number =
                field("the number of a junction's input", |token, _| token.word().parse::<i32>().map_err(|_| None));
            let input = |line: fields::Fields<'_, 'a>| line.tokens.first().is_some_and(|token| token.is_numeric());
            let (line, (types, from, to)) =
                (types, word("the upper object's name"), word("the lower object's name")).parse(line)?;
            let (line, input) = nom::combinator::cond(input(line), number).parse(line)?;
            opt(role).map(|role| (types, from, to, input, role)).parse(line)
        })?;
        let role = find_role(to_type).or(role).unwrap_or(Role::Standard);
        let [from, to] = [(from_type, from), (to_type, to)].map(|(type_word, token)| {
            let type_word = if find_role(type_word).is_some() { Kind::Gate.name() } else { type_word };
            (type_word, objects::object_name(Kind::find(type_word), token), self.body.span(token))
        });
        for (type_word, ..) in [&from, &to].into_iter().filter(|(word, ..)| Kind::find(word).is_none()) {
            check_foreign_type(type_word, &self.body.span(self.block.header[1]))?;
        }
        let order = input.map(|input| i64::from(input) - 1);
        self.intake.connect_named([(from.0, &from.1, &from.2), (to.0, &to.1, &to.2)], role, order, &self.span)
    }

    /// A block about a type that the catalogue lacks, or a line that is no header at all.
    fn foreign_block(&mut self) -> Parsed<()> {
        let (first, names) = (self.block.header[0], self.block.header.get(2..).unwrap_or_default());
        let declares = self.block.second_is(&["declaration"]);
        let plausible = (1..=3).contains(&names.len())
            && (declares || !self.body.is_done() || self.block.marks.data_type.is_some())
            && [first.word(), self.block.second()].into_iter().all(spelling::is_identifier);
        let meant = blocks::nearest_keyword(first.word());
        if meant.is_some() || !plausible {
            let error = Diagnostic::error(format!("expected the header of a block, found `{}`", first.text));
            return Err(error.at(&self.body.span(first)).help(match meant {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if first.text.contains(',') => "fields are separated by spaces, tabs or semicolons".to_owned(),
                None => "a header is `TYPE attribute name`, and a comment begins with `#`".to_owned(),
            }));
        }
        let name = names.iter().map(|token| token.name()).collect::<Vec<_>>().join("_");
        let pattern = self.intake.reader.patterns.matching(&[first.word(), "attributes", &name]);
        if self.intake.log_drop(pattern, || "this block".to_owned(), &self.span) {
            self.skip();
            return Ok(());
        }
        let object = self.intake.define_foreign(first.word(), &name, &self.span)?;
        if !declares {
            let (attribute, value) = (self.block.second().to_lowercase(), self.foreign_value()?);
            self.intake.note_foreign(object.clone(), &attribute);
            objects::keep_foreign(&mut self.intake.model.foreign.objects[&object], attribute, value);
        }
        Ok(())
    }
}

fn connected_types<'a>(token: Token<'a>) -> Option<[&'a str; 2]> {
    token.word().split_once('/').map(|(from, to)| [from, to])
}
