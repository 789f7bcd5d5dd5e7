//! The declarations that are the same for every schema.

use super::Xsd;
use super::node::{Node, extension, facet, list_of, optional_attribute, restriction};
use crate::xml::layout::COMPLEX;

const HEADER_FIELDS: [&str; 8] = [
    "name",
    "time_stamp",
    "author",
    "organization",
    "preprocessor_version",
    "originating_system",
    "authorization",
    "documentation",
];

impl Xsd {
    pub(super) fn root(&self) -> Vec<Node> {
        let field = |name: &str| {
            let ty = if name == "time_stamp" { "xs:dateTime" } else { "xs:string" };
            Node::named("element", name).with("type", ty).with("minOccurs", 0)
        };
        let fields =
            Node::new("sequence").holding(HEADER_FIELDS.map(field)).inside(["complexType"]);
        let header = Node::named("element", "header").with("minOccurs", 0).holding([fields]);
        let uos = Node::named("complexType", "uos").with("abstract", true).holding([
            header.inside(["sequence"]),
            optional_attribute("id").with("type", "xs:ID"),
            optional_attribute("express").with("type", self.prefixed("Seq-anyURI")),
            optional_attribute("configuration").with("type", self.prefixed("Seq-anyURI")),
        ]);

        let root = &self.layout.configuration.root;
        let instances = Node::new("choice")
            .with("minOccurs", 0)
            .with("maxOccurs", "unbounded")
            .holding([self.any_entity()]);
        vec![
            Node::named("element", "uos").with("type", self.prefixed("uos")).with("abstract", true),
            Node::named("simpleType", "Seq-anyURI").holding([list_of("xs:anyURI")]),
            uos,
            Node::named("element", root)
                .with("type", self.prefixed(root))
                .with("substitutionGroup", self.prefixed("uos")),
            Node::named("complexType", root).holding([extension(&self.prefixed("uos"))
                .holding([instances])
                .inside(["complexContent"])]),
        ]
    }

    pub(super) fn any_entity(&self) -> Node {
        Node::new("element").with("ref", self.prefixed("Entity"))
    }

    pub(super) fn instance_attributes(&self) -> Node {
        Node::new("attributeGroup").with("ref", self.prefixed("instanceAttributes"))
    }

    pub(super) fn basics(&self) -> Vec<Node> {
        let places = || {
            let list = list_of("xs:integer").inside(["simpleType"]);
            Node::new("restriction").holding([list, facet("minLength", 1)]).inside(["simpleType"])
        };
        let words = |name, words: &[&str]| {
            let items = words.iter().map(|word| facet("enumeration", word));
            Node::named("simpleType", name)
                .holding([restriction("xs:normalizedString").holding(items)])
        };
        let kinds = [
            "array",
            "list",
            "set",
            "bag",
            "array-unique",
            "array-optional",
            "array-optional-unique",
            "list-unique",
        ];
        let bits = extension("xs:hexBinary")
            .holding([optional_attribute("extraBits").with("type", "xs:integer")]);

        let mut basics = vec![
            Node::named("element", "Entity")
                .with("type", self.prefixed("Entity"))
                .with("abstract", true)
                .with("nillable", true),
            Node::named("complexType", "Entity").with("abstract", true).holding([
                optional_attribute("href").with("type", "xs:anyURI"),
                optional_attribute("ref").with("type", "xs:IDREF"),
                self.instance_attributes(),
            ]),
            Node::named("attributeGroup", "instanceAttributes").holding([
                optional_attribute("id").with("type", "xs:ID"),
                optional_attribute("path").with("type", "xs:NMTOKENS"),
                optional_attribute("pos").holding([places()]),
            ]),
            Node::named("attribute", "arraySize").holding([places()]),
            Node::named("attribute", "itemType")
                .holding([list_of("xs:QName").inside(["simpleType"])]),
            Node::named("attribute", "cType")
                .holding([list_of(&self.prefixed("aggregateType")).inside(["simpleType"])]),
            words("aggregateType", &kinds),
            Node::named("complexType", "hexBinary").holding([bits.inside(["simpleContent"])]),
            words("logical", &["false", "true", "unknown"]),
        ];
        if self.layout.schema.allows_complex_instances() {
            let parts = self
                .any_entity()
                .with("minOccurs", 2)
                .with("maxOccurs", "unbounded")
                .inside(["sequence"]);
            let ty = extension(&self.prefixed("Entity"))
                .holding([parts])
                .inside(["complexContent", "complexType"]);
            basics.push(
                Node::named("element", COMPLEX)
                    .with("substitutionGroup", self.prefixed("Entity"))
                    .holding([ty]),
            );
        }
        basics
    }
}
