//! Finds what XML did not hold, by holding a model against what was read back.

use super::SpeltOut;
use crate::diagnostic::{Finding, FindingKind};
use crate::schema::AggregateKind;
use crate::store::{AnyModel, Instance, ValueRef};

/// How many characters are shown on each side of the place where two strings part.
const CONTEXT: usize = 20;

/// The losses in these rows, and the values among them.
pub(crate) fn differences(
    model: &AnyModel,
    rows: &[u32],
    read_back: &AnyModel,
) -> (Vec<Finding>, SpeltOut) {
    let mut losses = Vec::new();
    let mut lost = SpeltOut::default();
    for instance in rows.iter().map(|row| model.at(*row)) {
        let loss = |attribute, message| {
            instance.attach_to(Finding {
                attribute,
                ..Finding::error(FindingKind::Structure, "loss", message)
            })
        };
        let Some(other) = twin(instance, read_back) else {
            losses.push(loss(
                None,
                "XML cannot hold it: its entity or its number is at fault".to_owned(),
            ));
            continue;
        };
        let slots = &instance.shape().slots;
        for (place, value) in instance.raw_values().iter().enumerate() {
            let attribute = slots.get(place).and_then(Option::as_ref).map(|slot| slot.original);
            let read =
                attribute.and_then(|declared| other.stored(declared)).unwrap_or(ValueRef::Unset);
            // A set that comes back through an inverse has the order of its members in the file.
            let is_a_set = attribute
                .and_then(|declared| declared.ty().aggregate())
                .is_some_and(|declared| declared.kind == AggregateKind::Set);
            let is_held = is_same(value, read) || is_a_set && has_same_members(value, read);
            if !is_held {
                let [value, read] = where_they_part(value, read);
                let message = format!("XML cannot hold {value}, which would be read as {read}");
                lost.extend(
                    attribute.map(|attribute| ((instance.row, attribute.key()), attribute)),
                );
                losses.push(loss(attribute.map(|declared| declared.name()), message));
            }
        }
    }
    (losses, lost)
}

/// A long value is cut short when it is shown, so this shows the parts that differ.
fn where_they_part(one: ValueRef<'_>, other: ValueRef<'_>) -> [String; 2] {
    match (one, other) {
        (ValueRef::Typed(a), ValueRef::Typed(b)) if a.name() == b.name() => {
            where_they_part(a.value(), b.value()).map(|part| format!("{}({part})", a.name()))
        }
        (ValueRef::List(a), ValueRef::List(b)) if a.len() == b.len() => {
            let mut pairs = a.iter().zip(b.iter());
            let (a, b) =
                pairs.find(|(a, b)| !is_same(*a, *b)).unwrap_or((ValueRef::Unset, ValueRef::Unset));
            where_they_part(a, b)
        }
        (ValueRef::String(a), ValueRef::String(b)) => {
            let alike = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
            let start = alike.saturating_sub(CONTEXT);
            [a, b].map(|text| {
                let mut rest = text.chars().skip(start);
                let shown: String =
                    rest.by_ref().take(2 * CONTEXT).flat_map(char::escape_debug).collect();
                let [before, after] = [start > 0, rest.next().is_some()]
                    .map(|is_cut| if is_cut { "..." } else { "" });
                format!("'{before}{shown}{after}'")
            })
        }
        _ => [one, other].map(|value| value.to_string()),
    }
}

fn twin<'m>(instance: Instance<'_>, read_back: &'m AnyModel) -> Option<Instance<'m>> {
    let is_first = instance.model.find(instance.number()) == Some(instance);
    let other = read_back
        .find(instance.number())
        .filter(|_| is_first && !instance.shape().has_unknown_entity)?;
    let is_alike = instance.entities().len() == other.entities().len()
        && instance.entities().iter().all(|entity| other.shape().is_a(entity));
    is_alike.then_some(other)
}

fn is_same(one: ValueRef<'_>, other: ValueRef<'_>) -> bool {
    match (one, other) {
        (ValueRef::Instance(one), ValueRef::Instance(other)) => one.number() == other.number(),
        (ValueRef::Dangling(one), ValueRef::Dangling(other)) => one.number() == other.number(),
        (ValueRef::List(one), ValueRef::List(other)) => {
            one.len() == other.len()
                && one.iter().zip(other.iter()).all(|(one, other)| is_same(one, other))
        }
        (ValueRef::Typed(one), ValueRef::Typed(other)) => {
            one.name() == other.name() && is_same(one.value(), other.value())
        }
        (ValueRef::String(one), ValueRef::String(other))
        | (ValueRef::Enumeration(one), ValueRef::Enumeration(other)) => one == other,
        (ValueRef::Integer(one), ValueRef::Real(other)) => {
            one as f64 == other && other as i64 == one
        }
        (ValueRef::Binary(one), ValueRef::Binary(other)) => one.iter().eq(other.iter()),
        // Neither is a value, and XML tells them apart by the schema alone.
        (ValueRef::Unset | ValueRef::Derived, ValueRef::Unset | ValueRef::Derived) => true,
        (ValueRef::Instance(_) | ValueRef::List(_) | ValueRef::Typed(_), _) => false,
        _ => one.to_value() == other.to_value(),
    }
}

fn has_same_members(one: ValueRef<'_>, other: ValueRef<'_>) -> bool {
    let members = |set: ValueRef<'_>| {
        let mut numbers: Vec<u64> = set
            .as_list()?
            .iter()
            .map(|member| Some(member.as_instance()?.number()))
            .collect::<Option<_>>()?;
        numbers.sort_unstable();
        Some(numbers)
    };
    members(one).is_some_and(|numbers| Some(numbers) == members(other))
}
