//! A GIF's 256 colours. One palette serves the whole film, so that nothing shimmers.

use std::collections::{BTreeSet, HashSet};

use color_quant::NeuQuant;
use resvg::tiny_skia::Pixmap;

use super::Scene;
use super::picture::Camera;
use crate::engine::sight::Sight;
use crate::error::Result;
use crate::wiring::KeyId;

/// The usual colours are learnt from this many frames, spread over the film.
const SPREAD_FRAMES: usize = 8;
/// The rest of the palette goes to the colours that these serve worst, however rare they are.
const USUAL_COLORS: usize = 200;
const ALL_COLORS: usize = 256;
/// Colours that agree in this many bits a channel share a palette entry.
const COLOR_BITS: usize = 7;

type Rgb = [u8; 3];

pub struct Palette {
    pub colors: Vec<Rgb>,
    nearest: Vec<Option<u8>>,
}

impl Palette {
    /// `go_on` is asked before each frame that is drawn.
    pub fn of(sights: &[&Sight], camera: &mut Camera<'_>, go_on: &dyn Fn() -> Result<()>) -> Result<Palette> {
        let (mut usual, mut all, mut seen) = (Vec::new(), BTreeSet::new(), HashSet::new());
        for (index, sight) in sights.iter().rev().enumerate() {
            let known = seen.len();
            seen.extend(tints(camera.scene, sight));
            let is_spread = index.is_multiple_of(sights.len().div_ceil(SPREAD_FRAMES));
            if is_spread || seen.len() > known {
                go_on()?;
                // Flat areas would take most of the palette, so a run of one colour counts once.
                let mut pixels: Vec<[u8; 4]> = camera.shoot(sight).data().as_chunks().0.to_vec();
                pixels.dedup();
                all.extend(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue].map(|channel| channel | 1)));
                usual.extend(pixels.into_iter().filter(|_| is_spread));
            }
        }
        let mut colors = NeuQuant::new(3, USUAL_COLORS, usual.as_flattened()).color_map_rgb().as_chunks().0.to_vec();
        let miss = |color: Rgb| (distance(color, colors[nearest(&colors, color)]), color);
        let mut misses: Vec<(u32, Rgb)> = all.into_iter().map(miss).collect();
        // They are in the order of their colours, so of those that tie, the highest is taken.
        while let Some(&(_, worst)) = misses.iter().max_by_key(|miss| miss.0).filter(|_| colors.len() < ALL_COLORS) {
            colors.push(worst);
            misses.iter_mut().for_each(|(miss, color)| *miss = distance(*color, worst).min(*miss));
        }
        Ok(Palette { colors, nearest: vec![None; 1 << (3 * COLOR_BITS)] })
    }

    pub fn indices(&mut self, picture: &Pixmap) -> Vec<u8> {
        let index = |&[red, green, blue, _]: &[u8; 4]| {
            let color = [red, green, blue];
            let key =
                color.iter().fold(0, |key, &channel| key << COLOR_BITS | usize::from(channel) >> (8 - COLOR_BITS));
            *self.nearest[key].get_or_insert_with(|| nearest(&self.colors, color) as u8)
        };
        picture.data().as_chunks().0.iter().map(index).collect()
    }
}

/// More than any chip has, and few enough that a fading lamp does not bring a new one with each frame.
const LEVELS_TOLD_APART: f32 = 100.0;

/// What brings colours of its own into a picture.
#[derive(PartialEq, Eq, Hash)]
enum Tint {
    Light { element: usize, color: Option<Rgb>, mix: u8, level: u32 },
    Key(KeyId),
    Sound,
}

fn tints(scene: &Scene, sight: &Sight) -> Vec<Tint> {
    let lit = scene.glows(sight).into_iter().zip(&scene.panel.segments).filter(|(glow, _)| glow.colors != 0);
    let lights = lit.map(|(glow, segment)| Tint::Light {
        element: segment.element,
        color: segment.color.map(|color| color.0),
        mix: glow.colors,
        level: (glow.level * LEVELS_TOLD_APART) as u32,
    });
    let keys = sight.keys_down.keys().filter(|&key| sight.keys_down[key]).map(Tint::Key);
    let is_sounding = sight.highest_tone_hz(&scene.panel) != 0;
    lights.chain(keys).chain(is_sounding.then_some(Tint::Sound)).collect()
}

/// Without a loop, which the packaged program would not unroll.
#[inline(always)]
fn distance(one: Rgb, other: Rgb) -> u32 {
    let square = |channel: usize| {
        let difference = i32::from(one[channel]) - i32::from(other[channel]);
        difference * difference
    };
    (square(0) + square(1) + square(2)) as u32
}

fn nearest(colors: &[Rgb], color: Rgb) -> usize {
    (0..colors.len()).min_by_key(|&index| distance(color, colors[index])).unwrap_or(0)
}
