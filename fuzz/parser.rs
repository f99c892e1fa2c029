//! Fuzzes the parser that `VPANEL_PARSER` names.

#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("VPANEL_PARSER").expect("`fuzz/run` sets it"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| vpanel::internal::feed(&PARSER, bytes));
