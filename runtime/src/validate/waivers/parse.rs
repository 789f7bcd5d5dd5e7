//! The format of a file of waivers. Version 1 has only whole rules.

use super::condition::{Condition, Step, Test};
use super::{CODES, Edition, Subject, Waiver};
use crate::diagnostic::excerpt;
use std::sync::Arc;

const MAX_STEPS: usize = 32;

pub(super) fn waivers(file: &str, text: &str) -> Result<Vec<Arc<Waiver>>, String> {
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let (first, number) = lines.next().unwrap_or(("", 1));
    if !["version 1", "version 2"].contains(&first) {
        let problem = "waivers begin with `version 1` or `version 2`, the versions that this reads";
        return Err(format!("{file}:{number}: {problem}"));
    }
    let has_only_rules = first == "version 1";

    let mut schemas: Arc<[Edition]> = Arc::default();
    let mut waivers = Vec::new();
    for (line, number) in lines {
        let place = format!("{file}:{number}");
        let located = |problem: String| format!("{place}: {problem}");
        if let Some(list) =
            line.strip_prefix("for ").filter(|_| !has_only_rules && !line.contains(':'))
        {
            schemas = list.split(',').map(edition).collect::<Result<_, _>>().map_err(located)?;
            continue;
        }
        let Some((head, reason)) = line.split_once(':').filter(|(_, reason)| !reason.is_empty())
        else {
            return Err(located("a waiver is a rule, a colon and a reason".to_owned()));
        };
        let (subject, conditions) = match has_only_rules {
            true => (Subject::Rule(head.trim().to_owned()), Vec::new()),
            false => narrowed(head).map_err(located)?,
        };
        let reason = reason.trim().into();
        waivers.push(Arc::new(Waiver {
            subject,
            conditions,
            schemas: schemas.clone(),
            reason,
            place,
        }));
    }
    Ok(waivers)
}

fn edition(text: &str) -> Result<Edition, String> {
    let problem = || {
        format!(
            "`{}` is no schema's name, with `version` and numbers or without",
            excerpt(text.trim())
        )
    };
    let (name, numbers) = match &text.split_whitespace().collect::<Vec<_>>()[..] {
        [name] => (*name, Vec::new()),
        [name, "version", numbers @ ..] if !numbers.is_empty() => (*name, numbers.to_vec()),
        _ => return Err(problem()),
    };
    let versions = numbers.iter().map(|number| number.parse()).collect::<Result<_, _>>();
    Ok(Edition { name: name.to_owned(), versions: versions.map_err(|_| problem())? })
}

fn narrowed(head: &str) -> Result<(Subject, Vec<Condition>), String> {
    let words: Vec<&str> = head.split_whitespace().collect();
    let mut halves = words.splitn(2, |word| *word == "where");
    let subject = subject(halves.next().unwrap_or_default())?;
    let conditions = halves.flat_map(|rest| rest.split(|word| *word == "and")).map(condition);
    Ok((subject, conditions.collect::<Result<_, _>>()?))
}

fn subject(words: &[&str]) -> Result<Subject, String> {
    match words {
        [rule] => Ok(Subject::Rule((*rule).to_owned())),
        [code, "in", place] if let Some((entity, attribute)) = place.split_once('.') => {
            let code = CODES.into_iter().find(|known| known == code).ok_or_else(|| {
                format!("`{}` is none of the codes {}", excerpt(code), CODES.join(", "))
            })?;
            let entity = (entity != "*").then(|| entity.to_owned());
            Ok(Subject::Value { code, entity, attribute: attribute.to_owned() })
        }
        _ => Err("a waiver begins with a rule, or with `CODE in ENTITY.ATTRIBUTE`".to_owned()),
    }
}

fn condition(words: &[&str]) -> Result<Condition, String> {
    let problem = || {
        "a condition is a path, then `is`, `is not` or `has`, then types joined by `or`".to_owned()
    };
    let (path, test, rest) = match words {
        [path, "is", "not", rest @ ..] => (path, Test::None, rest),
        [path, "is", rest @ ..] => (path, Test::All, rest),
        [path, "has", rest @ ..] => (path, Test::Some, rest),
        _ => return Err(problem()),
    };
    let only =
        |names: &[&str]| if let [name] = names { Ok((*name).to_owned()) } else { Err(problem()) };
    let types = rest.split(|word| *word == "or").map(only).collect::<Result<_, _>>()?;
    Ok(Condition { path: steps(path)?, test, types })
}

fn steps(path: &str) -> Result<Vec<Step>, String> {
    let mut steps = Vec::new();
    for (place, part) in path.split('.').enumerate() {
        let mut names = part.split('\\').map(str::to_owned);
        let attribute = names.next().filter(|name| place > 0 || !name.eq_ignore_ascii_case("SELF"));
        steps.extend(attribute.map(Step::Attribute).into_iter().chain(names.map(Step::Only)));
    }
    match steps.len() {
        0..=MAX_STEPS => Ok(steps),
        _ => Err(format!("this path is past the limit of {MAX_STEPS} steps")),
    }
}
