//! The rules for the layout of `src/`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path, such as `["pg", "server", "calls"]`.
type Module = Vec<String>;

/// The code of each module, without its comments.
fn sources(directory: &Path, module: &Module, found: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut inner = module.clone();
        inner.extend((name != "mod" && name != "lib").then(|| name.to_owned()));
        if path.is_dir() {
            sources(&path, &inner, found);
        } else {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().map(|line| line.split("//").next().unwrap());
            found.insert(inner, Vec::from_iter(code).join("\n"));
        }
    }
}

/// The paths in `code` that start with one of `roots`, with braces spelled out.
fn paths(code: &str, roots: &[&str]) -> Vec<Vec<String>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut found = Vec::new();
    for (at, _) in
        roots.iter().flat_map(|root| code.match_indices(&format!("{root}::")).collect::<Vec<_>>())
    {
        if code[..at].ends_with(|c| is_word(c) || c == ':') {
            continue;
        }
        let rest = &code[at..];
        let (path, rest) = rest.split_at(rest.find(|c| !is_word(c) && c != ':').unwrap());
        let names = rest.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
        for name in names.split(',').filter(|name| names.is_empty() || !name.trim().is_empty()) {
            let whole = format!("{path}{}", name.trim());
            found
                .push(whole.split("::").filter(|part| *part != "self").map(String::from).collect());
        }
    }
    found
}

/// The module that defines what `path`, as written in `from`, names.
fn resolve(all: &BTreeMap<Module, String>, from: &Module, path: &[String]) -> Module {
    let mut module = from.clone();
    for part in path {
        let inner = [&module[..], std::slice::from_ref(part)].concat();
        match part.as_str() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            _ if all.contains_key(&inner) => module = inner,
            _ => {
                let exports = all[&module].split(';').filter(|line| is_export(line));
                let mut paths =
                    exports.flat_map(|line| paths(&format!("{line};"), &children(all, &module)));
                let source = paths.find(|path| path.last() == Some(part));
                return source.map_or(module.clone(), |path| resolve(all, &module, &path));
            }
        }
    }
    module
}

fn is_export(statement: &str) -> bool {
    ["pub use", "pub(crate) use"].iter().any(|start| statement.trim_start().starts_with(start))
}

fn children<'a>(all: &'a BTreeMap<Module, String>, module: &Module) -> Vec<&'a str> {
    let inner = all.keys().filter_map(|other| other.split_last());
    inner.filter(|(_, parent)| parent == module).map(|(name, _)| name.as_str()).collect()
}

fn all_sources() -> BTreeMap<Module, String> {
    let mut all = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut all);
    all
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let all = all_sources();
    let mut imports = BTreeMap::new();
    for (module, code) in &all {
        let own = Vec::from_iter(code.split(';').filter(|line| !is_export(line))).join(";");
        let roots = [children(&all, module), vec!["crate", "super"]].concat();
        let used = paths(&own, &roots).into_iter().map(|path| resolve(&all, module, &path));
        imports.insert(module, BTreeSet::from_iter(used.filter(|other| other != module)));
    }
    let module = |path: &str| Vec::from_iter(path.split('/').map(String::from));
    assert!(imports[&module("pg/functions/ask")].contains(&module("pg/server/calls/set")));
    // Take away the files that import none of those that are left.
    while let Some(&free) =
        imports.keys().find(|m| imports[*m].iter().all(|o| !imports.contains_key(o)))
    {
        imports.remove(free);
    }
    assert!(imports.is_empty(), "these are in a circle, or import one: {:?}", imports.keys());
}

#[test]
fn only_the_server_folder_has_unsafe_code_and_only_fleets_also_know_pgrx() {
    for (module, code) in all_sources() {
        let is_in = |folder| module.join("/").starts_with(folder);
        let knows_pgrx = code.contains("pgrx") || code.contains("pg_sys");
        assert!(!code.contains("unsafe ") || is_in("pg/server"), "{module:?}");
        assert!(!knows_pgrx || is_in("pg/server") || is_in("pg/fleet"), "{module:?}");
    }
}

/// The compiler passes over a file that no `mod` names, and so its tests would never run.
#[test]
fn every_file_of_these_tests_is_declared() {
    let mut folders = vec![(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/core"), "main.rs")];
    while let Some((folder, root)) = folders.pop() {
        let declarations = fs::read_to_string(folder.join(root)).unwrap();
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().display();
            assert!(
                path.ends_with(root) || declarations.contains(&format!("mod {name};")),
                "{path:?}"
            );
            folders.extend(path.is_dir().then_some((path, "mod.rs")));
        }
    }
}
