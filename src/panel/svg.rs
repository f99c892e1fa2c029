//! Reading SVG safely, and writing text and paths into it.

use std::fmt::Write;
use std::sync::LazyLock;

use usvg::tiny_skia_path::{Path, PathSegment};
use usvg::{FontdbResolver, ImageHrefResolver, Options, Resolvers, Tree, fontdb};

/// The typeface of labels. It comes with egui, so pictures are the same on every machine.
pub const FONT_FAMILY: &str = "Ubuntu";
/// The height of its capitals, as a share of its size.
pub const CAP_HEIGHT: f32 = 0.693;

fn fonts(with_system: bool) -> FontdbResolver {
    FontdbResolver::new(move || {
        let mut fonts = fontdb::Database::new();
        fonts.load_font_data(epaint_default_fonts::UBUNTU_LIGHT.to_vec());
        if with_system {
            fonts.load_system_fonts();
        }
        // The last resort is the serif family.
        fonts.set_serif_family(FONT_FAMILY);
        fonts.set_sans_serif_family(FONT_FAMILY);
        fonts
    })
}

static OWN_FONT: LazyLock<FontdbResolver> = LazyLock::new(|| fonts(false));
static ALL_FONTS: LazyLock<FontdbResolver> = LazyLock::new(|| fonts(true));

/// Parses SVG that may refer to nothing outside itself: no file and no network.
///
/// The system's fonts are slow to list, so they are used only if `foreign`, or beyond Latin-1.
pub fn parse(text: &str, foreign: bool) -> Result<Tree, usvg::Error> {
    parse_with_style(text, foreign, None)
}

pub fn parse_with_style(text: &str, foreign: bool, style_sheet: Option<String>) -> Result<Tree, usvg::Error> {
    let needs_system = foreign || text.chars().any(|c| c > '\u{ff}' && c != '−');
    let resolvers = Resolvers {
        image_href: ImageHrefResolver {
            resolve_data: ImageHrefResolver::default_data_resolver(),
            resolve_string: Box::new(|_, _, _| None),
        },
        font: if needs_system { &*ALL_FONTS } else { &*OWN_FONT },
    };
    Tree::from_str(
        text,
        &Options { font_family: FONT_FAMILY.to_owned(), style_sheet, ..Options::default() },
        &resolvers,
    )
}

/// Text that stays text inside an element or an attribute.
pub fn escape(text: &str) -> String {
    let allowed: String = text.chars().filter(|c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')).collect();
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The `d` attribute for a path.
pub fn path_data(path: &Path) -> String {
    let mut data = String::new();
    for segment in path.segments() {
        let (command, points) = match segment {
            PathSegment::MoveTo(to) => ('M', vec![to]),
            PathSegment::LineTo(to) => ('L', vec![to]),
            PathSegment::QuadTo(control, to) => ('Q', vec![control, to]),
            PathSegment::CubicTo(first, second, to) => ('C', vec![first, second, to]),
            PathSegment::Close => ('Z', vec![]),
        };
        data.push(command);
        for point in points {
            let _ = write!(data, "{:.4} {:.4} ", point.x, point.y);
        }
    }
    data
}
