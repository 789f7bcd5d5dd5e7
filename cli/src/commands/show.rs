//! `express show`.

use crate::console::{Outcome, TextOrJson, print};
use crate::files::wildcards;
use crate::model::instances;
use crate::model::open::{Opener, Reading, reading_status};
use clap::Args;
use express_runtime::{Instance, ValueRef};
use serde_json::{Value, json};
use std::path::PathBuf;

const MOST_LISTED: usize = 20;

#[derive(Args)]
pub struct Arguments {
    /// A Part 21 or XML file, perhaps zipped
    #[arg(value_parser = wildcards::one_input())]
    file: PathBuf,
    /// `#12`, `12`, or the value of a UNIQUE key such as a GlobalId
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    /// List every element and referrer, and not the first 20
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    arguments.reading.inputs().with("model", [&arguments.file]).check()?;
    let (model, ()) =
        Opener::new(&arguments.reading, false)?.with_model(&arguments.file, "finding", |_| ())?;
    let status = reading_status(&arguments.file, &model);
    let most = if arguments.all { usize::MAX } else { MOST_LISTED };
    for (index, instance) in instances::named(&model, &arguments.instances)?.into_iter().enumerate()
    {
        match arguments.format {
            TextOrJson::Json => print(format_args!("{}\n", to_json(instance))),
            TextOrJson::Text if index == 0 => print(page(instance, most)),
            TextOrJson::Text => print(format_args!("\n{}", page(instance, most))),
        }?;
    }
    Ok(status)
}

/// Each value of the record. One that no attribute is for is named by its place.
fn named_values(instance: Instance<'_>) -> Vec<(String, ValueRef<'_>)> {
    let values = instance.raw_values();
    let mut named: Vec<_> = instance
        .attributes()
        .map(|(attribute, value)| (attribute.name().to_owned(), value))
        .collect();
    if instance.is_complex() && named.len() < values.len() {
        named.clear();
    }
    let unnamed = values.iter().zip(1..).skip(named.len());
    named.extend(unnamed.map(|(value, place)| (format!("({place})"), value)));
    named
}

fn holds(value: ValueRef<'_>, target: Instance<'_>) -> bool {
    match value.untyped() {
        ValueRef::Instance(instance) => instance == target,
        ValueRef::List(values) => values.iter().any(|element| holds(element, target)),
        _ => false,
    }
}

/// The attributes by which `user` refers to `target`.
fn roles(user: Instance<'_>, target: Instance<'_>) -> Vec<String> {
    let named = named_values(user).into_iter();
    named.filter(|(_, value)| holds(*value, target)).map(|(name, _)| name).collect()
}

fn page(instance: Instance<'_>, most: usize) -> String {
    let line = instance.line().map(|line| format!(", line {line}")).unwrap_or_default();
    let mut lines = vec![format!("{instance:?}{line}")];
    let values = named_values(instance);
    let width = values.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    lines.extend(
        values.iter().map(|(name, value)| format!("  {name:width$}  {}", text(*value, most))),
    );

    let referrers = instance.referrers();
    lines.push(format!("\nReferred to by ({})", referrers.len()));
    for user in referrers.iter().take(most) {
        lines.push(format!("  {}: in {}", user.identity(), roles(*user, instance).join(", ")));
    }
    lines.extend(cut_short(referrers.len(), most).map(|note| format!("  {note}")));
    lines.join("\n") + "\n"
}

fn cut_short(count: usize, most: usize) -> Option<String> {
    (count > most).then(|| format!("and {} more; --all lists them", count - most))
}

fn text(value: ValueRef<'_>, most: usize) -> String {
    let printable = |text: &str| text.replace(char::is_control, "\u{fffd}");
    match value {
        ValueRef::String(string) => format!("'{}'", printable(string)),
        ValueRef::Instance(instance) => format!("{instance:?}"),
        ValueRef::Dangling(id) => format!("{id}, which does not exist"),
        ValueRef::Typed(typed) => {
            format!("{}({})", printable(typed.name()), text(typed.value(), most))
        }
        ValueRef::List(values) => {
            let shown = values.iter().take(most).map(|element| text(element, most));
            let parts: Vec<String> = shown.chain(cut_short(values.len(), most)).collect();
            format!("({})", parts.join(", "))
        }
        _ => printable(&format!("{value:#}")),
    }
}

fn to_json(instance: Instance<'_>) -> Value {
    let attribute = |(name, value)| json!({"name": name, "value": value});
    let referrer = |user: Instance<'_>| json!({"instance": user.number(), "entity": user.entity_name(), "attributes": roles(user, instance)});
    json!({
        "instance": instance.number(),
        "entity": instance.entity_name(),
        "line": instance.line(),
        "attributes": named_values(instance).into_iter().map(attribute).collect::<Vec<_>>(),
        "referrers": instance.referrers().into_iter().map(referrer).collect::<Vec<_>>(),
    })
}
