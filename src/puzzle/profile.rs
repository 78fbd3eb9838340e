//! A search tree's profile as a bar chart.

use super::svg::{Font, Rgb, Svg, line, rectangle};

const LEFT: f64 = 72.0;
const RIGHT: f64 = 696.0;
const TOP: f64 = 92.0;
const BOTTOM: f64 = 364.0;
const LABEL: Font = Font::new(12.0, Rgb::GREY);

/// The SVG document that plots the nodes on each level, from level 0.
pub fn profile_svg(title: &str, nodes_per_level: &[u64]) -> String {
    let mut svg = Svg::new(RIGHT + 24.0, BOTTOM + 56.0);
    svg.text((24.0, 30.0), Font::new(17.0, Rgb::INK).bold().anchored("start"), title);
    svg.text((24.0, 54.0), LABEL.anchored("start"), summary(nodes_per_level));
    svg.text(((LEFT + RIGHT) / 2.0, BOTTOM + 36.0), LABEL, "level");

    let most = u128::from(nodes_per_level.iter().copied().max().unwrap_or(0)).max(1);
    let step = round_step(most, 6);
    let ticks = most.div_ceil(step);
    let height = |nodes: u128| (BOTTOM - TOP) * nodes as f64 / (ticks * step) as f64;
    for nodes in (0..=ticks).map(|tick| tick * step) {
        let y = BOTTOM - height(nodes);
        svg.stroke(&line(&[(LEFT, y), (RIGHT, y)]), Rgb::RULE, 1.0);
        svg.text((LEFT - 8.0, y), LABEL.anchored("end"), abbreviated(nodes));
    }

    let pitch = (RIGHT - LEFT) / nodes_per_level.len() as f64;
    let labelled = round_step(nodes_per_level.len() as u128, if pitch < 6.0 { 10 } else { 24 });
    let width = if pitch < 6.0 { pitch } else { 0.8 * pitch };
    let mut bars = String::new();
    for (level, nodes) in nodes_per_level.iter().map(|&nodes| u128::from(nodes)).enumerate() {
        let middle = LEFT + (level as f64 + 0.5) * pitch;
        // A level with few nodes must not look like one with none.
        let bar = if nodes == 0 { 0.0 } else { height(nodes).max(1.0) };
        bars += &rectangle((middle - width / 2.0, BOTTOM - bar), width, bar);
        if (level as u128).is_multiple_of(labelled) {
            svg.text((middle, BOTTOM + 14.0), LABEL, level);
        }
        if pitch >= 32.0 {
            svg.text((middle, BOTTOM - bar - 9.0), Font::new(11.0, Rgb::INK), abbreviated(nodes));
        }
    }
    svg.fill(&bars, Rgb::BLUE);
    svg.document()
}

fn summary(nodes_per_level: &[u64]) -> String {
    let total: u128 = nodes_per_level.iter().map(|&nodes| u128::from(nodes)).sum();
    let widest = nodes_per_level.iter().enumerate().rev().max_by_key(|&(_, nodes)| nodes);
    let Some((level, most)) = widest else { return "No nodes".into() };
    format!("Nodes on each level: {total} in all, at most {most} (level {level})")
}

/// The least of 1, 2, 5, 10, 20, … that spans `range` in `steps` steps.
fn round_step(range: u128, steps: u128) -> u128 {
    let mut round = (0..20).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u128.pow(power)));
    round.find(|step| step * steps >= range).unwrap_or(range)
}

/// About three digits and a metric prefix.
fn abbreviated(count: u128) -> String {
    let thousands = count.checked_ilog10().unwrap_or(0) / 3;
    let scaled = count as f64 / 1000f64.powi(thousands as i32);
    let precision = if scaled < 100.0 { 10.0 } else { 1.0 };
    let prefix = ["", "k", "M", "G", "T", "P", "E"][thousands as usize];
    format!("{}{prefix}", (scaled * precision).round() / precision)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_the_levels_and_escapes_the_title() {
        let svg = profile_svg("<a&b>\x07", &[1, 8, 12_345, 92]);
        assert!(svg.contains(">&lt;a&amp;b&gt;\u{fffd}<"));
        assert!(svg.contains("12446 in all, at most 12345 (level 2)"));
        assert!(svg.contains(">12.3k<") && svg.contains(">15k<"));
    }

    #[test]
    fn extreme_profiles_have_finite_coordinates() {
        for profile in [&[][..], &[0], &[u64::MAX; 3], &[1; 5000]] {
            let svg = profile_svg("", profile);
            assert!(!svg.contains("NaN") && !svg.contains("inf"));
        }
    }
}
