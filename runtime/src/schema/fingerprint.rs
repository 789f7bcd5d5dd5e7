//! A number that tells versions of a schema apart.
//!
//! Saved files hold it, so **what goes into it must never change**. It covers all that decides how
//! a record is read. Rules, remarks, layout, letter case and the order of declarations do not count.

use super::{AggregateKind, Attribute, EntityType, NamedType, Schema, Type};
use crate::order::Order;

impl Schema {
    pub(crate) fn fingerprint(&self) -> u64 {
        *self.index().fingerprint.get_or_init(|| {
            let entities = self.entities.iter().map(|entity| entity_text(entity));
            let types = self.types.iter().map(|named| named_type_text(named));
            let mut lines: Vec<String> =
                entities.chain(types).map(|line| line.to_ascii_uppercase()).collect();
            lines.order();
            fnv_1a(lines.join("\n").as_bytes())
        })
    }
}

fn fnv_1a(bytes: &[u8]) -> u64 {
    let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01B3);
    bytes.iter().fold(0xCBF2_9CE4_8422_2325, mix)
}

fn entity_text(entity: &EntityType) -> String {
    let supertypes: Vec<&str> = entity.supertypes().iter().map(|above| above.name()).collect();
    let is_in_files = |attribute: &&&Attribute| {
        !attribute.original().is_derived() && attribute.inverse_of().is_none()
    };
    let attributes = entity.own_attributes().iter().filter(is_in_files).map(|attribute| {
        let role = match attribute {
            _ if attribute.is_derived() => "*",
            _ if attribute.is_optional() => "?",
            _ => "",
        };
        format!("{}{role}:{}", attribute.name(), type_text(attribute.ty()))
    });
    let attributes: Vec<String> = attributes.collect();
    format!("{}({}){{{}}}", entity.name(), supertypes.join(","), attributes.join(","))
}

fn named_type_text(named: &NamedType) -> String {
    format!("{}={}", named.name(), type_text(named.underlying()))
}

/// Bounds and widths are left out: like rules, they only say which values are valid.
fn type_text(ty: &Type) -> String {
    let sorted = |names: &mut dyn Iterator<Item = String>| {
        let mut names: Vec<String> = names.map(|name| name.to_ascii_uppercase()).collect();
        names.order();
        names.join("|")
    };
    match ty {
        Type::Entity(entity) => entity.name().to_owned(),
        Type::Named(named) => named.name().to_owned(),
        Type::Enumeration(items) => {
            format!("<{}>", sorted(&mut items.iter().map(|item| (*item).to_owned())))
        }
        Type::Select(members) => format!("[{}]", sorted(&mut members.iter().map(type_text))),
        Type::Aggregate(aggregate) => {
            let kind = AggregateKind::keyword(aggregate.kind);
            format!("{kind} {}", type_text(&aggregate.element))
        }
        Type::Integer => "INTEGER".to_owned(),
        Type::Real => "REAL".to_owned(),
        Type::Number => "NUMBER".to_owned(),
        Type::Boolean => "BOOLEAN".to_owned(),
        Type::Logical => "LOGICAL".to_owned(),
        Type::String(_) => "STRING".to_owned(),
        Type::Binary(_) => "BINARY".to_owned(),
        Type::Generic | Type::GenericEntity => "GENERIC".to_owned(),
    }
}
