//! What becomes of the instances of one shape that meet the same conditions.

use super::layout::{Rename, has_same_slots, namesakes, new_shape};
use crate::schema::{
    Action, Attribute, Block, Body, EntityType, Form, Member, Schema, Shape, Type,
};
use std::sync::Arc;

pub(super) struct Recipe {
    pub fate: Fate,
    pub creations: Vec<Computed>,
    /// The old slots that no new one takes.
    pub leftovers: Vec<Leftover>,
    pub lost_parts: Vec<&'static EntityType>,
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

pub(super) struct Leftover {
    pub slot: u32,
    /// Where the mapping declares it lost, and why.
    pub dropped: Option<(usize, &'static str)>,
    /// The new slot of the same name.
    pub namesake: Option<usize>,
}

/// What the last action on an old attribute says: its order, and the reason for a loss.
type Verdict = Option<(usize, Option<&'static str>)>;

impl Recipe {
    /// `blocks` are those that apply, in the mapping's order.
    pub fn new(old: &Shape, blocks: &[&'static Block], to: &'static Schema) -> Self {
        let actions: Vec<&'static Action> = blocks.iter().flat_map(|block| block.actions).collect();
        let mut recipe = Self {
            fate: Fate::AsWritten,
            creations: Vec::new(),
            leftovers: Vec::new(),
            lost_parts: Vec::new(),
            glances: None,
        };
        if old.has_unknown_entity {
            let has_changed = |entity: &&EntityType| !has_same_slots(old, entity.name(), to);
            recipe.lost_parts = old.entities.iter().copied().filter(has_changed).collect();
            return recipe;
        }

        let mut verdicts: Vec<Verdict> = vec![None; old.slots.len()];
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
                Action::Leave(name, reason) => {
                    if let Some(slot) = old.members_named(name).find_map(|member| member.slot) {
                        verdicts[slot as usize] = Some((order, *reason));
                    }
                }
                Action::Move(..) | Action::Assign(..) | Action::Item(..) => {}
            }
        }

        let mut matched = Vec::new();
        recipe.fate = declared_fate.unwrap_or_else(|| {
            let (new, lost_parts) = new_shape(old, &renames(old, blocks), to);
            let Some(new) = new else { return Fate::Lost(None) };
            recipe.lost_parts = lost_parts;
            matched = namesakes(old, &new);
            let sources = sources(old, &new, &matched, &actions, &verdicts);
            Fate::Kept(new, sources)
        });
        recipe.find_leftovers(old, &matched, &verdicts);
        recipe
    }

    fn find_leftovers(&mut self, old: &Shape, matched: &[Option<Member>], verdicts: &[Verdict]) {
        let sources = match &self.fate {
            Fate::Kept(_, sources) => &sources[..],
            Fate::Replaced(_) => &[],
            _ => return,
        };
        for (slot, verdict) in (0..old.slots.len() as u32).zip(verdicts) {
            let is_taken = sources.iter().any(|source| source.slot() == Some(slot));
            if is_taken || matches!(verdict, Some((_, None))) {
                continue;
            }
            let is_namesake =
                |member: &Option<Member>| member.and_then(|found| found.slot) == Some(slot);
            self.leftovers.push(Leftover {
                slot,
                dropped: verdict.and_then(|(order, reason)| Some((order, reason?))),
                namesake: matched.iter().position(is_namesake),
            });
        }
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
    verdicts: &[Verdict],
) -> Vec<Source> {
    let is_derived =
        |place: usize| new.slots[place].as_ref().map(|slot| slot.effective.is_derived());
    let is_left_after = |order: usize, source: Source| {
        source.slot().and_then(|slot| verdicts[slot as usize]).is_some_and(|(at, _)| at >= order)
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
