//! Compiles the board's C. `npm run build:boards` sets the three variables that this reads.
use std::{env, fs, path::PathBuf};

fn variable(name: &str) -> String {
    println!("cargo:rerun-if-env-changed={name}");
    env::var(name)
        .unwrap_or_else(|_| panic!("{name} is not set: build with `npm run build:boards`"))
}

fn c_files(folder: &str) -> impl Iterator<Item = PathBuf> {
    println!("cargo:rerun-if-changed={folder}");
    let entries = fs::read_dir(folder).expect("the board's sources are missing");
    entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|kind| kind == "c"))
}

fn main() {
    let (module, generated) = (variable("MODULE_FILE"), variable("GENERATED_DIR"));
    println!("cargo:rerun-if-changed={module}");
    println!("cargo:rerun-if-changed={generated}");
    cc::Build::new()
        .files(c_files("src").chain(c_files("../common")))
        .file("../common/module.S")
        .includes(["../common", &generated])
        .flag(format!(
            "-isystem{}/core/iwasm/include",
            variable("WAMR_ROOT_DIR")
        ))
        .define("_GNU_SOURCE", None)
        .define("MODULE_FILE", format!("\"{module}\"").as_str())
        .define("MODULE_SECTION", ".data")
        .flag("-Wshadow")
        .warnings_into_errors(true)
        .compile("board");
}
