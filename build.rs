//! Links the C++ library, which only the SAT solver needs, statically where that is possible.
//! Loading it would add about a third to the time that every run takes to start.

use std::path::{Path, PathBuf};
use std::{env, fs};

const LIBRARY: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    // The linker looks in this folder first, and finds no shared library to prefer there.
    if find_library().is_some_and(|library| fs::copy(library, folder.join(LIBRARY)).is_ok()) {
        println!("cargo::rustc-link-search=native={}", folder.display());
    }
}

fn find_library() -> Option<PathBuf> {
    let mut compiler = cc::Build::new().cpp(true).try_get_compiler().ok()?.to_command();
    let output = compiler.arg(format!("-print-file-name={LIBRARY}")).output().ok()?;
    // A compiler that lacks the library repeats its bare name.
    let path = Path::new(str::from_utf8(&output.stdout).ok()?.trim());
    path.is_absolute().then(|| path.into())
}
