//! Finds the instances that the command line names.

use crate::console::Failure;
use express_runtime::{AnyModel, Instance};

pub fn named<'m>(model: &'m AnyModel, names: &[String]) -> Result<Vec<Instance<'m>>, Failure> {
    names.iter().map(|name| find(model, name)).collect()
}

/// A key may be all digits, so a number that no instance has is tried as one.
fn find<'m>(model: &'m AnyModel, name: &str) -> Result<Instance<'m>, Failure> {
    let digits = name.strip_prefix('#').unwrap_or(name);
    let number = digits.parse::<u64>().ok().filter(|number| number.to_string() == digits);
    if let Some(instance) = number.and_then(|number| model.find(number)) {
        return Ok(instance);
    }
    let problem = match &model.find_by_key(name)[..] {
        [only] => return Ok(*only),
        [] if number.is_some() => format!("the model has no instance #{digits}"),
        [] => format!("no instance has `{name}` as its number or as a UNIQUE key"),
        several @ [first, second, ..] => format!(
            "{} instances have the key `{name}`, such as {first:?} and {second:?}; give a number",
            several.len()
        ),
    };
    Err(Failure::Other(problem))
}
