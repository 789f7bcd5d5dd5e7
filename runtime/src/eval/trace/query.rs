//! What a QUERY selected and what it passed over, and which of the two matters.

use super::{Note, Shown, Turn};
use crate::diagnostic::MOST_RELATED;
use crate::eval::{Context, UNSET, Val};

#[derive(Clone, Default, PartialEq)]
pub(super) struct Selection {
    pub selected: Side,
    pub rejected: Side,
    pub weight: Weight,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Side {
    pub count: usize,
    pub examples: Vec<Shown>,
    /// What the condition read of the first.
    pub notes: Vec<Note>,
}

/// What became of a selection's size.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Weight {
    #[default]
    Unweighed,
    TooMany,
    TooFew,
    /// It was compared with the number that it is, as in `SIZEOF(...) = 0`, and that was TRUE.
    AsWanted,
}

/// Two counts were compared, of which one may be the size of the latest selection.
pub(super) fn weigh_last(notes: &mut [Note], [a, b]: [i64; 2], holds: bool) {
    let latest = notes.iter_mut().rev().find_map(|note| match note {
        Note::Query(selection) => Some(selection),
        _ => None,
    });
    let Some(selection) = latest.filter(|query| query.weight == Weight::Unweighed) else { return };
    let size = selection.selected.count as i64;
    let other = if a == size { b } else { a };
    selection.weight = match size {
        _ if a != size && b != size => Weight::Unweighed,
        _ if size == other && holds => Weight::AsWanted,
        _ if size < other || size == 0 => Weight::TooFew,
        _ => Weight::TooMany,
    };
}

impl Context<'_> {
    /// Runs `query` with a condition that takes notes.
    #[cold]
    pub(in crate::eval) fn traced_query(
        &self,
        condition: &dyn Fn(Val) -> Val,
        query: impl FnOnce(&mut dyn FnMut(Val) -> Val) -> Val,
    ) -> Val {
        let mut selection = Selection::default();
        let result = query(&mut |element| {
            let (outcome, turn) = self.in_own_turn(|| condition(element));
            let Selection { selected, rejected, .. } = &mut selection;
            let side = if outcome.is_true() { selected } else { rejected };
            if side.count == 0 {
                side.notes = turn.notes;
            }
            if side.count < MOST_RELATED {
                side.examples.push(self.shown(element));
            }
            side.count += 1;
            outcome
        });
        if selection.selected.count + selection.rejected.count == 0 {
            // With nothing to try it on, the condition still shows what it looks for.
            let (_, turn) = self.in_own_turn(|| self.shielded(|| condition(UNSET)));
            selection.rejected.notes = turn.notes;
        }
        self.trace.note(Note::Query(Box::new(selection)));
        result
    }

    fn in_own_turn(&self, work: impl FnOnce() -> Val) -> (Val, Turn) {
        let level = self.trace.open_loop();
        let result = work();
        let mut state = self.trace.state.borrow_mut();
        state.leave_to(level);
        (result, state.loops.pop().unwrap_or_default().current)
    }
}
