//! The shape of the source, and what the docs say of it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

#[test]
fn the_docs_have_the_table_of_abilities() {
    let table = lzwcam_hdl::abilities::table();
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    assert!(page.contains(&table), "docs/architecture.md should have:\n{table}");
}

/// Each module's path, with its text.
fn modules(folder: &Path, path: &[String], all: &mut BTreeMap<Vec<String>, String>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_own = ["mod", "lib", "main"].contains(&&name[..]);
        let inner = if is_own { path.to_vec() } else { [path, &[name]].concat() };
        if file.is_dir() {
            modules(&file, &inner, all);
        } else if file.extension().is_some_and(|it| it == "rs") {
            all.insert(inner, fs::read_to_string(file).unwrap());
        }
    }
}

/// A module that leads back to itself through its siblings.
fn in_a_cycle(all: &BTreeMap<Vec<String>, String>) -> Option<Vec<String>> {
    let mut uses = BTreeSet::new();
    for (from, text) in all {
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let mut code = code.collect::<String>();
        for (head, rest) in text.lines().filter_map(|line| line.split_once("::{")) {
            code.extend(rest.split([',', '}']).map(|name| format!("{head}::{};", name.trim())));
        }
        for to in all.keys().filter(|to| !to.is_empty()) {
            let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
            let upwards = "super::".repeat(from.len() - shared) + &to[shared..].join("::");
            let names = |path: String| {
                [':', ';', ' '].iter().any(|end| code.contains(&format!("{path}{end}")))
            };
            if shared < from.len().min(to.len())
                && (names(format!("crate::{}", to.join("::"))) || names(upwards))
            {
                uses.insert((from[..=shared].to_vec(), to[..=shared].to_vec()));
            }
        }
    }
    // A module that uses none of those that are left is in no cycle.
    while let Some(leaf) = uses.iter().map(|it| &it.1).find(|to| uses.iter().all(|it| it.0 != **to))
    {
        let leaf = leaf.clone();
        uses.retain(|it| it.1 != leaf);
    }
    uses.pop_first().map(|it| it.1)
}

#[test]
fn no_module_uses_one_that_uses_it() {
    let planted = [("a", "use super::b::B;"), ("b", "use crate::a::A;")];
    assert!(
        in_a_cycle(&planted.map(|(name, text)| (vec![name.into()], text.into())).into()).is_some()
    );
    for member in fs::read_dir(root()).unwrap().map(|entry| entry.unwrap().path().join("src")) {
        if member.is_dir() {
            let mut all = BTreeMap::new();
            modules(&member, &[], &mut all);
            assert_eq!(in_a_cycle(&all), None, "{}", member.display());
        }
    }
}
