//! Assigning into a part of a value, which makes a new value.

use super::{Context, UNSET, Val, Var, int};
use crate::schema::{AggregateKind, Attribute, Shape};

/// One qualifier on the left of an assignment.
#[derive(Clone, Copy)]
pub enum Step {
    Index(Val),
    Range(Val, Val),
    Attribute(&'static Attribute),
    Named(&'static str),
}

impl Context<'_> {
    /// `variable.a[i] := value`
    pub fn assign(&self, variable: &Var, path: &[Step], value: Val) {
        let whole = match path {
            // Schemas fill a list that they never began, from its first element on.
            [Step::Index(index)] if variable.get().is_unset() && *index == int(1) => {
                self.list(&[]).of_kind(Some(AggregateKind::List))
            }
            _ => variable.get(),
        };
        variable.set(self.replaced(whole, path, value));
    }

    fn replaced(&self, whole: Val, path: &[Step], value: Val) -> Val {
        match path {
            [] => value,
            // A part of `?` has no place to go, and the whole stays `?`.
            _ if whole.is_unset() => UNSET,
            [Step::Range(from, to), rest @ ..] => {
                self.with_text_replaced(whole, [*from, *to], rest, value)
            }
            [Step::Index(index), rest @ ..] if !whole.is_aggregate() => {
                self.with_text_replaced(whole, [*index; 2], rest, value)
            }
            [Step::Index(index), rest @ ..] => {
                self.with_element_replaced(whole, *index, rest, value)
            }
            [step, rest @ ..] => self.with_attribute_replaced(whole, *step, rest, value),
        }
    }

    fn with_text_replaced(
        &self,
        whole: Val,
        [from, to]: [Val; 2],
        rest: &[Step],
        value: Val,
    ) -> Val {
        let old = self.slice(whole, from, to);
        let (Some(first), Some(last), false) = (from.integer(), to.integer(), old.is_unset())
        else {
            return self.fail("it assigns to a part of a string that is out of range");
        };
        let before = self.slice(whole, int(1), int(first - 1));
        let after = self.slice(whole, int(last + 1), self.length(whole));
        let middle = self.replaced(old, rest, value);
        let start = if before.is_unset() { middle } else { self.concatenate(before, middle) };
        if after.is_unset() { start } else { self.concatenate(start, after) }
    }

    fn with_element_replaced(&self, whole: Val, index: Val, rest: &[Step], value: Val) -> Val {
        if index.is_unset() {
            return UNSET;
        }
        if let Some(offset) = self.offset(whole, index) {
            let element = self.replaced(self.element(whole, offset), rest, value);
            return self.changed(whole, Some(offset), element);
        }
        let next =
            self.count(whole).map(|count| self.first_index(whole).saturating_add(count as i64));
        if rest.is_empty() && index.integer() == next {
            return self.changed(whole, None, value);
        }
        self.fail("it assigns to an element that is out of range")
    }

    fn with_attribute_replaced(&self, whole: Val, step: Step, rest: &[Step], value: Val) -> Val {
        let find = |shape: &Shape| match step {
            Step::Attribute(attribute) => {
                shape.member(attribute).or_else(|| shape.member_named(attribute.name())).copied()
            }
            Step::Named(name) => shape.member_named(name).copied(),
            Step::Index(_) | Step::Range(..) => None,
        };
        let found = self.copy_of(whole).and_then(|copy| Some((find(copy.shape)?, copy)));
        let Some((member, mut copy)) = found else {
            return self.fail("it assigns to an attribute that the value does not have");
        };

        let attribute = member.effective.original();
        let mut value = self.replaced(self.attr(whole, attribute), rest, value);
        if rest.is_empty() {
            value = self.conform(value, attribute.ty(), UNSET);
        }
        copy.values.retain(|(held, _)| *held != attribute);
        copy.values.push((attribute, value));
        self.new_constructed(copy)
    }
}
