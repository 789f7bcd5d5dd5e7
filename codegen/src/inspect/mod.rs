//! What a specification's pages show: an item's page, a change log and a diagram.

mod diff;
mod explain;
mod explain_json;
mod explain_prose;
mod graph;

pub use diff::{Change, ChangeKind, Changes};
pub use explain::Explanation;
pub use graph::Graph;

use crate::base::error::Error;
use crate::base::order::Order;
use crate::base::suggest;

fn unknown_name<'a>(
    what: &str,
    name: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Error {
    let mut near = suggest::nearest(name, candidates.clone());
    let part = name.to_ascii_lowercase();
    let mut containing: Vec<&str> = candidates
        .filter(|candidate| {
            candidate.to_ascii_lowercase().contains(&part) && !near.contains(candidate)
        })
        .collect();
    containing.order_by_key(|candidate| candidate.len());
    near.extend(containing.into_iter().take(3));
    let help = (!near.is_empty()).then(|| format!("the nearest names are {}", near.join(", ")));
    Error::options(format!("the schema has no {what} `{name}`"), help)
}
