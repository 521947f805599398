//! Cuts a file into blocks. Counts cannot be trusted, so a body ends where the next header begins.

use std::ops::Range;

use super::lexer::{Lines, Token};
use crate::catalog::{DataType, Kind};
use crate::diagnostic::{Diagnostic, nearest};
use crate::format::intake::Intake;
use crate::format::{MARK, spelling};
use crate::model::CaseCommand;

/// The blocks that do not begin with an object type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Connect,
    Size,
    StartLevels,
    InitialState,
    LoseSpill,
    MultiObjectData,
    NameList,
    NameListIcc,
    CutOrder,
    Cuts,
    ExtendedCuts,
}

const KEYWORDS: [(&str, Keyword); 11] = [
    ("CONNECT", Keyword::Connect),
    ("SIZE", Keyword::Size),
    ("STARTRES", Keyword::StartLevels),
    ("INITIAL_STATE", Keyword::InitialState),
    ("LOSE_SPILL", Keyword::LoseSpill),
    ("MULTI_OBJECT_DATA", Keyword::MultiObjectData),
    ("NAMELIST", Keyword::NameList),
    ("NAMELIST_ICC", Keyword::NameListIcc),
    ("CUTORDER", Keyword::CutOrder),
    ("SHOP_WATER_VALUES", Keyword::Cuts),
    ("SHOP_EXT_WATER_VALUES", Keyword::ExtendedCuts),
];

impl Keyword {
    pub fn find(word: &str) -> Option<Self> {
        KEYWORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, keyword)| keyword)
    }
}

/// Whether a block can begin with this word.
pub fn is_keyword(word: &str) -> bool {
    Keyword::find(word).is_some() || Kind::find(word).is_some()
}

/// The first word of a header of which `word` is a near miss.
pub fn nearest_keyword(word: &str) -> Option<String> {
    let legacy = ["OPTIMIZATION", "MULTI_MARKET", "NEEDLE_COMB", "PLANT_GROUP"];
    let known = KEYWORDS.map(|(name, _)| name).into_iter().chain(legacy).chain(spelling::type_names());
    nearest(word, known).map(str::to_uppercase)
}

/// What marked comments say about the block that follows them.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// The value's type, where its rows do not show it.
    pub data_type: Option<DataType>,
    /// The value stands beside the start level or water value before it, instead of replacing it.
    pub also: bool,
}

pub struct Block<'a> {
    /// At least one field.
    pub header: Vec<Token<'a>>,
    pub body: Range<usize>,
    pub marks: Marks,
}

impl Block<'_> {
    pub fn keyword(&self) -> Option<Keyword> {
        Keyword::find(self.header[0].word())
    }

    pub fn kind(&self) -> Option<Kind> {
        Kind::find(self.header[0].word())
    }

    /// The header's second word, which is mostly the attribute.
    pub fn second(&self) -> &str {
        self.header.get(1).map_or("", |token| token.word())
    }

    pub fn second_is(&self, words: &[&str]) -> bool {
        words.iter().any(|word| word.eq_ignore_ascii_case(self.second()))
    }

    /// Whether the block makes its object.
    pub fn defines(&self) -> bool {
        self.second_is(&["attributes", "attribute", "declaration", "definition"])
    }

    fn rows(&self) -> Rows {
        let left = self.second().parse().unwrap_or(usize::MAX);
        let attribute = self.kind().and_then(|kind| kind.find_attribute(self.second()));
        match (self.keyword(), attribute.map(|attribute| attribute.data_type).or(self.marks.data_type)) {
            (Some(Keyword::StartLevels | Keyword::NameList), _) | (None, Some(DataType::Sy)) => {
                Rows::Named { width: 2, left }
            }
            (Some(Keyword::InitialState), _) => Rows::Named { width: 4, left },
            (Some(Keyword::LoseSpill), _) | (None, Some(DataType::StringArray)) => Rows::Named { width: 1, left },
            (Some(Keyword::MultiObjectData), _) => Rows::Sections,
            (None, None) if self.second_is(&["plant_list"]) => Rows::Named { width: 1, left },
            (None, None | Some(DataType::String)) if !self.defines() => Rows::Text,
            _ => Rows::Numbers,
        }
    }
}

/// What the rows of the open block look like, which decides whether a line that begins with a word is one of them.
#[derive(Clone, Copy, PartialEq)]
enum Rows {
    Numbers,
    /// The next line may be text.
    Text,
    /// Each begins with a name, which may happen to be `Plant` or `Market`.
    Named {
        width: usize,
        left: usize,
    },
    /// Anything, up to the closing tag.
    Sections,
}

impl Rows {
    fn ends_at(self, line: &[Token]) -> bool {
        let word = line[0].word();
        let capitals = !line[0].is_quoted() && !word.contains(char::is_lowercase);
        let header_shaped = line.len() >= 2 && spelling::is_identifier(word) && spelling::is_identifier(line[1].word());
        let known = is_keyword(word);
        let foreign = header_shaped && line.len() >= 3 && capitals;
        match self {
            Self::Numbers => known || (!line[0].is_numeric() && (header_shaped || nearest_keyword(word).is_some())),
            Self::Text => {
                foreign || (known && (line.len() >= 2 || Keyword::find(word).is_some()) && !line[0].is_quoted())
            }
            Self::Sections => known && line.len() >= 3,
            Self::Named { width, left } => {
                let fits = line.len() == width
                    && match width {
                        2 => line[1].is_numeric(),
                        4 => line[1].is("generator") || line[1].is("pump"),
                        _ => true,
                    };
                let whole_header =
                    Keyword::find(word).is_some() || (width == 2 && Kind::find(word) == Some(Kind::Market));
                if fits { whole_header && (capitals || left == 0) } else { known || foreign }
            }
        }
    }

    fn after(self, row: &[Token]) -> Self {
        match self {
            Self::Named { width: 2, .. } if row.len() == 1 && row[0].is("-1") => Self::Numbers,
            Self::Named { width, left } => Self::Named { width, left: left.saturating_sub(1) },
            Self::Sections if !row[0].is("/MULTI_OBJECT_DATA") => Self::Sections,
            _ => Self::Numbers,
        }
    }
}

/// The file's blocks. Its marked commands go straight to the model.
pub fn split<'a>(intake: &mut Intake<'a>) -> Vec<Block<'a>> {
    let text = intake.source.text();
    let (mut blocks, mut rows, mut marks) = (Vec::<Block>::new(), Rows::Numbers, Marks::default());
    let (mut tokens, mut next) = (Vec::new(), 0);
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1).chain([text.len()]) {
        let range = std::mem::replace(&mut next, end)..end;
        let line = &text[range.clone()];
        match line.bytes().find(|byte| !matches!(byte, b' ' | b'\t' | b';')) {
            None | Some(b'\n') => continue,
            // Nearly every line of a large file leaves here.
            Some(b'0'..=b'9' | b'-') if rows == Rows::Numbers && !blocks.is_empty() => continue,
            Some(b'#') => {
                if let Some(mark) = line.trim_start().strip_prefix(MARK) {
                    read_mark(mark, range, &mut marks, intake);
                }
                continue;
            }
            Some(_) => Lines::new(text, range.clone()).next_into(&mut tokens),
        }
        // `sep=;` tells a spreadsheet how to split the lines.
        if tokens.is_empty() || (blocks.is_empty() && tokens[0].is("sep=")) {
            continue;
        }
        if blocks.is_empty() || rows.ends_at(&tokens) {
            if let Some(open) = blocks.last_mut() {
                open.body.end = range.start;
            }
            let block =
                Block { header: tokens.clone(), body: range.end..text.len(), marks: std::mem::take(&mut marks) };
            rows = block.rows();
            blocks.push(block);
        } else {
            rows = rows.after(&tokens);
        }
    }
    blocks
}

fn read_mark(mark: &str, line: Range<usize>, marks: &mut Marks, intake: &mut Intake) {
    let mark = mark.trim_end().trim_end_matches(';').trim();
    let (word, rest) = mark.split_once([' ', '\t']).unwrap_or((mark, ""));
    let (rest, span) = (rest.trim(), intake.span(line));
    match (word, DataType::from_name(rest)) {
        ("command", _) => {
            let text = serde_json::from_str(rest).unwrap_or_else(|_| rest.to_owned());
            intake.model.commands.push(CaseCommand { text, span: Some(span) });
        }
        ("type", Some(data_type)) => marks.data_type = Some(data_type),
        ("also", _) => marks.also = true,
        ("clock", _) => match super::clock::parse(rest) {
            Some(clock) => {
                intake.model.set_clock(clock);
                intake.wall_clock = None;
            }
            None => intake
                .report(Diagnostic::error("expected an offset, then a stamp and an offset for each change").at(&span)),
        },
        _ => intake.report(
            Diagnostic::error(format!("expected `command`, `type`, `also` or `clock` after `{MARK}`")).at(&span),
        ),
    }
}

/// Whether the text begins like an ASCII case. No command begins with a keyword or a number.
pub fn recognise(text: &str) -> bool {
    let (mut lines, mut tokens) = (Lines::new(text, 0..text.len()), Vec::new());
    let firsts: Vec<Token> = (0..50)
        .map_while(|_| {
            lines.next_into(&mut tokens);
            tokens.first().copied()
        })
        .collect();
    match firsts.first() {
        Some(first) if is_keyword(first.word()) => true,
        Some(_) => firsts.iter().any(|first| is_keyword(first.word())) && firsts.iter().any(|first| first.is_numeric()),
        None => text.contains(MARK),
    }
}
