//! All that differs between DLX1, DLX2 and DLX3, their sharp variants, and their editions.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::footprint::Layout;
use crate::knuth::setup::Edition;
use crate::knuth::wording::Nouns;

/// A record names a variant by its first two fields.
#[derive(Debug, PartialEq, Serialize)]
pub struct Variant {
    #[serde(rename = "program")]
    pub name: &'static str,
    pub edition: Edition,
    #[serde(skip)]
    pub rules: Rules,
    #[serde(skip)]
    pub layout: Layout,
    #[serde(skip)]
    pub phrasing: Phrasing,
}

/// How a variant searches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    pub algorithm: Algorithm,
    /// Whether it prefers the items whose names start with `#`.
    pub is_sharp: bool,
    /// Whether Algorithm X ends its scan at an item with no options.
    pub stops_at_empty_item: bool,
    pub counts_solutions_as_nodes: bool,
    /// Whether Algorithm M finds core solutions, and leaves the options of the items that
    /// constrain nothing as free rows. It then has a scan of its own.
    pub has_free_rows: bool,
    /// Whether Algorithm M covers an item that has slack when its bound reaches 0. If it only
    /// deactivates the item, it may count too much.
    pub covers_despite_slack: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    X,
    C,
    M,
}

/// How a variant words its reports.
#[derive(Debug, PartialEq)]
pub struct Phrasing {
    pub nouns: Nouns,
    /// What a state report calls the solutions.
    pub solutions: &'static str,
    /// See `Wording::branches`.
    pub weighs_all_levels: bool,
    pub shows_max_degree: bool,
    pub shows_length_mems: bool,
    pub shows_cleansings: bool,
    pub shows_ccost: bool,
}

pub const DLX1: Variant = Variant {
    name: "dlx1",
    edition: Edition::Current,
    rules: Rules {
        algorithm: Algorithm::X,
        is_sharp: false,
        stops_at_empty_item: true,
        counts_solutions_as_nodes: true,
        has_free_rows: false,
        covers_despite_slack: true,
    },
    layout: Layout { has_colors: false, ..Layout::DLX2 },
    phrasing: Phrasing {
        nouns: Nouns::OPTIONS,
        solutions: "solutions",
        weighs_all_levels: false,
        shows_max_degree: true,
        shows_length_mems: false,
        shows_cleansings: false,
        shows_ccost: true,
    },
};

pub const DLX2: Variant = Variant {
    name: "dlx2",
    rules: Rules { algorithm: Algorithm::C, ..DLX1.rules },
    layout: Layout::DLX2,
    phrasing: Phrasing {
        weighs_all_levels: true,
        shows_max_degree: false,
        shows_length_mems: true,
        shows_cleansings: true,
        ..DLX1.phrasing
    },
    ..DLX1
};

pub const DLX3: Variant = Variant {
    name: "dlx3",
    rules: Rules { algorithm: Algorithm::M, ..DLX1.rules },
    layout: Layout {
        primary_mems: 4,
        secondary_mems: 2,
        ring_mems: 2,
        item_bytes: 24,
        ..Layout::DLX2
    },
    phrasing: Phrasing {
        solutions: "sols",
        shows_max_degree: false,
        shows_cleansings: true,
        ..DLX1.phrasing
    },
    ..DLX1
};

pub const DLX2_SHARP: Variant = DLX2.sharp("dlx2-sharp");
pub const DLX3_SHARP: Variant = DLX3.sharp("dlx3-sharp");

pub const DLX1_2017: Variant = Variant {
    rules: Rules { stops_at_empty_item: false, counts_solutions_as_nodes: false, ..DLX1.rules },
    layout: Layout { secondary_mems: 2, ring_mems: 2, ..DLX1.layout },
    ..DLX1.worded_as_in_2017()
};

pub const DLX3_2017: Variant = Variant {
    rules: Rules { has_free_rows: true, covers_despite_slack: false, ..DLX3.rules },
    ..DLX3.worded_as_in_2017()
};

pub const DLX3_SHARP_2017: Variant = DLX3_2017.sharp("dlx3-sharp");

impl Variant {
    pub const ALL: [&Self; 8] =
        [&DLX1, &DLX2, &DLX2_SHARP, &DLX3, &DLX3_SHARP, &DLX1_2017, &DLX3_2017, &DLX3_SHARP_2017];

    const fn sharp(self, name: &'static str) -> Self {
        Self { name, rules: Rules { is_sharp: true, ..self.rules }, ..self }
    }

    const fn worded_as_in_2017(self) -> Self {
        let phrasing = Phrasing {
            nouns: Nouns::ROWS,
            shows_max_degree: false,
            shows_ccost: false,
            ..self.phrasing
        };
        Self { edition: Edition::Of2017, phrasing, ..self }
    }
}

impl<'de> Deserialize<'de> for &'static Variant {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Name {
            program: String,
            edition: Edition,
        }
        let Name { program, edition } = Name::deserialize(deserializer)?;
        let found =
            Variant::ALL.into_iter().find(|one| one.name == program && one.edition == edition);
        found.ok_or_else(|| Error::custom("unknown program"))
    }
}
