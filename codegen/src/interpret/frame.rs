//! Bodies, their variables, and calls between them.

use super::Program;
use super::statement::Flow;
use crate::ir::*;
use express_runtime::__private::{Again, Context, RESUMES, UNSET, Val, Var};

pub(super) type Closure<T> = Box<dyn Fn(&Context<'_>, &Frame<'_>) -> T + Send + Sync>;

/// An expression, ready to run.
pub(super) type Code = Closure<Val>;

/// Fixes a closure's signature.
///
/// WebAssembly has two stacks, and the runtime can measure only the one in memory. Closures that
/// took too little of that would overflow the engine's before it noticed.
pub(super) fn code<T>(
    run: impl Fn(&Context<'_>, &Frame<'_>) -> T + Send + Sync + 'static,
) -> Closure<T> {
    if !RESUMES {
        return Box::new(run);
    }
    Box::new(move |cx, frame| {
        let ballast = [0_u64; 4];
        let result = run(cx, frame);
        std::hint::black_box(&ballast);
        result
    })
}

/// The variables of one call.
pub(super) struct Frame<'f> {
    pub this: Val,
    locals: &'f [Var],
    /// VAR parameters, and then the variables of the algorithms around it.
    shared: &'f [&'f Var],
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    Local(usize),
    Shared(usize),
}

impl<'f> Frame<'f> {
    #[inline(always)]
    pub fn variable(&self, slot: Slot) -> &'f Var {
        match slot {
            Slot::Local(index) => &self.locals[index],
            Slot::Shared(index) => self.shared[index],
        }
    }
}

/// Makes the code of one body.
pub(super) struct Builder {
    pub program: &'static Program,
    locals: Vec<VariableId>,
    shared: Vec<VariableId>,
}

pub(super) struct Routine {
    code: Code,
    /// How many variables it has. The parameters that are passed by value come first.
    size: usize,
}

impl Routine {
    pub fn of_expression(program: &'static Program, expression: &'static Expression) -> Self {
        let mut builder = Builder { program, locals: Vec::new(), shared: Vec::new() };
        Self { code: builder.expression(expression), size: builder.locals.len() }
    }

    pub fn of_global_rule(program: &'static Program, id: AlgorithmId) -> Self {
        let rule = &program.ir[id];
        let mut builder = Builder { program, locals: Vec::new(), shared: Vec::new() };
        let body = builder.block(&rule.body);
        let clause = |clause_rule: &'static Rule| {
            (clause_rule.declared.name.as_str(), builder.expression(&clause_rule.body.expression))
        };
        let clauses: Vec<_> = rule.clauses.iter().map(clause).collect();
        let code = code(move |cx, frame| {
            body(cx, frame);
            for (label, condition) in &clauses {
                cx.clause(label, || condition(cx, frame));
            }
            UNSET
        });
        Self { code, size: builder.locals.len() }
    }

    pub fn of_algorithm(program: &'static Program, id: AlgorithmId) -> Self {
        let schema = program.ir;
        let algorithm = &schema[id];
        let (mut shared, by_value): (Vec<_>, Vec<_>) =
            algorithm.parameters.iter().partition(|&&parameter| schema[parameter].is_var_parameter);
        shared.extend(&algorithm.captures);
        let mut builder = Builder { program, locals: by_value, shared };
        let block = builder.block(&algorithm.body);
        let body = move |cx: &Context<'_>, frame: &Frame<'_>| match block(cx, frame) {
            Flow::Return(result) => result,
            _ => UNSET,
        };
        let size = builder.locals.len();
        let code = match RESUMES && algorithm.is_resumable {
            true => called(algorithm, resumable(id, algorithm.parameters.len(), size, body)),
            false => called(algorithm, body),
        };
        Self { code, size }
    }

    #[inline]
    pub fn run(&self, cx: &Context<'_>, this: Val) -> Val {
        match self.size {
            0 => (self.code)(cx, &Frame { this, locals: &[], shared: &[] }),
            _ => with_variables(self.size, |locals| {
                (self.code)(cx, &Frame { this, locals, shared: &[] })
            }),
        }
    }
}

/// On the stack, unless they are very many.
#[inline(always)]
fn with_variables(size: usize, work: impl FnOnce(&[Var]) -> Val) -> Val {
    const MOST_ON_THE_STACK: usize = 10;
    let on_the_stack: [Var; MOST_ON_THE_STACK];
    let on_the_heap: Vec<Var>;
    work(if size <= MOST_ON_THE_STACK {
        on_the_stack = std::array::from_fn(|_| Var::new(UNSET));
        &on_the_stack
    } else {
        on_the_heap = (0..size).map(|_| Var::new(UNSET)).collect();
        &on_the_heap
    })
}

/// `body`, as the runtime calls an algorithm of that sort.
fn called(
    algorithm: &'static Algorithm,
    body: impl Fn(&Context<'_>, &Frame<'_>) -> Val + Send + Sync + 'static,
) -> Code {
    match algorithm.kind {
        _ if algorithm.writes_captures => code(move |cx, frame| cx.call_nested(|| body(cx, frame))),
        AlgorithmKind::Procedure => code(move |cx, frame| cx.call_procedure(|| body(cx, frame))),
        _ if algorithm.is_remembered => code(move |cx, frame| {
            let key = [0, 1].map(|index| {
                if index < algorithm.parameters.len() { frame.locals[index].get() } else { UNSET }
            });
            cx.call_remembered(&algorithm.declared.name, key, || body(cx, frame))
        }),
        _ => code(move |cx, frame| cx.call(|| body(cx, frame))),
    }
}

/// `body` in a frame of its own, so that the runtime can run it again from its arguments.
fn resumable(
    id: AlgorithmId,
    parameters: usize,
    size: usize,
    body: impl Fn(&Context<'_>, &Frame<'_>) -> Val + Sync + 'static,
) -> impl Fn(&Context<'_>, &Frame<'_>) -> Val {
    let name: &str = id.0.to_string().leak();
    let again: Again = Box::leak(Box::new(move |cx: &Context<'_>, arguments: &[Val]| {
        with_variables(size, |locals| {
            locals.iter().zip(arguments).for_each(|(parameter, value)| parameter.set(*value));
            body(cx, &Frame { this: UNSET, locals, shared: &[] })
        })
    }));
    move |cx, frame| {
        let arguments: Vec<Val> = frame.locals[..parameters].iter().map(Var::get).collect();
        cx.resumable(name, &arguments, again)
    }
}

impl Builder {
    pub fn slot(&mut self, variable: VariableId) -> Slot {
        if let Some(index) = self.shared.iter().position(|held| *held == variable) {
            return Slot::Shared(index);
        }
        Slot::Local(self.locals.iter().position(|held| *held == variable).unwrap_or_else(|| {
            self.locals.push(variable);
            self.locals.len() - 1
        }))
    }

    pub fn call(&mut self, callee: AlgorithmId, arguments: &'static [Expression]) -> Code {
        let program = self.program;
        let algorithm = &program.ir[callee];
        let mut values = Vec::new();
        let mut shared = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&algorithm.parameters) {
            match argument.operation {
                Operation::Variable(passed) if program.ir[parameter].is_var_parameter => {
                    shared.push(self.slot(passed))
                }
                _ => values.push(self.expression(argument)),
            }
        }
        shared.extend(algorithm.captures.iter().map(|&captured| self.slot(captured)));
        code(move |cx, caller| {
            let routine = program.routine(callee);
            with_variables(routine.size, |locals| {
                for (parameter, value) in locals.iter().zip(&values) {
                    parameter.set(value(cx, caller));
                }
                let shared: Vec<&Var> = shared.iter().map(|&slot| caller.variable(slot)).collect();
                (routine.code)(cx, &Frame { this: UNSET, locals, shared: &shared })
            })
        })
    }
}
