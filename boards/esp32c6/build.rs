//! Links the C that boards/riscv builds. `npm run build:boards` sets the variables that this reads.
use std::{env, fs, path::Path};

fn variable(name: &str) -> String {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name)
        .unwrap_or_else(|_| panic!("{name} is not set: build with `npm run build:boards`"))
}

/// The numbers of boundary.h, as Rust.
fn constants_in(header: &str) -> String {
    header
        .lines()
        .filter_map(|line| line.strip_prefix("#define ")?.split_once(' '))
        .map(|(name, value)| format!("pub const {name}: u32 = {};\n", value.trim_end_matches('u')))
        .collect()
}

fn main() {
    let header = Path::new(&variable("GENERATED_DIR")).join("boundary.h");
    println!("cargo:rerun-if-changed={}", header.display());
    let constants = constants_in(&fs::read_to_string(header).expect("boundary.h is missing"));
    let out = Path::new(&variable("OUT_DIR")).join("boundary.rs");
    fs::write(out, constants).expect("the build folder cannot be written");

    for library in env::split_paths(&variable("C_LIBRARIES")) {
        println!("cargo:rerun-if-changed={}", library.display());
        println!("cargo:rustc-link-arg={}", library.display());
    }
    println!("cargo:rustc-link-arg=-Tlinkall.x");
    println!("cargo:rustc-link-arg=-Map={}", variable("MAP_FILE"));
}
