//! Blocks that conflict, that never take effect, or that flatten a subtype.

use super::Review;
use crate::ir::conditions::Conditions;
use crate::ir::mapping::{Action, Block, Left, Subject};
use crate::ir::*;
use express_parser::Span;
use std::collections::{BTreeSet, HashMap};

/// What an action decides. Of two that decide the same, the later wins.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Matter {
    /// What an instance or a value becomes.
    Fate,
    /// The name of a value's type.
    TypeName,
    NewAttribute(String),
    OldAttribute(AttributeId),
    Item(String),
    Creation,
}

/// An action, and the place of its block.
#[derive(Clone, Copy)]
struct Placed<'a> {
    place: usize,
    block: &'a Block,
    action: &'a Action,
    span: Span,
}

impl<'a> Review<'a> {
    pub(super) fn blocks(&mut self) {
        let old = self.old;
        let entities = old.entity_ids().filter(|&id| !old[id].is_abstract).map(Subject::Entity);
        let mut settled = BTreeSet::new();
        let mut possible = BTreeSet::new();
        for subject in entities.chain(old.type_ids().map(Subject::Type)) {
            let applies = |(_, block): &(usize, &Block)| self.can_apply(block, subject);
            let blocks: Vec<_> = old.mapping.blocks.iter().enumerate().filter(applies).collect();
            possible.extend(blocks.iter().map(|(place, _)| *place));
            self.subject(subject, &blocks, &mut settled);
        }
        for (place, block) in old.mapping.blocks.iter().enumerate() {
            let why = match (possible.contains(&place), &block.guard) {
                _ if block.actions.is_empty() || settled.contains(&place) => continue,
                (true, _) => "other actions always take its place",
                (false, Some(_)) if self.has_instances(block) => "its condition is never TRUE",
                (false, _) => "no file can hold an instance of it",
            };
            let why = match &block.actions[..] {
                [Action::Become(_)] if possible.contains(&place) && self.is_abstract(block) => {
                    "AS leaves alone the subtypes that the new schema has, and it has no other instances"
                }
                _ => why,
            };
            let message =
                format!("the block for `{}` never takes effect: {why}", block.subject_name(old));
            self.found.push(self.warning(block.span, message));
        }
    }

    fn is_abstract(&self, block: &Block) -> bool {
        matches!(block.subject, Subject::Entity(id) if self.old[id].is_abstract)
    }

    fn has_instances(&self, block: &Block) -> bool {
        let mut entities = self.old.entity_ids().filter(|&id| !self.old[id].is_abstract);
        matches!(block.subject, Subject::Type(_)) || entities.any(|id| block.is_for(self.old, id))
    }

    fn can_apply(&self, block: &Block, subject: Subject) -> bool {
        self.is_within(subject, block.subject) && self.can_be(subject, [block, block], [true, true])
    }

    fn is_within(&self, narrow: Subject, wide: Subject) -> bool {
        match (narrow, wide) {
            (Subject::Entity(narrow), Subject::Entity(wide)) => self.old.is_a(narrow, wide),
            (Subject::Type(narrow), Subject::Type(wide)) => {
                self.old.chain(narrow).any(|kin| kin == wide)
            }
            _ => false,
        }
    }

    /// Whether the two blocks can apply, or not, as `wanted` has it. If in doubt, they can.
    fn can_be(&self, subject: Subject, blocks: [&Block; 2], wanted: [bool; 2]) -> bool {
        let always: Expression = Literal::Logical(Some(true)).into();
        let guards = blocks.map(|block| block.guard.as_ref().unwrap_or(&always));
        let entity = if let Subject::Entity(id) = subject { Some(id) } else { None };
        let combinations = Conditions::new(self.old, entity, guards).combinations();
        combinations.is_none_or(|all| all.contains(&wanted[..]))
    }

    fn implies(&self, subject: Subject, first: &Block, second: &Block) -> bool {
        std::ptr::eq(first, second) || !self.can_be(subject, [first, second], [true, false])
    }

    /// Adds to `settled` the blocks that take effect for `subject`, or have a report already.
    fn subject(
        &mut self,
        subject: Subject,
        blocks: &[(usize, &'a Block)],
        settled: &mut BTreeSet<usize>,
    ) {
        let mut earlier: HashMap<Matter, Vec<Placed<'a>>> = HashMap::new();
        let mut all = Vec::new();
        for &(place, block) in blocks {
            for (action, &span) in block.actions.iter().zip(&block.action_spans) {
                let Some(matter) = self.matter(subject, block, action) else { continue };
                let later = Placed { place, block, action, span };
                let rivals = earlier.iter().filter(|_| matter == Matter::Fate);
                let items = rivals
                    .filter(|(other, _)| matches!(other, Matter::Item(_)))
                    .flat_map(|(_, all)| all);
                let on_all =
                    earlier.get(&Matter::Fate).filter(|_| matches!(matter, Matter::Item(_)));
                let rivals = earlier.get(&matter).into_iter().chain(on_all).flatten().chain(items);
                let mut rivals: Vec<Placed<'a>> = rivals.copied().collect();
                rivals.retain(|rival| self.is_a_conflict(subject, rival, &later));
                settled.extend(rivals.iter().flat_map(|rival| [rival.place, place]));
                if let Some(rival) = rivals.iter().max_by_key(|rival| rival.span) {
                    self.conflict(rival, &later);
                }
                earlier.entry(matter.clone()).or_default().push(later);
                all.push((matter, later));
            }
        }

        let fates = earlier.get(&Matter::Fate).map_or(&[][..], Vec::as_slice);
        for (matter, one) in &all {
            let is_overruled = |later: &Placed<'_>| {
                later.span > one.span
                    && !later.action.is_written_as(one.action)
                    && self.implies(subject, one.block, later.block)
            };
            let is_moot = match matter {
                Matter::Creation => false,
                Matter::NewAttribute(_) if self.is_always_removed(subject, one, fates) => true,
                _ => earlier[matter].iter().any(is_overruled),
            };
            settled.extend(Some(one.place).filter(|_| !is_moot));
        }
        if let Subject::Entity(entity) = subject {
            self.flattening(entity, fates);
        }
    }

    fn is_always_removed(&self, subject: Subject, one: &Placed<'_>, fates: &[Placed<'_>]) -> bool {
        let mut removals =
            fates.iter().rev().take_while(|fate| !matches!(fate.action, Action::Become(_)));
        removals.any(|removal| self.implies(subject, one.block, removal.block))
    }

    /// `None` if the action does nothing to `subject`.
    fn matter(&self, subject: Subject, block: &Block, action: &Action) -> Option<Matter> {
        let is_inherited = block.subject != subject;
        Some(match (action, subject) {
            (Action::Become(_), Subject::Entity(id)) => {
                let namesake = self.counterparts.entity(&self.old[id].declared.name);
                (!is_inherited || namesake.is_none()).then_some(Matter::Fate)?
            }
            (Action::Become(_), _) => {
                (!is_inherited || block.guard.is_some()).then_some(Matter::TypeName)?
            }
            (Action::Replace(_) | Action::Leave(Left::Whole, _), _) => Matter::Fate,
            (Action::Move(name, _) | Action::Assign(name, _), _) => {
                Matter::NewAttribute(name.to_ascii_lowercase())
            }
            (Action::Leave(Left::Attribute(id), _) | Action::Omit(id, _), _) => {
                Matter::OldAttribute(*id)
            }
            (Action::Item(item, _) | Action::Leave(Left::Item(item), _), _) => {
                Matter::Item(item.clone())
            }
            (Action::Create(_), _) => Matter::Creation,
            (Action::DropEntity(_), _) => return None,
        })
    }

    /// A general rule may be followed by an exception. A type's conversion may not, since its
    /// author may have meant both to apply.
    fn is_a_conflict(&self, subject: Subject, earlier: &Placed<'_>, later: &Placed<'_>) -> bool {
        let is_in_one_block = earlier.place == later.place;
        let is_a_repeat = earlier.action.is_written_as(later.action);
        let is_a_creation = matches!(later.action, Action::Create(_));
        let converts = matches!((subject, earlier.action), (Subject::Type(_), Action::Replace(_)));
        // Two creations both happen, and the later of two conversions cancels the earlier.
        let matters = if is_a_creation { is_a_repeat } else { converts || !is_a_repeat };
        if !matters || later.block.overrides && !is_in_one_block {
            return false;
        }
        let (wide, narrow) = (earlier.block, later.block);
        let is_an_exception = || {
            self.is_within(narrow.subject, wide.subject)
                && self.implies(subject, narrow, wide)
                && (narrow.subject != wide.subject || !self.implies(subject, wide, narrow))
        };
        is_in_one_block
            || self.can_be(subject, [wide, narrow], [true, true])
                && (converts || is_a_creation || !is_an_exception())
    }

    fn conflict(&mut self, earlier: &Placed<'_>, later: &Placed<'_>) {
        let name = later.block.subject_name(self.old);
        let other = earlier.block.subject_name(self.old);
        let message = match later.action {
            Action::Create(_) => format!("an instance of `{name}` would create this twice"),
            Action::Move(attribute, _) | Action::Assign(attribute, _) => format!(
                "two actions give `{attribute}` a value for `{name}`, and only this one counts"
            ),
            _ if name == other => format!("this action cancels an earlier one for `{name}`"),
            _ => format!("this action for `{name}` cancels the earlier one for `{other}`"),
        };
        let help = match earlier.place == later.place {
            true => "remove one of them",
            false => {
                "make them one, put the general block before its exception, or begin this block with OVERRIDE"
            }
        };
        let warning =
            self.warning(later.span, message).at(self.source, earlier.span, "the earlier action");
        self.found.push(warning.with_help(help.to_owned()));
    }

    /// An entity that the new schema lacks takes its supertype's AS, and nothing says what it was.
    fn flattening(&mut self, entity: EntityId, fates: &[Placed<'_>]) {
        let subject = Subject::Entity(entity);
        for (index, fate) in fates.iter().enumerate() {
            let Action::Become(target) = fate.action else { continue };
            let decides = |later: &Placed<'_>| self.implies(subject, fate.block, later.block);
            let declares_it = |action: &Action| matches!(action, Action::DropEntity(_));
            if fate.block.subject == subject
                || fate.block.actions.iter().any(declares_it)
                || fates[index + 1..].iter().any(decides)
            {
                continue;
            }
            let name = &self.old[entity].declared.name;
            let message = format!("the subtype `{name}` would become a plain `{target}`");
            let help = format!(
                "if that is meant, add `{name}` to this block's entities; if not, give it a later block"
            );
            self.found.push(self.warning(fate.span, message).with_help(help));
        }
    }
}
