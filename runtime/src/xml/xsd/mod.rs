//! The XSD of a schema, in the layout of IFC4.

mod entities;
mod frame;
mod node;
mod types;

use super::layout::{Layout, xml_name};
use crate::diagnostic::{Error, ErrorKind, Result, excerpt};
use crate::schema::{Schema, Type};
use node::Node;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The XSD of a schema's XML. It needs the `xsd` feature.
pub struct Xsd {
    layout: Layout,
    /// The wrappers and the types of rows that the declarations so far refer to, by name.
    wrappers: RefCell<BTreeMap<String, Type>>,
    rows: RefCell<BTreeMap<String, (Type, u64)>>,
}

impl Xsd {
    /// With no `configuration` it takes the schema's own.
    ///
    /// # Errors
    /// If the configuration is no XML of that format.
    pub fn new(schema: &'static Schema, configuration: Option<&str>) -> Result<Self> {
        let layout = Layout::new(schema, configuration.unwrap_or(schema.xml_configuration))?;
        Ok(Self { layout, wrappers: RefCell::default(), rows: RefCell::default() })
    }

    /// What the configuration says that is not followed, each with its line.
    pub fn warnings(&self) -> &[(u64, String)] {
        &self.layout.configuration.warnings
    }

    /// Whether models are saved in the old layout, which this does not describe.
    pub fn is_only_read(&self) -> bool {
        self.layout.configuration.old_namespace.is_some()
    }

    /// The whole document.
    pub fn whole(&self) -> String {
        let schema = self.layout.schema;
        let configuration = &self.layout.configuration;
        let mut all = self.root();
        all.extend(schema.entities().iter().flat_map(|entity| self.entity(entity)));
        let kept = schema
            .types()
            .iter()
            .filter(|named| !configuration.dropped_types.contains(&named.name()));
        all.extend(kept.flat_map(|named| self.named_type(named)));
        all.extend(self.basics());
        all.extend(
            self.rows
                .take()
                .into_iter()
                .map(|(name, (item, least))| self.row_type(&name, &item, least)),
        );
        all.extend(self.wrappers.take().values().map(|wrapped| self.wrapper(wrapped)));

        let root = Node::new("schema")
            .with("xmlns:xs", "http://www.w3.org/2001/XMLSchema")
            .with(&format!("xmlns:{}", configuration.prefix), &configuration.namespace)
            .with("targetNamespace", &configuration.namespace)
            .with("elementFormDefault", "qualified")
            .with("attributeFormDefault", "unqualified");
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", root.holding(all))
    }

    /// The declarations of one entity or TYPE.
    ///
    /// # Errors
    /// If the schema has neither of that name.
    pub fn fragment(&self, name: &str) -> Result<String> {
        let schema = self.layout.schema;
        let entity = schema.entity(name).map(|entity| self.entity(entity));
        let nodes = entity.or_else(|| schema.named_type(name).map(|named| self.named_type(named)));
        let unknown = || {
            Error::new(
                ErrorKind::Name,
                format!("{schema:?} has no entity or type `{}`", excerpt(name)),
            )
        };
        Ok(nodes.ok_or_else(unknown)?.iter().map(Node::to_string).collect())
    }

    /// A name of the format's own, with its prefix.
    fn prefixed(&self, name: &str) -> String {
        format!("{}:{name}", self.layout.configuration.prefix)
    }

    /// An entity's or a TYPE's, with its prefix.
    fn declared(&self, name: &str) -> String {
        self.prefixed(&xml_name(name))
    }
}
