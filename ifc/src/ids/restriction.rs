//! What a name or a value must be.

use super::pattern::Pattern;
use foldhash::HashSet;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

const TOLERANCE: f64 = 1e-6;

/// How many of an enumeration's values a message has.
const MOST_NAMED: usize = 5;

/// Whether something holds, or why that is not known.
pub type Truth = Result<bool, String>;

/// True if any is, even beside one that is not known.
pub fn any(truths: impl IntoIterator<Item = Truth>) -> Truth {
    let mut outcome = Ok(false);
    for truth in truths {
        match truth {
            Ok(true) => return truth,
            Ok(false) => {}
            unknown => outcome = outcome.and(unknown),
        }
    }
    outcome
}

/// False if any is, even beside one that is not known.
pub fn all(truths: impl IntoIterator<Item = Truth>) -> Truth {
    any(truths.into_iter().map(|truth| truth.map(|holds| !holds))).map(|fails| !fails)
}

/// A value of the model. A real is in SI units.
#[derive(Clone, Copy)]
pub enum Found<'m> {
    Text(&'m str),
    Truth(bool),
    Integer(i64),
    Real(f64),
}

/// A `simpleValue` is an enumeration of one. Each part that is given must hold.
#[derive(Default)]
pub struct Restriction {
    values: Vec<String>,
    /// The same, to look them up as each type.
    texts: HashSet<String>,
    integers: HashSet<i64>,
    reals: Vec<f64>,
    pub patterns: Vec<Arc<Pattern>>,
    pub bounds: Vec<Bound>,
    /// Whether its base is a date or a time, whose bounds are compared as text.
    pub is_temporal: bool,
}

pub struct Bound {
    pub measured: Measured,
    /// Such as `>=`.
    pub sign: &'static str,
    pub limit: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Measured {
    Value,
    Length,
    Digits,
    Decimals,
}

/// As XSD spells a double.
pub fn real(text: &str) -> Option<f64> {
    let text = text.trim_ascii();
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() || text.trim_start_matches(['+', '-']) == "INF")
}

pub fn truth(text: &str) -> Option<bool> {
    [false, true].into_iter().find(|truth| {
        [truth.to_string(), u8::from(*truth).to_string()]
            .iter()
            .any(|word| word == text.trim_ascii())
    })
}

impl Restriction {
    pub fn of(values: Vec<String>) -> Self {
        let mut reals: Vec<f64> = values.iter().filter_map(|value| real(value)).collect();
        reals.sort_by(f64::total_cmp);
        let integers = values.iter().filter_map(|value| value.trim_ascii().parse().ok()).collect();
        Self { texts: values.iter().cloned().collect(), integers, reals, values, ..Self::default() }
    }

    /// Those that it lists.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The one text that it allows, if that is all it says.
    pub fn only(&self) -> Option<&str> {
        match &self.values[..] {
            [only] if self.patterns.is_empty() && self.bounds.is_empty() => Some(only),
            _ => None,
        }
    }

    pub fn names(&self, text: &str) -> Truth {
        self.only().map_or_else(|| self.allows(Found::Text(text)), |only| Ok(only == text))
    }

    pub fn allows(&self, found: Found<'_>) -> Truth {
        if !self.values.is_empty() && !self.lists(found) {
            return Ok(false);
        }
        let matches = |pattern: &Arc<Pattern>| match (&pattern.regex, found) {
            (Ok(regex), Found::Text(text)) => Ok(regex.is_match(text)),
            (Err(why), Found::Text(_)) => {
                Err(format!("the pattern `{:.64}` cannot be used: {why}", pattern.text))
            }
            _ => Ok(false),
        };
        let by_pattern =
            (!self.patterns.is_empty()).then(|| any(self.patterns.iter().map(matches)));
        all(self.bounds.iter().map(|bound| self.is_within(bound, found)).chain(by_pattern))
    }

    fn lists(&self, found: Found<'_>) -> bool {
        match found {
            Found::Text(text) => self.texts.contains(text),
            Found::Truth(found) => self.values.iter().any(|value| truth(value) == Some(found)),
            Found::Integer(integer) => self.integers.contains(&integer),
            Found::Real(found) => {
                let next = self.reals.partition_point(|expected| *expected < found);
                let nearest = self.reals.iter().skip(next.saturating_sub(1)).take(2);
                // The cases include the boundary, which rounding may overstep.
                let slack = |expected: f64| {
                    2.0 * f64::EPSILON * expected.abs().max(found.abs()).max(TOLERANCE)
                };
                let is_near = |expected: &f64| {
                    (found - expected).abs()
                        <= TOLERANCE * (expected.abs() + 1.0) + slack(*expected)
                };
                nearest.filter(|expected| expected.is_finite()).any(is_near)
            }
        }
    }

    fn is_within(&self, bound: &Bound, found: Found<'_>) -> Truth {
        let limit = bound.limit.trim_ascii();
        let digits = |number: String| number.trim_start_matches(['-', '0']).to_owned();
        let measure = match (bound.measured, found) {
            (Measured::Value, Found::Text(text)) if self.is_temporal => {
                let form = |moment: &str| {
                    moment.replace(|character: char| character.is_ascii_digit(), "0")
                };
                let is_alike = form(text) == form(limit)
                    && !text.contains(['+', 'P'])
                    && text.matches('-').count() <= 2;
                let order = is_alike
                    .then(|| text.cmp(limit))
                    .ok_or(format!("`{text:.64}` cannot be compared with `{limit:.64}`"))?;
                return Ok(bound.admits(order));
            }
            (Measured::Value, Found::Integer(integer)) if let Ok(exact) = limit.parse::<i64>() => {
                return Ok(bound.admits(integer.cmp(&exact)));
            }
            (Measured::Value, Found::Integer(integer)) => integer as f64,
            (Measured::Value, Found::Real(real)) => real,
            (Measured::Length, Found::Text(text)) => text.chars().count() as f64,
            (Measured::Digits, Found::Integer(integer)) => digits(integer.to_string()).len() as f64,
            (Measured::Digits, Found::Real(real)) => {
                digits(real.to_string()).replace('.', "").len() as f64
            }
            (Measured::Decimals, Found::Integer(_)) => 0.0,
            (Measured::Decimals, Found::Real(real)) => {
                real.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len()) as f64
            }
            _ => return Ok(false),
        };
        let order = real(limit).and_then(|number| measure.partial_cmp(&number));
        Ok(bound.admits(order.ok_or(format!("the bound `{limit:.64}` is no number"))?))
    }
}

impl Bound {
    pub fn admits(&self, order: Ordering) -> bool {
        self.sign.contains(match order {
            Ordering::Less => '<',
            Ordering::Equal => '=',
            Ordering::Greater => '>',
        })
    }
}

/// In quotes, on one line, and cut short.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(80).collect();
    format!(
        "'{}{}'",
        shown.replace(char::is_control, " "),
        if shown.len() < text.len() { "..." } else { "" }
    )
}

/// The first few, and a count of the rest.
pub fn brief(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MOST_NAMED);
    let named = items.take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    if more == 0 { named } else { format!("{named} and {more} more") }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Truth(truth) => truth.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            Self::Real(real) => write!(f, "{real:?}"),
        }
    }
}

impl fmt::Display for Restriction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = brief(self.values.iter().map(|value| quoted(value)));
        let patterns = brief(self.patterns.iter().map(|pattern| quoted(&pattern.text)));
        let mut parts = Vec::new();
        parts.extend(
            (!values.is_empty())
                .then(|| if self.values.len() > 1 { format!("one of {values}") } else { values }),
        );
        parts.extend((!patterns.is_empty()).then(|| format!("like {patterns}")));
        for Bound { measured, sign, limit } in self.bounds.iter().take(MOST_NAMED) {
            let what = ["", "of a length ", "of digits ", "of decimals "][*measured as usize];
            parts.push(format!("{what}{sign} {:.32}", limit.trim()));
        }
        f.write_str(&if parts.is_empty() { "anything".to_owned() } else { parts.join(" and ") })
    }
}
