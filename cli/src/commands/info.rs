//! `express info`.

use crate::console::{Outcome, TextOrJson, print};
use crate::files::wildcards;
use crate::model::open::{Opener, Reading, reading_status};
use clap::Args;
use express_checks::has_schema;
use express_runtime::AnyModel;
use serde_json::json;
use std::fmt::Write;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// A Part 21 or XML file, perhaps zipped
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(Arguments { file, format, reading }: &Arguments) -> Outcome {
    reading.inputs().with("model", [file]).check()?;
    let (model, ()) = Opener::new(reading, false)?.with_model(file, "counting", |_| ())?;
    let status = reading_status(file, &model);
    print(if *format == TextOrJson::Json { info_json(&model) } else { info_text(&model) })?;
    Ok(status)
}

fn info_json(model: &AnyModel) -> String {
    let header = model.header();
    let header = json!({
        "description": header.description, "implementation_level": header.implementation_level,
        "name": header.name, "time_stamp": header.time_stamp, "author": header.author, "organization": header.organization,
        "preprocessor_version": header.preprocessor_version, "originating_system": header.originating_system,
        "authorization": header.authorization, "schema_identifiers": header.schema_identifiers,
    });
    let info = json!({"schema": has_schema(model).then(|| model.schema().name()), "instances": model.len(), "complete": model.is_complete(), "counts": model.counts(), "header": header});
    format!("{info}\n")
}

fn info_text(model: &AnyModel) -> String {
    let header = model.header();
    let fields = [
        ("schema", model.schema().name().to_owned()),
        ("instances", model.len().to_string()),
        ("complete", if model.is_complete() { "yes" } else { "no" }.to_owned()),
        ("name", header.name.clone()),
        ("written", header.time_stamp.clone()),
        ("written by", header.preprocessor_version.clone()),
        ("from", header.originating_system.clone()),
    ];

    let mut text = String::new();
    for (name, value) in fields.iter().filter(|(_, value)| !value.is_empty()) {
        _ = writeln!(text, "{name:<11} {}", value.replace(char::is_control, "\u{fffd}"));
    }
    let mut counts: Vec<_> = model.counts().into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    text.push('\n');
    for (entity, count) in counts.iter() {
        _ = writeln!(text, "{count:>10}  {entity}");
    }
    text
}
