//! Old AVR code puts variables in flash without `const`, which compilers have refused since 2012.

use std::ffi::OsString;

use super::compile_error::CompileError;
use crate::notice::Notice;

pub fn is_the_cause(error: &CompileError) -> bool {
    error.0.contains("must be const in order to be put into read-only section")
}

/// For a program that was built with [`lenient_flags`].
pub fn note() -> Notice {
    Notice::note("it has PROGMEM data that is not const, which only an old compiler takes; that was let through")
}

/// Each variable gets a section of its own, since one cannot hold both kinds. Their numbers are unique only in a file,
/// so files must not be optimised together.
pub fn lenient_flags() -> [OsString; 4] {
    [
        "-fno-lto",
        "-DVPANEL_QUOTED(text)=#text",
        "-DVPANEL_NUMBER(number)=VPANEL_QUOTED(number)",
        "-D__ATTR_PROGMEM__=__attribute__((section(\".progmem.data.\" VPANEL_NUMBER(__COUNTER__))))",
    ]
    .map(OsString::from)
}
