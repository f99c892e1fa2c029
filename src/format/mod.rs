//! The panel file as it is written: its fields, their formulas, and what is wrong with them.

mod bare;
pub mod builtin;
#[cfg_attr(not(feature = "app"), expect(dead_code))]
pub mod field;
pub mod formula;
mod locate;
mod parse;
pub mod problems;
pub mod share;
pub mod table;
#[cfg(test)]
mod tests;
mod tokens;
// Every build reads the whole file, so that all refuse the same misspellings. Only the application draws it.
#[cfg_attr(not(feature = "app"), expect(dead_code))]
pub mod schema;
#[cfg_attr(not(feature = "app"), expect(dead_code))]
pub mod values;

pub use parse::parse;
pub use values::same_name;
