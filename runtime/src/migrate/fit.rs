//! Gives a value the form that its new type asks for, or finds that it has no place.
//!
//! Bounds, widths and rules are not asked here: what breaks those is kept, and validation tells.

use super::carrier::Carrier;
use super::datum::Datum;
use super::recipe::Fate;
use crate::schema::{Aggregate, AggregateKind, Bound, NamedType, Schema, Shape, Slot, Type};
use crate::value::MAX_NESTING;
use foldhash::HashSet;

impl<'m> Carrier<'_, 'm> {
    /// `None` if nothing is left of it. Any loss has then been noted.
    pub fn fit(&mut self, datum: Datum<'m>, ty: &'static Type) -> Option<Datum<'m>> {
        match datum {
            Datum::Gone => None,
            Datum::Unset | Datum::Derived | Datum::Dangling(_) | Datum::Invalid(_) => Some(datum),
            Datum::Faulty(inner) => self.fit(*inner, &Type::Generic),
            Datum::Typed(name, inner) => {
                Some(Datum::Typed(name, self.fit(*inner, &Type::Generic)?.into()))
            }
            Datum::Instance(row) => self.fit_reference(row, ty),
            _ if let Some(aggregate) = ty.aggregate()
                && !matches!(datum.bare(), Datum::List(_) | Datum::Faulty(_)) =>
            {
                self.fit_list(vec![datum], aggregate)
            }
            Datum::New(shape, _) if !self.plan.to.admits(ty, shape) => self.misfit(&datum, ty),
            Datum::New(shape, values) => Some(Datum::New(shape, self.fit_record(shape, values))),
            Datum::Declared(..) | Datum::Named(..) | Datum::Chosen(..) => self.fit_named(datum, ty),
            Datum::List(elements) if let Some(aggregate) = ty.aggregate() => {
                self.fit_list(elements, aggregate)
            }
            Datum::List(elements) if matches!(ty, Type::Generic) => {
                Some(Datum::List(self.fit_elements(elements, ty).0))
            }
            _ if let Some(select) = ty.select()
                && let Some(choice) = self.only_choice(select, &datum) =>
            {
                self.fit_choice(choice, datum)
            }
            Datum::List(mut elements) if elements.len() <= 1 => self.fit(elements.pop()?, ty),
            _ => coerced(&datum, ty.base(), self.plan.to).or_else(|| self.misfit(&datum, ty)),
        }
    }

    fn fit_record(&mut self, shape: &Shape, values: Vec<Datum<'m>>) -> Vec<Datum<'m>> {
        let slots = shape.slots.iter().flatten();
        slots.zip(values).map(|(slot, value)| self.fit_slot(value, slot)).collect()
    }

    /// A redeclared attribute is written as its first declaration is.
    pub fn fit_slot(&mut self, datum: Datum<'m>, slot: &Slot) -> Datum<'m> {
        let ty = slot.original.ty();
        let was_empty = matches!(datum.bare(), Datum::List(elements) if elements.is_empty());
        let needs_elements = || !matches!(ty.aggregate().map(|list| list.low), Some(Bound::At(0)));
        match self.fit(datum, ty) {
            Some(Datum::List(elements))
                if elements.is_empty() && !was_empty && slot.is_optional() && needs_elements() =>
            {
                Datum::Unset
            }
            fitted => fitted.unwrap_or(Datum::Unset),
        }
    }

    #[cold]
    fn misfit(&mut self, datum: &Datum<'m>, ty: &Type) -> Option<Datum<'m>> {
        self.lose(format!("{} cannot be {ty}", datum.describe(self.plan.model)), None);
        None
    }

    fn fit_reference(&mut self, row: u32, ty: &'static Type) -> Option<Datum<'m>> {
        let plan = self.plan;
        let reference = Datum::Instance(row);
        match &plan.recipe(row).fate {
            Fate::Ignored => None,
            Fate::Replaced(_) | Fate::Lost(_) => self.following(row, |carrier, replacement| {
                carrier.fit(replacement, ty).filter(|fitted| !matches!(fitted, Datum::Unset))
            })?,
            _ if let Some(aggregate) = ty.aggregate() => self.fit_list(vec![reference], aggregate),
            Fate::Kept(shape, _) if !plan.to.admits(ty, shape) => self.misfit(&reference, ty),
            _ => Some(reference),
        }
    }

    /// Hands `work` what stands for an instance that is gone, if anything does.
    fn following<T>(
        &mut self,
        row: u32,
        work: impl FnOnce(&mut Self, Datum<'m>) -> T,
    ) -> Option<T> {
        let target = self.plan.model.at(row);
        let Some(replacement) = self.plan.replacements.get(&row) else {
            self.lose(format!("it refers to {target:?}, which is lost"), None);
            return None;
        };
        let (depth, left) = self.following;
        if depth >= MAX_NESTING / 2 || left <= 0 {
            // Once is enough to say so, and ends the search.
            if left >= 0 {
                self.lose(format!("what replaces {target:?} has no end, or is too large"), None);
            }
            self.following.1 = -1;
            return None;
        }
        let size = if let Datum::List(all) = replacement.bare() { all.len() } else { 0 };
        self.following = (depth + 1, (left - 1 - size as i64).max(0));
        self.plan.count(replacement);
        let result = work(self, replacement.clone());
        self.following.0 = depth;
        Some(result)
    }

    fn fit_list(&mut self, elements: Vec<Datum<'m>>, ty: &'static Aggregate) -> Option<Datum<'m>> {
        if ty.kind == AggregateKind::Array {
            let in_place = |element| self.fit(element, &ty.element).unwrap_or(Datum::Unset);
            return Some(Datum::List(elements.into_iter().map(in_place).collect()));
        }
        let (mut fitted, is_spliced) = self.fit_elements(elements, &ty.element);
        if is_spliced && ty.unique {
            let mut seen = HashSet::default();
            fitted.retain(|element| !matches!(element, Datum::Instance(row) if !seen.insert(*row)));
        }
        Some(Datum::List(fitted))
    }

    /// Also whether any was replaced. A list that replaces an element is spliced in.
    fn fit_elements(
        &mut self,
        elements: Vec<Datum<'m>>,
        ty: &'static Type,
    ) -> (Vec<Datum<'m>>, bool) {
        let mut fitted = Vec::with_capacity(elements.len());
        let mut is_spliced = false;
        for element in elements {
            match element {
                Datum::Instance(row)
                    if matches!(self.plan.recipe(row).fate, Fate::Replaced(_))
                        && ty.aggregate().is_none() =>
                {
                    is_spliced = true;
                    let spliced = self.following(row, |carrier, replacement| {
                        let parts = match replacement.bare() {
                            Datum::Unset => Vec::new(),
                            Datum::List(parts) => parts.clone(),
                            _ => vec![replacement],
                        };
                        carrier.fit_elements(parts, ty).0
                    });
                    fitted.extend(spliced.into_iter().flatten());
                }
                _ => fitted.extend(self.fit(element, ty)),
            }
        }
        (fitted, is_spliced)
    }

    /// A value keeps its type's name, or takes that of a type under it. It never takes another.
    fn fit_named(&mut self, datum: Datum<'m>, ty: &'static Type) -> Option<Datum<'m>> {
        let plan = self.plan;
        let first_kin = |test: &dyn Fn(&NamedType) -> bool| match &datum {
            Datum::Chosen(new, _) => new.chain().find(|kin| test(kin)),
            Datum::Declared(old, _) | Datum::Named(old, _) => {
                let renamed = old.chain().filter_map(|kin| plan.conversions.successor(kin));
                renamed.flat_map(NamedType::chain).find(|kin| test(kin))
            }
            _ => None,
        };
        let choice = match (ty.select(), ty) {
            (Some(select), _) => {
                let choices = plan.to.selectable(select);
                first_kin(&|kin| choices.lists(kin) && (!kin.is_select() || kin.renames_a_select()))
            }
            (None, Type::Generic) => first_kin(&|_| true),
            (None, _) => None,
        };
        let is_kin = |kin: &NamedType| match ty {
            Type::Named(wanted) => wanted.chain().any(|under| under == kin),
            _ => false,
        };
        let may_go_bare = match &datum {
            _ if choice.is_some() || matches!(datum.bare(), Datum::Faulty(_)) => true,
            Datum::Named(old, _) => old.is_select() || first_kin(&is_kin).is_some(),
            _ => ty.select().is_none() || is_of_references(datum.bare()),
        };
        match datum {
            _ if !may_go_bare => self.misfit(&datum, ty),
            Datum::Declared(_, inner) | Datum::Named(_, inner) | Datum::Chosen(_, inner) => {
                match choice {
                    Some(choice) => self.fit_choice(choice, *inner),
                    None => self.fit(*inner, ty),
                }
            }
            _ => self.fit(datum, ty),
        }
    }

    fn fit_choice(&mut self, choice: &'static NamedType, datum: Datum<'m>) -> Option<Datum<'m>> {
        let under = if choice.is_select() { choice } else { choice.root() };
        Some(Datum::Typed(choice.name(), self.fit(datum, under.underlying())?.into()))
    }

    /// For a value that has no type of its own.
    fn only_choice(&self, select: &NamedType, datum: &Datum<'m>) -> Option<&'static NamedType> {
        let choices = self.plan.to.selectable(select).named_types(self.plan.to);
        let mut fitting = choices.filter(|choice| match (datum, choice.underlying().base()) {
            (Datum::List(_), base) => base.aggregate().is_some(),
            (_, base) => coerced(datum, base, self.plan.to).is_some(),
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }
}

fn is_of_references(datum: &Datum<'_>) -> bool {
    matches!(datum, Datum::List(elements) if matches!(elements[..], [Datum::Instance(_) | Datum::New(..)]))
}

/// A simple value as `base`, if that says exactly the same.
fn coerced<'m>(datum: &Datum<'m>, base: &'static Type, to: &Schema) -> Option<Datum<'m>> {
    let listed = |name: &str| {
        let Type::Enumeration(items) = base else { return None };
        to.item(items, name).or_else(|| to.item(items, &name.to_ascii_uppercase())).map(Datum::Item)
    };
    match (datum, base) {
        (Datum::Real(real), Type::Integer) => {
            let integer = *real as i64;
            (integer as f64 == *real && integer != i64::MAX).then_some(Datum::Integer(integer))
        }
        (Datum::Integer(integer), Type::Real) => {
            let real = *integer as f64;
            (real as i128 == i128::from(*integer)).then_some(Datum::Real(real))
        }
        (Datum::Item(item), Type::String(_)) => Some(Datum::Text((*item).into())),
        (Datum::Item(name), Type::Enumeration(_)) => listed(name),
        (Datum::Text(name), Type::Enumeration(_)) => listed(name),
        (_, Type::Generic)
        | (Datum::Integer(_) | Datum::WholeReal(_), Type::Integer | Type::Number)
        | (Datum::Real(_) | Datum::WholeReal(_), Type::Real | Type::Number)
        | (Datum::Text(_) | Datum::Undecoded(..), Type::String(_))
        | (Datum::Binary(_), Type::Binary(_))
        | (Datum::Logical("T" | "F"), Type::Boolean)
        | (Datum::Logical(_), Type::Logical) => Some(datum.clone()),
        _ => None,
    }
}
