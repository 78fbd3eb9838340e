//! Matrices as spreadsheets save them and programs print them.

use super::*;

/// Each option as `solve` prints it, with a slash after it.
pub fn options(problem: &Problem) -> String {
    let mut text = Vec::new();
    for option in 0..problem.options.len() {
        problem.spell_label(option, &mut text);
        problem.spell_option(option, &mut text);
        text.push(b'/');
    }
    String::from_utf8(text).unwrap()
}

#[test]
fn a_bare_matrix_equals_its_knuth_text() {
    for matrix in [
        "1 0 1\n0 1 0\n",
        " 1\t0\t\t1\n\n0  1 0 \n",
        "1\t0\t\t1\n0\t1\t\t0\n",
        "1,0,1\n0, 1, 0\n",
        "1 0 1;\n0 1 0;\n",
        "sep=;\n1;0;1;\n0;1;0;;\n;;;\n",
        "sep=:\n1:0:1\n0:1:0\n",
        "\"1\",\"0\",\"1\"\n\"0\", \"1\", \"0\"\n",
        "# saved\n1.000e+00 0.000e+00 1.0\n| note\n0.0 1E+00 0\n",
        "// saved\n1 0 1\n0 1 0\n",
        "1\t\t1\n\t1\t\n",
        "x,,X\n,,\n,x\n",
        "1,0;0,0;1,00\n0,0;1,0;0,0\n",
        "1,0\t0,0\t1,0\n0,0\t1,0\t0,0\n",
        "TRUE,false,True\nFALSE,TRUE,FALSE\n",
        "WAHR;FALSCH;WAHR\nFALSCH;WAHR;FALSCH\n",
        "101\n010\n",
        "Week 1\n\n1 0 1\n0 1 0\n",
        "My matrix\n1 0 1\n0 1 0\n",
        "Rota, a draft;;\n;;\n1;0;1\n0;1;0\n",
        ",,,\n,1,0,1\n,0,1,0\n",
        "```\n[[1, 0, 1], [0, 1, 0]]\n```\n",
        "[[1 0\n  1]\n [0 1 0]]\n",
        "[1, 0, 1]\n[0, 1, 0]\n",
        "A = [1 0 1; 0 1 0];\n",
        "[1 0 1\n 0 1 0]\n",
        "x = [\n  (1, 0, 1),  # first\n  (0, 1, 0),\n]\n",
        "array([[1., 0., 1.],\n       [0., 1., 0.]], shape=(2, 3),\n dtype=float32)\n",
        ">>> a\narray([[1, 0, 1],\n       [0, 1, 0]])\n",
        "In [1]: a\nOut[1]: [[1, 0, 1], [0, 1, 0]]\n",
        "import numpy as np\na = np.array([\n[1, 0, 1], [0, 1, 0]])\n",
        "[array([1, 0, 1]),\n array([0, 1, 0])]\n",
        "['101',\n '010']\n",
        "☑,☐,☑\n–,1.0,-0.0\n",
        "Y,N,y\nN,Y,n\n",
        "T F T\nF T F\n",
        "✓,✗,✔\u{fe0f}\n❌,✅,×\n",
        "✗,,❌\n,×,\n",
        "1.0 NaN 1.0\nNA 1 nan\n",
        "[[np.int64(1), np.int64(0), np.True_],\n [np.False_, np.float64(1.0), np.int8(0)]]\n",
        "1,0,1\n0,1,0\n\nExported on Monday,,\nPage 1 of 1\n",
        "np.array([[ True, False,  True],\n [False,  True, False]])\n",
    ] {
        let read = input(matrix);
        assert_eq!(read.problem, problem("1 2 3\n1 3\n2\n"), "{matrix:?}");
        assert_eq!(
            read.notes,
            ["f: read as a 0/1 matrix, its columns named from 1 (--from matrix)"]
        );
    }
}

#[test]
fn headers_name_the_items_and_first_columns_label_the_options() {
    for (matrix, expected) in [
        ("A;B\n1;0\n0;1\n", "A/B/"),
        ("x,y,z\n1,0,1\n0,1,0\n", "x z/y/"),
        ("x,y\nx,\n,x\n", "x/y/"),
        ("1,2,3\n1,0,1\n0,1,0\n", "1 3/2/"),
        ("0,1,2\n1,0,1\n0,1,0\n", "0 2/1/"),
        ("Name,1,2\nann,1,0\nbob,0,1\n", "ann: 1/bob: 2/"),
        ("ann,1,0\nbob,0,1\n", "ann: 1/bob: 2/"),
        ("ann 10\nbob 01\n", "ann: 1/bob: 2/"),
        (",A,B\nx,x,\ny,,x\n,x,x\n", "x: A/y: B/A B/"),
        (",A,B\n0,1,0\n1,0,1\n", "0: A/1: B/"),
        (",0,1\n0,1,0\n1,0,1\n", "0: 0/1: 1/"),
        (",0,1,2\n0,1,0,1\n1,0,1,0\n5,1,1,1\n", "0: 0 2/1: 1/5: 0 1 2/"),
        ("   A  B\n0  1  0\n1  0  1\n", "0: A/1: B/"),
        ("   0  1  2\n0  1  0  1\n1  0  1  0\n", "0: 0 2/1: 1/"),
        ("\"A\" \"B b\"\n\"1\" 1 0\n\"2\" 0 1\n", "1: A/2: \"B b\"/"),
        ("A,B\nann,1,0\nbob,0,1\n", "ann: A/bob: B/"),
        (",Name,A,B\n0,ann,1,0\n1,bob,0,1\n", "ann: A/bob: B/"),
        ("     A  B\nwho\nann  1  0\nbob  0  1\n\n[2 rows x 2 columns]\n", "ann: A/bob: B/"),
        ("Name,A,B,Notes\nann,x,,\nbob,,x,\n", "ann: A/bob: B/"),
        ("B,A,Name\n0,1,ann\n1,0,bob\n", "ann: A/bob: B/"),
        ("Name,A,B,Notes\nann,x,,\nbob,,x,late shift\n", "ann: A/bob: B/"),
        ("Exported,today\n,Week,\nName,A,B\nann,1,0\nbob,0,1\nTotal,1,1\n", "ann: A/bob: B/"),
        ("Name,A,B\nann,1,0\nTotal,0,1\n", "ann: A/Total: B/"),
        ("Name\tDay 1\tDay 0\nTeam 1\t1\t\nTeam 0\t\t1\n", "Team 1: \"Day 1\"/Team 0: \"Day 0\"/"),
        (",9:00,\"a \"\"b\"\"\"\n\"N:\n1\",1,1\n", "\"N: 1\": \"9:00\" \"a \"\"b\"\"\"/"),
        ("Name,F,G\nann,T,F\nbob,F,T\n", "ann: F/bob: G/"),
        ("Name,A,B\nann,Y,\nbob,,Y\n", "ann: A/bob: B/"),
        ("Name,Yes,No\nann,1,0\nbob,0,1\n", "ann: Yes/bob: No/"),
        ("Name,A,B,Total\nann,1,0,1\nbob,0,1,1\nTotal,1,1,2\nAs of May\n", "ann: A/bob: B/"),
        ("Name,sum,carry\nann,1,1\nbob,1,0\n", "ann: sum carry/bob: sum/"),
        ("| Name | A | B |\n|:--|:-:|---|\n| ann | x | |\n| bob | | x |\n", "ann: A/bob: B/"),
        (" A | B\n---+---\n t | f\n f | t\n", "A/B/"),
        ("# A,B\n1,0\n0,1\n", "A/B/"),
        ("         A  B b\nAnn Lee  1    0\nBob      0    1\n", "Ann Lee: A/Bob: \"B b\"/"),
        ("         A  B\nShift 0  1  0\nShift 1  0  1\n", "Shift 0: A/Shift 1: B/"),
        ("   a  b\n2  0  1\n0  1  0\n1  1  1\n", "2: b/0: a/1: a b/"),
        ("   0  1  2  3\n3  1  0  0  1\n0  0  1  1  0\n5  1  0  0  0\n", "3: 0 3/0: 1 2/5: 0/"),
        ("Course,A,B\nCSE101,•,\nMAT202,,•\n", "CSE101: A/MAT202: B/"),
        ("A,B,Course\n1,0,CSE101\n0,1,MAT202\n", "CSE101: A/MAT202: B/"),
        ("Name,A,B\nann ✅,x,\nbob,,x\n", "ann ✅: A/bob: B/"),
        ("day  A  B\nwho\nann  1  0\nbob  0  1\n", "ann: A/bob: B/"),
        ("     [,1] [,2]\n[1,]    1    0\n[2,]    0    1\n", "\"[1,]\": [,1]/\"[2,]\": [,2]/"),
        ("[['A', 'B b'],\n [1, 0], [0, 1]]\n", "A/\"B b\"/"),
    ] {
        let read = read_as(matrix.as_bytes(), None, Features::All);
        let read = read.map(|input| options(&input.problem)).map_err(|error| error.to_string());
        assert_eq!(read.as_deref(), Ok(expected), "{matrix:?}");
    }
}

#[test]
fn a_comment_that_could_be_a_row_is_noted() {
    let notes = input("Name,A,B\n# 1,1,0\nbob,0,1\n").notes;
    assert!(notes.iter().any(|note| note.contains("line 2: this was skipped as a comment")));
}

#[test]
fn a_column_of_costs_is_no_item() {
    for (heading, separator, cells, expected) in [
        ("Cost", ";", ["12,5", "20"], ["12.5", "20"]),
        ("WEIGHT", ",", ["1", "0"], ["1", "0"]),
        ("price (EUR)", ",", ["1.250", ""], ["1.25", "0"]),
        ("Price €", ";", ["1.250,5 €", "2.000"], ["1250.5", "2000"]),
        ("cost", ";", ["1\u{a0}250,50", "1,250"], ["1250.5", "1.25"]),
        ("cost", ",", ["\"$1,250.50\"", "\"2,000\""], ["1250.5", "2000"]),
        ("cost", ";", ["- €", "2,00 €"], ["0", "2"]),
        ("cost", "\t", ["1.5E+3", "2 USD"], ["1500", "2"]),
        ("cost", "\t", ["1.250 €", "900 €"], ["1250", "900"]),
        ("cost", "\t", ["$1,250", "$.50"], ["1250", "0.5"]),
        ("cost", "\t", ["1.250 €", "9.50 €"], ["1.25", "9.5"]),
        ("cost", ";", ["R$ 7,00", "R$ 1.200"], ["7", "1200"]),
        ("cost", ";", ["7,- kr.", "1.200,50 kr."], ["7", "1200.5"]),
        ("cost", "\t", ["₹1,25,000", "₹7.50"], ["125000", "7.5"]),
        ("weight", ",", ["7.25 kg", "1.250 kg"], ["7.25", "1.25"]),
        ("Unit price", ",", ["1", "2.5"], ["1", "2.5"]),
        ("Kosten", ";", ["5 zł", "7,50 zł"], ["5", "7.5"]),
    ] {
        let text = format!("Name~A~{heading}~B\nann~1~{}~0\nbob~0~{}~1\n", cells[0], cells[1]);
        let read = problem(text.replace('~', separator));
        assert_eq!(options(&read), "ann: A/bob: B/", "{text:?}");
        assert_eq!(costs(&read), expected, "{text:?}");
    }
    assert_eq!(names(&problem("Weight room,Gym\n1,0\n0,1\n")), ["\"Weight room\"", "Gym"]);
    let notes = input("Rota\n,A,B,Cost\nann,1,1,3\n").notes;
    assert!(notes[0].contains("named on line 2, labels in column 1, costs in column 4 (`Cost`)"));
}

#[test]
fn secondary_columns_go_by_name_or_by_number() {
    let read = |lists: &[&str]| {
        let secondary = Vec::from_iter(lists.iter().map(|list| list.to_string()));
        let request = Request { secondary: &secondary, ..request(None, Features::All) };
        let text = Text::read("f".into(), &b",\"a,b\",B,C,D\nann,1,1,0,1\nbob,0,0,1,0\n"[..], 0);
        interpret(&text.unwrap(), request).map(|input| input.problem).map_err(|it| it.to_string())
    };
    for lists in [&["1,4"][..], &["d, 1"], &["a,b", "D"]] {
        let problem = read(lists).unwrap();
        assert_eq!((names(&problem).join(" "), problem.primary_count()), ("B C a,b D".into(), 2));
        assert_eq!(options(&problem), "ann: a,b B D/bob: C/");
    }
    assert!(read(&["5"]).unwrap_err().contains("`5`, which is no item's name, nor from 1 to 4"));
    assert!(read(&["1,2,3,4"]).unwrap_err().contains("leaves no primary item"));
}

#[test]
fn a_slip_is_an_error_and_not_another_reading() {
    for (matrix, message) in [
        ("1 0 1\n\n0 1\n", "line 3: this row has length 2, but another has length 3"),
        ("1,0\n0,1,1\n", "line 1: this row has length 2"),
        ("1 0 1\n0 2 0\n", "line 2: column 2 has `2`"),
        ("1 0 0.5 1\n", "line 1: column 3 has `0.5`"),
        ("1,O,0\n0,1,1\n", "line 1: column 2 has `O`"),
        ("1,0\n#N/A,1\n", "line 2: column 1 has `#N/A`"),
        ("1,0,1\n0;1;0\n", "line 1: column 1 has `1,0,1`"),
        ("Name,A,B\n\n\"a\nb\",x,o\nbob,,x\n", "line 3: column 3 (`B`) has `o`"),
        ("Name,A,B\n\"a\nb\",x,\n\nbob,x,y\n", "line 5: column 3 (`B`) has `y`"),
        ("A,B,Hours\n1,0,8\n0,1,4\n", "line 2: column 3 (`Hours`) has `8`"),
        ("Gym,Weight room\n1,0\n0,1\n0,2\n", "line 4: column 2 (`Weight room`) has `2`"),
        ("A,B,A\n1,0,1\n0,1,0\n", "line 1: item `A` is declared twice"),
        ("A,B,cost\n1,0,12,1\n0,1,3\n", "line 2: column 4 has no heading"),
        ("A,B,Price,Weight\n1,0,1,2\n", "line 1: columns 3 and 4 are both headed as costs"),
        ("A,B,cost\n1,0,\"1,250\"\n", "line 2: the cost `1,250` is ambiguous"),
        ("A\tcost\n1\t$1.250\n1\t$900\n", "line 2: the cost `$1.250` is ambiguous"),
        ("A,weight\n1,2 kg\n1,500 g\n", "line 3: the cost `500 g` is not in `kg`"),
        ("A,cost\n1,5k\n1,900\n", "line 2: `5k` is not a cost"),
        ("A,B\n✓,x\nx,✓\n", "line 2: column 2 (`B`) has `x`; beside ticks"),
        ("Name,A,B\nann,1,0\ncy,1,1\nBob Lee;0;1\n", "line 4: this row has length 1"),
        ("   0  1  ...  9\n0  1  0  ...  0\n1  0  1  ...  0\n", "leaves out part"),
        ("ann,1,0\n\"bob,0,1\ncy,1,1\n", "line 2: a `\"` opens a cell here"),
        ("[[1, 0],\n [0, 1],\n", "line 2: the list ends before its last bracket"),
        ("[[1 0 ... 1]\n [0 1 ... 0]]\n", "leaves out part"),
    ] {
        assert_refused(matrix, message);
    }
}
