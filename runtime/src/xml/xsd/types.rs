//! TYPEs, aggregates and wrappers.

use super::Xsd;
use super::node::{Node, extension, facet, list_of, restriction};
use crate::schema::{Aggregate, AggregateKind, Bound, NamedType, Type, Width};
use crate::xml::layout::{
    choices, dimensions, extends, is_listable, is_simple, item_name, sizes, xml_name,
};

/// Validators unroll counted repeats, so a larger bound is left to ours.
const MAX_COUNTED: u64 = 1000;

impl Xsd {
    pub(super) fn named_type(&self, named: &'static NamedType) -> Vec<Node> {
        let name = xml_name(named.name());
        let complex = |content: Vec<Node>| Node::named("complexType", &name).holding(content);
        let simple = |content: Node| Node::named("simpleType", &name).holding([content]);
        let ty = named.underlying();
        vec![match (ty, ty.base()) {
            (_, Type::Select(_)) => Node::named("group", &name).holding([self.choice(ty)]),
            (Type::Enumeration(items), _) => {
                let items =
                    items.iter().map(|item| facet("enumeration", item.to_ascii_lowercase()));
                simple(restriction("xs:string").holding(items))
            }
            (Type::Aggregate(_), _) if is_listable(ty) => {
                let list = format!("List-{}", named.name());
                let item = self.type_name(dimensions(ty).1);
                let content =
                    extension(&self.prefixed(&list)).holding(self.aggregate_attributes(ty, &item));
                let list = Node::named("simpleType", &list).holding([self.list(ty)]);
                return vec![complex(vec![content.inside(["simpleContent"])]), list];
            }
            (Type::Aggregate(_), _) => complex(self.container(ty)),
            (Type::String(width), _) => {
                simple(restriction("xs:normalizedString").holding(widths(width)))
            }
            (_, Type::Binary(_)) | (_, Type::Aggregate(_) | Type::Entity(_)) => {
                complex(vec![extension(&self.type_name(ty)).inside([content_kind(ty)])])
            }
            _ => simple(restriction(&self.type_name(ty))),
        }]
    }

    pub(super) fn type_name(&self, ty: &Type) -> String {
        match (ty, ty.base()) {
            // An instance's type must be derived from it.
            (_, Type::Entity(entity)) => self.declared(entity.name()),
            (Type::Named(named), _) => self.declared(named.name()),
            (Type::Logical | Type::Binary(_), _) => self.prefixed(&item_name(ty)),
            (Type::String(_), _) => "xs:normalizedString".to_owned(),
            _ => format!("xs:{}", item_name(ty)),
        }
    }

    fn choice(&self, select: &Type) -> Node {
        let all = choices(select);
        // An element stands for its subtypes too, and XSD wants one reading of each.
        let is_covered = |choice: &&Type| {
            match choice {
            Type::Entity(entity) => all.iter().any(
                |other| matches!(other, Type::Entity(other) if other != entity && extends(entity, other)),
            ),
            _ => false,
        }
        };
        let element = |choice| Node::new("element").with("ref", self.element_name(choice));
        Node::new("choice").holding(all.iter().filter(|choice| !is_covered(choice)).map(element))
    }

    /// That of an entity or a wrapper.
    fn element_name(&self, ty: &Type) -> String {
        if let Type::Entity(_) = ty.base() {
            return self.type_name(ty);
        }
        let name = format!("{}-wrapper", item_name(ty));
        self.wrappers.borrow_mut().insert(name.clone(), *ty);
        self.prefixed(&name)
    }

    /// Some elements that are named for their values' types.
    pub(super) fn particle(&self, ty: &Type, least: u64, most: Option<u64>) -> Node {
        let most = most.filter(|size| (least..=MAX_COUNTED).contains(size));
        let counted = |node: Node| {
            let most = most.map_or("unbounded".to_owned(), |size| size.to_string());
            node.with_if(least != 1, "minOccurs", least.min(MAX_COUNTED)).with_if(
                most != "1",
                "maxOccurs",
                most,
            )
        };
        match ty.base() {
            Type::Select(_) => counted(Node::new("group").with("ref", self.type_name(ty))),
            Type::GenericEntity => counted(self.any_entity()).inside(["sequence"]),
            Type::Generic => {
                counted(Node::new("any").with("processContents", "lax")).inside(["sequence"])
            }
            _ => counted(Node::new("element").with("ref", self.element_name(ty)))
                .inside(["sequence"]),
        }
    }

    pub(super) fn container(&self, ty: &Type) -> Vec<Node> {
        let (dimensions, item) = dimensions(ty);
        let (least, most) = total_sizes(&dimensions);
        let item_type = match item.base() {
            Type::Select(_) => self.type_name(item),
            Type::Generic | Type::GenericEntity => self.prefixed("Entity"),
            _ => self.element_name(item),
        };
        [vec![self.particle(item, least, most)], self.aggregate_attributes(ty, &item_type).to_vec()]
            .concat()
    }

    fn aggregate_attributes(&self, ty: &Type, item_type: &str) -> [Node; 3] {
        let kind = |aggregate: &&Aggregate| {
            let optional = if aggregate.optional { "-optional" } else { "" };
            let unique = if aggregate.unique && aggregate.kind != AggregateKind::Set {
                "-unique"
            } else {
                ""
            };
            format!("{}{optional}{unique}", aggregate.kind.keyword().to_ascii_lowercase())
        };
        let kinds: Vec<String> = dimensions(ty).0.iter().map(kind).collect();
        let attribute = |name| Node::new("attribute").with("ref", self.prefixed(name));
        [
            attribute("itemType").with("fixed", item_type),
            attribute("cType").with("fixed", kinds.join(" ")),
            attribute("arraySize").with("use", "optional"),
        ]
    }

    /// The restriction that makes an aggregate one line of words.
    pub(super) fn list(&self, ty: &Type) -> Node {
        let (dimensions, item) = dimensions(ty);
        let (least, most) = total_sizes(&dimensions);
        self.words(item, least, most)
    }

    fn words(&self, item: &Type, least: u64, most: Option<u64>) -> Node {
        let item = if let Type::Binary(_) = item.base() {
            "xs:hexBinary".to_owned()
        } else {
            self.type_name(item)
        };
        let most = most.filter(|size| *size >= least).map(|size| facet("maxLength", size));
        let least = (least != 1).then(|| facet("minLength", least));
        Node::new("restriction")
            .holding([list_of(&item).inside(["simpleType"])])
            .holding(least)
            .holding(most)
    }

    pub(super) fn row_type(&self, name: &str, item: &Type, least: u64) -> Node {
        Node::named("simpleType", name).holding([self.words(item, least, None)])
    }

    pub(super) fn wrapper(&self, ty: &Type) -> Node {
        let content = match ty.base() {
            Type::Select(_) => vec![self.particle(ty, 1, Some(1)), self.instance_attributes()],
            _ => vec![
                extension(&self.type_name(ty))
                    .holding([self.instance_attributes()])
                    .inside([content_kind(ty)]),
            ],
        };
        let element =
            Node::named("element", &format!("{}-wrapper", item_name(ty))).with("nillable", true);
        element.holding([Node::new("complexType").holding(content)])
    }
}

fn content_kind(ty: &Type) -> &'static str {
    if is_simple(ty) || is_listable(ty) { "simpleContent" } else { "complexContent" }
}

fn total_sizes(dimensions: &[&Aggregate]) -> (u64, Option<u64>) {
    dimensions.iter().map(|dimension| sizes(dimension)).fold(
        (1, Some(1)),
        |(least, most), (own_least, own_most)| {
            (
                least.saturating_mul(own_least),
                most.zip(own_most).and_then(|(most, inner_most)| inner_most.checked_mul(most)),
            )
        },
    )
}

fn widths(width: &Width) -> Vec<Node> {
    match width {
        Width::AtMost(Bound::At(most @ 0..)) => vec![facet("maxLength", most)],
        Width::Fixed(Bound::At(all @ 0..)) => {
            vec![facet("minLength", all), facet("maxLength", all)]
        }
        _ => Vec::new(),
    }
}
