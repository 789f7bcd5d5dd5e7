//! What a deserialiser gave, and the value that it stands for in a place of some type.

use super::exact::takes_items;
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::schema::Type;
use crate::store::AnyModel;
use crate::value::{Binary, Bits, Logical, MAX_NESTING, Value, Verbatim};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;

pub(super) enum Node {
    Null,
    Boolean(bool),
    Integer(i128),
    Real(f64),
    Text(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

pub(super) fn refusal(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Value, message)
}

/// Refuses invalid text, and references that lead nowhere.
pub(super) fn require_sound(value: &Value, model: &AnyModel) -> Result<()> {
    value.leaves().try_for_each(|leaf| match leaf {
        Value::Reference(id) => model.instance(*id).map(drop),
        Value::Invalid(text) => Err(refusal(format!("`{}` is no value", excerpt(text.as_str())))),
        _ => Ok(()),
    })
}

impl Node {
    pub fn entry(&self, key: &str) -> Option<&Node> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn as_number(&self) -> Option<u64> {
        if let Self::Integer(integer) = self { u64::try_from(*integer).ok() } else { None }
    }

    /// References lead into `model`, and dangle if it has no such instance. An invalid value is
    /// any text at all, so the caller refuses it or checks what is read back.
    pub fn to_value(&self, ty: &Type, model: &AnyModel) -> Result<Value> {
        Ok(match self {
            Self::Null => Value::Unset,
            Self::Boolean(boolean) => (*boolean).into(),
            // JavaScript writes 4.0 as 4.
            Self::Integer(integer) => match (ty.base(), i64::try_from(*integer)) {
                (Type::Real, _) | (Type::Number, Err(_)) => Value::Real(*integer as f64),
                (_, Ok(integer)) => Value::Integer(integer),
                (_, Err(_)) => return Err(refusal(format!("{integer} does not fit in 64 bits"))),
            },
            Self::Real(real) => Value::Real(*real),
            Self::Text(text) if takes_items(ty) => Value::item(text),
            Self::Text(text) => text.as_str().into(),
            Self::List(nodes) => Value::List(
                nodes
                    .iter()
                    .map(|node| node.to_value(ty.element(), model))
                    .collect::<Result<_>>()?,
            ),
            Self::Map(entries) => self.tagged_value(entries, model)?,
        })
    }

    fn tagged_value(&self, entries: &[(String, Node)], model: &AnyModel) -> Result<Value> {
        match (entries, self.entry("type"), self.entry("value")) {
            ([(key, node)], ..) if let ("ref", Some(number)) = (&**key, node.as_number()) => {
                let found = model.find(number).map(|instance| instance.to_id());
                Ok(found.unwrap_or_else(|| model.dangling(number)).into())
            }
            ([_], ..) if let Some(binary) = self.as_binary() => Ok(binary.into()),
            ([_], ..) if let Some(Self::Text(text)) = self.entry("invalid") => {
                Ok(Value::Invalid(Verbatim(text.clone())))
            }
            ([_, _], Some(Self::Text(name)), Some(inner)) => {
                let named = model.schema.named_type(name).ok_or_else(|| {
                    refusal(format!("{} has no type `{}`", model.schema.name(), excerpt(name)))
                })?;
                Ok(Value::typed(named.name(), inner.to_value(named.underlying(), model)?))
            }
            _ => Err(refusal(
                "an object here has a `ref` with a number, a `type` and a `value`, or a `binary` with its digits",
            )),
        }
    }

    fn as_binary(&self) -> Option<Binary> {
        let Self::Text(digits) = self.entry("binary")? else { return None };
        Bits::is_well_formed(digits.as_bytes()).then(|| Bits(&digits.to_ascii_uppercase()).into())
    }
}

impl<'de> Deserialize<'de> for Logical {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Seed::any().deserialize(deserializer)? {
            Node::Boolean(boolean) => Ok(boolean.into()),
            Node::Text(item) if let Some(logical) = Self::from_item(&item) => Ok(logical),
            _ => Err(de::Error::custom("a logical is true, false or \"U\"")),
        }
    }
}

impl<'de> Deserialize<'de> for Binary {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let node = Seed::any().deserialize(deserializer)?;
        node.as_binary().ok_or_else(|| de::Error::custom("expected a `binary` with its digits"))
    }
}

/// Reads a node. The type is a hint, for formats that do not describe themselves.
#[derive(Clone, Copy)]
pub(super) struct Seed<'t> {
    hint: &'t Type,
    depth: usize,
}

impl<'t> Seed<'t> {
    pub fn any() -> Self {
        Self::of(&Type::Generic)
    }

    pub fn of(hint: &'t Type) -> Self {
        Self { hint, depth: 0 }
    }

    fn inner<E: de::Error>(self, hint: &'t Type) -> Result<Self, E> {
        // An instance, its attributes and a reference are each one level more.
        const AROUND_A_VALUE: usize = 3;
        if self.depth >= MAX_NESTING + AROUND_A_VALUE {
            let message = format!("values nest deeper than the limit of {MAX_NESTING} levels");
            return Err(E::custom(message));
        }
        Ok(Self { hint, depth: self.depth + 1 })
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        match self.hint.base() {
            Type::Integer => deserializer.deserialize_i64(self),
            Type::Real | Type::Number => deserializer.deserialize_f64(self),
            Type::Boolean => deserializer.deserialize_bool(self),
            Type::String(_) | Type::Enumeration(_) => deserializer.deserialize_string(self),
            Type::Aggregate(_) => deserializer.deserialize_seq(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a value of {}", self.hint)
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, boolean: bool) -> Result<Node, E> {
        Ok(Node::Boolean(boolean))
    }

    fn visit_i64<E>(self, integer: i64) -> Result<Node, E> {
        Ok(Node::Integer(integer.into()))
    }

    fn visit_u64<E>(self, integer: u64) -> Result<Node, E> {
        Ok(Node::Integer(integer.into()))
    }

    fn visit_f64<E>(self, real: f64) -> Result<Node, E> {
        Ok(Node::Real(real))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(Node::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Node, A::Error> {
        let has_gaps = self.hint.aggregate().is_some_and(|aggregate| aggregate.optional);
        let seed = self.inner(if has_gaps { &Type::Generic } else { self.hint.element() })?;
        let mut nodes = Vec::new();
        while let Some(node) = elements.next_element_seed(seed)? {
            nodes.push(node);
        }
        Ok(Node::List(nodes))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let seed = self.inner(&Type::Generic)?;
        let mut entries = Vec::new();
        while let Some(key) = map.next_key()? {
            entries.push((key, map.next_value_seed(seed)?));
        }
        Ok(Node::Map(entries))
    }
}
