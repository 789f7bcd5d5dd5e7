//! Gives few steps to a body that keeps going past a limit, since it is likely to do so again.

use super::{Cause, Failure};
use crate::schema::Body;
use std::borrow::Cow;

const STEPS_AFTER_EXHAUSTION: i64 = 500;
const STRIKES: usize = 3;

/// The steps that each rule, or each expression of a mapping, may take within one job.
pub(crate) struct StepLimit {
    steps: i64,
    /// An entry for each time that a body went past a limit.
    strikes: Vec<&'static Body>,
    /// The bodies that did so too often.
    exhausted: Vec<&'static Body>,
}

impl StepLimit {
    pub fn new(steps: i64) -> Self {
        Self { steps, strikes: Vec::new(), exhausted: Vec::new() }
    }

    #[inline]
    pub fn steps_for(&self, body: &'static Body) -> i64 {
        if self.is_exhausted(body) { STEPS_AFTER_EXHAUSTION } else { self.steps }
    }

    #[inline]
    fn is_exhausted(&self, body: &'static Body) -> bool {
        self.exhausted.iter().any(|other| std::ptr::eq(*other, body))
    }

    /// Returns the reason to report.
    #[cold]
    pub fn note_failure(&mut self, body: &'static Body, failure: Failure) -> Cow<'static, str> {
        if failure.cause != Cause::Exhaustion {
            return failure.reason;
        }
        if self.is_exhausted(body) {
            return "it went past a limit on several instances before this one, so it was given few steps".into();
        }
        self.strikes.push(body);
        if self.strikes.iter().filter(|other| std::ptr::eq(**other, body)).count() == STRIKES {
            self.exhausted.push(body);
        }
        failure.reason
    }
}
