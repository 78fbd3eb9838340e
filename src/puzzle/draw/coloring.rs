//! Colours and letters for the pieces of a packing. No two pieces that touch share either.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::palette;

/// `touching` lists, for each piece, the earlier ones that it touches.
///
/// A piece tries the colour of its own number first, so that it looks the same in every solution.
pub fn colors(touching: &[BTreeSet<usize>]) -> Vec<usize> {
    let mut colors = Vec::new();
    for (piece, others) in touching.iter().enumerate() {
        let taken = others.iter().map(|&other| colors[other]).collect();
        let from_own = (0..palette::SIZE).map(|step| (piece + step) % palette::SIZE);
        colors.push(first_free(from_own.chain(palette::SIZE..), &taken));
    }
    colors
}

/// A letter stands for one name: it is the initial if that is free, and a name gets more letters
/// when its copies touch.
pub fn letters(names: &[&str], touching: &[BTreeSet<usize>], reserved: &str) -> Vec<char> {
    let mut variants: Vec<(usize, &str)> = Vec::new();
    for (&name, others) in names.iter().zip(touching) {
        let copies = others.iter().map(|&other| variants[other]).filter(|copy| copy.1 == name);
        variants.push((first_free(0.., &copies.map(|(variant, _)| variant).collect()), name));
    }

    let mut letters = HashMap::new();
    let mut used = HashSet::from_iter(reserved.chars());
    let mut wanting = Vec::from_iter(BTreeSet::from_iter(variants.iter().copied()));
    wanting.sort_by_key(|&(variant, name)| (variant, name.len()));
    wanting.retain(|&(variant, name)| {
        let initial = name.chars().next().filter(char::is_ascii_graphic);
        let cases = |mark: char| [mark, mark.to_ascii_uppercase(), mark.to_ascii_lowercase()];
        let letter = initial.into_iter().flat_map(cases).find(|&letter| used.insert(letter));
        letters.extend(letter.map(|letter| ((variant, name), letter)));
        letter.is_none()
    });
    let spare = ('A'..='Z').chain('a'..='z').chain('0'..='9').chain('À'..=char::MAX);
    let spare = spare.filter(|letter| letter.is_alphanumeric() && !used.contains(letter));
    letters.extend(wanting.into_iter().zip(spare));
    variants.iter().map(|variant| letters.get(variant).copied().unwrap_or('?')).collect()
}

fn first_free(mut candidates: impl Iterator<Item = usize>, taken: &HashSet<usize>) -> usize {
    candidates.find(|candidate| !taken.contains(candidate)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all_touching(pieces: usize) -> Vec<BTreeSet<usize>> {
        (0..pieces).map(|piece| (0..piece).collect()).collect()
    }

    #[test]
    fn more_touching_pieces_than_the_palette_has_colours_still_differ() {
        let colors = colors(&all_touching(100));
        let rgb: HashSet<_> = colors.iter().map(|&color| palette::rgb(color).0).collect();
        let terminal: HashSet<_> = colors.iter().map(|&color| palette::terminal(color)).collect();
        assert_eq!((rgb.len(), terminal.len()), (100, 100));
    }

    #[test]
    fn letters_favour_initials() {
        let letters = letters(&["Arc", "A", "L", "L", "L", ""], &all_touching(6), "");
        assert_eq!(String::from_iter(letters), "aALlCB");
    }
}
