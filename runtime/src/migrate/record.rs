//! Carries one record: finds each of its new values.

use super::carrier::Carrier;
use super::datum::Datum;
use super::load::Stored;
use super::recipe::{Fate, Recipe, Source};
use crate::schema::{Slot, Type};
use crate::store::ValueRef;

/// How a record differs in the result.
pub(super) struct Change<'m> {
    pub row: u32,
    /// `None` if it is removed.
    pub values: Option<Vec<Piece<'m>>>,
    pub created: Vec<Datum<'m>>,
}

pub(super) enum Piece<'m> {
    /// The text of this old slot.
    Old(u32),
    New(Datum<'m>),
}

impl<'m> Carrier<'_, 'm> {
    /// `None` if the record's text stays.
    pub fn carry(&mut self) -> Option<Change<'m>> {
        let instance = self.instance;
        let recipe = self.plan.recipe(instance.row);
        if self.passes_at_a_glance(recipe) {
            return None;
        }
        let mut change = Change { row: instance.row, values: None, created: Vec::new() };
        let keeps_the_layout = recipe.keeps_the_layout(instance.shape());
        self.note_lost_wholes(recipe);

        change.values = match &recipe.fate {
            Fate::Kept(shape, sources) => {
                let slots = shape.slots.iter().zip(sources);
                let piece =
                    |(slot, source): (&Option<Slot>, &Source)| self.piece(slot.as_ref(), *source);
                let mut pieces: Vec<Piece<'m>> = slots.map(piece).collect();
                self.settle_miscount(&mut pieces, keeps_the_layout);
                Some(pieces)
            }
            Fate::AsWritten => {
                let slots = 0..instance.raw_values().len() as u32;
                Some(slots.map(|slot| self.piece(None, Source::Unchecked(slot))).collect())
            }
            _ => None,
        };
        for &creation in &recipe.creations {
            self.attribute = None;
            let made = self.compute(creation);
            change.created.extend(made.and_then(|datum| self.fit(datum, &Type::Generic)));
        }

        let is_in_place = |(place, piece): (usize, &Piece<'_>)| matches!(piece, Piece::Old(slot) if *slot as usize == place);
        let is_untouched = keeps_the_layout
            && change.values.iter().flatten().enumerate().all(is_in_place)
            && change.created.is_empty();
        (!is_untouched).then_some(change)
    }

    /// Only the slots whose types have changed are carried, and any loss in them is left for later.
    fn passes_at_a_glance(&mut self, recipe: &Recipe) -> bool {
        let (Some(glances), Fate::Kept(new, sources)) = (&recipe.glances, &recipe.fate) else {
            return false;
        };
        let findings = self.notes.findings.len();
        let passes = self.instance.raw_values().len() == glances.len()
            && glances.iter().enumerate().all(|(slot, glance)| match glance {
                Some(wanted) => self.plan.passes(self.instance.row, slot, wanted),
                None => {
                    matches!(self.piece(new.slots[slot].as_ref(), sources[slot]), Piece::Old(_))
                }
            });
        self.start(self.instance.row);
        self.notes.findings.drain(findings..).count() == 0 && passes
    }

    fn stored(&self, slot: u32) -> Option<Stored<'m>> {
        let record = self.plan.model.record(self.instance.row);
        Some(Stored(record.segment, *record.values.get(slot as usize)?))
    }

    /// Unless the slot holds nothing.
    pub fn value_at(&self, slot: u32) -> Option<ValueRef<'m>> {
        let value = self.decode(self.stored(slot)?);
        (!matches!(value, ValueRef::Unset | ValueRef::Derived)).then_some(value)
    }

    pub fn old_attribute(&self, slot: u32) -> Option<&'m Slot> {
        self.instance.shape().slots.get(slot as usize)?.as_ref()
    }

    fn piece(&mut self, new: Option<&Slot>, source: Source) -> Piece<'m> {
        let source = match source {
            // Some writers give a value where `*` belongs, and then that is the one that is meant.
            Source::Derived(attribute) => {
                let slot = self.instance.shape().member(attribute).and_then(|member| member.slot);
                slot.filter(|&slot| self.value_at(slot).is_some()).map_or(source, Source::Stored)
            }
            _ => source,
        };
        let old = source.slot().and_then(|slot| self.old_attribute(slot));
        self.attribute = old.or(new).map(|slot| slot.effective);
        let stored = source.slot().and_then(|slot| self.stored(slot));
        let datum = match (source, stored, old) {
            (Source::Star, ..) | (Source::Unchecked(_), None, _) => Datum::Derived,
            (Source::Stored(_), Some(stored), Some(old)) => self.load(stored, old.original.ty()),
            (_, Some(stored), _) => Datum::Faulty(self.as_written(stored).into()),
            (Source::Derived(attribute), ..) => self.derive(attribute).unwrap_or(Datum::Unset),
            (Source::Computed(body), ..) => self.compute(body).unwrap_or(Datum::Unset),
            _ => Datum::Unset,
        };
        let fitted = match new {
            Some(slot) => self.fit_slot(datum, slot),
            None => self.fit(datum, &Type::Generic).unwrap_or(Datum::Unset),
        };
        match source.slot().zip(stored) {
            Some((slot, stored)) if fitted.is_written_as(self.decode(stored)) => Piece::Old(slot),
            _ => Piece::New(fitted),
        }
    }

    /// A record that was miscounted stays so if it can. Else its values cannot be told apart.
    fn settle_miscount(&mut self, pieces: &mut Vec<Piece<'m>>, keeps_the_layout: bool) {
        let Some(miscount) = self.instance.miscount() else { return };
        let found = self.instance.raw_values().len();
        let is_blank =
            |piece: &Piece<'_>| matches!(piece, Piece::New(Datum::Unset | Datum::Derived));
        let is_unmoved = |(place, piece): (usize, &Piece<'_>)| match piece {
            Piece::Old(slot) => *slot as usize == place,
            Piece::New(_) => place < found || is_blank(piece),
        };
        if keeps_the_layout && pieces.iter().enumerate().all(is_unmoved) {
            pieces.truncate(found);
            let extra = pieces.len() as u32..found as u32;
            pieces.extend(extra.map(|slot| self.piece(None, Source::Unchecked(slot))));
        } else {
            self.attribute = None;
            self.lose(format!("{miscount}, so it is not certain which is which"), None);
        }
    }

    fn note_lost_wholes(&mut self, recipe: &Recipe) {
        let plan = self.plan;
        let row = self.instance.row;
        let to = plan.to;
        for part in &recipe.lost_parts {
            self.lose(format!("its part {part:?} cannot be carried to {to:?}"), None);
        }
        match recipe.fate {
            Fate::Lost(reason @ Some(_)) => self.lose("the instance is dropped".to_owned(), reason),
            Fate::Kept(ref new, _) if recipe.dropped_entity.is_some() => {
                let message = format!("it becomes {}, so its entity is lost", new.name);
                self.lose(message, recipe.dropped_entity);
            }
            Fate::Replaced(_) if plan.model.all_referrers(row).next().is_none() => {
                self.lose(
                    "it lives on only in what refers to it, and nothing does".to_owned(),
                    None,
                );
            }
            Fate::Replaced(_) | Fate::Ignored
                if plan.model.origin.anchored.contains(&self.instance.number()) =>
            {
                self.lose("the instance is gone, and an anchor refers to it".to_owned(), None);
            }
            _ => {}
        }
    }
}
