//! Colours for pieces: light enough for dark text, and far apart when their numbers are close.

use crate::puzzle::svg::Rgb;

/// Each colour as RGB for SVG, and as a similar one among a terminal's 256.
const COLORS: [(u32, u8); 12] = [
    (0xef7a72, 203),
    (0x6cb2ee, 75),
    (0xf7d25c, 221),
    (0x62bf82, 71),
    (0xb692e6, 141),
    (0xf7a152, 208),
    (0x5fd0cb, 80),
    (0xf5a3cb, 218),
    (0xb9d966, 149),
    (0x8694e0, 68),
    (0xcda47e, 137),
    (0xb4c0cc, 250),
];

pub const SIZE: usize = COLORS.len();

/// Past the palette the colours are arbitrary, and none repeats for a long time.
pub fn rgb(color: usize) -> Rgb {
    let arbitrary = (color as u32).wrapping_mul(0x3d_5b_29) & 0xff_ff_ff;
    COLORS.get(color).map_or(Rgb(arbitrary).blend(Rgb::PAPER, 40), |&(rgb, _)| Rgb(rgb))
}

pub fn terminal(color: usize) -> u8 {
    let unused = (34..232).filter(|&code| COLORS.iter().all(|&(_, used)| used != code));
    let mut codes = COLORS.iter().map(|&(_, code)| code).chain(unused.cycle());
    codes.nth(color).unwrap_or_default()
}
