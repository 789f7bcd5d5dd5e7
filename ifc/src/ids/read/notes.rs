//! What the reader has to say. Whatever it does not understand leaves a specification not evaluated.

use super::xml::Element;
use crate::ids::pattern::Patterns;
use crate::ids::specification::Note;
use express_runtime::__command::Grade;

#[derive(Default)]
pub struct Reader {
    pub notes: Vec<Note>,
    pub patterns: Patterns,
}

/// Such as "; the nearest is `IFCWALL`".
pub fn nearest<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> String {
    let name = format!("{:.100}", name.trim().to_lowercase());
    let best = known
        .into_iter()
        .min_by_key(|candidate| strsim::osa_distance(&name, &candidate.to_lowercase()));
    best.map(|found| format!("; the nearest is `{found}`")).unwrap_or_default()
}

impl Reader {
    pub fn note(&mut self, element: &Element, grade: Grade, message: impl Into<String>) {
        self.notes.push(Note { position: element.position, grade, message: message.into() });
    }

    pub fn warn(&mut self, element: &Element, message: impl Into<String>) {
        self.note(element, Grade::Warning, message);
    }

    pub fn draft(&mut self, element: &Element, old: &str, new: &str) {
        self.warn(element, format!("{old} is of a draft, and was read as {new}"));
    }

    /// Gives `None`, for what could not be read.
    pub fn give_up<T>(&mut self, element: &Element, why: impl Into<String>) -> Option<T> {
        self.note(element, Grade::NotEvaluated, why);
        None
    }

    /// `attributes` and `children` have spaces between, and the children are in the standard's order.
    /// One that may come again has a `*` after it.
    pub fn expect(&mut self, element: &Element, attributes: &str, children: &str) {
        let parent = &element.name;
        for (name, _) in element
            .attributes
            .iter()
            .filter(|(name, _)| !attributes.split(' ').any(|known| known == name))
        {
            let advice = nearest(name, attributes.split_whitespace());
            self.note(
                element,
                Grade::NotEvaluated,
                format!("<{parent}> has no attribute `{name:.64}`{advice}"),
            );
        }
        if !element.text.trim().is_empty() {
            self.note(
                element,
                Grade::NotEvaluated,
                format!("<{parent}> has text outside any <simpleValue>"),
            );
        }

        let known: Vec<&str> = children.split_whitespace().collect();
        let names = known.iter().map(|name| name.trim_end_matches('*'));
        let mut counts = vec![0; known.len()];
        let mut is_in_order = true;
        for child in &element.children {
            let Some(place) = names.clone().position(|name| name == child.name) else {
                let advice = nearest(&child.name, names.clone());
                self.note(
                    child,
                    Grade::NotEvaluated,
                    format!("<{parent}> has no <{:.64}>{advice}", child.name),
                );
                continue;
            };
            counts[place] += 1;
            is_in_order &= counts[place + 1..].iter().all(|later| *later == 0);
            if counts[place] > 1 && !known[place].ends_with('*') {
                self.note(
                    child,
                    Grade::NotEvaluated,
                    format!("<{parent}> has only one <{}>", child.name),
                );
            }
        }
        if !is_in_order && !["requirements", "restriction"].contains(&parent.as_str()) {
            self.warn(element, format!("the children of <{parent}> are out of the standard's order, and were read all the same"));
        }
    }
}

pub fn child<'e>(element: &'e Element, name: &str) -> Option<&'e Element> {
    element.children.iter().find(|found| found.name == name)
}
