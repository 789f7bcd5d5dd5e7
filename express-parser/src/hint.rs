//! Advice for what people who come from other languages write.

use crate::keywords::is_reserved;

/// How far back the statement at fault is looked at.
const MOST_BEFORE: usize = 400;

/// `folded` is the text after `fold`, `at` is where the error is, and `wanted` is what could stand there.
pub(crate) fn hint(folded: &str, at: usize, wanted: &[String]) -> Option<String> {
    let from = folded.ceil_char_boundary(at.saturating_sub(MOST_BEFORE));
    let before = folded[from..at].rsplit(';').next().unwrap_or_default();
    let after = &folded[at..];
    let wants = |what: &str| wanted.iter().any(|expected| expected == what);
    let advice = symbol(before, after, wants("`:=`"))
        .or_else(|| foreign_word(before, after))
        .or_else(|| second_comparison(before, after));
    advice.map(str::to_owned).or_else(|| {
        let wants_a_name = ["a name", "an attribute"].into_iter().any(wants);
        reserved_word(before, after, wants_a_name || wants("an expression"))
    })
}

fn symbol(before: &str, after: &str, wants_assignment: bool) -> Option<&'static str> {
    let is_at = |pair: &str| {
        after.starts_with(pair) || before.ends_with(&pair[..1]) && after.starts_with(&pair[1..])
    };
    Some(match after.as_bytes() {
        _ if is_at("==") => "equality is written `=`",
        _ if is_at("//") || is_at("/*") => {
            "a remark begins with `--`, or stands between `(*` and `*)`"
        }
        _ if is_at("=>") || is_at("=<") => "comparisons are written `>=` and `<=`",
        [b'!', b'=', ..] => "inequality is written `<>`",
        [b'!', ..] => "negation is written NOT",
        [b'&', ..] => "conjunction is written AND",
        [b'#', ..] => "a remark begins with `--`",
        [b'%', ..] => "a remainder is written MOD",
        [b'^', ..] => "a power is written `**`",
        [b'"', ..] => {
            "text goes in single quotes; double quotes hold eight hexadecimal digits for each character"
        }
        [b'=', ..] if wants_assignment => "assignment is written `:=`",
        [b':', b'=', ..] => "`:=` assigns; equality is written `=`",
        _ => return None,
    })
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default()
}

fn foreign_word(before: &str, after: &str) -> Option<&'static str> {
    if words(before).any(|word| ["elsif", "elseif", "elif"].contains(&word)) {
        return Some("there is no ELSIF: write ELSE IF, and give each IF its END_IF");
    }
    Some(match (words(before).next_back(), first_word(after)) {
        (_, "END") | (Some("END"), _) => "a block ends with one word, such as END_IF or END_ENTITY",
        (Some("RETURN"), _) if before.trim_end().ends_with("RETURN") => {
            "a result goes in parentheses: `RETURN (x);`"
        }
        (_, "WHILE" | "FOR") if before.trim().is_empty() => {
            "a loop is `REPEAT i := 1 TO n;` or `REPEAT WHILE x;`"
        }
        (_, "NOT") => "there is no `NOT IN`: write `NOT (a IN b)`",
        _ => return None,
    })
}

fn second_comparison(before: &str, after: &str) -> Option<&'static str> {
    let is_comparison =
        after.starts_with(['<', '>', '=']) || ["IN", "LIKE"].contains(&first_word(after));
    let has_compared = before.contains(['<', '>', '='])
        || words(before).any(|word| ["IN", "LIKE"].contains(&word));
    let is_joined = words(before).any(|word| ["AND", "OR", "XOR"].contains(&word));
    (is_comparison && has_compared).then_some(match is_joined {
        true => "AND and OR bind tighter than a comparison, so each needs parentheses: `(a > 0) AND (a < 9)`",
        false => "comparisons do not chain: write the interval `{0 < a < 9}`",
    })
}

fn reserved_word(before: &str, after: &str, wants_a_name: bool) -> Option<String> {
    let word = first_word(after);
    let is_declared = |rest: &str| rest.trim_start().starts_with([':', ',']);
    // The grammar may have taken the word for a keyword, and failed at the colon.
    let previous = before.trim();
    let name = if is_reserved(&previous.to_ascii_lowercase()) && is_declared(after) {
        previous
    } else {
        let is_a_clause = word.starts_with("END_") || word == "WHERE";
        Some(word).filter(|_| wants_a_name && !is_a_clause || is_declared(&after[word.len()..]))?
    };
    let name = name.to_ascii_lowercase();
    is_reserved(&name).then(|| format!("`{name}` is a reserved word, so it cannot be a name"))
}
