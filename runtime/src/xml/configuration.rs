//! What EXPRESS does not say of a schema's XML, in buildingSMART's format.

use super::tokens::{Tag, Tokens, local};
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::schema::{Attribute, Schema};
use crate::store::Lines;
use foldhash::HashMap;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Tagging {
    #[default]
    Default,
    /// `attribute-content`, or `tagless`: an XML attribute.
    Content,
    /// `attribute-tag`: the attribute's element is the value.
    Single,
    /// `double-tag`: it holds the value's element.
    Double,
    /// `keep="false"`
    Dropped,
}

pub(super) struct Configuration {
    pub namespace: String,
    /// If there is one, models are written in the old layout.
    pub old_namespace: Option<String>,
    /// More that files may have.
    pub other_namespaces: Vec<String>,
    pub prefix: String,
    pub root: String,
    /// By the attribute's key.
    pub taggings: HashMap<u32, Tagging>,
    /// The inverses that are written, in order, and whether each may be there many times.
    pub inverses: Vec<(&'static Attribute, bool)>,
    pub dropped_types: Vec<&'static str>,
    /// What it says that is not followed, each with its line.
    pub warnings: Vec<(u64, String)>,
}

/// All that tell of the schema.
pub(crate) fn namespaces_of(schema: &Schema) -> Vec<String> {
    let all = |configuration: Configuration| {
        let Configuration { namespace, old_namespace, other_namespaces, .. } = configuration;
        [namespace].into_iter().chain(old_namespace).chain(other_namespaces).collect()
    };
    Configuration::read(schema, schema.xml_configuration).map(all).unwrap_or_default()
}

impl Configuration {
    pub fn read(schema: &Schema, text: &str) -> Result<Self> {
        let mut configuration = Self {
            namespace: format!("urn:express:{}", schema.name().to_ascii_uppercase()),
            old_namespace: None,
            other_namespaces: Vec::new(),
            prefix: "exp".to_owned(),
            root: "express-data".to_owned(),
            taggings: HashMap::default(),
            inverses: Vec::new(),
            dropped_types: Vec::new(),
            warnings: Vec::new(),
        };
        if text.is_empty() {
            return Ok(configuration);
        }
        let lines = Lines::new(text.as_bytes());
        let position = |offset| lines.position(text.as_bytes(), offset);
        let refuse = |offset, why: &str| {
            Error::new(ErrorKind::Format, format!("in the XML configuration: {why}"))
                .at(Some(position(offset)), None)
        };

        let mut tokens = Tokens::new(text);
        if tokens.child(&mut String::new()).is_none_or(|root| root.name != "configuration") {
            return Err(refuse(0, "its root must be <configuration>"));
        }
        // The `select` of each element that is open.
        let mut open = vec![String::new()];
        while let Some(outer) = open.last() {
            let Some(tag) = tokens.child(&mut String::new()) else {
                open.pop();
                continue;
            };
            if let Err(why) = configuration.apply(schema, &tag, outer) {
                configuration.warnings.push((position(tag.offset).0, why));
            }
            open.push(tag.get("select").unwrap_or_default().to_owned());
        }
        match tokens.damage {
            Some(damage) => Err(refuse(damage.offset.unwrap_or(0), damage.message())),
            None => Ok(configuration),
        }
    }

    fn apply(&mut self, schema: &Schema, tag: &Tag<'_>, outer: &str) -> Result<(), String> {
        let select = tag.get("select").unwrap_or_default();
        let lacks = |name: &str| format!("{schema:?} has no {}", excerpt(name));
        let name = |attribute| {
            let written = local(tag.get(attribute).unwrap_or_default());
            let is_a_name = written.starts_with(char::is_alphabetic)
                && written.chars().all(|character| {
                    character.is_ascii_alphanumeric() || "_-.".contains(character)
                })
                && !["xs", "xsi", "xml", "xmlns", "uos"].contains(&written)
                && schema.entity(written).is_none()
                && schema.named_type(written).is_none();
            is_a_name
                .then(|| written.to_owned())
                .ok_or_else(|| format!("`{}` cannot be that name", excerpt(written)))
        };
        match tag.name {
            "schema" if let Some(namespace) = tag.get("targetNamespace") => {
                self.namespace = namespace.to_owned()
            }
            "namespace" if tag.get("alias") == Some(&self.namespace) => {
                self.prefix = name("prefix")?
            }
            "oldLayout" if let Some(namespace) = tag.get("namespace") => {
                self.old_namespace = Some(namespace.to_owned())
            }
            "alsoRead" if let Some(namespace) = tag.get("namespace") => {
                self.other_namespaces.push(namespace.to_owned())
            }
            "uosElement" => self.root = name("name")?,
            "type" if tag.get("keep") == Some("false") => {
                self.dropped_types
                    .push(schema.named_type(select).ok_or_else(|| lacks(select))?.name());
            }
            "type"
                if matches!(
                    (select, tag.get("map")),
                    ("NUMBER", Some("xs:double")) | ("BINARY", Some("xs:hexBinary"))
                ) => {}
            "option"
                if tag.get("inheritance") != Some("false")
                    && tag
                        .get("naming-convention")
                        .is_none_or(|convention| convention == "preserve-case") => {}
            "entity" if tag.attributes.len() == 1 => {
                schema.entity(select).ok_or_else(|| lacks(select))?;
            }
            "attribute" | "inverse" => {
                let Some(entity) = schema.entity(outer) else { return Ok(()) };
                let found = entity
                    .own_attributes()
                    .iter()
                    .find(|declared| declared.name().eq_ignore_ascii_case(select));
                self.choose(tag, found.ok_or_else(|| lacks(&format!("{outer}.{select}")))?)?;
            }
            other => return Err(format!("this <{}> is not followed", excerpt(other))),
        }
        Ok(())
    }

    fn choose(&mut self, tag: &Tag<'_>, attribute: &'static Attribute) -> Result<(), String> {
        let tagging = match (tag.get("keep"), tag.get("tagless"), tag.get("exp-attribute")) {
            (Some("false"), ..) => Tagging::Dropped,
            (_, Some("true"), _) | (.., Some("attribute-content")) => Tagging::Content,
            (.., Some("attribute-tag")) => Tagging::Single,
            (.., Some("double-tag")) => Tagging::Double,
            (.., None) => Tagging::Default,
            (.., Some(other)) => {
                return Err(format!("exp-attribute=\"{}\" is not followed", excerpt(other)));
            }
        };
        let is_new = self.taggings.insert(attribute.key(), tagging).is_none();
        if attribute.inverse_of().is_some() && tagging != Tagging::Dropped && is_new {
            self.inverses.push((attribute, tag.get("maxOccurs") == Some("unbounded")));
        }
        Ok(())
    }
}
