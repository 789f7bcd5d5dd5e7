//! The values, operators and built-ins of EXPRESS, as generated rules call them.
//!
//! Nothing here returns `Result`. What cannot be evaluated marks the context as failed and gives
//! `?`; every loop and call then ends at once, and the caller reports the failure, not the value.

mod aggregate;
mod arithmetic;
mod assign;
mod attribute;
mod compare;
mod conform;
mod control;
mod convert;
mod derived;
mod flow;
mod format;
mod get;
mod heap;
mod join;
mod kept;
mod like;
mod load;
mod membership;
mod misspelt_names;
mod remember;
mod resume;
mod step_limit;
mod text;
mod trace;
mod type_names;
mod types;
mod unpack;
mod val;
mod walk;

pub use assign::Step;
pub(crate) use control::Violation;
pub(crate) use flow::{Flow, Leaf, Origin, Role};
pub use resume::{Again, RESUMES};
pub(crate) use step_limit::StepLimit;
pub(crate) use trace::Evidence;
pub use types::Simple;
pub(crate) use unpack::Unpacked;
pub(crate) use val::Data;
pub use val::{FALSE, TRUE, UNKNOWN, UNSET, Val, Var, int, not, real};
pub(crate) use walk::SharedWalks;

use crate::schema::{Conversions, Run};
use crate::store::{AnyModel, stack_allowance};
use heap::Heap;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

/// How deep calls and derived attributes may nest.
const MAX_DEPTH: u32 = 20_000;

/// What a shortcut that fails is charged.
const STEPS_OF_A_FAILURE: i64 = 20_000;

/// The state of one thread's evaluations.
pub struct Context<'m> {
    pub(crate) model: &'m AnyModel,
    heap: RefCell<Heap<'m>>,
    /// Below zero once the evaluation has failed.
    steps: Cell<i64>,
    depth: Cell<u32>,
    stack_base: usize,
    stack_allowance: usize,
    resumption: resume::Resumption,
    failure: RefCell<Option<Failure>>,
    trace: trace::Trace,
    /// Why the result so far is suspect.
    pub(crate) doubt: Cell<Option<&'static str>>,
    remembered: RefCell<remember::Remembered>,
    recent: remember::Recent,
    kept: RefCell<kept::Kept>,
    clauses: RefCell<control::Clauses>,
    walks: RefCell<walk::Walks>,
    pub(crate) shared_walks: Option<&'m SharedWalks>,
    /// The rows that the question at hand has met: see `join`.
    met: RefCell<Vec<u32>>,
    members: RefCell<membership::Members>,
    type_names: RefCell<type_names::TypeNames>,
    /// In a migration: the mapping's TYPE blocks.
    pub(crate) conversions: Option<Arc<Conversions>>,
    flow: RefCell<flow::Recorder>,
    /// In a migration: the rows of each entity that an expression has named, by its index.
    populations: RefCell<foldhash::HashMap<u16, Rc<[u32]>>>,
}

/// Why there is no result.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub reason: Cow<'static, str>,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    /// It ran out of steps, depth or memory.
    Exhaustion,
    /// It read something that is itself a fault.
    Model,
    Schema,
}

impl<'m> Context<'m> {
    pub(crate) fn new(model: &'m AnyModel) -> Self {
        Self {
            model,
            heap: RefCell::default(),
            steps: Cell::new(0),
            depth: Cell::new(0),
            stack_base: stack_position(),
            stack_allowance: stack_allowance(),
            resumption: resume::Resumption::default(),
            failure: RefCell::default(),
            trace: trace::Trace::default(),
            doubt: Cell::new(None),
            remembered: RefCell::default(),
            recent: remember::nothing_recent(),
            kept: RefCell::default(),
            clauses: RefCell::default(),
            walks: RefCell::default(),
            shared_walks: None,
            met: RefCell::default(),
            members: RefCell::default(),
            type_names: RefCell::default(),
            conversions: None,
            flow: RefCell::default(),
            populations: RefCell::default(),
        }
    }

    /// The steps that one rule may take on one instance: enough to read the whole model many times.
    pub(crate) fn step_limit(model: &AnyModel) -> i64 {
        let cells: usize = model.segments.iter().map(|segment| segment.cells.len()).sum();
        5_000_000 + 20 * cells as i64
    }

    /// Runs one evaluation. Its values are valid until the next.
    #[inline]
    pub(crate) fn evaluate<T>(&self, steps: i64, work: impl FnOnce() -> T) -> Result<T, Failure> {
        self.heap.borrow_mut().clear();
        self.steps.set(steps);
        self.doubt.set(None);
        let result = work();
        if self.steps.get() >= 0 { Ok(result) } else { Err(self.take_failure()) }
    }

    /// Runs a shortcut. Its failure is not the rule's, which as written may never come to it.
    fn tentatively<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let steps = Some(self.steps.get()).filter(|steps| *steps >= 0)?;
        let result = self.trace.muted(work);
        if self.tick() {
            return Some(result);
        }
        if !self.is_unwinding_to_resume() && self.failure.take().is_some() {
            self.steps.set(steps - STEPS_OF_A_FAILURE);
        }
        None
    }

    #[cold]
    fn take_failure(&self) -> Failure {
        let reason = "it took more than the limit of steps, and may never end".into();
        self.failure.take().unwrap_or(Failure { reason, cause: Cause::Exhaustion })
    }

    #[cold]
    fn fail_on_a_fault(&self, reason: String) -> Val {
        self.give_up(reason.into(), Cause::Model)
    }

    /// Gives up, because of a defect in the schema.
    #[cold]
    pub fn fail(&self, reason: impl Into<Cow<'static, str>>) -> Val {
        self.give_up(reason.into(), Cause::Schema)
    }

    /// The body of every rule and derived attribute in `stubs` mode.
    pub fn stub(&self) -> Val {
        self.fail(self.model.schema.why_no_body())
    }

    #[cold]
    fn give_up(&self, reason: Cow<'static, str>, cause: Cause) -> Val {
        if self.steps.get() >= 0 {
            self.failure.replace(Some(Failure { reason, cause }));
            self.steps.set(-1);
        }
        UNSET
    }

    /// Takes one step. False once the evaluation must end.
    #[inline]
    pub fn tick(&self) -> bool {
        self.spend(1)
    }

    #[inline]
    fn spend(&self, steps: usize) -> bool {
        let left = self.steps.get().saturating_sub(steps.min(i64::MAX as usize) as i64);
        self.steps.set(left);
        left >= 0
    }

    /// Guards every recursion, whether of the schema's functions or over nested values.
    #[inline]
    fn deeper<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        if !self.enter() {
            return None;
        }
        let result = work();
        self.depth.set(self.depth.get() - 1);
        Some(result)
    }

    #[inline]
    fn enter(&self) -> bool {
        if self.depth.get() >= MAX_DEPTH {
            self.too_deep();
        } else if self.stack_used() > self.stack_allowance {
            self.out_of_stack();
        }
        let may_enter = self.tick();
        self.depth.set(self.depth.get() + u32::from(may_enter));
        may_enter
    }

    #[inline(always)]
    fn stack_used(&self) -> usize {
        self.stack_base.abs_diff(stack_position())
    }

    #[cold]
    fn too_deep(&self) {
        self.give_up(
            format!("calls nest deeper than the limit of {MAX_DEPTH}; references may form a cycle")
                .into(),
            Cause::Exhaustion,
        );
    }

    /// Runs a generated function that the tables name.
    #[inline]
    pub(crate) fn run(&self, run: Run, this: Val) -> Val {
        self.call(|| run.call(self, this))
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}
