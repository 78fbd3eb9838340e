//! Which files of a crate each file imports from. A re-export stands for the file that defines it.

use std::collections::{BTreeMap, BTreeSet};

use crate::tokens::{is_in_word, tokens};

/// Names, as in `a::b::c`. A file is known by its module's path from the root.
pub type Path = Vec<String>;
pub type Imports = BTreeMap<Path, BTreeSet<Path>>;
type Tokens<'a> = &'a [&'a str];

#[derive(Default)]
struct File {
    children: Vec<String>,
    /// What each name that a `use` brings in stands for.
    bindings: BTreeMap<String, Path>,
    /// Every path that it spells out, in a `use` or in its code.
    paths: Vec<Path>,
}

/// `read` gives the text of a file, by its name within `src`.
pub fn imports(read: impl Fn(&str) -> Option<String>) -> Imports {
    let (mut files, mut unread) = (BTreeMap::new(), vec![Path::new()]);
    while let Some(module) = unread.pop() {
        let stem = if module.is_empty() { "main".into() } else { module.join("/") };
        let text = read(&format!("{stem}.rs")).or_else(|| read(&format!("{stem}/mod.rs")));
        let file = File::parse(&tokens(&text.expect(&stem)));
        unread.extend(file.children.iter().map(|child| joined(&module, child)));
        files.insert(module, file);
    }
    let sources = |module: &Path, file: &File| {
        let sources = file.paths.iter().map(|path| source(&files, module, path));
        sources.filter(|source| source != module).collect()
    };
    files.iter().map(|(module, file)| (module.clone(), sources(module, file))).collect()
}

/// The file that defines what `path` means in `module`. For another crate's path that is `module`.
fn source(files: &BTreeMap<Path, File>, module: &[String], path: &[String]) -> Path {
    let Some((name, rest)) = path.split_first() else { return module.to_vec() };
    let file = &files[module];
    // After `use verify::verify`, the name is the module's unless it ends the path.
    let binding = file.bindings.get(name).filter(|meaning| rest.is_empty() || meaning[0] != *name);
    match (name.as_str(), binding) {
        ("crate", _) => source(files, &[], rest),
        ("super", _) => source(files, &module[..module.len() - 1], rest),
        ("self", _) => source(files, module, rest),
        (_, Some(meaning)) => source(files, module, &[meaning, rest].concat()),
        _ if file.children.contains(name) => source(files, &joined(module, name), rest),
        _ => module.to_vec(),
    }
}

impl File {
    fn parse(mut tokens: Tokens) -> Self {
        let mut file = Self::default();
        loop {
            tokens = match tokens {
                [] => return file,
                ["mod", child, ";", rest @ ..] => {
                    file.children.push(child.to_string());
                    rest
                }
                ["pub", "(", "in", rest @ ..] => File::default().path(&[], rest, false),
                ["use", rest @ ..] => file.path(&[], rest, true),
                [_, "::", ..] => file.path(&[], tokens, false),
                [_, rest @ ..] => rest,
            };
        }
    }

    /// Reads the rest of a path, or of a `use`'s tree of paths, and returns the tokens after it.
    fn path<'a>(&mut self, start: &[String], tokens: Tokens<'a>, binds: bool) -> Tokens<'a> {
        let (path, name, rest) = match tokens {
            ["{", list @ ..] => {
                let mut rest = list;
                while rest[0] != "}" {
                    rest = if rest[0] == "," { &rest[1..] } else { self.path(start, rest, binds) };
                }
                return &rest[1..];
            }
            [name, "::", rest @ ..] => return self.path(&joined(start, name), rest, binds),
            [name, "as", alias, rest @ ..] => (joined(start, name), alias.to_string(), rest),
            ["self", rest @ ..] => (start.to_vec(), start[start.len() - 1].clone(), rest),
            [name, rest @ ..] => (joined(start, name), name.to_string(), rest),
            [] => return tokens,
        };
        if binds && path.len() > 1 && name.starts_with(is_in_word) {
            self.bindings.insert(name, path.clone());
        }
        self.paths.push(path);
        rest
    }
}

fn joined(path: &[String], name: &str) -> Path {
    [path, &[name.into()]].concat()
}
