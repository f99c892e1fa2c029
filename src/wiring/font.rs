//! The fonts for segment digits, and reading digits back as text.

use std::sync::LazyLock;

/// What a digit reads as if its segments make no character.
pub const UNKNOWN: char = '?';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SegmentFont {
    Seven,
    Fourteen,
    Sixteen,
}

/// A character and its segments. The first entry wins, in either direction.
type Glyphs = Vec<(char, u32)>;

static GLYPHS: LazyLock<[Glyphs; 3]> = LazyLock::new(|| {
    let fourteen = include_str!("../../assets/fonts/14-segment.txt");
    let sixteen = [include_str!("../../assets/fonts/16-segment.txt"), fourteen].concat();
    [
        SegmentFont::Seven.parse(include_str!("../../assets/fonts/7-segment.txt")),
        SegmentFont::Fourteen.parse(fourteen),
        SegmentFont::Sixteen.parse(&sixteen),
    ]
});

/// The lines of a font file: a character, then its words. Comments start with `//`.
pub(super) fn entries(file: &str) -> impl Iterator<Item = (char, std::str::SplitWhitespace<'_>)> {
    file.lines().filter(|line| !line.starts_with("//")).filter_map(|line| {
        let mut rest = line.chars();
        Some((rest.next()?, rest.as_str().split_whitespace()))
    })
}

impl SegmentFont {
    pub const ALL: [SegmentFont; 3] = [SegmentFont::Seven, SegmentFont::Fourteen, SegmentFont::Sixteen];

    /// In the order of a mask's bits.
    pub fn segments(self) -> &'static [&'static str] {
        match self {
            SegmentFont::Seven => &["a", "b", "c", "d", "e", "f", "g", "dp"],
            SegmentFont::Fourteen => &["a", "b", "c", "d", "e", "f", "g1", "g2", "h", "j", "k", "l", "m", "n", "dp"],
            SegmentFont::Sixteen => {
                &["a1", "a2", "b", "c", "d1", "d2", "e", "f", "g1", "g2", "h", "j", "k", "l", "m", "n", "dp"]
            }
        }
    }

    /// The point's bit, which is also the number of segments before it.
    pub fn point(self) -> usize {
        self.segments().len() - 1
    }

    fn parse(self, file: &str) -> Glyphs {
        // A bar's letter alone means both of its halves.
        let mask = |word: &str| {
            let named = self
                .segments()
                .iter()
                .enumerate()
                .filter(|(_, name)| **name == word || name.trim_end_matches(['1', '2']) == word);
            named.fold(0, |mask, (bit, _)| mask | 1 << bit)
        };
        let glyphs = entries(file).map(|(character, words)| (character, words.fold(0, |all, word| all | mask(word))));
        [(' ', 0)].into_iter().chain(glyphs).collect()
    }

    /// A letter that has one form serves for both cases.
    pub fn glyph(self, character: char) -> Option<u32> {
        let find = |wanted: char| GLYPHS[self as usize].iter().find(|glyph| glyph.0 == wanted).map(|glyph| glyph.1);
        find(character)
            .or_else(|| find(character.to_ascii_uppercase()))
            .or_else(|| find(character.to_ascii_lowercase()))
    }

    /// A mask for each position. A point joins the character before it; what has no glyph shows as `?`.
    pub fn encode(self, text: &str) -> Vec<u32> {
        let point = 1 << self.point();
        let mut masks: Vec<u32> = Vec::new();
        for character in text.chars() {
            match masks.last_mut() {
                Some(last) if character == '.' && *last & point == 0 => *last |= point,
                _ => masks.push(self.glyph(character).or(self.glyph('?')).unwrap_or(0)),
            }
        }
        masks
    }

    /// Whether a text lights these segments, in any of its characters' forms. Blanks at its end do not count.
    pub fn matches(self, masks: &[u32], text: &str) -> bool {
        let (point, wanted) = (1 << self.point(), self.encode(text));
        (0..masks.len().max(wanted.len())).all(|position| {
            let [shown, wanted] = [masks, &wanted].map(|masks| masks.get(position).copied().unwrap_or(0));
            let readings = GLYPHS[self as usize].iter().filter(|glyph| glyph.1 == shown & !point);
            let mut usual_forms = readings.filter_map(|glyph| self.glyph(glyph.0));
            shown == wanted || usual_forms.any(|form| form | shown & point == wanted)
        })
    }

    /// The font that has this many segments before its point.
    pub fn with(segments: usize) -> Option<SegmentFont> {
        SegmentFont::ALL.into_iter().find(|font| font.point() == segments)
    }

    pub fn read(self, masks: &[u32]) -> String {
        let point = 1 << self.point();
        let character = |mask: u32| {
            GLYPHS[self as usize].iter().find(|glyph| glyph.1 == mask & !point).map_or(UNKNOWN, |glyph| glyph.0)
        };
        masks
            .iter()
            .flat_map(|&mask| std::iter::once(character(mask)).chain((mask & point != 0).then_some('.')))
            .collect()
    }
}

/// Whether digits look like `text`. What they read shows which font is theirs.
pub fn looks_like(masks: &[u32], reading: &str, text: &str) -> bool {
    SegmentFont::ALL.into_iter().any(|font| font.read(masks) == reading && font.matches(masks, text))
}
