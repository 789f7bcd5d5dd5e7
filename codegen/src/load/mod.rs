//! From paths to parsed schemas, and which of them a root needs.

mod files;

pub use files::{Input, read};

use crate::base::error::Error;
use crate::base::parallel;
use crate::base::suggest;
use express_parser::{Diagnostic, Source, ast};
use std::collections::{BTreeMap, BTreeSet};

pub struct Library {
    files: Vec<(Input, Result<ast::File, Vec<Diagnostic>>)>,
}

/// One schema, and the file that it is in.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub source: &'a Source,
    pub file: &'a ast::File,
    pub schema: &'a ast::Schema,
    is_named: bool,
    /// Whether it holds the algorithms of a mapping, which see all that the root does.
    pub is_mapping: bool,
}

impl<'a> Unit<'a> {
    pub fn of_mapping(source: &'a Source, mapping: &'a ast::mapping::Mapping) -> Self {
        let file = &mapping.algorithms;
        Self { source, file, schema: &file.schemas[0], is_named: true, is_mapping: true }
    }
}

impl Library {
    pub fn parse(inputs: Vec<Input>) -> Self {
        let parsed =
            parallel::map(&inputs, |input| express_parser::parse_with_recovery(&input.source));
        Self { files: inputs.into_iter().zip(parsed).collect() }
    }

    /// The files that hold some units.
    pub fn inputs_of(&self, units: &[Unit<'_>]) -> Vec<Input> {
        let is_used =
            |input: &&Input| units.iter().any(|unit| std::ptr::eq(unit.source, &input.source));
        self.files.iter().map(|(input, _)| input).filter(is_used).cloned().collect()
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    pub fn syntax_errors(&self, in_folders_too: bool) -> Vec<Diagnostic> {
        let files = self.files.iter().filter(|(input, _)| input.is_named || in_folders_too);
        files.filter_map(|(_, parsed)| parsed.as_ref().err().cloned()).flatten().collect()
    }

    /// The definitions of each name. One in a named file hides those in folders.
    fn by_name(&self) -> BTreeMap<String, Vec<Unit<'_>>> {
        let mut units: BTreeMap<String, Vec<Unit<'_>>> = BTreeMap::new();
        for (Input { source, is_named }, file) in
            self.files.iter().filter_map(|(input, parsed)| Some((input, parsed.as_ref().ok()?)))
        {
            for schema in &file.schemas {
                let same = units.entry(schema.name.key()).or_default();
                if *is_named || !same.iter().any(|unit| unit.is_named) {
                    let is_named = *is_named;
                    same.push(Unit { source, file, schema, is_named, is_mapping: false });
                }
            }
        }
        units
    }

    /// The root and then everything that it imports. Broken files in folders matter only if needed.
    pub fn rooted(&self, root: Option<&str>) -> Result<Vec<Unit<'_>>, Error> {
        let units = self.by_name();
        let has_named = self.files.iter().any(|(input, _)| input.is_named);
        fail_on(self.syntax_errors(root.is_none() && !has_named))?;
        let root = match root {
            None => only_root(&units)?,
            Some(root) if units.contains_key(&root.to_ascii_lowercase()) => {
                root.to_ascii_lowercase()
            }
            Some(root) => {
                fail_on(self.syntax_errors(true))?;
                let names: Vec<&str> =
                    units.values().map(|same| same[0].schema.name.text.as_str()).collect();
                let help = suggest::did_you_mean(root, names.iter().copied())
                    .unwrap_or_else(|| format!("there are {}", listed(&names)));
                return Err(Error::options(format!("there is no schema `{root}`"), help));
            }
        };

        let needed = imports(&units, &root);
        let mut errors = self.problems(&units, &needed);
        let is_missing = |name: &String| !units.contains_key(name);
        if needed.iter().any(is_missing) {
            errors.extend(self.syntax_errors(true));
        }
        fail_on(errors)?;
        Ok(needed.iter().map(|name| units[name][0]).collect())
    }

    /// Every schema, in groups that do not import from each other, and the errors that kept any out.
    pub fn groups(&self) -> (Vec<Vec<Unit<'_>>>, Vec<Diagnostic>) {
        let units = self.by_name();
        let mut groups: Vec<Vec<String>> = Vec::new();
        for name in units.keys() {
            if groups.iter().any(|group| group.contains(name)) {
                continue;
            }
            let mut merged = imports(&units, name);
            let joined: Vec<_> = groups
                .extract_if(.., |group| group.iter().any(|member| merged.contains(member)))
                .flatten()
                .collect();
            merged.retain(|member| !joined.contains(member));
            groups.push([merged, joined].concat());
        }

        let mut sound = Vec::new();
        let mut errors = self.syntax_errors(true);
        for group in groups {
            let problems = self.problems(&units, &group);
            if problems.is_empty() {
                sound.push(group.iter().map(|name| units[name][0]).collect());
            }
            errors.extend(problems);
        }
        (sound, errors)
    }

    fn problems(
        &self,
        units: &BTreeMap<String, Vec<Unit<'_>>>,
        needed: &[String],
    ) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for same in needed.iter().filter_map(|name| units.get(name)) {
            if let [first, others @ ..] = &same[..]
                && !others.is_empty()
            {
                let error = Diagnostic::error(format!(
                    "schema `{}` is defined more than once",
                    first.schema.name.text
                ));
                let error = same.iter().fold(error, |error, unit| {
                    error.at(unit.source, unit.schema.name.span, "defined here")
                });
                errors.push(error.with_help(
                    "a file that is named beside a folder is chosen over those in it".to_owned(),
                ));
            }
            for name in same[0]
                .schema
                .interfaces
                .iter()
                .map(|interface| &interface.schema)
                .filter(|name| !units.contains_key(&name.key()))
            {
                let files: Vec<&str> =
                    self.files.iter().map(|(input, _)| input.source.name()).collect();
                let near = suggest::did_you_mean(
                    &name.text,
                    units.values().map(|same| same[0].schema.name.text.as_str()),
                );
                let help = format!(
                    "it is not in {}; {}",
                    listed(&files),
                    near.as_deref().unwrap_or("name its file or its folder too")
                );
                let error = Diagnostic::error(format!("cannot find schema `{}`", name.text));
                errors.push(error.at(same[0].source, name.span, "imported here").with_help(help));
            }
        }
        errors
    }
}

pub fn fail_on(errors: Vec<Diagnostic>) -> Result<(), Error> {
    if errors.is_empty() { Ok(()) } else { Err(Error::schema(errors)) }
}

fn listed(names: &[&str]) -> String {
    match names.split_at_checked(8) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// The name itself, and then those of all that it imports, directly or not.
fn imports(units: &BTreeMap<String, Vec<Unit<'_>>>, name: &str) -> Vec<String> {
    let mut order = vec![name.to_owned()];
    let mut seen = BTreeSet::from([name.to_owned()]);
    let mut next = 0;
    while let Some(name) = order.get(next) {
        let interfaces = units.get(name).map_or(&[][..], |same| &same[0].schema.interfaces);
        order.extend(
            interfaces
                .iter()
                .map(|interface| interface.schema.key())
                .filter(|name| seen.insert(name.clone())),
        );
        next += 1;
    }
    order
}

/// The one schema that no other imports. Named files are looked at before folders.
fn only_root(units: &BTreeMap<String, Vec<Unit<'_>>>) -> Result<String, Error> {
    let has_named = units.values().any(|same| same[0].is_named);
    let candidates: Vec<&String> =
        units.keys().filter(|name| !has_named || units[*name][0].is_named).collect();
    let reach: BTreeMap<&String, BTreeSet<String>> =
        candidates.iter().map(|&name| (name, imports(units, name).into_iter().collect())).collect();
    let is_top = |name: &&&String| {
        reach
            .iter()
            .all(|(other, reached)| !reached.contains(**name) || reach[**name].contains(*other))
    };

    match candidates.iter().filter(is_top).collect::<Vec<_>>()[..] {
        [only] => Ok(String::clone(only)),
        [] => Err(Error::options("no schema was given", None)),
        ref several => {
            let names: Vec<&str> =
                several.iter().map(|name| units[**name][0].schema.name.text.as_str()).collect();
            let message = format!("any of these schemas could be the root: {}", listed(&names));
            Err(Error::options(
                message,
                "choose one with `--schema NAME` or `Config::schema`".to_owned(),
            ))
        }
    }
}
