//! Fuzzes the command, ASCII, YAML, JSON and LTM readers. The content of each input picks the reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| headrace::fuzz::read(bytes));
