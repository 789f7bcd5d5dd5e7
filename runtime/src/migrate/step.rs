//! One step of a migration: from a model to the text of the next, which is read as any file is.

use super::account::{NowDerived, Omitted, account};
use super::carrier::Notes;
use super::datum::Additions;
use super::plan::Plan;
use super::recipe::Fate;
use super::record::{Change, Piece};
use crate::diagnostic::{Finding, Result};
use crate::part21::{Rescanner, copy_comments, encode_record, splice, write_changed};
use crate::schema::{Mapping, Schema};
use crate::store::{AnyModel, Header, ValueRef};
use std::io::Write;
use std::ops::Range;

/// A piece of the old text, and what takes its place.
type Patch = (Range<usize>, Option<Vec<u8>>);

/// `model` is as it was read. What it loses is added to `losses`.
pub(super) fn step(
    model: &AnyModel,
    mapping: &Mapping,
    to: &'static Schema,
    header: &Header,
    losses: &mut Vec<Finding>,
    omitted: &mut Omitted,
) -> Result<AnyModel> {
    let mut notes = Notes::default();
    let plan = Plan::new(model, mapping, to, &mut notes);
    let changes = plan.over_rows(&mut notes, |carrier, _| carrier.carry());
    plan.require_room()?;
    losses.append(&mut notes.findings);
    let now_derived = account(&plan, &changes, notes.uses, losses, omitted);

    let mut added = Additions { highest_number: model.highest_number, records: Vec::new() };
    let patches = changes.iter().map(|change| patch(&plan, change, &mut added));
    let mut patches = patches.collect::<Result<Vec<Patch>>>()?;
    patches.extend(section_names(model, to));
    let replaced = patches.iter().map(|(range, text)| (range.clone(), text.as_deref()));
    let added = added.records.iter().map(Vec::as_slice);
    let mut text = Vec::with_capacity(model.origin.text.len() + model.origin.text.len() / 16);
    write_changed(model, header, replaced, added, &mut text)?;

    let result = model.read_as(to, text)?;
    result.require_complete()?;
    for NowDerived { attribute, value, loss } in now_derived {
        let instance = loss.instance.and_then(|number| result.find(number));
        let derived = instance.and_then(|instance| instance.value(attribute).ok());
        if !derived.is_some_and(|derived| says_the_same(derived, value)) {
            losses.push(loss);
        }
    }
    Ok(result)
}

fn patch(plan: &Plan<'_>, change: &Change<'_>, added: &mut Additions) -> Result<Patch> {
    let model = plan.model;
    let (source, layout) = Rescanner::of_row(model, change.row)?;
    let text = &source.text[..];
    let mut write = |piece: &Piece<'_>| {
        let mut out = Vec::new();
        match piece {
            Piece::Old(slot) => out.extend(&text[layout.values[*slot as usize].clone()]),
            Piece::New(datum) => datum.write(model, added, &mut out)?,
        }
        Ok(out)
    };
    let values = change.values.iter().flatten().map(&mut write).collect::<Result<Vec<_>>>()?;
    for datum in &change.created {
        datum.write(model, added, &mut Vec::new())?;
    }

    let recipe = plan.recipe(change.row);
    let keeps_the_layout = recipe.keeps_the_layout(model.shape(change.row));
    let record = match &recipe.fate {
        _ if keeps_the_layout && values.len() >= layout.values.len() => {
            Some(splice(text, &layout, &values.into_iter().enumerate().collect::<Vec<_>>()))
        }
        Fate::Kept(shape, _) => {
            let mut record = Vec::new();
            let ends =
                [layout.start].into_iter().chain(layout.values.iter().map(|value| value.end));
            let starts = layout.values.iter().map(|value| value.start).chain([layout.end]);
            for (end, start) in ends.zip(starts) {
                copy_comments(&text[end..start], &mut record);
            }
            let value = |place: usize, out: &mut Vec<u8>| out.write_all(&values[place]);
            encode_record(model.number(change.row), shape, values.len(), &mut record, value)?;
            Some(record)
        }
        _ => None,
    };
    Ok((layout.start..layout.end, record))
}

/// A DATA section may name its schema too.
fn section_names(model: &AnyModel, to: &Schema) -> impl Iterator<Item = Patch> {
    let source = Rescanner::new(model, &model.origin.text);
    let named = model.origin.data_sections.iter().filter(|data| data.parameter_values.is_some());
    named.filter_map(move |data| {
        let schemas = source.parentheses(data.parameters.start).ok()?.values.get(1)?.clone();
        Some((schemas, Some(format!("('{}')", to.name().to_ascii_uppercase()).into_bytes())))
    })
}

/// Of values in two models, whose instances have the same numbers.
fn says_the_same(a: ValueRef<'_>, b: ValueRef<'_>) -> bool {
    match (a.untyped(), b.untyped()) {
        (ValueRef::List(a), ValueRef::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| says_the_same(a, b))
        }
        // The derivation may have constructed its like.
        (ValueRef::Instance(a), ValueRef::Instance(b)) if a.number() == 0 => {
            a.entity_name().eq_ignore_ascii_case(b.entity_name())
                && says_the_same(ValueRef::List(a.raw_values()), ValueRef::List(b.raw_values()))
        }
        (ValueRef::Integer(a), ValueRef::Real(b)) | (ValueRef::Real(b), ValueRef::Integer(a)) => {
            b.fract() == 0.0 && b as i128 == i128::from(a)
        }
        (a, b) => format!("{a:#}") == format!("{b:#}"),
    }
}
