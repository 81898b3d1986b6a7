//! Lists `assets/examples`, so that a new example is one new file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=assets/examples");
    // wasm-split finds what calls what from the relocations.
    if env::var("TARGET").is_ok_and(|target| target.starts_with("wasm32"))
        && env::var("PROFILE").as_deref() == Ok("release")
    {
        println!("cargo::rustc-link-arg-bins=--emit-relocs");
    }
    let folder = env::current_dir()?.join("assets/examples");
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    let entries: String = paths.iter().map(|path| format!("include_str!({path:?}),\n")).collect();
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("examples.rs"), format!("&[\n{entries}]"))
}
