//! Writing a text as its file had it: in the same encoding, and with the same line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE};

use crate::source::legacy::unicode_form;

/// The bytes for `text`, whose lines end in `\n`. The lines before and after its changes stay byte for byte.
pub fn encode_like(old_bytes: &[u8], text: &str) -> Vec<u8> {
    let encoding = unicode_form(old_bytes).unwrap_or(UTF_8);
    let (old_text, _) = encoding.decode_with_bom_removal(old_bytes);
    let mark = if Encoding::for_bom(old_bytes).is_some() { "\u{feff}" } else { "" };
    let text = format!("{mark}{}", with_line_ends_of(&old_text, text));
    if encoding == UTF_8 {
        text.into_bytes()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    }
}

/// The lines that have changed get the line end that most of the old ones have.
fn with_line_ends_of(old_text: &str, text: &str) -> String {
    let old: Vec<&str> = old_text.split_inclusive('\n').collect();
    let new: Vec<&str> = text.split_inclusive('\n').collect();
    let is_same = |(old, new): &(&&str, &&str)| old.replace("\r\n", "\n") == **new;
    let head = old.iter().zip(&new).take_while(is_same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
    let is_dos = 2 * old_text.matches("\r\n").count() > old_text.matches('\n').count();
    let changed = new[head..new.len() - tail].concat().replace('\n', if is_dos { "\r\n" } else { "\n" });
    [old[..head].concat(), changed, old[old.len() - tail..].concat()].concat()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_changed_line_is_written_anew() {
        for (old, text, new) in [
            (&b"\xef\xbb\xbfa\r\nb\r\nc\nd"[..], "a\nx\ny\nc\nd", &b"\xef\xbb\xbfa\r\nx\r\ny\r\nc\nd"[..]),
            (b"\xff\xfea\0\r\0\n\0", "\u{e9}\n", b"\xff\xfe\xe9\0\r\0\n\0"),
            (b"\0a\0b", "c", b"\0c"),
            (b"", "a\n", b"a\n"),
        ] {
            assert_eq!(super::encode_like(old, text), new);
        }
    }
}
