//! Lists the examples, lessons and methods, so that a new one has to be named in no second place.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(split)");
    let has = |name: &str, start: &str| env::var(name).is_ok_and(|value| value.starts_with(start));
    if has("TARGET", "wasm32") && has("PROFILE", "release") {
        // Only the published page is split. wasm-split finds what calls what from the relocations.
        println!("cargo::rustc-cfg=split");
        println!("cargo::rustc-link-arg-bins=--emit-relocs");
    }
    list("examples", "json")?;
    list("lessons", "md")?;
    list_methods()
}

/// Writes the call of `register!` for `src/inference/registry.rs`, with each module of `methods/` in its order.
fn list_methods() -> io::Result<()> {
    const PATH: &str = "src/inference/methods/mod.rs";
    println!("cargo::rerun-if-changed={PATH}");
    let source = fs::read_to_string(PATH)?;
    let declarations = source.lines().filter_map(|line| line.strip_prefix("pub mod ")?.split_once(';'));
    let modules: Vec<&str> = declarations.map(|(name, _)| name).collect();
    write("methods", &format!("register!({});", modules.join(", ")))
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
    write(folder, &format!("&[\n{entries}]"))
}

fn write(name: &str, code: &str) -> io::Result<()> {
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join(format!("{name}.rs")), code)
}
