//! Resuming, and the files of every version of the format.

use std::time::Duration;
use std::{fs, thread};

use super::{resume, shards};
use crate::run::{File, assert_refused, command, dance, generate, start};

#[test]
fn a_run_that_is_killed_again_and_again_ends_with_the_exact_totals() {
    let (queens, checkpoint) = (generate("queens 13"), File::of(""));
    let arguments = format!("dlx2 v129 --threads 2 --checkpoint {checkpoint}");
    let mut records = 0;
    for _ in 0..4 {
        let mut child = start(&mut command(&arguments), &queens);
        while checkpoint.read().lines().count() < records + 100 {
            assert!(child.try_wait().unwrap().is_none(), "the run ended too soon");
            thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        records = checkpoint.read().lines().count();
    }
    assert_eq!(
        resume("dlx2 v129 --threads 2", &checkpoint, &queens).0,
        dance(0, "dlx2 v129", &queens)
    );
    assert!(checkpoint.read().lines().count() > records);
}

#[test]
fn another_runs_file_is_refused_and_left_alone() {
    let (queens, checkpoint) = (generate("queens 8"), File::of(""));
    dance(0, &format!("count --checkpoint {checkpoint}"), generate("queens 11"));
    let older = File::of("");
    dance(0, &format!("dlx1 --edition 2017 --checkpoint {older}"), &queens);
    for (file, reason) in [
        (File::of(format!("~{}", &checkpoint.read()[1..])), "another problem"),
        (File::of(checkpoint.read().replace("\"version\":2", "\"version\":3")), "format version 3"),
        (checkpoint, "another problem"),
        (older, "other settings (--edition 2017, not current)"),
        (
            File::of(shards("dlx1", &queens, 1)[0].read().replace("mems", "memo")),
            "not a checkpoint",
        ),
        (File::of("notes, with no line end"), "not a checkpoint"),
        (shards("dlx1", &queens, 1).remove(0), "a shard's result"),
    ] {
        let before = file.read();
        assert_refused(1, &format!("dlx1 --checkpoint {file}"), &queens, reason);
        assert_eq!(file.read(), before);
    }
}

#[test]
fn a_checkpoint_may_be_resumed_with_other_reports() {
    let (queens, checkpoint) = (generate("queens 11"), File::of(""));
    dance(0, &format!("dlx1 v0 --checkpoint {checkpoint}"), &queens);
    let pieces = checkpoint.read().lines().count();
    assert_eq!(resume("dlx1 v129", &checkpoint, &queens), (dance(0, "dlx1 v129", &queens), pieces));
}

/// Each file was written by the first release of its format. A checkpoint has a run's first three
/// pieces, and a shard is the first of two.
#[test]
fn stored_checkpoints_and_shards_still_open() {
    let (dominating, queens) = (generate("dominating-queens 6 4"), generate("queens 11"));
    for (name, arguments, input) in [
        ("dlx3-1", "dlx3", &dominating[..]),
        ("count-1", "count --threads 1", &queens),
        ("obdd-1", "obdd m0 --board 6x8", ""),
        ("dlx3-2", "dlx3 --edition 2017", &dominating),
        ("count-2", "count --threads 1", &queens),
        ("obdd-2", "obdd m0 --board 6x8", ""),
    ] {
        let checkpoint = File::of(fs::read(format!("tests/stored/{name}.checkpoint")).unwrap());
        let whole = dance(0, arguments, input);
        let (printed, done) = resume(arguments, &checkpoint, input);
        assert_eq!((&printed, done), (&whole, 3), "{name}");
        // By now an older file holds records of two versions.
        let pieces = checkpoint.read().lines().count();
        let (printed, done) = resume(arguments, &checkpoint, input);
        assert!(printed == whole && done >= pieces, "{name}");

        let fresh = File::of(dance(0, &format!("{arguments} --shard 2/2"), input).out);
        assert_eq!(dance(0, &format!("merge tests/stored/{name}.shard {fresh}"), ""), whole);
    }
}

#[test]
fn a_checkpoint_of_version_1_still_refuses_other_settings() {
    let checkpoint = File::of(fs::read("tests/stored/dlx3-1.checkpoint").unwrap());
    let arguments = format!("dlx3-sharp --checkpoint {checkpoint}");
    assert_refused(1, &arguments, generate("dominating-queens 6 4"), "other settings");
}
