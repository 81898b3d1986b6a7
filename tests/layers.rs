//! Each folder of the source uses only those that are declared before it, so no imports form a circle.
#![cfg(not(target_arch = "wasm32"))]

use std::fs;
use std::path::{Path, PathBuf};

/// The modules that a file declares, in order.
fn declared(file: &Path) -> Vec<String> {
    let source = fs::read_to_string(file).unwrap();
    let names =
        source.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    names.map(String::from).collect()
}

/// The source files at or under a path, apart from those that hold only tests.
fn files(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| files(&entry.unwrap().path())).collect()
    } else {
        vec![path.with_extension("rs")]
    }
}

/// A file without its comments and its tests.
fn code(file: &Path) -> String {
    let source = fs::read_to_string(file).unwrap();
    let lines = source.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// Whether code has a path that goes on from `prefix` with `module`, alone or in braces.
fn names(code: &str, prefix: &str, module: &str) -> bool {
    let first_word = |text: &str| text.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next() == Some(module);
    code.split(prefix).skip(1).any(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').any(first_word),
        None => first_word(rest),
    })
}

#[test]
fn each_folder_uses_only_those_declared_before_it() {
    let mut backward = Vec::new();
    let mut forward = 0;
    for (root, prefix) in
        [("src/lib.rs", "crate::"), ("src/inference/mod.rs", "inference::"), ("src/ui/mod.rs", "ui::")]
    {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
        let modules = declared(&root);
        for (place, module) in modules.iter().enumerate() {
            for file in files(&root.with_file_name(module)) {
                let code = code(&file);
                forward += modules[..place].iter().filter(|earlier| names(&code, prefix, earlier)).count();
                for later in modules[place + 1..].iter().filter(|later| names(&code, prefix, later)) {
                    backward.push(format!("{} uses {later}", file.display()));
                }
            }
        }
    }
    assert!(backward.is_empty(), "{backward:#?}");
    assert!(forward > 300, "only {forward} uses were found");
}
