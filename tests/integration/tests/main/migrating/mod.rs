//! Taking models to another schema.

mod accounting;
mod ambiguity;
mod by_name;
mod checking;
mod mapped;
mod random_changes;
mod random_mappings;
mod random_rules;
mod versions;

use crate::{data, file, schema, text};
use express_codegen::{Config, Mapping, Source};
use express_runtime::{AnyModel, Migrated, ReadOptions};

/// Each of `old` and `new` is the declarations of a schema `s`.
fn schemas(old: &str, new: &str) -> [express_codegen::Schema; 2] {
    [old, new].map(|declarations| schema(&format!("SCHEMA s; {declarations} END_SCHEMA;")).unwrap())
}

fn mapping(old: &str, new: &str, blocks: &str) -> Result<Mapping, express_codegen::Error> {
    let [old, new] = schemas(old, new);
    let source = Source::new("test.map", &format!("MAPPING 1 FROM s TO s;\n{blocks}"));
    Mapping::from_source(&source, &old, &new)
}

fn migrate(old: &str, new: &str, blocks: &str, records: &str) -> Migrated {
    let [from, to] = schemas(old, new).map(|loaded| Config::new().interpret(loaded).unwrap());
    let mapping = mapping(old, new, blocks).unwrap().interpret(from, to).unwrap();
    let model = AnyModel::from_bytes(file("S", records), &[from], &ReadOptions::new()).unwrap();
    model.migrate(to, &[mapping]).unwrap()
}

/// The records, and each error as `#instance code attribute-or-rule`.
fn outcome(migrated: Migrated) -> (String, Vec<String>) {
    let brief = |error: &express_runtime::Finding| {
        let about = error.rule().or(error.attribute()).map(|name| format!(" {name}"));
        format!("#{} {}{}", error.instance().unwrap_or(0), error.code(), about.unwrap_or_default())
    };
    let errors = migrated.report().errors().map(brief).collect();
    (data(&text(&migrated.accept_loss().into_model().unwrap())).to_owned(), errors)
}

#[track_caller]
fn assert_becomes(migrated: Migrated, records: &str, errors: &[&str]) {
    let (found_records, found_errors) = outcome(migrated);
    assert_eq!(found_records, records);
    assert_eq!(found_errors, errors);
}
