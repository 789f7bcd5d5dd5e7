//! Deep recursion on WebAssembly's shallow stack.
//!
//! Where the stack runs out, the calls unwind as from any failure. One from far down is then run
//! from near the top, and its caller is run again and finds that result waiting. Functions have no
//! effects, so the result is the one that a deep stack gives. Each keeps its count of nested calls
//! and of steps, so the limits on those are the same too.

use super::heap::{Object, Text};
use super::trace::Notes;
use super::{Cause, Context, Data, UNSET, Val};
use crate::schema::Body;
use std::cell::{Cell, RefCell};

/// Elsewhere rules run on threads with deep stacks, so only tests ask for it there.
pub const RESUMES: bool = cfg!(any(target_family = "wasm", feature = "__resume"));

const OUT_OF_STACK: &str = "it nests deeper than the stack of this system allows";

/// The steps that are taken in vain may be this many times a rule's limit.
const MOST_WASTE: i64 = 16;

/// Each call looks through the results that wait for their callers.
const MOST_FINISHED: usize = 4096;

/// A function's body, which takes its arguments.
pub type Again = &'static (dyn Fn(&Context<'_>, &[Val]) -> Val + Sync);

#[derive(Clone, Copy)]
pub(super) enum Callee {
    /// With a name that no other has.
    Function(&'static str, Again),
    Derivation(&'static Body),
}

struct Call {
    callee: Callee,
    arguments: Vec<Val>,
    depth: u32,
    /// How many were left when it began.
    steps: i64,
    is_traced: bool,
}

struct Finished {
    call: Call,
    result: Val,
    /// What running it in its turn would have left behind.
    steps_taken: usize,
    met: Vec<u32>,
    doubt: Option<&'static str>,
    notes: Notes,
}

#[derive(Default)]
pub(super) struct Resumption {
    /// When the stack last ran out.
    steps_left: Cell<i64>,
    /// The call to run first, once the unwinding has passed one.
    put_off: RefCell<Option<Call>>,
    finished: RefCell<Vec<Finished>>,
}

impl Context<'_> {
    /// The body of a function that can call itself.
    #[inline(always)]
    pub fn resumable(&self, name: &'static str, arguments: &[Val], body: Again) -> Val {
        match RESUMES {
            true => self.run_resumably(Callee::Function(name, body), arguments),
            false => body(self, arguments),
        }
    }

    pub(super) fn run_resumably(&self, callee: Callee, arguments: &[Val]) -> Val {
        if !self.resumption.finished.borrow().is_empty()
            && let Some(result) = self.result_waiting(callee, arguments)
        {
            return result;
        }
        let steps = self.steps.get();
        let result = self.run_callee(callee, arguments);
        if steps >= 0 && self.steps.get() < 0 {
            self.unwind(callee, arguments, steps)
        } else {
            result
        }
    }

    #[inline]
    fn run_callee(&self, callee: Callee, arguments: &[Val]) -> Val {
        match callee {
            Callee::Function(_, body) => body(self, arguments),
            Callee::Derivation(body) => self.run(body.run, arguments[0]),
        }
    }

    #[cold]
    pub(super) fn out_of_stack(&self) {
        if self.steps.get() >= 0 {
            self.resumption.steps_left.set(self.steps.get());
            self.resumption.put_off.take();
            self.give_up(OUT_OF_STACK.into(), Cause::Exhaustion);
        }
    }

    fn is_out_of_stack(&self) -> bool {
        self.failure.borrow().as_ref().is_some_and(|failure| failure.reason == OUT_OF_STACK)
    }

    /// Whether the failure at hand is one that a caller may yet get past.
    pub(super) fn is_unwinding_to_resume(&self) -> bool {
        self.is_out_of_stack() && self.resumption.put_off.borrow().is_some()
    }

    /// A call in the stack's last quarter is too near its end to be put off: its siblings would
    /// each run out too. One in the first quarter has the room to run others.
    #[cold]
    #[inline(never)]
    fn unwind(&self, callee: Callee, arguments: &[Val], steps: i64) -> Val {
        if !self.is_out_of_stack() {
            return UNSET;
        }
        let call = || Call {
            callee,
            arguments: arguments.to_vec(),
            depth: self.depth.get(),
            steps,
            is_traced: self.trace.is_on(),
        };
        match (self.stack_used() / (self.stack_allowance / 4), self.is_unwinding_to_resume()) {
            (0, true) => return self.resume(call()),
            (1 | 2, false) => {
                self.heap.borrow_mut().pin();
                self.resumption.put_off.replace(Some(call()));
            }
            _ => {}
        }
        UNSET
    }

    /// Runs what was put off, the deepest first, until `own` gets to its end.
    fn resume(&self, own: Call) -> Val {
        let finished_before = self.resumption.finished.borrow().len();
        let mut may_waste = MOST_WASTE * Self::step_limit(self.model);
        let mut waiting: Vec<Call> = Vec::new();
        let mut result = UNSET;
        loop {
            if self.is_unwinding_to_resume() {
                may_waste -=
                    waiting.last().unwrap_or(&own).steps - self.resumption.steps_left.get();
                waiting.extend(self.resumption.put_off.take());
                if may_waste < 0 || self.resumption.finished.borrow().len() > MOST_FINISHED {
                    break;
                }
                self.failure.take();
            } else if self.steps.get() < 0 {
                break;
            }
            self.steps.set(waiting.last().unwrap_or(&own).steps);
            match waiting.pop() {
                Some(call) => waiting.extend(self.run_put_off(call)),
                None => {
                    result = self.run_callee(own.callee, &own.arguments);
                    if !self.is_unwinding_to_resume() {
                        break;
                    }
                }
            }
        }
        self.resumption.finished.borrow_mut().truncate(finished_before);
        result
    }

    /// Gives the call back if it did not finish.
    fn run_put_off(&self, call: Call) -> Option<Call> {
        let depth = self.depth.replace(call.depth);
        let outer_doubt = self.doubt.take();
        let met_before = self.met.borrow().len();
        let (result, notes) =
            self.trace.apart(call.is_traced, || self.run_callee(call.callee, &call.arguments));
        let doubt = self.doubt.replace(outer_doubt);
        let met = self.met.borrow_mut().split_off(met_before);
        self.depth.set(depth);
        if self.steps.get() < 0 {
            return Some(call);
        }
        let steps_taken = usize::try_from(call.steps - self.steps.get()).unwrap_or(usize::MAX);
        self.heap.borrow_mut().pin();
        let finished = Finished { call, result, steps_taken, met, doubt, notes };
        self.resumption.finished.borrow_mut().push(finished);
        None
    }

    #[inline(never)]
    fn result_waiting(&self, callee: Callee, arguments: &[Val]) -> Option<Val> {
        let is_it = |Finished { call, .. }: &&Finished| {
            call.depth == self.depth.get()
                && call.is_traced == self.trace.is_on()
                && call.callee.is(callee)
                && self.aside(|| self.are_the_same(&call.arguments, arguments))
        };
        let finished = self.resumption.finished.borrow();
        let found = finished.iter().rev().find(is_it)?;
        self.spend(found.steps_taken);
        self.doubt.set(self.doubt.get().or(found.doubt));
        self.met.borrow_mut().extend(&found.met);
        self.trace.add(&found.notes);
        Some(found.result)
    }

    /// Whether no rule could tell them apart. A caller that is run again makes its values anew.
    fn are_the_same(&self, first: &[Val], second: &[Val]) -> bool {
        let mut pairs: Vec<(Val, Val)> =
            first.iter().copied().zip(second.iter().copied()).collect();
        while let Some((a, b)) = pairs.pop() {
            if a == b {
                continue;
            }
            let is_alike = a.is_in_heap() && a.is_of_the_sort_of(b);
            match (is_alike && self.tick()).then(|| [self.contents(a), self.contents(b)]) {
                Some([Some((mark, parts)), Some((other_mark, other_parts))])
                    if mark == other_mark && parts.len() == other_parts.len() =>
                {
                    pairs.extend(parts.into_iter().zip(other_parts));
                }
                _ => return false,
            }
        }
        true
    }

    /// All that a value in the heap holds: what is no value, as text, and then the values.
    fn contents(&self, value: Val) -> Option<(String, Vec<Val>)> {
        match value.data() {
            Data::Aggregate(_) => {
                let bounds = vec![self.lobound(value), self.hibound(value), self.loindex(value)];
                Some((String::new(), [bounds, self.to_vec(value)].concat()))
            }
            Data::Constructed(place) => {
                let heap = self.heap.borrow();
                let Object::Constructed(made) = heap.get(place) else { return None };
                let keys = Vec::from_iter(made.values.iter().map(|(held, _)| held.key()));
                let values = made.values.iter().map(|(_, value)| *value).collect();
                Some((format!("{:p}{keys:?}", *made.shape), values))
            }
            _ => {
                let text = self.text_of(value)?;
                Some((format!("{} {}", matches!(text, Text::Name(_)), &*text), Vec::new()))
            }
        }
    }
}

impl Callee {
    fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Function(name, _), Self::Function(other, _)) => name == other,
            (Self::Derivation(body), Self::Derivation(other)) => std::ptr::eq(body, other),
            _ => false,
        }
    }
}
