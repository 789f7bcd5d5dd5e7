//! Holds a value against a type, and runs the rules of the types that it is of.

use super::checker::Checker;
use crate::diagnostic::{Severity, excerpt};
use crate::part21::is_edition_3_name;
use crate::schema::{NamedType, Type, Width};
use crate::store::ValueRef;

impl<'m> Checker<'m> {
    /// `is_narrowed` allows the type name that a redeclared SELECT is still written with.
    #[inline]
    pub fn check_value(&mut self, value: ValueRef<'m>, ty: &'static Type, is_narrowed: bool) {
        match (value, ty) {
            (ValueRef::Instance(target), Type::Entity(entity)) if target.shape().is_a(entity) => {}
            (ValueRef::Real(_), Type::Real) => {}
            (ValueRef::List(values), Type::Aggregate(aggregate)) => {
                self.check_aggregate(values, aggregate, is_narrowed)
            }
            _ => self.check_slowly(value, ty, ty, is_narrowed),
        }
    }

    /// `declared` is the type to name in a message.
    fn check_slowly(
        &mut self,
        value: ValueRef<'m>,
        ty: &'static Type,
        declared: &Type,
        is_narrowed: bool,
    ) {
        use ValueRef as V;
        match (value, ty) {
            (V::Invalid(text), _) if is_edition_3_name(text) => self.check_outside_name(text),
            // The reader has reported it.
            (V::Invalid(_), _) => {}
            (V::Dangling(id), _) if self.instance.model.origin.external.contains(&id.number()) => {}
            (V::Dangling(id), _) => {
                self.fault("dangling-reference", format!("it refers to {id}, which does not exist"))
            }
            (_, Type::Named(named)) => self.check_named(value, named, declared, is_narrowed),
            (V::Typed(typed), _) if is_narrowed || matches!(ty, Type::Generic) => {
                self.check_slowly(typed.value(), ty, declared, is_narrowed)
            }
            (V::List(values), Type::Generic) => {
                for value in values.iter() {
                    self.check_value(value, ty, false);
                }
            }
            (_, Type::Generic) | (V::Instance(_), Type::GenericEntity) => {}
            (V::Instance(target), Type::Entity(entity)) if target.shape().is_a(entity) => {}
            (V::Integer(_), Type::Integer)
            | (V::Integer(_) | V::Real(_), Type::Real | Type::Number) => {}
            (V::Real(_), Type::Integer)
                if self
                    .attribute
                    .and_then(|attribute| value.as_integer_of(attribute))
                    .is_some() => {}
            (V::Real(real), Type::Integer) if real.fract() == 0.0 && self.is_derived() => {}
            (V::Enumeration("T" | "F"), Type::Boolean | Type::Logical)
            | (V::Enumeration("U"), Type::Logical) => {}
            (V::Enumeration(item), Type::Enumeration(items)) => {
                if self.instance.model.schema.item(items, item).is_none() {
                    self.fault("unknown-item", format!("{value} is not an item of {declared}"));
                }
            }
            (V::String(text), Type::String(width)) => {
                self.check_width(*width, || text.chars().count(), "characters", declared)
            }
            (V::Binary(bits), Type::Binary(width)) => {
                self.check_width(*width, || bits.len(), "bits", declared)
            }
            (V::List(values), Type::Aggregate(aggregate)) => {
                self.check_aggregate(values, aggregate, is_narrowed)
            }
            _ => self.wrong_type(value, declared),
        }
    }

    /// A derived value is not written, so it is not held to how values are, and may be `?`.
    pub fn is_derived(&self) -> bool {
        self.attribute.is_some_and(|attribute| attribute.is_derived())
    }

    /// `@7`, `@NAME` or `#NAME`.
    #[cold]
    fn check_outside_name(&mut self, text: &str) {
        let model = self.instance.model;
        let name = &text[1..];
        let (is_defined, definer) = match name.parse::<u64>() {
            Ok(number) => (model.origin.external_values.contains(&number), "a REFERENCE section"),
            Err(_) => (model.schema.constants.contains(&name), "a constant of the schema"),
        };
        if !is_defined {
            let message = format!("`{}` is not defined: it needs {definer}", excerpt(text));
            self.fault("undefined-name", message);
        }
    }

    #[cold]
    fn wrong_type(&mut self, value: ValueRef<'_>, declared: &Type) {
        let needs_name = declared.names_its_values()
            && !matches!(value, ValueRef::Instance(_) | ValueRef::Typed(_) | ValueRef::Derived);
        let advice =
            if needs_name { "; a value in a SELECT needs the name of its type" } else { "" };
        self.fault("wrong-type", format!("expected {declared}, found {value}{advice}"));
    }

    fn check_named(
        &mut self,
        mut value: ValueRef<'m>,
        named: &'static NamedType,
        declared: &Type,
        is_narrowed: bool,
    ) {
        if let (ValueRef::Typed(typed), true) = (value, is_narrowed && !named.is_select()) {
            // The first declaration's SELECT may list a type that this one is defined over.
            let is_kin = |kin: &NamedType| {
                kin.chain().any(|parent| parent == named)
                    || named.chain().any(|parent| parent == kin)
            };
            if !typed.named_type().is_some_and(is_kin) {
                return self.wrong_type(value, declared);
            }
            value = typed.value();
        }
        let before = self.findings.len();
        match named.underlying() {
            Type::Select(_) => self.check_select(value, named, declared),
            underlying => self.check_slowly(value, underlying, declared, is_narrowed),
        }
        if !named.rules.is_empty()
            && self.findings[before..]
                .iter()
                .all(|finding| !matches!(finding.code, "wrong-type" | "unknown-item"))
        {
            self.run_type_rules(value, named);
        }
    }

    fn run_type_rules(&mut self, value: ValueRef<'m>, named: &'static NamedType) {
        let this = self.this();
        for rule in self.plan.type_rules(named) {
            self.run_rule(rule, value, |context| context.load_named(value, named, this));
        }
    }

    fn admits(&self, select: &NamedType, value: ValueRef<'_>) -> bool {
        let choices = self.instance.model.schema.selectable(select);
        match value {
            ValueRef::Instance(target) => choices.admits_shape(target.shape()),
            ValueRef::Typed(typed) => typed.named_type().is_some_and(|value_type| {
                !value_type.is_select() && choices.admits_type(value_type)
            }),
            _ => false,
        }
    }

    fn check_select(&mut self, value: ValueRef<'m>, select: &'static NamedType, declared: &Type) {
        let value = match self.instance.model.schema.selectable(select).unwrapped(value) {
            value if self.admits(select, value) => value,
            ValueRef::Instance(_) | ValueRef::Typed(_) => return self.wrong_type(value, declared),
            _ if self.is_derived() => return,
            _ => return self.wrong_type(value, declared),
        };
        let before = self.findings.len();
        if let ValueRef::Typed(typed) = value
            && let Some(value_type) = typed.named_type()
        {
            self.check_listed(value_type, select, declared);
            self.check_named(typed.value(), value_type, &Type::Named(value_type), false);
        }
        if self.plan.has_nested_rules(select) && self.findings.len() == before {
            self.check_nested_selects(value, select, &mut vec![select]);
        }
    }

    /// A value names a type that the SELECT lists, and not one that is defined over that.
    #[inline]
    fn check_listed(
        &mut self,
        value_type: &'static NamedType,
        select: &NamedType,
        declared: &Type,
    ) {
        let choices = self.instance.model.schema.selectable(select);
        let Some(listed) = choices.type_choice(value_type).filter(|listed| *listed != value_type)
        else {
            return;
        };
        if !self.is_overruled && !self.is_derived() {
            let keyword = listed.name().to_ascii_uppercase();
            let message = format!(
                "{declared} does not list {value_type:?}, only {listed:?}: write {keyword}(...)"
            );
            self.fault("wrong-type", message);
        }
    }

    /// A value may reach a select by several of the selects inside it. One whose rules hold is enough.
    fn check_nested_selects(
        &mut self,
        value: ValueRef<'m>,
        select: &'static NamedType,
        seen: &mut Vec<&'static NamedType>,
    ) {
        let Type::Select(members) = select.root().underlying() else { return };
        let before = self.findings.len();
        let mut first_way = None;
        for member in *members {
            let is_direct = match (member, value) {
                (Type::Entity(entity), ValueRef::Instance(target)) => target.shape().is_a(entity),
                (Type::Named(named), ValueRef::Typed(typed)) => typed
                    .named_type()
                    .is_some_and(|value_type| value_type.chain().any(|parent| parent == *named)),
                _ => false,
            };
            if is_direct {
                return;
            }
            if let Type::Named(inner) = member
                && inner.is_select()
                && !seen.contains(inner)
                && self.admits(inner, value)
            {
                seen.push(inner);
                self.check_nested_selects(value, inner, seen);
                for named in inner.chain() {
                    self.run_type_rules(value, named);
                }
                if self.findings[before..].iter().all(|finding| finding.severity != Severity::Error)
                {
                    return;
                }
                let found = self.findings.split_off(before);
                first_way.get_or_insert(found);
            }
        }
        self.findings.extend(first_way.into_iter().flatten());
    }

    #[inline]
    fn check_width(
        &mut self,
        width: Width,
        length: impl FnOnce() -> usize,
        unit: &str,
        declared: &Type,
    ) {
        let (Width::AtMost(bound) | Width::Fixed(bound)) = width else { return };
        let Some(limit) = self.bound(*bound) else { return };
        let length = length() as i64;
        let is_fixed = matches!(width, Width::Fixed(_));
        if length > limit || is_fixed && length < limit {
            let how = if is_fixed { "exactly" } else { "at most" };
            self.fault(
                "width",
                format!("{declared} has {how} {limit} {unit}, and this has {length}"),
            );
        }
    }
}
