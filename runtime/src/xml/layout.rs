//! The form that each attribute has in XML.
//!
//! XSD has single inheritance, so an entity extends its first supertype and repeats the attributes
//! of the others. A reference to it as one of those names that supertype instead.

use super::configuration::{Configuration, Tagging};
use super::tokens::OWN_ATTRIBUTES;
use crate::diagnostic::Result;
use crate::order::Order;
use crate::schema::{Aggregate, AggregateKind, Attribute, Bound, EntityType, Schema, Shape, Type};
use foldhash::HashSet;
use std::borrow::Cow;
use std::sync::OnceLock;

/// What a name that the format has taken gets after it.
pub(super) const RENAMED: &str = "-express";
pub(super) const COMPLEX: &str = "complexEntity";

/// The most dimensions that are looked into, since a type may be a list of itself.
const MAX_DIMENSIONS: usize = 16;

pub(crate) struct Layout {
    pub(super) schema: &'static Schema,
    pub(super) configuration: Configuration,
    /// Whether every value is an element, as in IFC2X3.
    pub(super) is_old: bool,
    fields: Vec<OnceLock<Vec<Field>>>,
    /// The entities that have a subtype which does not extend them.
    stand_ins: HashSet<u16>,
}

#[derive(Clone)]
pub(super) struct Field {
    pub name: String,
    /// As it is first declared.
    pub attribute: &'static Attribute,
    pub form: Form,
    /// For an inverse in the form `Element`.
    pub repeats: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// An XML attribute. A list is flattened, with spaces between.
    Text,
    /// An element that is itself the value.
    Element,
    /// An element that holds the value's element.
    Holder,
    /// An element that holds one for each item, of all dimensions.
    Container,
    /// An element that holds one for each row, as text.
    Rows,
}

impl Field {
    fn new(shape: &Shape, attribute: &'static Attribute, form: Form, repeats: bool) -> Self {
        // A reader takes a plain name for the first attribute that has it.
        let is_taken = form == Form::Text && OWN_ATTRIBUTES.contains(&attribute.name())
            || member_named(shape, attribute.name()).is_some_and(|first| first != attribute);
        let name = if is_taken { attribute.qualified_name() } else { attribute.name().to_owned() };
        Self { name, attribute, form, repeats }
    }
}

impl Layout {
    pub fn new(schema: &'static Schema, configuration: &str) -> Result<Self> {
        let mut stand_ins = HashSet::default();
        for entity in schema.entities().iter().filter(|entity| entity.supertypes().len() > 1) {
            let lineage = &schema.simple_shape(entity).entities;
            stand_ins.extend(
                lineage.iter().filter(|above| !extends(entity, above)).map(|above| above.index),
            );
        }
        let fields = schema.entities().iter().map(|_| OnceLock::new()).collect();
        Ok(Self {
            schema,
            configuration: Configuration::read(schema, configuration)?,
            is_old: false,
            fields,
            stand_ins,
        })
    }

    pub fn for_writing(schema: &'static Schema) -> Result<Self> {
        let layout = Self::new(schema, schema.xml_configuration)?;
        Ok(Self { is_old: layout.configuration.old_namespace.is_some(), ..layout })
    }

    /// Whether the attribute has no form, or one that runs its items together.
    pub fn has_a_fuller_form(&self, shape: &Shape, attribute: &'static Attribute) -> bool {
        let is_derived =
            shape.member(attribute).is_some_and(|member| member.effective.is_derived());
        let is_flat =
            |form| matches!(form, Form::Text | Form::Rows) && attribute.ty().aggregate().is_some();
        !is_derived && self.form(attribute).is_none_or(is_flat)
    }

    /// The form that holds any value of the attribute's type.
    pub(super) fn fullest(&self, shape: &Shape, attribute: &'static Attribute) -> Field {
        Field::new(shape, attribute, self.fullest_form(attribute.ty()), false)
    }

    fn fullest_form(&self, ty: &Type) -> Form {
        match ty.base() {
            Type::Aggregate(_) => Form::Container,
            Type::Entity(_) if self.is_old => Form::Holder,
            Type::Select(_) | Type::Generic | Type::GenericEntity => Form::Holder,
            _ => Form::Element,
        }
    }

    pub(super) fn is_abstract(&self, entity: &EntityType) -> bool {
        entity.is_abstract() && !self.stand_ins.contains(&entity.index)
    }

    pub(super) fn tagging(&self, attribute: &Attribute) -> Tagging {
        self.configuration.taggings.get(&attribute.key()).copied().unwrap_or_default()
    }

    /// Those that it keeps of its first supertype, and then its own.
    pub(super) fn fields(&self, entity: &'static EntityType) -> &[Field] {
        self.fields[usize::from(entity.index)].get_or_init(|| {
            let mut fields = self.inherited(entity).into_owned();
            let shape = self.schema.simple_shape(entity);
            let is_added = |attribute: &Attribute| {
                entity
                    .supertypes()
                    .first()
                    .is_none_or(|first| !self.schema.simple_shape(first).is_a(attribute.entity()))
            };
            let slots = shape.slots.iter().flatten().filter(|slot| !slot.effective.is_derived());
            let explicit = slots.map(|slot| (slot.original, false));
            let inverses = self
                .configuration
                .inverses
                .iter()
                .copied()
                .filter(|(inverse, _)| shape.is_a(inverse.entity()));
            for (attribute, repeats) in
                explicit.chain(inverses).filter(|(attribute, _)| is_added(attribute))
            {
                let Some(form) = self.form(attribute) else { continue };
                fields.push(Field::new(shape, attribute, form, repeats));
            }
            fields
        })
    }

    /// Borrowed unless it derives one of them, and so restricts its supertype.
    pub(super) fn inherited(&self, entity: &'static EntityType) -> Cow<'_, [Field]> {
        let all = entity.supertypes().first().map_or(&[][..], |first| self.fields(first));
        let shape = self.schema.simple_shape(entity);
        let is_derived = |field: &Field| {
            shape.member(field.attribute).is_some_and(|member| member.effective.is_derived())
        };
        if !all.iter().any(is_derived) {
            return all.into();
        }
        all.iter()
            .filter(|field| !is_derived(field) && field.attribute.inverse_of().is_none())
            .cloned()
            .collect()
    }

    fn form(&self, attribute: &Attribute) -> Option<Form> {
        let ty = attribute.ty();
        let tagging = self.tagging(attribute);
        let is_dropped = matches!(ty, Type::Named(named) if self.configuration.dropped_types.contains(&named.name()));
        let (dimensions, item) = dimensions(ty);
        Some(match (tagging, ty.base()) {
            _ if is_dropped || tagging == Tagging::Dropped => return None,
            _ if self.is_old => self.fullest_form(ty),
            (Tagging::Single, _) if attribute.inverse_of().is_some() => Form::Element,
            (Tagging::Content, Type::Aggregate(_)) if is_simple(item) => Form::Text,
            (Tagging::Default | Tagging::Content, Type::Aggregate(_)) if is_listable(ty) => {
                Form::Text
            }
            (_, Type::Aggregate(_)) if dimensions.is_empty() => Form::Element,
            (Tagging::Default | Tagging::Single, Type::Aggregate(_))
                if has_rows(&dimensions, item) =>
            {
                Form::Rows
            }
            (_, Type::Aggregate(_)) => Form::Container,
            (Tagging::Double, _) | (_, Type::Select(_) | Type::Generic | Type::GenericEntity) => {
                Form::Holder
            }
            (Tagging::Single, _) | (_, Type::Entity(_) | Type::Binary(_)) => Form::Element,
            _ => Form::Text,
        })
    }

    /// What a reference to an instance of `shape` is called where a `declared` is wanted.
    pub(super) fn reference_type(
        &self,
        shape: &Shape,
        declared: &'static EntityType,
    ) -> &'static EntityType {
        let fits =
            |candidate: &&&EntityType| extends(candidate, declared) && !self.is_abstract(candidate);
        shape
            .entities
            .iter()
            .rev()
            .find(fits)
            .or(shape.entities.last())
            .copied()
            .unwrap_or(declared)
    }
}

/// The attribute that a name in XML stands for, as it is first declared. Case is ignored.
pub(super) fn member_named(shape: &Shape, name: &str) -> Option<&'static Attribute> {
    let owner = name.bytes().position(|byte| byte == b'.').map(|dot| &name[..dot]);
    let named = shape.members_named(name).map(|member| {
        let slot = member.slot.and_then(|slot| shape.slots[slot as usize].as_ref());
        slot.map_or(member.effective, |slot| slot.original)
    });
    named.min_by_key(|attribute| {
        (
            owner.is_some_and(|owner| !attribute.entity().name().eq_ignore_ascii_case(owner)),
            !attribute.is_in_file(),
        )
    })
}

/// Whether its type in the XSD is derived from the other's.
pub(super) fn extends(entity: &EntityType, other: &EntityType) -> bool {
    std::iter::successors(Some(entity), |below| below.supertypes().first().copied())
        .any(|above| above == other)
}

/// The aggregates that have no name, and what is in them.
pub(super) fn dimensions(mut ty: &Type) -> (Vec<&'static Aggregate>, &Type) {
    let mut dimensions = Vec::new();
    while let Type::Aggregate(aggregate) = ty {
        dimensions.push(*aggregate);
        ty = &aggregate.element;
    }
    (dimensions, ty)
}

/// All its aggregates, with names or not.
pub(super) fn all_dimensions(ty: &Type) -> Vec<&'static Aggregate> {
    std::iter::successors(ty.aggregate(), |outer| outer.element.aggregate())
        .take(MAX_DIMENSIONS)
        .collect()
}

/// The least and the greatest number of elements.
pub(super) fn sizes(aggregate: &Aggregate) -> (u64, Option<u64>) {
    let size = |bound: i64| u64::try_from(bound).ok();
    match (aggregate.kind, aggregate.low, aggregate.high) {
        (AggregateKind::Array, Bound::At(low), Bound::At(high)) => {
            let all = size(high.saturating_sub(low).saturating_add(1));
            (all.filter(|_| !aggregate.optional).unwrap_or(0), all)
        }
        (AggregateKind::Array, ..) => (0, None),
        (_, low, high) => {
            let fixed = |bound| if let Bound::At(number) = bound { size(number) } else { None };
            (fixed(low).unwrap_or(0), fixed(high))
        }
    }
}

pub(super) fn fixed_size(aggregate: &Aggregate) -> Option<usize> {
    let (least, most) = sizes(aggregate);
    usize::try_from(least).ok().filter(|_| least > 0 && most == Some(least))
}

/// Whether its values are one word each.
fn is_word(ty: &Type) -> bool {
    is_simple(ty) && !matches!(ty.base(), Type::String(_) | Type::Binary(_))
}

pub(super) fn is_simple(ty: &Type) -> bool {
    !matches!(
        ty.base(),
        Type::Entity(_)
            | Type::Aggregate(_)
            | Type::Select(_)
            | Type::Generic
            | Type::GenericEntity
    )
}

/// Whether it is an aggregate that loses nothing as one line of words.
pub(super) fn is_listable(ty: &Type) -> bool {
    let (dimensions, item) = dimensions(ty.base());
    !dimensions.is_empty()
        && is_word(item)
        && dimensions.iter().all(|dimension| !dimension.optional)
        && dimensions[1..].iter().all(|dimension| fixed_size(dimension).is_some())
}

fn has_rows(dimensions: &[&Aggregate], item: &Type) -> bool {
    dimensions.len() == 2 && is_word(item) && dimensions.iter().all(|dimension| !dimension.optional)
}

/// The name of an entity or a TYPE, unless the format has taken it.
pub(super) fn xml_name(name: &str) -> Cow<'_, str> {
    let taken =
        ["Entity", "uos", "header", "aggregateType", "hexBinary", "long", "double", COMPLEX];
    if taken.contains(&name) { format!("{name}{RENAMED}").into() } else { name.into() }
}

/// The name of a type that is no entity, as its wrapper has it.
pub(super) fn item_name(ty: &Type) -> Cow<'static, str> {
    Cow::Borrowed(match ty {
        Type::Named(named) => return xml_name(named.name()),
        Type::Integer => "long",
        Type::Real | Type::Number => "double",
        Type::Boolean => "boolean",
        Type::Logical => "logical",
        Type::Binary(_) => "hexBinary",
        _ => "string",
    })
}

/// What a SELECT's values can be: entities, and types that are written with their names.
pub(super) fn choices(select: &Type) -> Vec<Type> {
    let mut found = Vec::new();
    let mut seen = HashSet::default();
    let mut pending = vec![*select.base()];
    while let Some(ty) = pending.pop() {
        match ty {
            Type::Select(members) => pending.extend(members),
            _ if !seen.insert(ty.to_string()) => {}
            Type::Named(named) if named.is_select() && !named.renames_a_select() => {
                pending.push(*ty.base())
            }
            choice => found.push(choice),
        }
    }
    found.order_by_key(Type::to_string);
    found
}
