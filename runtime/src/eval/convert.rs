//! Applies a mapping's TYPE blocks to a value in an expression: for `CONVERTED`, and for a derived
//! attribute that becomes explicit.

use super::heap::Text;
use super::{Context, Data, UNSET, Val};
use crate::schema::{Action, NamedType};

impl Context<'_> {
    /// The value as the mapping's TYPE blocks would carry it, and so too each element of it.
    pub fn converted(&self, value: Val) -> Val {
        let types = self.model.schema.types();
        let (Some(conversions), Some(index)) = (&self.conversions, value.type_index()) else {
            return self.converted_elements(value);
        };
        let named = types[index];
        let item = matches!(value.data(), Data::Item(..)).then(|| self.item_name(value));
        let run = |body: &crate::schema::Body| self.trace.muted(|| self.run(body.run, value));
        let conversion = conversions.of(named, item, |_, guard| run(guard).is_true());
        let converted = match conversion.action {
            Some(Action::Item(_, item)) => self.new_text(Text::Borrowed(item)).of_type(named),
            Some(Action::Replace(body)) => match run(body) {
                result if result.is_unset() => {
                    self.dropped(named, Some("its TYPE block gives `?`"))
                }
                result if matches!(result.data(), Data::Instance(_) | Data::Constructed(_)) => {
                    return result;
                }
                result => result.of_type(named),
            },
            Some(Action::Leave(_, reason) | Action::LeaveSelf(reason)) => {
                self.dropped(named, *reason)
            }
            _ => self.converted_elements(value),
        };
        match conversion.new_type {
            Some(name) if !converted.is_unset() => self.create(name, &[converted]),
            _ => converted,
        }
    }

    fn converted_elements(&self, value: Val) -> Val {
        if !value.is_aggregate() {
            return value;
        }
        let each = |(offset, element): (usize, Val)| {
            if self.trace.is_following() {
                self.follow_leaf(value, offset, element);
            }
            self.converted(element)
        };
        let elements =
            self.deeper(|| self.to_vec(value).into_iter().enumerate().map(each).collect());
        match elements.map(|elements| self.new_aggregate(elements).data()) {
            Some(Data::Aggregate(place)) => value.with_elements(place),
            _ => UNSET,
        }
    }

    /// With no reason, the mapping ignores the value.
    fn dropped(&self, named: &NamedType, reason: Option<&'static str>) -> Val {
        if reason.is_some() {
            self.flow
                .borrow_mut()
                .dropped
                .push((format!("a value of {named:?} is dropped"), reason));
        }
        UNSET
    }
}
