//! What becomes of the instances of one shape that meet the same conditions.

use super::layout::{Rename, has_same_slots, namesakes, new_shape};
use crate::schema::{
    Action, Attribute, Block, Body, EntityType, Form, Member, Schema, Shape, Type,
};
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

pub(super) struct Recipe {
    pub fate: Fate,
    pub creations: Vec<Computed>,
    /// The old slots that no new one takes, in order.
    pub leftovers: Vec<Leftover>,
    pub lost_parts: Vec<&'static EntityType>,
    /// The mapping's reason, if it declares that what the old entity said is lost.
    pub dropped_entity: Option<&'static str>,
    /// If every value stays in its slot: the type of the references in each that needs no other look.
    pub glances: Option<Vec<Option<&'static Type>>>,
}

pub(super) enum Fate {
    /// The new shape, and where each of its values comes from.
    Kept(Arc<Shape>, Vec<Source>),
    /// An entity is unknown, so only its references can be followed.
    AsWritten,
    /// Each reference to it becomes this value.
    Replaced(Computed),
    /// With the mapping's reason, if it has one.
    Lost(Option<&'static str>),
    Ignored,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Nothing,
    /// The new attribute is derived.
    Star,
    Stored(u32),
    /// A slot that is derived in both schemas, and so should hold `*`.
    Unchecked(u32),
    Derived(&'static Attribute),
    Computed(Computed),
}

#[derive(Clone, Copy)]
pub(super) struct Computed {
    pub body: &'static Body,
    /// Its place among the actions that apply, of which the later wins.
    pub order: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Leftover {
    pub slot: u32,
    /// What the mapping says of it.
    pub verdict: Option<Verdict>,
    /// The new slot of the same name.
    pub namesake: Option<usize>,
}

/// The last DROP, OMIT or IGNORE of an old attribute.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    /// The action's place among those that apply.
    pub order: usize,
    pub kind: VerdictKind,
}

#[derive(Clone, Copy)]
pub(super) enum VerdictKind {
    Drop(&'static str),
    Omit(&'static str),
    Ignore,
}

impl Recipe {
    /// `blocks` are those that apply, in the mapping's order.
    pub fn new(old: &Shape, blocks: &[&'static Block], to: &'static Schema) -> Self {
        let actions: Vec<&'static Action> = blocks.iter().flat_map(|block| block.actions).collect();
        let mut recipe = Self {
            fate: Fate::AsWritten,
            creations: Vec::new(),
            leftovers: Vec::new(),
            lost_parts: Vec::new(),
            dropped_entity: None,
            glances: None,
        };
        if old.has_unknown_entity {
            let has_changed = |entity: &&EntityType| !has_same_slots(old, entity.name(), to);
            recipe.lost_parts = old.entities.iter().copied().filter(has_changed).collect();
            return recipe;
        }

        let mut verdicts: Vec<Option<Verdict>> = vec![None; old.slots.len()];
        let mut judge = |name: &str, order: usize, kind: VerdictKind| {
            if let Some(slot) = old.members_named(name).find_map(|member| member.slot) {
                verdicts[slot as usize] = Some(Verdict { order, kind });
            }
        };
        let mut declared_fate = None;
        for (order, action) in actions.iter().enumerate() {
            match action {
                Action::Become(_) => declared_fate = None,
                Action::Replace(body) => {
                    declared_fate = Some(Fate::Replaced(Computed { body, order }));
                }
                Action::LeaveSelf(None) => declared_fate = Some(Fate::Ignored),
                Action::LeaveSelf(reason) => declared_fate = Some(Fate::Lost(*reason)),
                Action::Create(body) => recipe.creations.push(Computed { body, order }),
                Action::Leave(name, Some(reason)) => judge(name, order, VerdictKind::Drop(reason)),
                Action::Leave(name, None) => judge(name, order, VerdictKind::Ignore),
                Action::Omit(name, reason) => judge(name, order, VerdictKind::Omit(reason)),
                Action::Move(..)
                | Action::Assign(..)
                | Action::Item(..)
                | Action::DropEntity(_) => {}
            }
        }

        let mut matched = Vec::new();
        recipe.fate = declared_fate.unwrap_or_else(|| {
            let (new, lost_parts) = new_shape(old, &renames(old, blocks), to);
            let Some(new) = new else { return Fate::Lost(None) };
            recipe.lost_parts = lost_parts;
            recipe.dropped_entity =
                blocks.iter().rev().find_map(|block| stand_in_reason(block, old, &new));
            matched = namesakes(old, &new);
            let sources = sources(old, &new, &matched, &actions, &verdicts);
            Fate::Kept(new, sources)
        });
        recipe.find_leftovers(old, &matched, &verdicts);
        recipe
    }

    fn find_leftovers(
        &mut self,
        old: &Shape,
        matched: &[Option<Member>],
        verdicts: &[Option<Verdict>],
    ) {
        let sources = match &self.fate {
            Fate::Kept(_, sources) => &sources[..],
            Fate::Replaced(_) | Fate::Lost(None) => &[],
            _ => return,
        };
        let taken: HashSet<u32> = sources.iter().filter_map(|source| source.slot()).collect();
        let with_slot =
            |(place, member): (usize, &Option<Member>)| Some((member.as_ref()?.slot?, place));
        let namesakes: HashMap<u32, usize> =
            matched.iter().enumerate().filter_map(with_slot).collect();
        for (slot, &verdict) in (0..old.slots.len() as u32).zip(verdicts) {
            let is_ignored = matches!(verdict, Some(Verdict { kind: VerdictKind::Ignore, .. }));
            if !taken.contains(&slot) && !is_ignored {
                let namesake = namesakes.get(&slot).copied();
                self.leftovers.push(Leftover { slot, verdict, namesake });
            }
        }
    }

    pub fn leftover(&self, slot: u32) -> Option<&Leftover> {
        let place = self.leftovers.binary_search_by_key(&slot, |leftover| leftover.slot);
        Some(&self.leftovers[place.ok()?])
    }

    /// Whether the record keeps its keyword, and each value its place.
    pub fn keeps_the_layout(&self, old: &Shape) -> bool {
        let Fate::Kept(new, _) = &self.fate else { return matches!(self.fate, Fate::AsWritten) };
        let has_same_form = match (&old.form, &new.form) {
            (Form::Simple(a), Form::Simple(b)) => a.name().eq_ignore_ascii_case(b.name()),
            (a, b) => a == b,
        };
        has_same_form && old.slots.len() == new.slots.len()
    }
}

impl Source {
    pub fn slot(self) -> Option<u32> {
        if let Self::Stored(slot) | Self::Unchecked(slot) = self { Some(slot) } else { None }
    }

    fn of(member: &Member) -> Self {
        match member.slot {
            _ if member.effective.is_derived() => Self::Derived(member.effective),
            Some(slot) => Self::Stored(slot),
            None => Self::Nothing,
        }
    }
}

/// The reason of a block's DROP ENTITY, if it was that block's AS that changed the entity.
fn stand_in_reason(block: &Block, old: &Shape, new: &Shape) -> Option<&'static str> {
    let [Action::Become(stand_in), rest @ ..] = block.actions else { return None };
    let is_just_it = |shape: &Shape| {
        shape.most_specific().iter().any(|entity| entity.name().eq_ignore_ascii_case(stand_in))
    };
    let reason = rest.iter().find_map(|action| match action {
        Action::DropEntity(reason) => Some(*reason),
        _ => None,
    });
    reason.filter(|_| is_just_it(new) && !is_just_it(old))
}

pub(super) fn renames(old: &Shape, blocks: &[&'static Block]) -> Vec<Rename> {
    let mut renames = Vec::new();
    for block in blocks {
        let subject = old.entities.iter().find(|entity| entity.name() == block.subject);
        for action in block.actions {
            if let (Action::Become(name), Some(subject)) = (action, subject) {
                renames.push((*subject, *name));
            }
        }
    }
    renames
}

fn sources(
    old: &Shape,
    new: &Shape,
    matched: &[Option<Member>],
    actions: &[&'static Action],
    verdicts: &[Option<Verdict>],
) -> Vec<Source> {
    let is_derived =
        |place: usize| new.slots[place].as_ref().map(|slot| slot.effective.is_derived());
    let is_left_after = |order: usize, source: Source| {
        source
            .slot()
            .and_then(|slot| verdicts[slot as usize])
            .is_some_and(|left| left.order >= order)
    };
    let by_name = |(place, member): (usize, &Option<Member>)| match (is_derived(place), member) {
        // A value too many, in a part that keeps its text.
        (None, _) => Source::Unchecked(place as u32),
        (Some(true), Some(Member { effective, slot: Some(slot), .. }))
            if effective.is_derived() =>
        {
            Source::Unchecked(*slot)
        }
        (Some(true), _) => Source::Star,
        (_, Some(member)) if !is_left_after(0, Source::of(member)) => Source::of(member),
        _ => Source::Nothing,
    };
    let mut sources: Vec<Source> = matched.iter().enumerate().map(by_name).collect();

    for (order, action) in actions.iter().enumerate() {
        let (target, source) = match action {
            Action::Assign(target, body) => (target, Source::Computed(Computed { body, order })),
            Action::Move(target, name) => {
                (target, old.members_named(name).next().map_or(Source::Nothing, Source::of))
            }
            _ => continue,
        };
        let place = new.members_named(target).find_map(|member| member.slot);
        if let Some(place) = place.filter(|&place| is_derived(place as usize) == Some(false)) {
            sources[place as usize] =
                if is_left_after(order, source) { Source::Nothing } else { source };
        }
    }
    sources
}
