//! The entries that `emit::mapping` prints, built in memory.

use super::frame::Routine;
use super::tables::Tables;
use super::{Program, keep, keep_all, keep_text};
use crate::base::error::Error;
use crate::check::mapping::Mapping;
use crate::ir::Expression;
use crate::ir::mapping::{self, Action, Block, Left};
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
        let blocks = keep_all(ir.mapping.blocks.iter().map(|block| program.block(block)));
        let reasons = ir.mapping.reports.iter().map(|(name, reason)| (&**name, &**reason));
        let mut mapping = rt::Mapping::new(old, new, blocks, keep_all(reasons));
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

    fn block(&'static self, block: &'static Block) -> rt::Block {
        let body = |action: Option<&Action>, expression: &'static Expression| {
            self.mapping_body(keep_text(block.label(self.ir, action)), expression)
        };
        let old_name = |id| keep_text(self.ir.qualified_name(id));
        let entry = |action: &'static Action| match action {
            Action::Become(name) => rt::Action::Become(name),
            Action::Move(target, source) => rt::Action::Move(target, old_name(*source)),
            Action::Assign(target, value) => rt::Action::Assign(target, body(Some(action), value)),
            Action::Item(old, new) => rt::Action::Item(old, new),
            Action::Leave(Left::Whole, reason) => rt::Action::LeaveSelf(reason.as_deref()),
            Action::Leave(Left::Item(item), reason) => rt::Action::Leave(item, reason.as_deref()),
            Action::Leave(Left::Attribute(id), reason) => {
                rt::Action::Leave(old_name(*id), reason.as_deref())
            }
            Action::Replace(value) => rt::Action::Replace(body(Some(action), value)),
            Action::Create(value) => rt::Action::Create(body(Some(action), value)),
            Action::Omit(id, reason) => rt::Action::Omit(old_name(*id), reason),
            Action::DropEntity(reason) => rt::Action::DropEntity(reason),
        };
        let actions = keep_all(block.actions.iter().map(entry));
        let unguarded = rt::Block::new(block.subject_name(self.ir), actions);
        match &block.guard {
            Some(guard) => unguarded.when(body(None, guard)),
            None => unguarded,
        }
    }
}
