//! Values as Part 21 text. Whatever a value holds, it is written as exactly one value.

use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::order::Order;
use crate::schema::{Form, Shape};
use crate::value::{MAX_NESTING, Value};
use std::io::Write;

/// # Errors
/// For what Part 21 has no way to write.
pub(crate) fn encode(value: &Value, depth: usize, out: &mut Vec<u8>) -> Result<()> {
    let refuse = |message: String| Err(Error::new(ErrorKind::Value, message));
    let is_word = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    match value {
        Value::List(_) | Value::Typed(..) if depth >= MAX_NESTING => {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("values nest deeper than the limit of {MAX_NESTING} levels"),
            ));
        }
        Value::Unset => out.push(b'$'),
        Value::Derived => out.push(b'*'),
        Value::Integer(number) => integer(*number, out),
        Value::Real(number) if number.is_finite() => real(*number, out),
        Value::Real(number) => {
            return refuse(format!("{number} cannot be written: Part 21 has only finite reals"));
        }
        Value::String(text) => string(text, out),
        Value::Binary(binary) => enclosed(b'"', binary.bits().0, out),
        Value::Enumeration(item) if is_word(item) => enclosed(b'.', item, out),
        Value::Enumeration(item) => {
            return refuse(format!("`{}` cannot be an enumeration item", excerpt(item)));
        }
        Value::Reference(id) => reference(id.number(), out),
        Value::List(elements) => {
            list(elements, out, |element, out| encode(element, depth + 1, out))?
        }
        Value::Typed(name, value) => {
            if !is_word(name.strip_prefix('!').unwrap_or(name))
                || name.starts_with(|first: char| first.is_ascii_digit())
            {
                return refuse(format!("`{}` cannot be the name of a type", excerpt(name)));
            }
            keyword(name, out);
            list([value], out, |value, out| encode(value, depth + 1, out))?;
        }
        Value::Invalid(text) => out.extend(text.as_str().as_bytes()),
    }
    Ok(())
}

/// Writes a record with its parts sorted. `value` is given each position in the shape's order.
#[inline]
pub(crate) fn encode_record<E>(
    number: u64,
    shape: &Shape,
    count: usize,
    out: &mut Vec<u8>,
    mut value: impl FnMut(usize, &mut Vec<u8>) -> Result<(), E>,
) -> Result<(), E> {
    reference(number, out);
    out.push(b'=');
    if let Form::Complex(parts) = &shape.form {
        let mut end = 0;
        let mut parts: Vec<_> = (parts.iter())
            .map(|part| {
                end += part.values as usize;
                (&part.keyword, end - part.values as usize..end)
            })
            .collect();
        parts.order_by_key(|(keyword, _)| *keyword);
        out.push(b'(');
        for (name, positions) in parts {
            keyword(name, out);
            list(positions, out, &mut value)?;
        }
        out.push(b')');
    } else {
        keyword(&shape.name, out);
        list(0..count, out, value)?;
    }
    out.push(b';');
    Ok(())
}

#[inline]
pub(super) fn list<T, E>(
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(T, &mut Vec<u8>) -> Result<(), E>,
) -> Result<(), E> {
    out.push(b'(');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(item, out)?;
    }
    out.push(b')');
    Ok(())
}

#[inline]
pub(crate) fn keyword(name: &str, out: &mut Vec<u8>) {
    out.extend(name.bytes().map(|byte| byte.to_ascii_uppercase()));
}

#[inline]
pub(super) fn enclosed(mark: u8, word: &str, out: &mut Vec<u8>) {
    out.push(mark);
    keyword(word, out);
    out.push(mark);
}

#[inline]
pub(crate) fn reference(number: u64, out: &mut Vec<u8>) {
    out.push(b'#');
    out.extend(itoa::Buffer::new().format(number).as_bytes());
}

#[inline]
pub(super) fn integer(number: i64, out: &mut Vec<u8>) {
    out.extend(itoa::Buffer::new().format(number).as_bytes());
}

/// The shortest digits that read back equal, as `4.` or `2.5E20`.
pub(super) fn real(number: f64, out: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(number).as_bytes();
    let (mantissa, exponent) =
        text.split_at(text.iter().position(|&byte| byte == b'e').unwrap_or(text.len()));
    let mantissa = mantissa.strip_suffix(b".0").unwrap_or(mantissa);
    out.extend(mantissa);
    if !mantissa.contains(&b'.') {
        out.push(b'.');
    }
    if let [_, digits @ ..] = exponent {
        out.push(b'E');
        out.extend(digits.strip_prefix(b"+").unwrap_or(digits));
    }
}

pub(super) fn string(text: &str, out: &mut Vec<u8>) {
    out.push(b'\'');
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\') {
        out.extend(text.as_bytes());
    } else {
        escaped(text, out);
    }
    out.push(b'\'');
}

fn escaped(text: &str, out: &mut Vec<u8>) {
    // The hexadecimal digits for each character of the open directive.
    let mut open = 0;
    for character in text.chars().map(Some).chain([None]) {
        let digits = match character {
            None | Some(' '..='~') => 0,
            Some(..='\u{ffff}') => 4,
            Some(_) => 8,
        };
        if digits != open {
            out.extend(if open == 0 { "" } else { "\\X0\\" }.as_bytes());
            out.extend(["", "\\X2\\", "\\X4\\"][digits / 4].as_bytes());
            open = digits;
        }
        match character {
            None => {}
            Some(doubled @ ('\'' | '\\')) => out.extend([doubled as u8; 2]),
            Some(plain) if digits == 0 => out.push(plain as u8),
            // Writing to a vector cannot fail.
            Some(wide) => drop(write!(out, "{:0digits$X}", u32::from(wide))),
        }
    }
}
