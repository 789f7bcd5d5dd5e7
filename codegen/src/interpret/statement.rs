//! A statement, as a closure that says where control goes next.

use super::frame::{Builder, Closure, Code, Frame, code};
use crate::ir::*;
use express_runtime::__private::{self as rt, Context, Val};

#[derive(Clone, Copy)]
pub(super) enum Flow {
    Next,
    Skip,
    Escape,
    Return(Val),
}

pub(super) type Action = Closure<Flow>;

fn effect(run: impl Fn(&Context<'_>, &Frame<'_>) + Send + Sync + 'static) -> Action {
    code(move |cx, frame| {
        run(cx, frame);
        Flow::Next
    })
}

enum PathStep {
    Fixed(rt::Step),
    Index(Code),
    Range(Code, Code),
}

impl Builder {
    pub fn block(&mut self, statements: &'static [Statement]) -> Action {
        if let [only] = statements {
            return self.statement(only);
        }
        let actions: Vec<Action> =
            statements.iter().map(|statement| self.statement(statement)).collect();
        code(move |cx, frame| {
            let mut flows = actions.iter().map(|action| action(cx, frame));
            flows.find(|flow| !matches!(flow, Flow::Next)).unwrap_or(Flow::Next)
        })
    }

    fn statement(&mut self, statement: &'static Statement) -> Action {
        match statement {
            Statement::Let(variable, value) => self.assignment(*variable, &[], value),
            Statement::Assign { variable, path, value } => self.assignment(*variable, path, value),
            Statement::Call(procedure, arguments) => {
                let call = self.call(*procedure, arguments);
                effect(move |cx, frame| _ = call(cx, frame))
            }
            Statement::If { condition, then, otherwise } => {
                let condition = self.expression(condition);
                let [then, otherwise] = [then, otherwise].map(|block| self.block(block));
                code(move |cx, frame| match condition(cx, frame).is_true() {
                    true => then(cx, frame),
                    false => otherwise(cx, frame),
                })
            }
            Statement::Case { selector, arms, otherwise } => {
                let selector = self.expression(selector);
                let arms: Vec<_> = arms
                    .iter()
                    .map(|(labels, body)| (self.expressions(labels), self.block(body)))
                    .collect();
                let otherwise = self.block(otherwise);
                code(move |cx, frame| {
                    let selector = selector(cx, frame);
                    let matches = |label: &Code| cx.matches(selector, label(cx, frame));
                    let chosen = arms.iter().find(|(labels, _)| labels.iter().any(matches));
                    chosen.map_or(&otherwise, |(_, body)| body)(cx, frame)
                })
            }
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(value) => {
                let value = self.expression(value);
                code(move |cx, frame| Flow::Return(value(cx, frame)))
            }
            Statement::Escape => code(|_, _| Flow::Escape),
            Statement::Skip => code(|_, _| Flow::Skip),
        }
    }

    fn assignment(
        &mut self,
        variable: VariableId,
        path: &'static [Step],
        value: &'static Expression,
    ) -> Action {
        let value = self.expression(value);
        let slot = self.slot(variable);
        if path.is_empty() {
            return effect(move |cx, frame| frame.variable(slot).set(value(cx, frame)));
        }
        let step = |step: &'static Step| match step {
            Step::Named(name) => PathStep::Fixed(rt::Step::Named(name)),
            Step::Attribute(id) => {
                PathStep::Fixed(rt::Step::Attribute(self.program.tables.attribute(*id)))
            }
            Step::Index(index) => PathStep::Index(self.expression(index)),
            Step::Range(from, to) => PathStep::Range(self.expression(from), self.expression(to)),
        };
        let path: Vec<PathStep> = path.iter().map(step).collect();
        effect(move |cx, frame| {
            let step = |step: &PathStep| match step {
                PathStep::Fixed(step) => *step,
                PathStep::Index(index) => rt::Step::Index(index(cx, frame)),
                PathStep::Range(from, to) => rt::Step::Range(from(cx, frame), to(cx, frame)),
            };
            let path: Vec<rt::Step> = path.iter().map(step).collect();
            cx.assign(frame.variable(slot), &path, value(cx, frame));
        })
    }

    fn repeat(&mut self, repeat: &'static Repeat) -> Action {
        let [stays, leaves] = [&repeat.while_condition, &repeat.until_condition]
            .map(|condition| Some(self.expression(condition.as_ref()?)));
        let body = self.block(&repeat.body);
        // `Some` ends the loop, with that flow.
        let turn = move |cx: &Context<'_>, frame: &Frame<'_>| {
            let holds = |condition: &Code| condition(cx, frame).is_true();
            if !stays.as_ref().is_none_or(holds) {
                return Some(Flow::Next);
            }
            match body(cx, frame) {
                Flow::Next | Flow::Skip => leaves.as_ref().is_some_and(holds).then_some(Flow::Next),
                Flow::Escape => Some(Flow::Next),
                returned => Some(returned),
            }
        };
        let Some((variable, bounds)) = &repeat.counter else {
            return code(move |cx, frame| {
                let mut turns = std::iter::from_fn(|| cx.tick().then(|| turn(cx, frame)));
                turns.find_map(|flow| flow).unwrap_or(Flow::Next)
            });
        };
        let [from, to, by] = bounds.each_ref().map(|bound| self.expression(bound));
        let slot = self.slot(*variable);
        code(move |cx, frame| {
            let mut counts = cx.range(from(cx, frame), to(cx, frame), by(cx, frame));
            let counted = |count| {
                frame.variable(slot).set(count);
                turn(cx, frame)
            };
            counts.find_map(counted).unwrap_or(Flow::Next)
        })
    }
}
