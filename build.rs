//! Lists the folders of `assets/`, so that a new example or lesson is one new file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    // wasm-split finds what calls what from the relocations.
    let has = |name: &str, start: &str| env::var(name).is_ok_and(|value| value.starts_with(start));
    if has("TARGET", "wasm32") && has("PROFILE", "release") {
        println!("cargo::rustc-link-arg-bins=--emit-relocs");
    }
    list("examples", "json")?;
    list("lessons", "md")
}

/// Writes each file's name and text, in order. `01-rain.json` is named `rain`.
fn list(folder: &str, extension: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed=assets/{folder}");
    let files = fs::read_dir(env::current_dir()?.join("assets").join(folder))?;
    let mut paths = files.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    let entry = |path: &Path| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        format!("({:?}, include_str!({path:?})),\n", stem.trim_start_matches(char::is_numeric).trim_start_matches('-'))
    };
    let entries: String = paths.iter().map(|path| entry(path)).collect();
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join(format!("{folder}.rs")), format!("&[\n{entries}]"))
}
