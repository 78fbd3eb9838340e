//! The user's other files, and the standard streams.

use crate::run::{assert_has, shell};

#[test]
fn no_output_may_be_another_of_the_commands_files() {
    for command in [
        "dlx1 --plot q q",
        "dlx1 --plot hard <q",
        "dlx1 Ssoft q",
        "count --checkpoint soft hard",
        "count q >>q",
        "solve <q >>hard",
        "dlx1 --checkpoint new --plot ./new q",
        "dlx1 Sdangling --plot new q",
        "dlx1 --checkpoint hard --plot q - </dev/null",
        "obdd m0 --checkpoint q >>soft",
        "merge --plot soft - q",
    ] {
        let script = format!(
            "dance gen queens 5 >q; cp q was; ln q hard; ln -s q soft; ln -s new dangling
            dance {command}; status=$?; cmp q was && [ ! -e new ] && exit $status"
        );
        assert_has(&shell(2, &script).err, "dance: ");
    }
}

#[test]
fn devices_and_the_streams_own_names_may_be_outputs() {
    shell(0, "dance gen queens 5 >q; dance dlx1 S/dev/null --plot /dev/null q >/dev/null");
    shell(0, "dance gen queens 5 | dance dlx1 --plot /dev/stdout >picture; grep -q '<svg' picture");
}

#[test]
fn only_a_closed_standard_output_ends_a_run() {
    let script =
        "dance gen queens 11 >q; dance dlx1 m1 d1000 q 2>&1 >found | true; grep -c ':$' found";
    assert_eq!(shell(0, script).out, "2680\n");
    let script = "dance gen queens 12 >q; mkfifo shape; head -1 shape & dance dlx1 Sshape q";
    assert_has(&shell(1, script).err, "cannot write the shape file");
    // The two streams are one pipe here, and the search would take years.
    shell(0, "dance gen queens 40 | dance dlx2 d1000 2>&1 | head -1");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_under_standard_error_fails_the_run_but_loses_no_solution() {
    let printed = shell(1, "dance gen queens 8 | dance dlx1 m1 2>/dev/full");
    assert_eq!(printed.out.matches(":\n").count(), 92);
}

#[test]
fn an_empty_variable_is_as_if_unset() {
    assert_has(
        &shell(0, "dance gen queens 8 | DANCE_ENGINE= DANCE_SIMD= dance dlx1").err,
        " 92 solutions",
    );
}
