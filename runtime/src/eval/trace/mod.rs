//! Finds the values that decided a failing rule, by running it again and taking notes.
//!
//! Most of what a rule reads decides nothing. So of a loop only one turn is kept: the one that it
//! ended in, or else the one whose comparisons came out unlike the others'. Of a QUERY only one
//! side is kept, by whether it selected too much or too little.

mod describe;
mod evidence;
mod query;

pub(crate) use evidence::Evidence;

use super::{Context, Data, Val};
use crate::schema::{Attribute, EntityType, Run};
use foldhash::HashMap;
use query::Selection;
use std::cell::{Cell, RefCell};

/// Of one turn. The latest are kept.
const MOST_NOTES: usize = 32;
const MOST_PATTERNS: usize = 8;
const MOST_REPEATS: usize = 3;

#[derive(Default)]
pub(super) struct Trace {
    mode: Cell<Mode>,
    state: RefCell<State>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Off,
    /// Taking notes, to explain a rule that failed.
    Explaining,
    /// Taking no notes, but telling `flow` what a mapping's expression reads.
    Following,
}

#[derive(Clone, Default)]
pub(super) struct State {
    subject: Option<Val>,
    /// What is outside every loop.
    outermost: Turn,
    loops: Vec<Loop>,
    last_read: Option<(Read, Val)>,
    /// Where each value that went into a set came from, by its hash.
    sources: HashMap<u64, Read>,
    repeats: Vec<Repeat>,
    /// Whether the last comparison was of two counts, or was VALUE_UNIQUE.
    ends_in_a_count: bool,
}

/// What a call noted, that was run out of its turn.
pub(super) struct Notes(Turn);

#[derive(Clone, Default)]
struct Turn {
    notes: Vec<Note>,
    /// A hash of how its comparisons came out.
    pattern: u64,
}

#[derive(Clone, Default)]
struct Loop {
    current: Turn,
    /// The first turn of each pattern, and how many had it.
    finished: Vec<(Turn, usize)>,
}

/// An attribute of a row. Its value is read again if it is shown.
type Read = (u32, &'static Attribute);

#[derive(Clone, PartialEq)]
enum Note {
    Read(Read),
    Element(i64, Shown),
    Population(&'static EntityType),
    /// A row, and the role that it was looked for in.
    Users(u32, Option<(&'static EntityType, &'static Attribute)>, Shown),
    /// A function that searches the model, its first argument and its result.
    Search(&'static str, Shown, Shown),
    /// A test of a value's entity that was FALSE.
    IsNo(&'static EntityType),
    Query(Box<Selection>),
}

/// A value that outlives the heap.
#[derive(Clone, Default, PartialEq)]
struct Shown {
    text: String,
    rows: Vec<u32>,
}

#[derive(Clone)]
struct Repeat {
    value: Shown,
    sources: Vec<Read>,
}

impl Trace {
    #[inline]
    pub fn is_on(&self) -> bool {
        self.mode.get() == Mode::Explaining
    }

    #[inline]
    pub fn is_following(&self) -> bool {
        self.mode.get() == Mode::Following
    }

    /// Whether each read must really happen, so that no optimisation may skip it.
    #[inline]
    pub fn sees_reads(&self) -> bool {
        self.mode.get() != Mode::Off
    }

    #[inline]
    pub fn muted<T>(&self, work: impl FnOnce() -> T) -> T {
        self.in_mode(Mode::Off, work)
    }

    pub fn following<T>(&self, work: impl FnOnce() -> T) -> T {
        self.in_mode(Mode::Following, work)
    }

    #[inline]
    fn in_mode<T>(&self, mode: Mode, work: impl FnOnce() -> T) -> T {
        let outer = self.mode.replace(mode);
        let result = work();
        self.mode.set(outer);
        result
    }

    pub fn start(&self) {
        self.mode.set(Mode::Explaining);
        self.state.take();
    }

    /// For going back to, since each clause of a global rule follows from the same body.
    pub fn save(&self) -> State {
        self.state.borrow().clone()
    }

    pub fn restore(&self, state: State) {
        self.state.replace(state);
    }

    /// Keeps the notes of `work` out of the trace, until they are [added](Self::add).
    pub fn apart<T>(&self, is_on: bool, work: impl FnOnce() -> T) -> (T, Notes) {
        let outer = self.state.take();
        self.state.borrow_mut().subject = outer.subject;
        let result = self.in_mode(if is_on { Mode::Explaining } else { Mode::Off }, work);
        let mut own = self.state.replace(outer);
        own.leave_to(0);
        (result, Notes(own.outermost))
    }

    pub fn add(&self, notes: &Notes) {
        if self.is_on() {
            self.state.borrow_mut().turn().absorb(notes.0.clone());
        }
    }

    /// Begins a REPEAT, and returns what names it.
    #[cold]
    pub fn open_loop(&self) -> usize {
        let mut state = self.state.borrow_mut();
        state.loops.push(Loop::default());
        state.loops.len()
    }

    /// Ends the turn at hand, and after the last turn the loop.
    #[cold]
    pub fn end_turn(&self, level: usize, was_last: bool) {
        let mut state = self.state.borrow_mut();
        state.leave_to(level);
        let Some(open) = state.loops.last_mut() else { return };
        open.finish_turn();
        if was_last && let Some(ended) = state.loops.pop() {
            let oddest = ended.finished.into_iter().min_by_key(|(_, count)| *count);
            state.turn().absorb(oddest.unwrap_or_default().0);
        }
    }

    fn note(&self, note: Note) {
        self.state.borrow_mut().turn().add(note);
    }
}

impl State {
    fn turn(&mut self) -> &mut Turn {
        self.loops.last_mut().map_or(&mut self.outermost, |open| &mut open.current)
    }

    /// A loop that was left early stays open until here, and so keeps the turn that it ended in.
    fn leave_to(&mut self, level: usize) {
        while self.loops.len() > level {
            let left = self.loops.pop().unwrap_or_default();
            self.turn().absorb(left.current);
        }
    }
}

impl Turn {
    fn add(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            if self.notes.len() == MOST_NOTES {
                self.notes.remove(0);
            }
            self.notes.push(note);
        }
    }

    fn mix(&mut self, outcome: u64) {
        self.pattern = (self.pattern.rotate_left(5) ^ outcome).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn absorb(&mut self, inner: Turn) {
        self.mix(inner.pattern);
        for note in inner.notes {
            self.add(note);
        }
    }
}

impl Loop {
    fn finish_turn(&mut self) {
        let turn = std::mem::take(&mut self.current);
        let alike = self.finished.iter().position(|(earlier, _)| earlier.pattern == turn.pattern);
        match alike {
            _ if turn.notes.is_empty() => {}
            Some(index) => self.finished[index].1 += 1,
            None if self.finished.len() < MOST_PATTERNS => self.finished.push((turn, 1)),
            None => {}
        }
    }
}

impl Context<'_> {
    /// Runs a rule again, and returns what decided it.
    pub(crate) fn evidence(&self, run: Run, steps: i64, subject: impl FnOnce() -> Val) -> Evidence {
        self.trace.start();
        drop(self.evaluate(steps, || {
            let subject = subject();
            self.trace.state.borrow_mut().subject = Some(subject);
            self.run(run, subject)
        }));
        self.trace.mode.set(Mode::Off);
        self.gather_evidence()
    }

    #[inline]
    pub(super) fn trace_read(&self, owner: Val, attribute: &'static Attribute, value: Val) {
        if self.trace.sees_reads() {
            self.note_read(owner, attribute, value);
        }
    }

    #[cold]
    fn note_read(&self, owner: Val, attribute: &'static Attribute, value: Val) {
        if self.trace.is_following() {
            self.follow_read(owner, attribute, value);
        } else if let Data::Instance(row) = owner.data() {
            self.trace.note(Note::Read((row, attribute)));
            self.trace.state.borrow_mut().last_read = Some(((row, attribute), value));
        }
    }

    /// Hands `outcome` on.
    #[inline]
    pub(super) fn trace_comparison(&self, a: Val, b: Val, outcome: Val) -> Val {
        if self.trace.is_on() {
            self.note_comparison(a, b, outcome);
        }
        outcome
    }

    #[cold]
    fn note_comparison(&self, a: Val, b: Val, outcome: Val) {
        let mut state = self.trace.state.borrow_mut();
        let counts = match (a.data(), b.data()) {
            (Data::Integer(a), Data::Integer(b)) => Some([a, b]),
            _ => None,
        };
        state.ends_in_a_count = counts.is_some();
        let turn = state.turn();
        turn.mix(1 + outcome.logical() as u64);
        if let Some(counts) = counts {
            query::weigh_last(&mut turn.notes, counts, outcome.is_true());
        }
    }

    #[cold]
    pub(super) fn note_entity_test(&self, entity: &'static EntityType, holds: bool) {
        self.trace.state.borrow_mut().turn().mix(4 + u64::from(holds));
        if !holds {
            self.trace.note(Note::IsNo(entity));
        }
    }

    /// Outside a loop the index is in the rule's text, and says nothing new.
    #[cold]
    pub(super) fn note_element(&self, aggregate: Val, index: Val, element: Val) {
        if self.trace.is_following() {
            return self.follow_element(aggregate, index, element);
        }
        let is_in_a_loop = !self.trace.state.borrow().loops.is_empty();
        let is_of_the_model =
            self.declared_as(aggregate).is_some() || matches!(element.data(), Data::Instance(_));
        if let Some(index) = index.integer().filter(|_| is_in_a_loop && is_of_the_model) {
            self.trace.note(Note::Element(index, self.shown(element)));
        }
    }

    #[cold]
    pub(super) fn note_population(&self, entity: &'static EntityType) {
        self.trace.note(Note::Population(entity));
    }

    #[cold]
    pub(super) fn note_users(
        &self,
        row: u32,
        role: Option<(&'static EntityType, &'static Attribute)>,
        users: Val,
    ) {
        self.trace.note(Note::Users(row, role, self.shown(users)));
    }

    #[cold]
    pub(super) fn note_search(&self, name: &'static str, argument: Val, result: Val) {
        let result = self.shown(result);
        self.trace.note(Note::Search(name, self.shown(argument), result));
    }

    /// A value is put in a set. Schemas count the set to see whether any came twice.
    #[cold]
    pub(super) fn note_member(&self, value: Val, is_repeat: bool) {
        let last_read = self.trace.state.borrow().last_read;
        let source = last_read.filter(|(_, read)| *read == value).map(|(source, _)| source);
        let is_plain = !matches!(value.data(), Data::Instance(_) | Data::Constructed(_));
        let Some(source) = source.filter(|_| is_plain) else { return };
        let hash = self.aside(|| self.hash(value));
        let first = *self.trace.state.borrow_mut().sources.entry(hash).or_insert(source);
        if is_repeat && first != source {
            self.add_repeat(value, vec![first, source]);
        }
    }

    /// VALUE_UNIQUE has met a value twice.
    #[cold]
    pub(super) fn note_repeat(&self, value: Val) {
        self.trace.state.borrow_mut().ends_in_a_count = true;
        self.add_repeat(value, Vec::new());
    }

    fn add_repeat(&self, value: Val, sources: Vec<Read>) {
        let value = self.shown(value);
        let repeats = &mut self.trace.state.borrow_mut().repeats;
        if repeats.len() < MOST_REPEATS && repeats.iter().all(|earlier| earlier.value != value) {
            repeats.push(Repeat { value, sources });
        }
    }
}
