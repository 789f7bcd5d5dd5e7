//! Facets, and the restrictions in them.

use super::notes::{Reader, child, nearest};
use super::xml::Element;
use crate::ids::restriction::{Bound, Measured, Restriction, real};
use crate::ids::specification::{Entity, Facet, Property, RELATIONS, Relation};
use express_runtime::__command::Grade;

/// What any facet may have, in 1.0 or in a draft.
const COMMON: &str = "cardinality instructions uri minOccurs maxOccurs use href";

const BOUNDS: [(&str, Measured, &str); 9] = [
    ("minInclusive", Measured::Value, ">="),
    ("minExclusive", Measured::Value, ">"),
    ("maxInclusive", Measured::Value, "<="),
    ("maxExclusive", Measured::Value, "<"),
    ("length", Measured::Length, "="),
    ("minLength", Measured::Length, ">="),
    ("maxLength", Measured::Length, "<="),
    ("totalDigits", Measured::Digits, "<="),
    ("fractionDigits", Measured::Decimals, "<="),
];

impl Reader {
    /// `None` if it is no facet, or cannot be read.
    pub fn facet(&mut self, element: &Element) -> Option<Facet> {
        Some(match element.name.as_str() {
            "entity" => Facet::Entity(self.entity(element)?),
            "attribute" => {
                self.expect(element, COMMON, "name value");
                Facet::Attribute {
                    name: self.required(element, "name")?,
                    value: self.optional(element, "value")?,
                }
            }
            "property" => Facet::Property(self.property(element)?.into()),
            "classification" => {
                self.expect(element, COMMON, "value system");
                if child(element, "system").is_none() {
                    self.draft(element, "a <classification> with no <system>", "one in any system");
                }
                Facet::Classification {
                    system: self.optional(element, "system")?,
                    value: self.optional(element, "value")?,
                }
            }
            "material" => {
                self.expect(element, COMMON, "value");
                Facet::Material(self.optional(element, "value")?)
            }
            "partOf" => self.part_of(element)?,
            _ => return None,
        })
    }

    fn entity(&mut self, element: &Element) -> Option<Entity> {
        self.expect(element, COMMON, "name predefinedType");
        Some(Entity {
            name: self.required(element, "name")?,
            predefined_type: self.optional(element, "predefinedType")?,
        })
    }

    fn property(&mut self, element: &Element) -> Option<Property> {
        self.expect(
            element,
            &format!("dataType datatype measure {COMMON}"),
            "propertySet baseName name value",
        );
        let name = match [child(element, "baseName"), child(element, "name")] {
            [Some(_), Some(_)] => {
                return self.give_up(element, "it has both a <baseName> and a <name>");
            }
            [None, Some(old)] => {
                self.draft(old, "a property's <name>", "<baseName>");
                "name"
            }
            _ => "baseName",
        };
        let mut types = element
            .attributes
            .iter()
            .filter(|(key, _)| ["dataType", "datatype", "measure"].contains(&key.as_str()));
        let data_type =
            types.next().filter(|(_, written)| !written.trim().is_empty()).map(|(key, written)| {
                let upper = written.trim().to_ascii_uppercase();
                if key != "dataType" || upper != *written {
                    self.draft(
                        element,
                        &format!("`{key}=\"{written:.64}\"`"),
                        &format!("`dataType=\"{upper:.64}\"`"),
                    );
                }
                upper
            });
        if types.next().is_some() {
            return self.give_up(element, "it states its data type twice");
        }
        let set = self.required(element, "propertySet")?;
        Some(Property {
            set,
            name: self.required(element, name)?,
            data_type,
            value: self.optional(element, "value")?,
        })
    }

    fn part_of(&mut self, element: &Element) -> Option<Facet> {
        self.expect(element, &format!("relation entity {COMMON}"), "entity");
        let by_name = |name| Entity { name, predefined_type: None };
        let whole = match (child(element, "entity"), element.attribute("entity")) {
            (Some(_), Some(_)) => return self.give_up(element, "it names its whole twice"),
            (Some(entity), None) if child(entity, "name").is_some() => Some(self.entity(entity)?),
            (Some(entity), None) => {
                self.draft(entity, "an <entity> with no <name>", "its name");
                Some(by_name(self.value(entity)?))
            }
            (None, name) => {
                self.draft(
                    element,
                    "a <partOf> with no <entity>",
                    name.unwrap_or("a part of anything"),
                );
                name.map(|name| by_name(Restriction::of(vec![name.to_ascii_uppercase()])))
            }
        };
        let Some(written) = element.attribute("relation") else {
            return Some(Facet::PartOf { whole, relation: None });
        };
        let upper = written.trim().to_ascii_uppercase();
        let is_a_half = |(name, relation): &&(&str, Relation)| {
            *relation == Relation::VoidsAndFills && name.split(' ').any(|half| half == upper)
        };
        let Some((name, relation)) =
            RELATIONS.iter().find(|known| known.0 == upper || is_a_half(known))
        else {
            return self.give_up(
                element,
                format!(
                    "`{written:.64}` is no relation{}",
                    nearest(written, RELATIONS.map(|(name, _)| name))
                ),
            );
        };
        if *name != written {
            self.draft(element, &format!("`{written}`"), &format!("`{name}`"));
        }
        Some(Facet::PartOf { whole, relation: Some(*relation) })
    }

    fn required(&mut self, parent: &Element, name: &str) -> Option<Restriction> {
        self.optional(parent, name)?
            .or_else(|| self.give_up(parent, format!("<{}> lacks its <{name}>", parent.name)))
    }

    /// The outer `None` is for one that cannot be read.
    fn optional(&mut self, parent: &Element, name: &str) -> Option<Option<Restriction>> {
        child(parent, name).map_or(Some(None), |element| self.value(element).map(Some))
    }

    fn value(&mut self, element: &Element) -> Option<Restriction> {
        self.expect(element, "", "simpleValue restriction");
        match &element.children[..] {
            [simple] if simple.name == "simpleValue" && simple.children.is_empty() => {
                Some(Restriction::of(vec![simple.text.clone()]))
            }
            [restriction] if restriction.name == "restriction" => self.restriction(restriction),
            _ => self.give_up(
                element,
                format!(
                    "<{}> must have one <simpleValue> of text, or one <xs:restriction>",
                    element.name
                ),
            ),
        }
    }

    fn restriction(&mut self, element: &Element) -> Option<Restriction> {
        let bounds = BOUNDS.map(|(name, ..)| name).join(" ");
        self.expect(element, "base id", &format!("annotation* enumeration* pattern* {bounds}"));
        let mut given = Vec::new();
        for part in element.children.iter().filter(|part| part.name != "annotation") {
            given.push((
                part,
                part.attribute("value").or_else(|| {
                    self.give_up(part, format!("<{:.64}> lacks its `value`", part.name))
                })?,
            ));
        }
        let listed = given.iter().filter(|(part, _)| part.name == "enumeration");
        let mut restriction =
            Restriction::of(listed.map(|(_, value)| (*value).to_owned()).collect());
        let base = element.attribute("base").unwrap_or_default().to_ascii_lowercase();
        restriction.is_temporal =
            ["date", "time", "duration"].iter().any(|word| base.contains(word));

        for (part, value) in given {
            if let Some(&(name, measured, sign)) =
                BOUNDS.iter().find(|(name, ..)| *name == part.name)
            {
                if real(value).is_none()
                    && !(restriction.is_temporal && measured == Measured::Value)
                {
                    return self.give_up(part, format!("the <{name}> `{value:.64}` is no number"));
                }
                restriction.bounds.push(Bound { measured, sign, limit: value.to_owned() });
            } else if part.name == "pattern" {
                let pattern = self.patterns.get(value);
                if let Err(why) = &pattern.regex {
                    self.note(
                        part,
                        Grade::NotEvaluated,
                        format!("the pattern `{value:.64}` cannot be used: {why}"),
                    );
                }
                restriction.patterns.push(pattern);
            }
        }
        Some(restriction)
    }
}
