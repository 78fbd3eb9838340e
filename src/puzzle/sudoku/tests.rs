//! One grid in the ways that people write it, and collections of grids.

use super::*;
use crate::input::{Stream, Text};

const SMALL: &str = "1.....3..4.....2";
const LARGE: &str =
    "53..7....6..195....98....6.8...6...34..8.3..17...2...6.6....28....419..5....8..79";

fn text(written: &str) -> Text {
    Text { name: "f".into(), bytes: written.into() }
}

fn spelled(grid: &Grid) -> String {
    let spell = |clue: &Option<grid::Clue>| clue.map(|clue| grid.alphabet.symbol(clue.value));
    grid.clues.iter().map(|clue| spell(clue).unwrap_or(".".into())).collect()
}

fn only(written: &str) -> Result<String, String> {
    let grid = GridReader::new(Stream::of(&text(written)), None).only();
    grid.map(|grid| spelled(&grid)).map_err(|error| error.to_string())
}

/// Each grid, and then the error if there is one.
fn all(written: &str) -> Vec<String> {
    let text = text(written);
    let grids = GridReader::new(Stream::of(&text), None);
    grids.map(|grid| grid.map_or_else(|error| error.to_string(), |grid| spelled(&grid))).collect()
}

/// A grid in rows, with its blanks and the separator of its cells as given.
fn in_rows(grid: &str, blank: &str, separator: &str) -> Vec<String> {
    let cells: Vec<_> = grid.chars().map(|mark| mark.to_string().replace('.', blank)).collect();
    cells.chunks(grid.len().isqrt()).map(|row| row.join(separator)).collect()
}

#[test]
fn any_ruling_gives_the_same_grid() {
    for text in [
        "1000003004000002",
        "1... ..3. .4.. ...2",
        "1.....3.\n.4.....2",
        "1...-..3.-.4..-...2",
        "# easy\n1 . | . .\n. . | 3 .\n----+----\n. 4 | . .\n. . | . 2\n",
        "1.-..\n..-3.\n----\n.4-..\n..-.2\n",
        "1 - | - -\n- - | 3 -\n----------\n- 4 | - -\n- - | - 2\n",
        ".--.--.\n|1.|..|\n|..|3.|\n:--+--:\n|.4|..|\n|..|.2|\n'--'--'",
        "┌──┬──┐\n│1_│__│\n│__│3_│\n├──┼──┤\n│_4│__│\n│__│_2│\n└──┴──┘",
        "[[1,0,0,0],[0,0,3,0],\n[0,4,0,0],[0,0,0,2]]",
        "[[1. 0. 0. 0.]\n [0. 0. 3. 0.]\n [0. 4. 0. 0.]\n [0. 0. 0. 2.]]",
        "grid = [\n [1, -1, -1, -1],\n [-1, -1, 3, -1],\n [-1, 4, -1, -1],\n [-1, -1, -1, 2],\n]",
        "| 1 |   |   |   |\n|---|---|---|---|\n|   |   | 3 |   |\n|   | 4 |   |   |\n| | | |2|",
        "1.0e+00 0.0e+00 0.0e+00 0.0e+00\n0 0 3.00E+00 0\n0 4 0 0\n0 0 0 2",
        "A,B,C,D\n1,,,\n,,3,\n,4,,\n,,,2\n",
        ",0,1,2,3\n0,1,0,0,0\n1,0,0,3,0\n2,0,4,0,0\n3,0,0,0,2\n",
        "  1 2 3 4\nA 1 . . .\nB . . 3 .\nC . 4 . .\nD . . . 2\n",
        "array([[1, 0, 0, 0],\n [0, 0, 3, 0],\n [0, 4, 0, 0],\n [0, 0, 0, 2]], dtype=int8)",
        "int grid[4][4] = {{1,0,0,0},\n{0,0,3,0},\n{0,4,0,0},\n{0,0,0,2}};",
        "2024-01-05\n4x4\n05.01.2024\n1...\n..3.\n.4..\n...2\n",
        "7\n1...\n..3.\n.4..\n...2\n",
        "```\nNo. 12, 2024\n1…\n..3. (easy)\nx4xx // by hand\n\u{a0}. . . 2\n```\n",
    ] {
        assert_eq!(only(text).as_deref(), Ok(SMALL), "{text}");
    }
}

#[test]
fn every_blank_goes_with_every_separator() {
    let with_blank_rows = ["....1.3..4.2....", "1.3......4.2.3.."];
    for grid in [SMALL, LARGE].into_iter().chain(with_blank_rows) {
        for blank in [".", "0", "-", "x", "X", "o", "_", "-1", ""] {
            for separator in ["", " ", ",", ", ", ";", "\t"] {
                if blank.len() != 1 && separator.is_empty() || blank.is_empty() && separator == " "
                {
                    continue;
                }
                let rows = in_rows(grid, blank, separator);
                let trailed = format!("{separator}\n");
                let texts = [
                    rows.join("\n"),
                    rows.join(separator),
                    format!("sep=,\nPuzzle of the day\n{} # the end", rows.join("\n")),
                    rows.join(&trailed) + &trailed,
                ];
                for text in texts {
                    assert_eq!(only(&text).as_deref(), Ok(grid), "{text}");
                }
            }
        }
    }
}

#[test]
fn empty_rows_of_a_spreadsheet_are_told_from_blank_rows() {
    let rows = in_rows(SMALL, "", ",").join("\n");
    assert_eq!(all(&format!("Title,,,\n,,,\n{rows}\n,,,\n{rows}\n,,,\n,,,\n")), [SMALL; 2]);
    let indented = format!(",{}", in_rows(LARGE, "", ",").join("\n,"));
    let trailed = in_rows(LARGE, "", ",").join(",\n") + ",";
    assert_eq!(all(&format!("{indented}\n\n{trailed}\n\n% more\n{indented}")), [LARGE; 3]);
    assert_eq!(all(&format!("1,2,3,4\n{rows}\n\n").repeat(4)), [SMALL; 4]);
    let unclear = only(",,,\n1,,3,\n,4,,2\n2,,4,\n,,,\n").unwrap_err();
    assert!(unclear.contains("line 2: the blank rows at the edge"), "{unclear}");
}

#[test]
fn large_grids_keep_their_own_symbols() {
    for (start, blank, first, last) in [
        ("1g", "0", "1", "G"),
        ("0f", ".", "0", "F"),
        ("0f", "-", "0", "F"),
        ("ap", ".", "A", "P"),
        ("01 16", " ..", "1", "16"),
        ("1,16", ",", "1", "16"),
    ] {
        let grid = format!("{first}{last}{}", ".".repeat(254));
        assert_eq!(only(&(start.to_owned() + &blank.repeat(254))), Ok(grid.clone()));
        let blank_row = blank.repeat(if blank == "," { 15 } else { 16 });
        let rows = format!("{start}{}{}", blank.repeat(14), format!("\n{blank_row}").repeat(15));
        assert_eq!(all(&format!("{rows}\n{rows}")), [grid.clone(), grid], "{start}");
    }
}

#[test]
fn a_collection_gives_its_grids_in_order() {
    let (rows, zeros) = (in_rows(LARGE, "0", "").join("\n"), LARGE.replace('.', "0"));
    let solved = "123456789".repeat(9);
    for text in [
        format!("{LARGE}\n\n{SMALL}\n{zeros}"),
        format!("Grid 01\n{rows}\nGrid 02\n1000\n0030\n0400\n0002\n{rows}"),
        format!(
            "id,solution,puzzle,rating\n1,{solved},{zeros},2.5\n2,,{SMALL},1\n3,,\"{LARGE}\",0"
        ),
        format!("49151\n{LARGE}\n2.\n{SMALL}\n3.\n{rows}"),
        format!("a,{LARGE},5.3E+80\nHard,,\nb,{SMALL},1\nc,{LARGE},2\nTotal,,3"),
        format!("0000183b305c {zeros} 1.2\n{SMALL}:1\n{LARGE}  ED=10.4/1.2 by someone"),
    ] {
        assert_eq!(all(&text), [LARGE, SMALL, LARGE], "{text}");
    }
    assert_eq!(all("1234\n....\n.1..\n...1\n----\n"), ["1234.....1.....1"]);
    let sparse = "1...............";
    assert_eq!(all(&format!("{sparse}\n").repeat(40)), [sparse; 40]);
    assert_eq!(only(&format!("{sparse}\n").repeat(16)), Ok(sparse.repeat(16)));
    assert_eq!(all("# none today\n"), [""; 0]);
}

#[test]
fn a_malformed_grid_is_reported_after_those_before_it() {
    let rows = in_rows(LARGE, ".", "");
    for (bad, message) in [
        (LARGE[1..].to_owned(), "line 2: found 80 cells"),
        (format!("{},{}", &LARGE[1..], "123456789".repeat(9)), "line 2: found 80 cells"),
        (LARGE.replacen('7', "q", 1), "line 2: `Q` does not belong in a 9x9"),
        (LARGE.replacen("195", "abz", 1), "line 2: `A` does not belong in a 9x9"),
        ("bob;5,3007E+80".into(), "line 2: a spreadsheet has rounded"),
        (format!("[\"{LARGE}\", \"{LARGE}\"]"), "line 2: this line has several puzzles"),
        (SMALL.replace('4', "5"), "line 2: `5` does not belong in a 4x4"),
        (rows[..4].join("\n"), "line 2: this grid has rows of 9 cells, but only 4"),
        (rows.join("\n").replacen("195", "19", 1), "line 3: this line has 8 cells"),
        ("\0".into(), "line 2 has a NUL"),
    ] {
        let found = all(&format!("{SMALL}\n{bad}\n{LARGE}\n"));
        assert!(found.len() == 2 && found[0] == SMALL && found[1].contains(message), "{found:?}");
    }
}

#[test]
fn a_row_of_a_table_may_not_lack_its_puzzle() {
    for row in ["bob,,2.5", "2,,"] {
        let found = all(&format!("id,puzzle,rating\n1,{LARGE},1\n{row}\n3,{LARGE},1\n"));
        assert_eq!(found, [LARGE, "f, line 3: this row has no puzzle"]);
    }
}

#[test]
fn one_grid_is_no_more_and_no_fewer() {
    for (text, message) in [
        ("", "found 0 cells"),
        ("Nothing here", "found 0 cells"),
        (&".".repeat(25), "found 25 cells"),
        (&format!("{SMALL}\n").repeat(4), "line 2: a second puzzle begins here; `dance sudoku`"),
    ] {
        let refusal = only(text).unwrap_err();
        assert!(refusal.contains(message), "{refusal}");
    }
}

fn grid(written: &str) -> Grid {
    GridReader::new(Stream::of(&text(written)), None).only().unwrap()
}

#[test]
fn boxes_are_as_they_are_ruled() {
    let (tall, wide) = (BoxSize([3, 2]), BoxSize([2, 3]));
    for (row, rule, band, boxes) in [
        (". . | . . | . .", "----+-----+----\n", 3, tall),
        ("..|..|..", "", 3, tall),
        (".. .. ..", "\n", 3, tall),
        ("......", "------\n", 3, tall),
        (". .  . .  . .", "", 3, tall),
        ("║ . │ . ║ . │ . ║ . │ . ║", "", 3, tall),
        ("... ...", "\n", 2, wide),
        ("| . | . | . | . | . | . |", "+---+\n", 1, wide),
        ("......", "", 3, wide),
    ] {
        let written = (format!("{row}\n").repeat(band) + rule).repeat(6 / band);
        assert_eq!(grid(&written).regions, Some(Regions::of_boxes(boxes)), "{written}");
    }
}

#[test]
fn a_map_of_regions_is_used_or_refused() {
    for map in ["1112122234443334", "AAABABBBCDDDCCCD", "0001011123332223"] {
        let regions = Regions::read(&text(map)).ok();
        assert!(regions.is_some());
        for line in [format!("{SMALL} {map}"), format!("7,{map},{SMALL}")] {
            assert_eq!((spelled(&grid(&line)), &grid(&line).regions), (SMALL.into(), &regions));
        }
        let [puzzle, map_rows] = [SMALL, map].map(|it| in_rows(it, ".", " "));
        let beside = Vec::from_iter(
            puzzle.iter().zip(&map_rows).map(|(one, other)| format!("{one}   {other}")),
        );
        for apart in
            [format!("{SMALL}\n{map}"), [puzzle, map_rows].concat().join("\n"), beside.join("\n")]
        {
            assert!(all(&apart).last().unwrap().starts_with("f, line"), "{apart}");
        }
        assert!(all(&format!("{map}\n{SMALL}"))[0].contains("--regions"));
    }
}

#[test]
fn a_saved_game_or_an_address_holds_one_puzzle() {
    let rows = in_rows(LARGE, ".", "").join("\n");
    for written in [
        format!("[Puzzle]\n{rows}\n[State]\n{rows}\n[PencilMarks]\n12,34\n"),
        format!("https://example.org/play?id=7&bd={LARGE}&lang=en"),
        format!("see www.example.org/#{}", LARGE.replace('.', "0")),
        format!("{LARGE} https://example.org/{LARGE}"),
        format!("from https://example.org/2024/12\n{LARGE}"),
    ] {
        assert_eq!(all(&written), [LARGE], "{written}");
    }
    assert!(
        all(&format!("https://example.org/{}", &LARGE[1..]))[0].contains("line 1: this address")
    );
}

#[test]
fn pencil_marks_may_have_places_or_be_words() {
    let words = Vec::from_iter(
        LARGE.chars().map(|mark| if mark == '.' { "249".into() } else { mark.to_string() }),
    );
    let places = |word: &String| {
        String::from_iter(('1'..='9').map(|it| if word.contains(it) { it } else { '.' }))
    };
    let places = Vec::from_iter(words.iter().map(places));
    let rows = |cells: &[String], between| {
        Vec::from_iter(cells.chunks(9).map(|row| row.join(between))).join("\n")
    };
    for written in [places.concat(), rows(&places, ""), words.join(" "), rows(&words, " | ")] {
        let grid = grid(&written);
        assert_eq!(
            (spelled(&grid), &grid.candidates[1..3]),
            (LARGE.into(), &[u32::MAX, 0b1_0000_1010][..]),
            "{written}"
        );
    }
}
