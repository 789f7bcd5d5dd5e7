//! Makes one edit of many. It puts back rows, and not values, so nothing is written anew.

use crate::store::{AnyModel, Header};

impl AnyModel {
    /// Runs `edit`, and keeps its changes only if it returns `Ok`. After an `Err` or a panic the
    /// model is as it was, byte for byte, and the ids of the instances that it made are stale.
    ///
    /// Transactions nest: an outer one that fails also undoes the inner ones that succeeded. The
    /// cost is that of what is changed, whatever the model's size.
    ///
    /// # Errors
    /// Those of `edit`.
    ///
    /// # Panics
    /// If `edit` puts another model in this one's place and then fails, since this one is gone.
    pub fn transaction<T, E>(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        transaction(self, |model| model, edit)
    }
}

/// `holder` is a model, or what wraps one.
pub(crate) fn transaction<M, T, E>(
    holder: &mut M,
    model_in: fn(&mut M) -> &mut AnyModel,
    edit: impl FnOnce(&mut M) -> Result<T, E>,
) -> Result<T, E> {
    let start = Start::of(model_in(holder));
    let mut open = Open { holder, model_in, start, has_succeeded: false };
    let result = edit(open.holder);
    open.has_succeeded = result.is_ok();
    result
}

/// Ends the transaction when it is dropped, so that a panic ends it too.
struct Open<'h, M> {
    holder: &'h mut M,
    model_in: fn(&mut M) -> &mut AnyModel,
    start: Start,
    has_succeeded: bool,
}

impl<M> Drop for Open<'_, M> {
    fn drop(&mut self) {
        self.start.end((self.model_in)(self.holder), self.has_succeeded);
    }
}

/// Where a transaction began.
struct Start {
    model: u32,
    header: Header,
    is_outermost: bool,
    earlier_edits: usize,
}

impl Start {
    fn of(model: &mut AnyModel) -> Self {
        Self {
            model: model.tokens.identity(),
            header: model.header.clone(),
            is_outermost: model.undo.is_none(),
            earlier_edits: model.undo.get_or_insert_default().len(),
        }
    }

    fn end(&mut self, model: &mut AnyModel, has_succeeded: bool) {
        if model.tokens.identity() != self.model {
            assert!(
                has_succeeded || std::thread::panicking(),
                "the model was replaced inside a transaction, so it cannot be put back"
            );
            return;
        }
        if !has_succeeded {
            let edits = model.undo.get_or_insert_default().split_off(self.earlier_edits);
            for edit in edits.into_iter().rev() {
                model.undo(edit);
            }
            model.header = std::mem::take(&mut self.header);
        }
        if self.is_outermost {
            model.undo = None;
        }
    }
}
