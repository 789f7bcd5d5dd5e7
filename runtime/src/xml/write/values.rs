//! The elements of one attribute's value.

use super::Writer;
use crate::schema::{Aggregate, AggregateKind, EntityType, Type};
use crate::store::{Instance, ValueRef};
use crate::xml::layout::{Field, Form, choices, dimensions, is_listable, item_name, xml_name};
use std::fmt::Write;

impl Writer<'_> {
    pub(super) fn field(
        &mut self,
        Field { name, attribute, form, .. }: &Field,
        value: ValueRef<'_>,
    ) {
        let ty = attribute.ty();
        match form {
            Form::Holder => {
                put!(self, "<{name}>");
                self.item(value, ty, "");
                put!(self, "</{name}>");
            }
            Form::Container => self.container(name, value, ty.base(), ""),
            Form::Rows => {
                let row_name = format!("Seq-{}-wrapper", item_name(ty.element().element()));
                put!(self, "<{name}>");
                for row in value.as_list().into_iter().flatten() {
                    put!(self, "<{row_name}>");
                    self.text(row, ty.innermost());
                    put!(self, "</{row_name}>");
                }
                put!(self, "</{name}>");
            }
            Form::Element | Form::Text => self.element(name, value, ty, ""),
        }
    }

    /// An element of the type `ty`, under any name. `extra` is more XML attributes.
    pub(super) fn element(&mut self, name: &str, value: ValueRef<'_>, ty: &Type, extra: &str) {
        match (value, ty.base()) {
            (ValueRef::Instance(target), Type::Entity(declared)) => {
                let ty = xml_name(self.layout.reference_type(target.shape(), declared).name());
                self.push(["<", name, " xsi:type=\"", &ty, "\""]);
                self.end_reference(target.number(), extra);
            }
            (ValueRef::Instance(_) | ValueRef::Dangling(_), _) => {
                self.reference(name, value, extra)
            }
            (_, Type::Aggregate(_)) if self.layout.is_old || !is_listable(ty) => {
                self.container(name, value, ty.base(), extra)
            }
            (_, Type::Select(_)) => {
                put!(self, "<{name}{extra}>");
                self.item(value, ty, "");
                put!(self, "</{name}>");
            }
            _ => {
                put!(self, "<{name}{extra}");
                if let ValueRef::Binary(bits) = value
                    && bits.len() % 8 != 0
                {
                    put!(self, " extraBits=\"{}\"", 8 - bits.len() % 8);
                }
                put!(self, ">");
                self.text(value, ty.innermost());
                put!(self, "</{name}>");
            }
        }
    }

    fn reference(&mut self, name: &str, value: ValueRef<'_>, extra: &str) {
        let number = match value {
            ValueRef::Instance(target) => target.number(),
            ValueRef::Dangling(id) => id.number(),
            _ => return,
        };
        self.push(["<", name]);
        self.end_reference(number, extra);
    }

    fn end_reference(&mut self, number: u64, extra: &str) {
        let mut digits = itoa::Buffer::new();
        self.push([" ref=\"i", digits.format(number), "\" xsi:nil=\"true\"", extra, "/>"]);
    }

    /// An element that is named for the value's own type.
    pub(super) fn item(&mut self, value: ValueRef<'_>, ty: &Type, extra: &str) {
        match value {
            ValueRef::Unset | ValueRef::Derived => {}
            ValueRef::Instance(_) | ValueRef::Dangling(_) => {
                let name = self
                    .entity_for(value, ty)
                    .map_or("Entity".into(), |entity| xml_name(entity.name()));
                self.reference(&name, value, extra);
            }
            ValueRef::Typed(typed) => {
                if let Some(named) = typed.named_type() {
                    let ty = Type::Named(named);
                    self.element(&self.wrapper(&ty), typed.value(), &ty, extra);
                }
            }
            // A value in a SELECT that lacks the name of its type.
            _ if ty.select().is_some() => {}
            _ => self.element(&self.wrapper(ty), value, ty, extra),
        }
    }

    fn wrapper(&self, ty: &Type) -> String {
        match ty {
            Type::Named(_) if self.layout.is_old => item_name(ty).into_owned(),
            _ if self.layout.is_old => format!("{}:{}-wrapper", self.prefix(), item_name(ty)),
            _ => format!("{}-wrapper", item_name(ty)),
        }
    }

    fn entity_for(&self, value: ValueRef<'_>, ty: &Type) -> Option<&'static EntityType> {
        let shape = value.as_instance().map(Instance::shape);
        let as_entity = |choice: &Type| match choice.base() {
            Type::Entity(entity) if shape.is_none_or(|shape| shape.is_a(entity)) => Some(*entity),
            _ => None,
        };
        let declared = match (ty.base(), shape.map(|shape| &shape.entities[..])) {
            // With one line of supertypes, its own entity extends whichever choice it is.
            (Type::Select(_), Some([.., last]))
                if shape.is_some_and(|shape| is_one_line(&shape.entities)) =>
            {
                Some(*last)
            }
            (Type::Select(_), _) => choices(ty).iter().find_map(as_entity),
            _ => as_entity(ty),
        };
        let declared = declared.or_else(|| shape?.entities.last().copied())?;
        Some(shape.map_or(declared, |shape| self.layout.reference_type(shape, declared)))
    }

    /// Items have their places only where their order does not tell those.
    fn container(&mut self, name: &str, value: ValueRef<'_>, ty: &Type, extra: &str) {
        let (dimensions, item) = dimensions(ty);
        let has_places =
            dimensions.len() > 1 || dimensions.iter().any(|dimension| dimension.optional);
        let prefix = self.prefix();
        put!(self, "<{name}{extra}");
        if self.layout.is_old {
            let kinds: Vec<String> =
                dimensions.iter().map(|aggregate| kind_name(aggregate)).collect();
            put!(self, " {prefix}:cType=\"{}\"", kinds.join(" "));
        }
        if has_places {
            let firsts = std::iter::successors(value.as_list(), |list| list.get(0)?.as_list());
            let sizes: Vec<_> =
                firsts.take(dimensions.len()).map(|list| list.len().to_string()).collect();
            if !sizes.is_empty() {
                put!(self, " {prefix}:arraySize=\"{}\"", sizes.join(" "));
            }
        }
        put!(self, ">");
        // Readers of the old layout take the order of a list from its positions alone.
        let is_ordered = |aggregate: &&Aggregate| {
            matches!(aggregate.kind, AggregateKind::List | AggregateKind::Array)
        };
        let is_placed = has_places || self.layout.is_old && dimensions.iter().any(is_ordered);
        self.items(value, dimensions.len(), item, is_placed.then_some(""));
        put!(self, "</{name}>");
    }

    fn items(&mut self, value: ValueRef<'_>, depth: usize, ty: &Type, place: Option<&str>) {
        if depth == 0 {
            let pos = place.map(|indexes| format!(" pos=\"{}\"", indexes.trim_start()));
            return self.item(value, ty, &pos.unwrap_or_default());
        }
        for (index, element) in value.as_list().into_iter().flatten().enumerate() {
            self.items(
                element,
                depth - 1,
                ty,
                place.map(|outer| format!("{outer} {index}")).as_deref(),
            );
        }
    }
}

fn is_one_line(entities: &[&EntityType]) -> bool {
    entities.array_windows().all(|[above, below]| below.supertypes() == [*above])
}

/// As `cType` has it.
fn kind_name(aggregate: &Aggregate) -> String {
    let kind = aggregate.kind.keyword().to_ascii_lowercase();
    let optional = if aggregate.optional { "-optional" } else { "" };
    let unique =
        if aggregate.unique && aggregate.kind != AggregateKind::Set { "-unique" } else { "" };
    format!("{kind}{optional}{unique}")
}
