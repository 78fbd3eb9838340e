//! `--checkpoint` on the runs that cannot be split.

use crate::run::{File, Printed, assert_has, assert_refused, dance, generate};

fn without_notes(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with("dance: ")).collect()
}

/// Each part is interrupted once a random amount of its output has been read. It cannot be far ahead
/// of that, since a pipe holds little.
#[cfg(unix)]
#[test]
fn the_parts_of_an_interrupted_run_join_into_the_whole() {
    use crate::run::{command_with_sigint, interrupt, start};
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
    use std::io::Read;

    let (rng, input) = (&mut ChaCha8Rng::seed_from_u64(1), File::of(generate("queens 11")));
    let families =
        ["ssmcc s1", "ssxcc s2", "xccdc"].map(|it| it.split_once(' ').unwrap_or((it, "")));
    let weighted = families
        .into_iter()
        .flat_map(|(name, seed)| ["", "-wtd", "-frb"].map(|kind| format!("{name}{kind} {seed}")));
    let others = [
        "ssxcc-binary",
        "dlx1 t2500",
        "dlx2 s3 --rng chacha",
        "dlx3-sharp s4 T18000000",
        "dlx3 --edition 2017 s5",
    ];
    for program in weighted.chain(others.map(String::from)) {
        let (shape, checkpoint) = (File::of(""), File::of(""));
        let traces = if program.contains("t2500") || program.contains("2017") {
            "v385".into()
        } else {
            format!("v195 c2 S{shape}")
        };
        let arguments = format!("{program} m1 d30000 {traces} {input}");
        let (whole, whole_shape) = (dance(0, &arguments, ""), shape.read());
        let (mut joined, mut parts) = (Printed { out: String::new(), err: String::new() }, 0);
        loop {
            let (errors, mut command) = (
                File::of(""),
                command_with_sigint(
                    &format!("{arguments} --checkpoint {checkpoint}"),
                    libc::SIG_DFL,
                ),
            );
            let mut child =
                start(command.stderr(std::fs::File::create(errors.to_string()).unwrap()), "");
            let mut out = child.stdout.take().unwrap();
            let wanted = rng.random_range(1..60_000);
            if (&mut out).take(wanted).read_to_string(&mut joined.out).unwrap() as u64 == wanted {
                interrupt(&child);
            }
            out.read_to_string(&mut joined.out).unwrap();
            let status = child.wait().unwrap();
            assert_eq!(errors.read().contains("dance: resuming from"), parts > 0);
            (joined.err, parts) = (joined.err + &without_notes(&errors.read()), parts + 1);
            if status.code() != Some(130) {
                break;
            }
        }
        assert!(
            parts > 1 && joined == whole && shape.read() == whole_shape,
            "{program}: {parts} parts"
        );
    }
}

#[test]
fn a_run_that_has_ended_gives_its_last_lines_again() {
    let (checkpoint, queens) = (File::of(""), generate("queens 6"));
    let arguments = format!("ssmcc-wtd m1 t3 --checkpoint {checkpoint}");
    let whole = dance(0, &arguments, &queens);
    assert_eq!(whole, dance(0, "ssmcc-wtd m1 t3", &queens));
    let Printed { out, err } = dance(0, &format!("{arguments} --json"), &queens);
    assert!(out.starts_with('{') && out.contains(r#""status":"limit""#));
    assert_eq!(err.lines().last(), whole.err.lines().last());
}

/// Each sample was made by a signal in the midst of this run.
const SAMPLES: [(&str, &str); 7] = [
    ("ssmcc-wtd", "s1 W1.01"),
    ("ssxcc", ""),
    ("ssxcc-frb", ""),
    ("xccdc-wtd", ""),
    ("xccdc-frb", ""),
    ("dlx3", "s2"),
    ("dlx1", "s3 --rng chacha"),
];

fn sample(program: &str) -> String {
    std::fs::read_to_string(format!("tests/stored/{program}-1.snapshot")).unwrap()
}

#[test]
fn the_stored_snapshots_resume() {
    let queens = generate("queens 10");
    for (program, flags) in SAMPLES.into_iter().chain([("ssmcc", "t700")]) {
        let (checkpoint, arguments) =
            (File::of(sample(program)), format!("{program} {flags} m1 d1000 v129"));
        let whole = dance(0, &arguments, &queens);
        let rest = dance(0, &format!("{arguments} --checkpoint {checkpoint}"), &queens);
        assert!(rest.out.len() < whole.out.len() && whole.out.ends_with(&rest.out), "{program}");
        assert_has(&rest.err, "Altogether");
        assert!(whole.err.ends_with(&without_notes(&rest.err)), "{program}");
    }
}

#[test]
fn a_snapshot_that_is_damaged_or_of_another_run_is_left_untouched() {
    let (sound, own) = (sample("ssmcc-wtd"), "ssmcc-wtd s1 W1.01 m1 d1000 v129");
    for (text, arguments, size, reason) in [
        (&sound[..], own, 9, "another problem"),
        (&sound, &own.replace("s1", "s2"), 10, "other settings (s 1, not 2)"),
        (&sound, &format!("{own} --rng chacha"), 10, "--rng graphbase, not chacha"),
        (&sound, "ssxcc m1", 10, "command ssmcc-wtd, not ssxcc"),
        (&sound, "dlx1", 10, "is not a checkpoint of this run"),
        (&sound[..sound.len() / 2], own, 10, "is damaged"),
        (&sound.replacen("true", "false", 1), own, 10, "is damaged"),
        (&sound.replacen(":1,", ":99,", 1), own, 10, "version 99"),
        (include_str!("../../stored/dlx3-2.checkpoint"), own, 10, "is not a snapshot"),
    ] {
        let (file, queens) = (File::of(text), generate(&format!("queens {size}")));
        assert_refused(1, &format!("{arguments} --checkpoint {file}"), queens, reason);
        assert_eq!(file.read(), text);
    }
}

#[cfg(unix)]
#[test]
fn a_snapshot_that_cannot_be_written_leaves_the_last_one() {
    let script = r#"dance gen queens 30 >q
        stop() { dance ssmcc d1000000 --checkpoint c q 2>&1 & echo $! >pid; wait; }
        part() { stop | { grep -m1 -q after; until [ -s pid ]; do sleep 0.01; done; kill "$(cat pid)"; rm pid; cat; }; }
        part >/dev/null; cp c before; (ulimit -f 1; trap '' XFSZ; part); cmp c before && ls"#;
    let printed = crate::run::shell(0, script).out;
    assert_has(&printed, "cannot write the checkpoint c");
    assert!(printed.ends_with("before\nc\nq\n"), "{printed}");
}
