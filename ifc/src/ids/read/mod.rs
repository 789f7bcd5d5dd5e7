//! Reads IDS by its shape, since every draft has the namespace of 1.0.

mod facets;
mod notes;
mod xml;

pub use notes::nearest;

use super::specification::{Cardinality, Clause, Document, Facet, Specification};
use express_runtime::__command::Grade;
use foldhash::HashMap;
use notes::{Reader, child};
use std::sync::Arc;
use xml::{Element, Fault};

const NAMESPACE: &str = "http://standards.buildingsmart.org/IDS";
const VERSIONS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];
const FACETS: &str = "partOf* classification* attribute* property* material*";

/// How much of a name goes into a rule's, and of instructions into each finding.
const MAX_RULE: usize = 48;
const MAX_INSTRUCTIONS: usize = 2000;

pub fn document(file: &str, bytes: &[u8]) -> Result<Document, Fault> {
    let root = xml::parse(bytes)?;
    if root.name != "ids" {
        return Err((
            root.position,
            format!("the root is <{:.64}> and not <ids>, so this is no IDS", root.name),
        ));
    }
    let mut reader = Reader::default();
    if !root.namespaces.iter().any(|namespace| namespace == NAMESPACE) {
        reader
            .warn(&root, format!("it lacks the namespace {NAMESPACE}, and was read by its shape"));
    }
    let mut elements = Vec::new();
    for part in root.children.iter().filter(|part| part.name != "info") {
        if part.name == "specification" {
            reader.draft(part, "a <specification> outside <specifications>", "one inside");
        }
        elements.extend(if part.name == "specifications" {
            &part.children[..]
        } else {
            std::slice::from_ref(part)
        });
    }
    // It could be a specification, which would then go unchecked.
    if let Some(stranger) = elements.iter().find(|element| element.name != "specification") {
        return Err((
            stranger.position,
            format!("<{:.64}> stands where a <specification> should", stranger.name),
        ));
    } else if elements.is_empty() {
        return Err((root.position, "it has no <specification>".to_owned()));
    }

    let notes = std::mem::take(&mut reader.notes);
    let mut names = Names::reserving(&["IDS"]);
    let specifications =
        elements.into_iter().map(|element| reader.specification(element, &mut names)).collect();
    Ok(Document { file: file.into(), specifications, notes })
}

/// Makes the words of rules' names, each different from the others in any case.
struct Names(HashMap<String, usize>);

impl Names {
    fn reserving(taken: &[&str]) -> Self {
        Self(taken.iter().map(|name| (name.to_lowercase(), 1)).collect())
    }

    fn make(&mut self, text: &str, otherwise: &str) -> String {
        let words: Vec<&str> = text
            .split(|character: char| !character.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let stem = format!(
            "{:.MAX_RULE$}",
            if words.is_empty() { otherwise.to_owned() } else { words.join("_") }
        );
        let mut name = stem.trim_end_matches('_').to_owned();
        while self.0.contains_key(&name.to_lowercase()) {
            let count = self.0.entry(stem.to_lowercase()).or_insert(1);
            *count += 1;
            name = format!("{stem}_{count}");
        }
        self.0.insert(name.to_lowercase(), 1);
        name
    }
}

/// The instructions that some elements give.
fn instructions(elements: &[&Element]) -> Option<Arc<str>> {
    let given =
        elements.iter().filter_map(|element| element.attribute("instructions")).map(str::trim);
    let text = given
        .filter(|text| !text.is_empty())
        .map(|text| format!("{text:.MAX_INSTRUCTIONS$}"))
        .collect::<Vec<_>>()
        .join(" ");
    (!text.is_empty()).then(|| text.into())
}

impl Reader {
    fn specification(&mut self, element: &Element, names: &mut Names) -> Specification {
        let attributes =
            "name ifcVersion identifier description instructions minOccurs maxOccurs use";
        self.expect(element, attributes, "applicability requirements");
        let name = element.attribute("name").unwrap_or_default();
        let rule = names.make(name, "Specification");
        for version in element.attribute("ifcVersion").unwrap_or_default().split_whitespace() {
            if !VERSIONS.contains(&version) {
                self.warn(
                    element,
                    format!(
                        "`{version:.64}` is no `ifcVersion` of IDS 1.0{}",
                        nearest(version, VERSIONS)
                    ),
                );
            }
        }

        let nothing = Element::default();
        let applicability = child(element, "applicability").unwrap_or(&nothing);
        let requirements = child(element, "requirements").unwrap_or(&nothing);
        self.expect(applicability, "minOccurs maxOccurs", &format!("entity {FACETS}"));
        self.expect(requirements, "description", &format!("entity* {FACETS}"));
        let bounds = match [applicability, element].map(|holder| self.bounds(holder)) {
            [Some(ours), Some(old)] if ours != old => {
                self.give_up(element, "it and its <applicability> give different bounds")
            }
            [None, Some(old)] => {
                self.draft(element, "a bound on <specification>", "one on <applicability>");
                Some(old)
            }
            [ours, _] => ours,
        };

        let mut labels = Names::reserving(&["Applicability", "Form"]);
        let mut clauses = |holder: &Element, labels: &mut Names| -> Vec<Clause> {
            holder.children.iter().map(|facet| self.clause(facet, element, &rule, labels)).collect()
        };
        let applicability = clauses(applicability, &mut Names::reserving(&[]));
        let requirements = clauses(requirements, &mut labels);
        if applicability.is_empty() {
            self.note(element, Grade::NotEvaluated, "it has no facet that says what it applies to");
        } else if applicability.iter().any(|clause| clause.cardinality != Cardinality::Required) {
            self.note(element, Grade::NotEvaluated, "a facet of its <applicability> is optional or prohibited, which IDS does not define");
        }
        Specification {
            name: name.to_owned(),
            position: element.position,
            bounds: bounds.unwrap_or((1, None)),
            instructions: instructions(&[element]),
            notes: std::mem::take(&mut self.notes),
            rule,
            applicability,
            requirements,
        }
    }

    /// `None` if it states none.
    fn bounds(&mut self, element: &Element) -> Option<(u64, Option<u64>)> {
        let [least, most, usage] =
            ["minOccurs", "maxOccurs", "use"].map(|name| element.attribute(name).map(str::trim));
        let bounds = match (least.or(most), usage) {
            (None, None) => return None,
            (None, Some("required")) => Some((1, None)),
            (None, Some("optional")) => Some((0, None)),
            (None, Some("prohibited")) => Some((0, Some(0))),
            (_, Some(_)) => None,
            (Some(_), None) => {
                let most = most.filter(|bound| *bound != "unbounded").map(str::parse).transpose();
                least.unwrap_or("1").parse().ok().zip(most.ok())
            }
        };
        bounds.or_else(|| {
            self.give_up(element, "its `minOccurs`, `maxOccurs` or `use` cannot be read")
        })
    }

    fn clause(
        &mut self,
        element: &Element,
        specification: &Element,
        owner: &str,
        labels: &mut Names,
    ) -> Clause {
        let read = self.cardinality(element).zip(self.facet(element));
        let (cardinality, facet) = read.unwrap_or((Cardinality::Required, Facet::Unreadable));
        let subject = match &facet {
            Facet::Attribute { name, .. } => name.only(),
            Facet::Property(property) => property.name.only(),
            _ => None,
        };
        let mut kind = format!("{:.MAX_RULE$}", element.name);
        if let Some(first) = kind.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        let rule = format!("{owner}.{}", labels.make(subject.unwrap_or(&kind), "Facet")).into();
        Clause {
            facet,
            cardinality,
            position: element.position,
            rule,
            instructions: instructions(&[element, specification]),
        }
    }

    fn cardinality(&mut self, element: &Element) -> Option<Cardinality> {
        const NAMES: [(&str, Cardinality); 3] = [
            ("required", Cardinality::Required),
            ("optional", Cardinality::Optional),
            ("prohibited", Cardinality::Prohibited),
        ];
        let name = match (element.attribute("cardinality"), self.bounds(element)) {
            (Some(_), Some(_)) => {
                return self.give_up(element, "it has both a cardinality and bounds");
            }
            (None, Some(bounds)) => {
                let name = match bounds {
                    (0, Some(0)) => "prohibited",
                    (0, _) => "optional",
                    (1, None | Some(1..)) => "required",
                    _ => {
                        return self.give_up(
                            element,
                            "its bounds are none of required, optional and prohibited",
                        );
                    }
                };
                self.draft(element, "a bound on a facet", &format!("`cardinality=\"{name}\"`"));
                name
            }
            (written, None) => written.unwrap_or("required").trim(),
        };
        match (NAMES.iter().find(|(known, _)| *known == name), element.name.as_str()) {
            (None, _) => self.give_up(
                element,
                format!(
                    "`{name:.64}` is no cardinality{}",
                    nearest(name, NAMES.map(|(known, _)| known))
                ),
            ),
            (Some((_, Cardinality::Optional)), "entity" | "partOf")
            | (Some((_, Cardinality::Prohibited)), "entity") => {
                self.give_up(element, format!("<{}> cannot be {name}", element.name))
            }
            (Some((_, cardinality)), _) => Some(*cardinality),
        }
    }
}
