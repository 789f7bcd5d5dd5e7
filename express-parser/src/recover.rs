//! Finds the syntax errors after the first, by parsing on from the next declaration.

use crate::grammar::{Grammar, Rule};
use crate::threads::on_deep_stacks;
use crate::{Diagnostic, Source, expected, fold};
use pest::Parser;

const MOST_ERRORS: usize = 100;

/// Where parsing can begin again.
struct Restart {
    at: usize,
    /// Whether it seems to be declared inside an algorithm.
    is_nested: bool,
}

pub(crate) fn errors(source: &Source, first: Diagnostic) -> Vec<Diagnostic> {
    let (Ok(folded), Some((_, span))) = (fold::fold(source), first.place()) else {
        return vec![first];
    };
    let later = on_deep_stacks(1, |_| errors_after(source, &folded.text, span.range().start));
    [vec![first], later.concat()].concat()
}

fn errors_after(source: &Source, text: &str, mut last: usize) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let mut restarts = restarts(text).into_iter();
    while errors.len() + 1 < MOST_ERRORS
        && let Some(Restart { at, is_nested }) = restarts.find(|restart| restart.at >= last)
    {
        let rule = if text[at..].starts_with("SCHEMA") { Rule::syntax } else { Rule::rest };
        let Err(error) = Grammar::parse(rule, &text[at..]) else { break };
        let found = expected::explain(source, text, at, &error);
        let place = found.place().map_or(text.len(), |(_, span)| span.range().start);
        // The body of the algorithm around a nested declaration is no error of its own.
        if place > last && !(is_nested && found.message().contains("a declaration")) {
            errors.push(found);
        }
        last = place.max(at + 1);
    }
    errors
}

/// Each declaration's keyword that a name follows. Reserved words are upper case here.
fn restarts(text: &str) -> Vec<Restart> {
    let mut restarts = Vec::new();
    let mut open_algorithms = 0_usize;
    // Strings are in lower case throughout, so no keyword is found in one.
    for word in text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_') {
        let at = word.as_ptr().addr() - text.as_ptr().addr();
        let has_name =
            || text[at + word.len()..].trim_start().starts_with(|c: char| c.is_ascii_lowercase());
        match word {
            "SCHEMA" | "ENTITY" | "TYPE" | "FUNCTION" | "PROCEDURE" | "RULE" if has_name() => {
                restarts.push(Restart { at, is_nested: open_algorithms > 0 });
                open_algorithms += usize::from(matches!(word, "FUNCTION" | "PROCEDURE" | "RULE"));
            }
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" => {
                open_algorithms = open_algorithms.saturating_sub(1)
            }
            "END_SCHEMA" => open_algorithms = 0,
            _ => {}
        }
    }
    restarts
}
