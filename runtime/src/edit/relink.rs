//! Changes or drops single values of a record, at any depth, and leaves the text around them.

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::part21::{Element, Patch, TypeName};
use crate::schema::{Aggregate, AggregateKind, Attribute, Bound, Slot, Type};
use crate::store::{Instance, ValueRef, Values};

/// A value that is neither a list nor has the name of a type, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'m> {
    pub value: ValueRef<'m>,
    pub ty: &'static Type,
    /// The aggregate that it is directly in.
    pub within: Option<(&'static Aggregate, Values<'m>)>,
}

impl Leaf<'_> {
    /// Refuses to turn a sound reference into one to the wrong entity.
    pub fn check_substitute(self, old: Instance<'_>, new: Instance<'_>) -> Result<()> {
        let schema = old.model.schema;
        if schema.admits(self.ty, old.shape()) && !schema.admits(self.ty, new.shape()) {
            let message = format!("expected {}, so {new:?} cannot stand for {old:?}", self.ty);
            return Err(Error::new(ErrorKind::Value, message));
        }
        Ok(())
    }
}

/// What becomes of a leaf. `None` drops it.
pub(super) type Verdict = Result<Option<Patch>>;

/// The patches for the values that `decide` changes, by position.
pub(super) fn relink<'m>(
    instance: Instance<'m>,
    mut decide: impl FnMut(Leaf<'m>, Option<&'static Attribute>) -> Verdict,
) -> Result<Vec<(usize, Patch)>> {
    let mut patches = Vec::new();
    for (position, value) in instance.raw_values().iter().enumerate() {
        let slot = instance.shape().slots.get(position).and_then(Option::as_ref);
        let attribute = slot.map(|slot| slot.effective);
        let ty = attribute.map_or(&Type::Generic, Attribute::ty);
        let whole = Leaf { value, ty, within: None };
        let patch = visit(whole, &mut |leaf| decide(leaf, attribute)).map_err(|error| {
            let error = instance.locate(error);
            match attribute {
                Some(attribute) => error.on_attribute(attribute.name()),
                None => error,
            }
        })?;
        match patch {
            Some(Patch::Keep) => {}
            Some(patch) if !slot.is_some_and(|slot| is_better_unset(slot, value, &patch)) => {
                patches.push((position, patch));
            }
            _ => patches.push((position, unset())),
        }
    }
    Ok(patches)
}

fn visit<'m>(place: Leaf<'m>, decide: &mut dyn FnMut(Leaf<'m>) -> Verdict) -> Verdict {
    match place.value {
        ValueRef::List(values) => visit_list(values, place.ty, decide).map(Some),
        ValueRef::Typed(typed) => {
            let inner = Leaf { value: typed.value(), ty: typed.underlying(), ..place };
            Ok(visit(inner, decide)?.map(|patch| match patch {
                Patch::Keep => Patch::Keep,
                patch => Patch::Typed(TypeName::Keep, Box::new(patch)),
            }))
        }
        _ => decide(place),
    }
}

fn visit_list<'m>(
    values: Values<'m>,
    ty: &'static Type,
    decide: &mut dyn FnMut(Leaf<'m>) -> Verdict,
) -> Result<Patch> {
    let aggregate = ty.aggregate();
    let within = aggregate.map(|aggregate| (aggregate, values));
    // The places in an array mean something, so they stay.
    let is_array = aggregate.is_some_and(|aggregate| aggregate.kind == AggregateKind::Array);
    let mut elements = Vec::with_capacity(values.len());
    let mut is_changed = false;
    for (index, value) in values.iter().enumerate() {
        let patch = visit(Leaf { value, ty: ty.element(), within }, decide)?;
        is_changed |= !patch.as_ref().is_some_and(Patch::is_keep);
        if let Some(patch) = patch.or_else(|| is_array.then(unset)) {
            elements.push(Element::Old(index, patch));
        }
    }
    Ok(if is_changed { Patch::List(elements) } else { Patch::Keep })
}

/// Whether the patch empties a list that may be absent but not empty.
fn is_better_unset(slot: &Slot, mut value: ValueRef<'_>, mut patch: &Patch) -> bool {
    let mut ty = slot.effective.ty();
    while let (ValueRef::Typed(typed), Patch::Typed(_, inner)) = (value, patch) {
        value = typed.value();
        ty = typed.underlying();
        patch = inner;
    }
    let is_emptied = matches!(patch, Patch::List(elements) if elements.is_empty());
    let needs_elements =
        ty.aggregate().is_some_and(|aggregate| !matches!(aggregate.low, Bound::At(..=0)));
    is_emptied && needs_elements && slot.is_optional()
}

fn unset() -> Patch {
    Patch::Replace(b"$".to_vec())
}
