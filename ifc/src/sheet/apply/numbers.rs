//! Numbers as spreadsheets spell them, with a point or a comma.

use crate::sheet::read::{Form, Given};

const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// How wide a number is in Excel's general format, which is what it saves in CSV.
const GENERAL_WIDTH: usize = 11;

/// The other mark may part its thousands.
fn with_mark(text: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (sign, digits) = mantissa.split_at(usize::from(mantissa.starts_with(['+', '-'])));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<&str> =
        whole.split(|character| character == other || SPACES.contains(&character)).collect();
    let is_grouped = matches!(groups[0].len(), 1..=3)
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let whole = groups.concat();
    let are_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    let number: f64 = format!("{sign}{whole}.{fraction}{exponent}").parse().ok()?;
    (are_digits && (groups.len() == 1 || is_grouped) && number.is_finite()).then_some(number)
}

/// What it is with a decimal point, and with a decimal comma.
pub fn readings(text: &str) -> [Option<f64>; 2] {
    let text = text.trim();
    match text.starts_with(|first: char| first.is_ascii_digit() || "+-.,".contains(first)) {
        true => ['.', ','].map(|mark| with_mark(text, mark)),
        false => [None; 2],
    }
}

/// Which decimal marks a sheet is seen to use, in the order of `readings`.
#[derive(Clone, Copy)]
pub struct Marks([bool; 2]);

impl Marks {
    /// `cells` are those of its columns of numbers.
    pub fn seen_in<'c>(form: Form, cells: impl Iterator<Item = &'c Given>) -> Self {
        let mut seen = [false; 2];
        for cell in cells {
            if let Given::Text(text) = cell
                && text.contains(if seen[0] { &[','][..] } else { &['.', ','] })
            {
                let [point, comma] = readings(text).map(|reading| reading.is_some());
                seen = [seen[0] || point && !comma, seen[1] || comma && !point];
            }
        }
        let has_commas = matches!(form, Form::Delimited { delimiter: b',', .. });
        Self([seen[0] || has_commas && !seen[1], seen[1]])
    }

    /// `None` if it is no number.
    pub fn number(self, given: &Given) -> Option<Result<f64, String>> {
        let text = match given {
            Given::Number(number) => return Some(Ok(*number)),
            Given::Text(text) => text.trim(),
            _ => return None,
        };
        Some(match readings(text) {
            [Some(point), Some(comma)] if point != comma => {
                let [with_a_fraction, in_thousands] =
                    if text.contains('.') { [point, comma] } else { [comma, point] };
                match self.0 == [text.contains('.'), text.contains(',')] {
                    true => Ok(with_a_fraction),
                    false => Err(format!(
                        "`{text}` could be {with_a_fraction} or {in_thousands}, by its decimal mark; write `{text}0` or `{in_thousands}`"
                    )),
                }
            }
            [point, comma] => Ok(point.or(comma)?),
        })
    }

    /// Whether the cell is `shown`, or that as a spreadsheet rounds it.
    pub fn is_still(self, shown: f64, given: &Given) -> bool {
        let text = given.text();
        let [point, comma] = readings(&text);
        let number = match self.number(given) {
            Some(Ok(number)) => Some(number),
            // Only a sheet that is seen to have the other mark has thousands.
            Some(Err(_)) if self.0 == [true, false] => point,
            Some(Err(_)) if self.0 == [false, true] => comma,
            Some(Err(_)) => {
                if text.contains('.') {
                    point
                } else {
                    comma
                }
            }
            None => None,
        };
        number.is_some_and(|number| is_rounding(shown, number, given))
    }
}

/// Whether `number`, which `given` holds, is `exact` to 15 digits or as far as a cell shows it.
pub fn is_rounding(exact: f64, number: f64, given: &Given) -> bool {
    // Programs differ in how they round the fifteenth digit.
    let has_lost_digits = significant(number) <= 15 && significant(exact) > 15;
    if exact == number || has_lost_digits && (exact - number).abs() <= exact.abs() * 1e-14 {
        return true;
    }
    let Given::Text(text) = given else { return false };
    let text = text.trim().trim_start_matches('-');
    let (mantissa, exponent) = text
        .split_once('E')
        .map_or((text, None), |(digits, power)| (digits, power.parse::<i32>().ok()));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let decimals = match exponent {
        // The scientific format, and then the general one.
        Some(power) if whole.len() == 1 && fraction.len() == 2 => 2_i32.saturating_sub(power),
        Some(power) if whole.len() == 1 => 5_i32.max(fraction.len() as i32).saturating_sub(power),
        None if text.len() <= GENERAL_WIDTH => GENERAL_WIDTH.saturating_sub(whole.len() + 1) as i32,
        None if fraction.len() >= 15 && significant(number) <= 15 => fraction.len() as i32,
        _ => return false,
    };
    number != 0.0 && (exact - number).abs() <= 0.500_001 * 10_f64.powi(decimals.saturating_neg())
}

fn significant(number: f64) -> usize {
    format!("{number:e}")
        .bytes()
        .take_while(|byte| *byte != b'e')
        .filter(u8::is_ascii_digit)
        .count()
}
