//! The text that `new`, `import`, `learn` and `export` make, on its way to a file or to standard output.

use std::path::PathBuf;

use super::terminal::Stream;
use crate::error::Result;
use crate::notice::Notice;
use crate::output::{Inputs, write_file};

#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file, in UTF-8 [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Destination {
    /// Nothing for a stream, which may end up anywhere.
    pub fn file(&self) -> Option<PathBuf> {
        self.output.clone().filter(|path| !path.starts_with("/dev"))
    }

    pub fn take(&self, text: &str, inputs: &Inputs) -> Result<()> {
        if let Some(path) = &self.output {
            inputs.protect_from(path)?;
            return write_file(path, text.as_bytes());
        }
        if self.may_garble(text) {
            let note = "PowerShell's `>` can garble the characters beyond ASCII; --output FILE keeps them";
            Stream::Err.tell(&Notice::note(note));
        }
        Stream::Out.raw(text);
        Ok(())
    }

    /// A panel can be spelt in ASCII alone, which every shell leaves whole.
    pub fn take_panel(&self, text: &str, inputs: &Inputs) -> Result<()> {
        if !self.may_garble(text) {
            return self.take(text, inputs);
        }
        let note = "characters beyond ASCII are written as \\u{...}, since PowerShell's `>` can garble them; \
                    --output FILE keeps them";
        Stream::Err.tell(&Notice::note(note));
        self.take(&in_ascii(text), inputs)
    }

    /// Before version 7.4, PowerShell decodes what a program prints by the console's code page.
    fn may_garble(&self, text: &str) -> bool {
        #[cfg(windows)]
        let is_piped = super::windows::prints_to_pipe();
        #[cfg(not(windows))]
        let is_piped = false;
        is_piped && self.output.is_none() && !text.is_ascii()
    }
}

/// In a panel that vpanel wrote, other characters stand only in plain strings and in comments.
fn in_ascii(panel: &str) -> String {
    panel.chars().map(|c| if c.is_ascii() { c.to_string() } else { c.escape_unicode().to_string() }).collect()
}
