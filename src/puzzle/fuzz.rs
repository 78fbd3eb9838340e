//! No text makes a parser panic. `DANCE_FUZZ_ROUNDS` sets how many mutants each test tries.

use std::io;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::draw::Pictures;
use super::generate::packing::Packing;
use super::sudoku::{GridReader, Rules, Sudoku};
use super::verify;
use crate::input::{self, Stream, Text};

const FRAGMENTS: &str = "\n \n\n # . 0 1 7 25 x : , | -- any é \u{1b} 99999 2147483647 \
                         18446744073709551615 piece board mirrored loose null (?) r c b g s {\" } [ ] \" - -1 \t \r ; A L |5";

fn mutants(samples: &[&str]) -> impl Iterator<Item = Text> {
    let count = crate::testing::fuzz_rounds(2000) as usize;
    let fragments: Vec<_> = FRAGMENTS.split(' ').chain([" "]).map(str::as_bytes).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    samples.iter().cycle().take(count).map(move |sample| {
        let mut bytes = sample.as_bytes().to_vec();
        for _ in 0..rng.random_range(1..4) {
            let start = rng.random_range(0..=bytes.len());
            let end = bytes.len().min(start + rng.random_range(0..3));
            let patch = match rng.random_range(0..4) {
                0 => vec![rng.random()],
                1 => bytes[start..].iter().copied().take(rng.random_range(0..20)).collect(),
                _ => fragments[rng.random_range(0..fragments.len())].to_vec(),
            };
            bytes.splice(start..end, patch);
        }
        Text { name: "mutant".into(), bytes }
    })
}

fn assert_readable(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) {
    let mut text = Vec::new();
    write(&mut text).unwrap();
    let problem = input::parse(&text).unwrap();
    assert!(problem.names.iter().all(|name| name.len() <= 8));
}

#[test]
fn packings() {
    let samples = [
        "board\n###\n#.#\n\n##\npiece staircase 0:2 mirrored\n##\n\n#\npiece 12\n#\n",
        "| tiles\nboard 2x3\npiece L 2 one-sided\n#\n##\npiece d any\n##\n",
        "Board loose # a tray\nAA#\nA##\n# the pieces\nPiece A 0:2\n\tAA\n\tA\npiece .0 0\n#\t#\n",
        "grid hexagons\nboard\n. A A    . b .\n # # +    b # .\nb=bar\npiece A any\n# #\npiece bar\n#\n\n #\n",
        "grid triangles\nboard\n^v^\nv^v\n\n^\npieces 2 0:2\npiece T\nv^v\n",
        "grid balls\nboard pyramid 2\npieces 3\npiece d any\n#\n\n#\n",
        "<puzzle><gridType type=\"1\"/><shapes><voxel x=\"2\" y=\"2\" z=\"1\">#1#+2_</voxel><voxel x=\"2\" y=\"1\" z=\"1\" name=\"a &lt;b\">#1#</voxel></shapes>\
         <problems><problem maxHoles=\"1\"><shapes><shape id=\"1\" min=\"0\" max=\"2\"/></shapes><result id=\"0\"/><bitmap><pair piece=\"0\" result=\"0\"/></bitmap></problem></problems></puzzle>",
    ];
    for packing in mutants(&samples).filter_map(|text| Packing::parse(&text, None).ok()) {
        assert_readable(|out| packing.write(out));
    }
}

#[test]
fn sudokus() {
    let decimal = format!("10 3{}", " .".repeat(98));
    let marks = "1.3.5.".repeat(36);
    let samples = [
        "1.|..\n..|3.\n--+--\n.4|..\n..|.2\n",
        "a00000000000000d",
        &decimal,
        &marks,
        "12 12 | 3 4\n3 4 | 12 12\n---+---\n12 12 | 4 3\n4 3 | 12 .\n",
        "[Puzzle]\n1............... 1112122234443334\n[State]\n12..\n",
        "https://a.b/?p=1.3...2.3.....4.....5.....6.1.......&q=1\n",
        "Grid 1\n,,,\n1,,3,\n,4,,2\n2,,4,\nGrid 2\n1-3-\n----\n2-4-\n-3-1\n",
        "1.\n,0,1,2,3\n0,1,0,0,0\n1,0,0,3.0e+00,0\n2,0,4,0,0\n|3| | | |2|\n",
        "id,puzzle\n1,1.3..4.22.4..3.1,easy\n[1, -1, 3, 4]\n",
    ];
    for text in mutants(&samples) {
        for grid in GridReader::new(Stream::of(&text), None).flatten() {
            let sudoku =
                Sudoku::new(grid, &Rules { is_diagonal: text.bytes.len() % 2 == 0, regions: None })
                    .unwrap();
            assert_eq!(sudoku.blanks().is_some(), sudoku.check_clues().is_ok());
            assert_readable(|out| sudoku.write(out));
        }
    }
}

#[test]
fn solutions() {
    let problem = input::parse(b"0:2|a b | x\na x:1\nb x:1\na x:1\nb x\n").unwrap();
    let labelled = input::parse(b",a b,c,cost\nN,1,0,2\n\"S: 1\",0,1,3\nN,1,0,1\n").unwrap();
    let samples = [
        "N: \"a b\"\n\"S: 1\": c\n\nN\nc |3 | mine\n",
        "[{\n \"labels\": [\"N\", \"S: 1\"],\n \"cost\": \"4\"\n}, [1, 2]]\n",
        "a x:1\nb x:1\n\nb x\n",
        "1 2\n3 2\n4\n",
        "{\"numbers\":[1,2],\"options\":[\"a x:1\",\"b x:1\"]}\n{\"program\":\"solve\"}\n",
        "1:\n x:1 b (1 of 2)\n null a (?)\n and 1 free row:\n a x:1 (1 of 1)\nProfile:\n",
        "r0 c1 a1\nr1 c0 b2\n",
        "# 00 01 10 11\n",
        "d1 s2 s4\nd2 s3 s6\nd3 s1 s5\n",
        "g00 r01 c01 b01\np01 r02 c12 b12\np10 r12 c02 b02\np11 r11 c11 b11\n",
        "L 000 001 100\n0,1,0 0,1,1\n",
        "A 00% 01% 11%\n.0 10%\n\nB 01^ 02^\n\nC 000@ 100@\n",
    ];
    for text in mutants(&samples) {
        let _ = verify(&problem, &text);
        let _ = verify(&labelled, &text);
        let _ = Pictures::new(Stream::of(&text)).print(9, true, io::sink());
        let _ = Pictures::new(Stream::of(&text)).sheet(9);
    }
}
