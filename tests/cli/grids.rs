//! Packings on each lattice, and BurrTools' files.

use crate::run::{assert_has, assert_refused, dance};

fn count(flags: &str, drawings: &str) -> String {
    dance(0, &format!("count {flags}"), dance(0, "gen packing", drawings).out).out.trim().into()
}

#[test]
fn each_lattice_gives_its_published_counts() {
    assert_eq!(count("--distinct", "board 3x20\npieces 5\n"), "2");
    assert_eq!(count("--distinct", "grid hexagons\nboard 4x7\npieces 4\n"), "9");
    assert_eq!(count("--distinct", "grid triangles\nboard 4x9\npieces 6\n"), "74");
    // MacMahon's boxed plane partitions, and the perfect matchings of a tetrahedron.
    assert_eq!(
        count("", "grid triangles\nboard\n ^v^v^\n^v^v^v^\nv^v^v^v\n v^v^v\npiece D any\n^v\n"),
        "20"
    );
    assert_eq!(count("", "grid balls\nboard tetrahedron 2\npieces 2 any\n"), "3");
    assert_eq!(count("", "board\n##+\n##+\npiece D 2:3\n##\n"), "5");
}

#[test]
fn a_picture_can_be_pasted_back_as_a_board() {
    for (grid, board, pieces) in [
        ("squares", "3x20", "pieces 5"),
        ("squares", "2x3x4", "piece domino any\n##\npiece long 2\n###\npiece ell 2\n##\n#"),
        ("hexagons", "4x7", "pieces 4"),
        ("hexagons", "2x3x4", "pieces 3 0:9"),
        ("triangles", "4x9", "pieces 6"),
        ("triangles", "2x3x3", "piece vee any\n^v^"),
        ("balls", "pyramid 4", "pieces 3 any"),
        ("balls", "tetrahedron 4", "pieces 4 0:1"),
    ] {
        let problem =
            dance(0, "gen packing", format!("grid {grid}\nboard {board}\n{pieces}\n")).out;
        let solution = dance(0, "solve", problem).out;
        assert_has(&dance(0, "draw --svg -", &solution).out, "</svg>");
        let picture = dance(0, "draw", &solution).out;
        let again =
            dance(0, "gen packing", format!("grid {grid}\nboard\n{picture}\n{pieces}\n")).out;
        assert_eq!(dance(0, "draw", dance(0, "solve --all", again).out).out, picture);
    }
}

const BURR: &str = r#"<?xml version="1.0"?>
<puzzle version="2"><gridType type="0"/><colors><color/><color/></colors>
<shapes><voxel x="3" y="2" z="1" type="0">#1####+</voxel>
<voxel x="2" y="1" z="1" name="&lt;b&gt; &amp;" type="0">#2#2</voxel><voxel x="1" y="1" z="1" type="0">#</voxel></shapes>
<problems><problem><shapes><shape id="1" count="2"/><shape id="2" min="0" max="2"/></shapes><result id="0"/><bitmap/></problem>
<problem maxHoles="0"><shapes><shape id="1" min="0" max="3"/></shapes><result id="0"/><bitmap><pair piece="1" result="0"/></bitmap></problem>
</problems></puzzle>"#;

#[test]
fn burrtools_files_have_colours_ranges_and_cells_that_may_stay_empty() {
    // The single cube must take the coloured corner. The bars leave one more cell, for a cube or for nothing.
    assert_eq!(count("", BURR), "5");
    assert_eq!(dance(0, "count", dance(0, "gen packing --problem 2", BURR).out).out, "3\n");
    let solution = dance(0, "solve", dance(0, "gen packing", BURR).out).out;
    assert_has(&dance(0, "draw --svg -", solution).out, ">&lt;b&gt;_&amp;</text>");
    assert_refused(1, "gen packing --problem 3", BURR, "the file has 2");
    assert_refused(
        1,
        "gen packing",
        BURR.replace("Type type=\"0\"", "Type type=\"3\""),
        "line 2: this puzzle is on the rhombic grid",
    );
    assert_refused(
        1,
        "gen packing",
        BURR.replace("#1#", "#1"),
        "line 3: this shape does not have the 3x2x1 cells",
    );
    assert_refused(1, "gen packing", format!("<puzzle>{}", "<a>".repeat(99)), "nested too deeply");
    assert_refused(
        1,
        "gen packing",
        "<!DOCTYPE puzzle [<!ENTITY a \"aaa\">]><puzzle>&a;</puzzle>",
        "DOCTYPE",
    );
    assert_refused(1, "count", BURR, "`dance gen packing`");
}

#[test]
fn a_sudoku_may_have_other_boxes_or_regions() {
    assert_eq!(
        dance(0, "sudoku --count --regions 1112122234443334 ................", "").out,
        "144\n"
    );
    assert_eq!(
        dance(0, "sudoku --count --box 1x5", "12345\n2....\n3....\n4....\n5....\n").out,
        "56\n"
    );
    assert_refused(1, "sudoku --box 3x2 ................", "", "for another size");
    let solution = dance(
        0,
        "solve",
        dance(0, "gen sudoku --regions 1112122234443334 1234............", "").out,
    )
    .out;
    assert_has(&dance(0, "draw", solution).out, " 1   2   3 | 4\n    --- ---\n");
}
