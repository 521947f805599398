//! Damaged and oversized input ends in a message, quickly and without a panic.

use fastrand::Rng;

use super::*;

fn only_error(text: &str) -> String {
    let messages = attempt(&[text]).messages();
    assert!(messages.len() == 1 && messages[0].starts_with("Error"), "{messages:?}");
    messages[0].clone()
}

#[test]
fn a_huge_count_allocates_nothing() {
    const HUGE: &str = "9000000000000000000";
    let case = attempt(&[WATERCOURSE, &format!("RESERVOIR vol_head Market\n0 0 0 {HUGE} MM3 METER\n0 300\n")]);
    assert_eq!((case.count(Severity::Warning), case.messages().len()), (1, 1));
    assert_eq!(case.curves("reservoir/Market/vol_head")[0].x, [0.0]);
    for text in [
        "PLANT attributes Alder\n0 0 0 1 1 0 0\n1000000000000000 1 0 0 5\n0\n".to_owned(),
        format!("MARKET 1\n{HUGE}\n"),
        format!("NETWORK {HUGE} load\n"),
        format!("NAMELIST\nMarket 1\n-1\nSHOP_WATER_VALUES\n{HUGE} {HUGE}\n1 2 3\n"),
    ] {
        assert_eq!(attempt(&[WATERCOURSE, &text]).count(Severity::Error), 1, "{text}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert!(only_error(&"[".repeat(100_000)).contains("deeper than the limit of 64"));
    assert!(only_error(&format!("model:\n{}x", "- ".repeat(100_000))).contains("deeper than the limit of 64"));
    let chain: String = (1..100).map(|level| format!("k{level}: &a{level} [*a{}]\n", level - 1)).collect();
    assert!(only_error(&format!("k: &a0 x\n{chain}")).contains("deeper than the limit of 64"));
}

#[test]
fn multiplying_aliases_are_refused() {
    let level = |level: usize| format!("k{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(10));
    let bomb: String = (1..12).map(level).collect();
    assert!(only_error(&format!("k: &a0 x\n{bomb}")).contains("more than the limit of 5000000 values"));
}

#[test]
fn too_many_objects_or_errors_end_the_file() {
    let rivers: String = (0..100_050).map(|number| format!("RIVER declaration R{number}\n")).collect();
    assert_eq!(only_error(&rivers), "Error 100001:1 the model has more than the limit of 100000 objects");
    let messages = attempt(&[&"RIVER length R\nlong\n".repeat(500)]).messages();
    assert_eq!((messages.len(), messages[100].as_str()), (101, "Note stopped reading case after 100 errors"));
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(257 << 20).unwrap();
    let mut case = Loaded::default();
    assert!(Source::read(file.path(), &mut case.diagnostics).unwrap().is_none());
    assert!(case.messages()[0].ends_with("is larger than the limit of 256 MiB"));
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    const PIECES: [&str; 30] = [
        "\n",
        " ",
        "\"",
        "#",
        ";",
        ",",
        "-1",
        "0",
        "NaN",
        "1e308",
        "99999999999999999999",
        "-9223372036854775808",
        "9223372036854775807",
        "Ø",
        "[",
        "}",
        ": ",
        "&a ",
        "*a ",
        "\\",
        "\t",
        "MIDNIGHT",
        "99991231",
        "0.0001",
        "0,",
        "null,",
        "[],",
        "\"W53\",",
        "\"9999-W52\",",
        "\"Tarn\",",
    ];
    let at = random.usize(..bytes.len());
    let word = bytes[at..].iter().position(u8::is_ascii_whitespace).map_or(bytes.len(), |length| at + length);
    let start = bytes[..at].iter().rposition(u8::is_ascii_whitespace).map_or(0, |space| space + 1);
    let far = bytes.len().min(at + random.usize(..200));
    let piece = PIECES[random.usize(..PIECES.len())].bytes();
    match random.u8(..6) {
        0 => bytes[at] = random.u8(1..),
        1 => drop(bytes.drain(at..far)),
        2 => drop(bytes.splice(at..at, bytes[at..far].to_vec())),
        3 => drop(bytes.splice(at..at, piece)),
        _ => drop(bytes.splice(start..word, piece)),
    }
}

/// `HEADRACE_FUZZ_ROUNDS` asks for a longer run.
#[test]
fn damaged_files_never_panic_and_what_loads_can_be_written_and_read_again() {
    let rounds = std::env::var("HEADRACE_FUZZ_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let whole = [WATERCOURSE, DATA, PRICE_CUTS].concat();
    let case = load(&[&whole]);
    let samples = [
        (Format::Ascii, [WATERCOURSE, DATA, CUTS].concat()),
        (Format::Ascii, whole),
        (Format::Yaml, case.written(Format::Yaml)),
        (Format::Json, case.written(Format::Json)),
        (Format::Json, LTM.to_owned()),
    ];
    let mut loaded = 0;
    for seed in 0..rounds {
        let mut random = Rng::with_seed(seed);
        let (format, sample) = &samples[random.usize(..samples.len())];
        let mut bytes = sample.clone().into_bytes();
        (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
        let mut case = Loaded::default();
        let Some(source) = Source::decode("damaged", &bytes, &mut case.diagnostics) else { continue };
        case.reader.read(*format, &source, &mut case.model, &mut case.diagnostics);
        for message in case.diagnostics.iter().filter(|message| message.severity == Severity::Error) {
            assert!(message.to_string().contains("--> damaged:"), "seed {seed}: {message}");
        }
        if case.count(Severity::Error) == 0 {
            loaded += 1;
            let again = attempt(&[&case.written(FORMATS[random.usize(..3)])]);
            assert_eq!(again.count(Severity::Error), 0, "seed {seed}: {:?}", again.messages());
        }
    }
    assert!(loaded > rounds / 20 && loaded < rounds * 9 / 10, "{loaded} of {rounds} loaded");
}
