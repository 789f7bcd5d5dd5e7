//! Entities, and their attributes.

use super::Xsd;
use super::node::{Node, extension, optional_attribute, restriction};
use crate::schema::{EntityType, Type};
use crate::xml::layout::{Field, Form, dimensions, item_name, sizes, xml_name};
use std::borrow::Cow;

impl Xsd {
    pub(super) fn entity(&self, entity: &'static EntityType) -> Vec<Node> {
        let name = xml_name(entity.name());
        let is_abstract = self.layout.is_abstract(entity);
        let mut base = entity
            .supertypes()
            .first()
            .map_or(self.prefixed("Entity"), |supertype| self.declared(supertype.name()));
        let element = Node::named("element", &name)
            .with("type", self.prefixed(&name))
            .with_if(is_abstract, "abstract", true)
            .with("substitutionGroup", &base)
            .with("nillable", true);
        let mut nodes = vec![element];

        let inherited = self.layout.inherited(entity);
        if let Cow::Owned(kept) = &inherited {
            let name = format!("{name}-temp");
            let content =
                restriction(&base).holding([self.elements(kept)]).inside(["complexContent"]);
            nodes.push(Node::named("complexType", &name).with("abstract", true).holding([content]));
            base = self.prefixed(&name);
        }

        let added = &self.layout.fields(entity)[inherited.len()..];
        let elements =
            added.iter().any(|field| field.form != Form::Text).then(|| self.elements(added));
        let attributes = added
            .iter()
            .filter(|field| field.form == Form::Text)
            .map(|field| self.attribute(field));
        let content =
            extension(&base).holding(elements).holding(attributes).inside(["complexContent"]);
        nodes.push(
            Node::named("complexType", &name)
                .with_if(is_abstract, "abstract", true)
                .holding([content]),
        );
        nodes
    }

    /// Every one is optional, since a reference has none.
    fn attribute(&self, field: &Field) -> Node {
        let attribute = optional_attribute(&field.name);
        match field.attribute.ty() {
            ty @ Type::Aggregate(_) => attribute.holding([self.list(ty).inside(["simpleType"])]),
            ty @ Type::Named(named) if ty.aggregate().is_some() => {
                attribute.with("type", self.prefixed(&format!("List-{}", named.root().name())))
            }
            ty => attribute.with("type", self.type_name(ty)),
        }
    }

    fn elements(&self, fields: &[Field]) -> Node {
        Node::new("sequence").holding(
            fields.iter().filter(|field| field.form != Form::Text).map(|field| self.element(field)),
        )
    }

    fn element(&self, Field { name, attribute, form, repeats }: &Field) -> Node {
        let ty = attribute.ty();
        let is_inverse = attribute.inverse_of().is_some();
        let is_optional = attribute.is_optional() || is_inverse;
        let is_an_instance =
            *form == Form::Element && matches!(ty.innermost().base(), Type::Entity(_));
        let may_be_absent =
            is_optional || *form == Form::Rows || self.layout.schema.is_ever_derived(attribute);
        let element = Node::named("element", name)
            .with_if(is_optional || is_an_instance, "nillable", true)
            .with_if(may_be_absent, "minOccurs", 0);
        match form {
            Form::Element if is_inverse => element
                .with("type", self.type_name(ty.innermost()))
                .with("maxOccurs", if *repeats { "unbounded" } else { "1" }),
            Form::Element | Form::Text => element.with("type", self.type_name(ty)),
            Form::Holder => {
                element.holding([self.particle(ty, 1, Some(1)).inside(["complexType"])])
            }
            Form::Container => {
                element.holding([Node::new("complexType").holding(self.container(ty))])
            }
            Form::Rows => element.holding([self.rows_of(ty).inside(["sequence", "complexType"])]),
        }
    }

    fn rows_of(&self, ty: &Type) -> Node {
        let (dimensions, item) = dimensions(ty);
        let name = format!("Seq-{}", item_name(item));
        let least = sizes(dimensions[1]).0;
        // Every list of such rows shares the type, so it has the loosest of their bounds.
        let mut rows = self.rows.borrow_mut();
        let (_, shared) = rows.entry(name.clone()).or_insert((*item, least));
        *shared = least.min(*shared);
        Node::named("element", &format!("{name}-wrapper"))
            .with("type", self.prefixed(&name))
            .with_if(sizes(dimensions[0]).0 == 0, "minOccurs", 0)
            .with("maxOccurs", "unbounded")
    }
}
