//! Tells an edit from what a spreadsheet does to a cell by opening and saving it.

use super::numbers::{Marks, is_rounding, readings};
use crate::sheet::cell::guarded;
use crate::sheet::read::{Form, Given};
use encoding_rs::WINDOWS_1252;
use serde_json::Value as Cell;

const TRUE: &str = "true wahr vrai verdadero verdadeiro vero waar sant sand tosi prawda pravda";
const FALSE: &str = "false falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda";

/// How one sheet spells its cells.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub form: Form,
    pub marks: Marks,
}

/// `TRUE` and `FALSE`, in any case and in the languages that spreadsheets translate them to.
pub fn truth(given: &Given) -> Option<bool> {
    let word = given.text().trim().to_lowercase();
    let is_among = |words: &str| words.split(' ').any(|known| known == word);
    is_among(TRUE).then_some(true).or(is_among(FALSE).then_some(false))
}

/// As `truth`, where only a truth may stand.
pub fn truth_at_ease(given: &Given) -> Option<bool> {
    truth(given).or_else(|| match given.text().trim().to_lowercase().as_str() {
        "1" | "yes" | "t" | ".t." => Some(true),
        "0" | "no" | "f" | ".f." => Some(false),
        _ => None,
    })
}

impl Spelling {
    /// Whether `given` is what was `shown`. It fails where that cannot be told.
    pub fn is_still(self, shown: &Cell, given: &Given) -> Result<bool, String> {
        Ok(match shown {
            Cell::Null => false,
            Cell::Bool(old) => truth_at_ease(given) == Some(*old),
            Cell::Number(old) if given.text() == old.to_string() && !given.text().contains('.') => {
                true
            }
            // Beyond 15 digits, an integer that is text has lost none.
            Cell::Number(old)
                if old.is_i64()
                    && self.form == Form::Workbook
                    && matches!(given, Given::Text(_)) =>
            {
                given.text().trim() == old.to_string()
            }
            Cell::Number(old) => self.marks.is_still(old.as_f64().unwrap_or_default(), given),
            Cell::String(old) => {
                is_same_text(self.form, old, given) || is_converted(self.form, old, given)?
            }
            several => {
                serde_json::from_str::<Cell>(&given.text()).is_ok_and(|new| new == *several)
                    || is_same_text(self.form, &several.to_string(), given)
            }
        })
    }
}

/// But for its guard, spaces around it, its line ends, and the characters that the sheet's encoding lacks.
pub fn is_same_text(form: Form, old: &str, given: &Given) -> bool {
    let new = given.text();
    if old == new || old == new.trim() {
        return true;
    }
    let is_lost = |character: char| WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])).2;
    let is_alike = |(before, after): (char, char)| match form {
        _ if before == after => true,
        Form::Delimited { is_windows_1252, .. } => {
            (is_windows_1252 || after == '?') && is_lost(before)
        }
        Form::Workbook => false,
    };
    let plain = |text: &str| {
        text.replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace(|character: char| character < ' ' && !"\t\n".contains(character), "")
    };
    let new = plain(&new);
    let misread = WINDOWS_1252.decode_without_bom_handling(old.as_bytes()).0;
    [old, &guarded(old), &misread].map(plain).iter().any(|text| {
        text.chars().count() == new.chars().count() && text.chars().zip(new.chars()).all(is_alike)
    })
}

/// Whether a spreadsheet took the text for a number, a truth or a date, and wrote that its own way.
pub fn is_converted(form: Form, old: &str, given: &Given) -> Result<bool, String> {
    let new = given.text();
    if form == Form::Workbook && matches!(given, Given::Text(_)) {
        return Ok(false);
    }
    let was_a_truth = truth(&Given::Text(old.to_owned()));
    if was_a_truth.is_some() {
        return Ok(was_a_truth == truth(given) && new == new.to_uppercase());
    }
    let is_same_moment = moments(old).iter().any(|moment| moments(&new).contains(moment));
    let is_iso = |text: &str| text.trim().get(4..5) == Some("-");
    // Between two other forms, a user may have swapped the day and the month.
    let is_reformed = is_iso(old) != is_iso(&new) || moments(old).first() == moments(&new).first();
    if is_same_number(old, given) || is_same_moment && is_reformed {
        return Ok(true);
    }
    let is_a_count_of_days = new
        .split(['.', ','])
        .next()
        .is_some_and(|days| days.len() == 5 && days.parse::<u32>().is_ok());
    if is_a_count_of_days && !moments(old).is_empty() {
        return Err(format!(
            "a spreadsheet seems to have made a count of days, `{new}`, of a date; format the column as text"
        ));
    }
    let looks_like_a_date =
        matches!(given, Given::Moment(_)) || !moments(&new).is_empty() || is_day_and_month(&new);
    let parts: Vec<&str> = old.trim().trim_end_matches('.').split(['-', '/', '.']).collect();
    let is_short =
        |part: &&str| matches!(part.len(), 1..=4) && part.bytes().all(|byte| byte.is_ascii_digit());
    match parts.len() == 2 && parts.iter().all(is_short) && looks_like_a_date {
        true => Err(format!(
            "a spreadsheet seems to have taken `{old}` for a date, and made it `{new}`; format the column as text"
        )),
        false => Ok(false),
    }
}

/// A spreadsheet drops zeros and adds none, so `007` for `7` is an edit.
fn is_same_number(old: &str, given: &Given) -> bool {
    let new = given.text();
    let digits = new.trim_start_matches('-');
    let has_a_leading_zero = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let has_a_trailing_zero =
        digits.ends_with('0') && digits.contains(['.', ',']) && !digits.contains('E');
    let has_more_than_it_keeps = !digits.contains('E')
        && digits.trim_matches(['0', '.', ',']).len()
            > 15 + usize::from(digits.contains(['.', ',']));
    let values = |text: &str| {
        let (number, scale) =
            text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
        readings(number).into_iter().flatten().map(move |value| value / scale)
    };
    let is_near = |before: f64, after: f64| {
        is_rounding(before, after, given)
            || new.contains('%') != old.contains('%')
                && (before - after).abs() <= after.abs() * 1e-15
    };
    !(has_a_leading_zero || has_a_trailing_zero || has_more_than_it_keeps)
        && values(old).any(|before| values(&new).any(|after| is_near(before, after)))
}

/// Each year in its century, month, day and second that it could stand for.
fn moments(text: &str) -> Vec<[u32; 4]> {
    let text = text.trim();
    let (text, afternoon) = match (text.strip_suffix(" AM"), text.strip_suffix(" PM")) {
        (None, None) => (text, None),
        (morning, evening) => (morning.or(evening).unwrap_or(text), Some(evening.is_some())),
    };
    let (date, time) = match text.split_once([' ', 'T']) {
        Some(both) => both,
        None if text.contains(':') => ("0-0-0", text),
        None => (text, "0"),
    };
    let numbers = |part: &str, marks: &[char]| {
        part.split(marks)
            .map(|digits| digits.parse::<u16>().ok().map(u32::from))
            .collect::<Option<Vec<_>>>()
    };
    let (Some(date), Some(mut time)) = (numbers(date, &['-', '/', '.']), numbers(time, &[':']))
    else {
        return Vec::new();
    };
    time.resize(time.len().max(3), 0);
    let (&[first, second, third], &[hour, minute, seconds]) = (&date[..], &time[..]) else {
        return Vec::new();
    };
    let hour = afternoon.map_or(hour, |is_afternoon| hour % 12 + 12 * u32::from(is_afternoon));
    let orders = if first > 31 {
        vec![[first, second, third]]
    } else {
        vec![[third, second, first], [third, first, second]]
    };
    let real = orders.into_iter().filter(|[_, month, day]| *month <= 12 && *day <= 31);
    real.map(|[year, month, day]| [year % 100, month, day, (hour * 60 + minute) * 60 + seconds])
        .collect()
}

/// Such as `02-Jan` or `1. Mär`.
fn is_day_and_month(text: &str) -> bool {
    let words: Vec<&str> = text.split(['-', '.', ' ']).filter(|word| !word.is_empty()).collect();
    let is_a_month =
        |word: &str| word.chars().count() == 3 && word.chars().all(char::is_alphabetic);
    let is_a_day = |word: &str| word.len() <= 2 && word.parse::<u8>().is_ok();
    matches!(words[..], [one, other] if is_a_day(one) && is_a_month(other) || is_a_month(one) && is_a_day(other))
}
