//! Turns the notes of a failing rule into the words of its finding.

use super::query::{Selection, Side, Weight};
use super::{Note, Read, Repeat, Shown};
use crate::diagnostic::{MOST_RELATED, brief_list};
use crate::eval::{Context, Data, Val};
use crate::schema::{Attribute, EntityType};

/// Of the rule itself, and of each QUERY inside it.
const MOST_PARTS: [usize; 3] = [8, 4, 2];

/// Why a rule is FALSE.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    pub parts: Vec<String>,
    /// The instances that the parts speak of, other than the subject.
    pub rows: Vec<u32>,
}

struct Writer<'c, 'm> {
    context: &'c Context<'m>,
    subject: Option<u32>,
    rows: Vec<u32>,
}

impl Context<'_> {
    pub(in crate::eval) fn gather_evidence(&self) -> Evidence {
        let mut state = self.trace.state.take();
        state.leave_to(0);
        let subject = state.subject.and_then(|subject| match subject.data() {
            Data::Instance(row) => Some(row),
            _ => None,
        });
        let mut writer = Writer { context: self, subject, rows: Vec::new() };
        let parts = match state.ends_in_a_count && !state.repeats.is_empty() {
            true => state.repeats.iter().map(|repeat| writer.repeat(repeat)).collect(),
            false => writer.parts(&state.outermost.notes, 0),
        };
        Evidence { parts, rows: writer.rows }
    }
}

impl Writer<'_, '_> {
    fn parts(&mut self, notes: &[Note], depth: usize) -> Vec<String> {
        let Some(&most) = MOST_PARTS.get(depth) else { return Vec::new() };
        let telling = telling(notes);
        let latest = &telling[telling.len().saturating_sub(most)..];
        let mut parts: Vec<String> = latest.iter().map(|note| self.part(note, depth)).collect();
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() && depth == 0 {
            parts.extend(wanted(notes).map(|entities| format!("no {entities}")));
        }
        parts
    }

    fn part(&mut self, note: &Note, depth: usize) -> String {
        match note {
            Note::Read(read @ (row, attribute)) => {
                let context = self.context;
                let value =
                    context.aside(|| context.attr(Val::new(Data::Instance(*row)), attribute));
                let name = self.name(*read);
                let shown = context.describe(value);
                // In a select, the type may be what decides.
                match value.type_index().filter(|_| attribute.ty().names_its_values()) {
                    Some(index) => {
                        format!("{name} = {}({shown})", context.model.schema.types()[index].name())
                    }
                    None => format!("{name} = {shown}"),
                }
            }
            Note::Element(index, element) => format!("element {index} = {}", self.show(element)),
            Note::Population(entity) => self.population(entity),
            Note::Users(row, role, users) => self.users(*row, *role, users),
            Note::Search(name, argument, result) => {
                format!("{name} of {} = {}", self.show(argument), self.show(result))
            }
            Note::IsNo(_) => String::new(),
            Note::Query(selection) => self.selection(selection, depth),
        }
    }

    fn population(&mut self, entity: &'static EntityType) -> String {
        let all = self.context.model.population(entity);
        let count = all.clone().count();
        for instance in all.clone().take(MOST_RELATED) {
            self.mention(instance.row);
        }
        match count {
            0 => format!("no {entity:?}"),
            _ => {
                let list = brief_list(count, all.map(|instance| format!("#{}", instance.number())));
                format!("{count} {entity:?} {list}")
            }
        }
    }

    fn users(
        &mut self,
        row: u32,
        role: Option<(&EntityType, &Attribute)>,
        users: &Shown,
    ) -> String {
        let target = match Some(row) == self.subject {
            true => "it".to_owned(),
            false => format!("#{}", self.context.model.number(row)),
        };
        match (role, users.rows.is_empty()) {
            (None, true) => format!("nothing that refers to {target}"),
            (None, false) => format!("{target} used by {}", self.show(users)),
            (Some((entity, attribute)), true) => {
                format!("no {entity:?} that has {target} in {attribute:?}")
            }
            (Some((_, attribute)), false) => {
                format!("{target} in {attribute:?} of {}", self.show(users))
            }
        }
    }

    fn selection(&mut self, selection: &Selection, depth: usize) -> String {
        let Selection { selected, rejected, weight } = selection;
        let is_short = *weight == Weight::TooFew || selected.count == 0;
        if !is_short {
            return format!("QUERY selected {}", self.side(selected, depth));
        }
        let mut text = match selected.count {
            0 => "QUERY selected nothing".to_owned(),
            count => format!("QUERY selected only {count}"),
        };
        if let Some(entities) = wanted(&rejected.notes) {
            text += &format!(", looking for {entities}");
        }
        if rejected.count > 0 {
            text += &format!(", and passed over {}", self.side(rejected, depth));
        }
        text
    }

    fn side(&mut self, side: &Side, depth: usize) -> String {
        let examples: Vec<String> = side.examples.iter().map(|one| self.show(one)).collect();
        let list = brief_list(side.count, examples.into_iter());
        match &self.parts(&side.notes, depth + 1)[..] {
            [] => list,
            parts => format!("{list} [{}]", parts.join("; ")),
        }
    }

    fn repeat(&mut self, Repeat { value, sources }: &Repeat) -> String {
        let mut text = format!("{} more than once", self.show(value));
        if let [first, second] = sources[..] {
            text += &format!(", as {} and {}", self.name(first), self.name(second));
        }
        text
    }

    fn name(&mut self, (row, attribute): Read) -> String {
        if Some(row) == self.subject {
            return attribute.name().to_owned();
        }
        self.mention(row);
        format!("#{}.{}", self.context.model.number(row), attribute.name())
    }

    fn show(&mut self, shown: &Shown) -> String {
        for &row in &shown.rows {
            self.mention(row);
        }
        shown.text.clone()
    }

    fn mention(&mut self, row: u32) {
        let is_new = Some(row) != self.subject && !self.rows.contains(&row);
        if is_new && self.rows.len() < MOST_RELATED {
            self.rows.push(row);
        }
    }
}

/// Leaves out what another note says better.
fn telling(notes: &[Note]) -> Vec<&Note> {
    let is_settled = |note: &Note| matches!(note, Note::Query(selection) if selection.weight == Weight::AsWanted);
    let is_open_query = |note: &Note| matches!(note, Note::Query(_)) && !is_settled(note);
    let has_open_query = notes.iter().any(is_open_query);
    let has_detail = has_open_query || notes.iter().any(|note| matches!(note, Note::Element(..)));
    let is_telling = |note: &&Note| match note {
        Note::IsNo(_) => false,
        Note::Population(_) => !has_detail,
        _ => !(has_open_query && is_settled(note)),
    };
    notes.iter().filter(is_telling).collect()
}

/// The entities that were tested for in vain.
fn wanted(notes: &[Note]) -> Option<String> {
    let name = |note: &Note| match note {
        Note::IsNo(entity) => Some(entity.name()),
        _ => None,
    };
    let names: Vec<&str> = notes.iter().filter_map(name).take(4).collect();
    (!names.is_empty()).then(|| names.join(", "))
}
