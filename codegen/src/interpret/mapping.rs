//! The entries that `emit::mapping` prints, built in memory.

use super::frame::Routine;
use super::tables::Tables;
use super::{Program, keep, keep_all, keep_copy, keep_text};
use crate::base::error::{Error, one_line};
use crate::check::mapping::Mapping;
use crate::ir::mapping::{self, Action, Block, Left};
use crate::ir::{AttributeId, Expression, Schema};
use express_runtime::__private::{self as rt, Body, Context, Val};
use std::sync::OnceLock;

impl Mapping {
    /// Makes it ready for `express_runtime::AnyModel::migrate`. `old` and `new` are the tables of the
    /// schemas that it was checked with, compiled or [loaded](crate::Config::interpret).
    ///
    /// The result lives until the program ends.
    ///
    /// # Errors
    /// If the tables are of other schemas.
    pub fn interpret(
        self,
        old: &'static rt::Schema,
        new: &'static rt::Schema,
    ) -> Result<&'static rt::Mapping, Error> {
        let is_named_alike = self.ir.name == old.name() && self.new_name == new.name();
        let Some(tables) = Tables::adopt(&self.ir, old).filter(|_| is_named_alike) else {
            let message = format!("{self:?} was not checked with these {old:?} and {new:?}");
            return Err(Error::options(message, None));
        };
        let ir = keep(self.ir);
        let routines = ir.algorithms.iter().map(|_| OnceLock::new()).collect();
        let program = keep(Program { ir, tables, routines });
        let blocks = keep_all(ir.mapping.blocks.iter().map(|one| {
            block(ir, one, |action, value| {
                program.mapping_body(keep_text(one.label(ir, action)), value)
            })
        }));
        let warnings = ir.mapping.ambiguities.iter().map(|warning| {
            let help = warning.help().map(|help| format!("; {help}"));
            keep_text(one_line(warning) + &help.unwrap_or_default())
        });
        let reasons = ir.mapping.reports.iter().map(|(name, reason)| (&**name, &**reason));
        let mut mapping =
            rt::Mapping::new(old, new, blocks, keep_all(reasons)).with_warnings(keep_all(warnings));
        if let Some((value, reason)) = &ir.mapping.description {
            let body = program.mapping_body(mapping::Mapping::DESCRIPTION_LABEL, value);
            mapping = mapping.with_description(keep((body, reason.as_str())));
        }
        Ok(keep(mapping))
    }
}

impl Program {
    fn mapping_body(&'static self, label: &'static str, expression: &'static Expression) -> Body {
        let routine = OnceLock::new();
        let run = move |cx: &Context<'_>, this: Val| {
            routine.get_or_init(|| Routine::of_expression(self, expression)).run(cx, this)
        };
        Body::rule(label, |cx, _| cx.stub()).running(keep(run))
    }
}

/// `body` is given each expression, with its action unless it is the condition.
pub(super) fn block<'a>(
    schema: &Schema,
    block: &'a Block,
    body: impl Fn(Option<&'a Action>, &'a Expression) -> Body,
) -> rt::Block {
    let old_name = |id: &AttributeId| keep_text(schema.qualified_name(*id));
    let why = |reason: &Option<String>| reason.as_deref().map(keep_copy);
    let entry = |action: &'a Action| match action {
        Action::Become(name) => rt::Action::Become(keep_copy(name)),
        Action::Move(target, source) => rt::Action::Move(keep_copy(target), old_name(source)),
        Action::Assign(target, value) => {
            rt::Action::Assign(keep_copy(target), body(Some(action), value))
        }
        Action::Item(old, new) => rt::Action::Item(keep_copy(old), keep_copy(new)),
        Action::Leave(Left::Whole, reason) => rt::Action::LeaveSelf(why(reason)),
        Action::Leave(Left::Item(item), reason) => rt::Action::Leave(keep_copy(item), why(reason)),
        Action::Leave(Left::Attribute(id), reason) => rt::Action::Leave(old_name(id), why(reason)),
        Action::Replace(value) => rt::Action::Replace(body(Some(action), value)),
        Action::Create(value) => rt::Action::Create(body(Some(action), value)),
        Action::Omit(id, reason) => rt::Action::Omit(old_name(id), keep_copy(reason)),
        Action::DropEntity(reason) => rt::Action::DropEntity(keep_copy(reason)),
    };
    let actions = keep_all(block.actions.iter().map(entry));
    let unguarded = rt::Block::new(keep_copy(block.subject_name(schema)), actions);
    match &block.guard {
        Some(guard) => unguarded.when(body(None, guard)),
        None => unguarded,
    }
}
