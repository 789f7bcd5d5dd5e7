//! What a mapping leaves open to two readings. In version 1 of the language each is a warning, and
//! from version 2 an error.

mod blocks;
mod reads;
pub mod retyping;

pub use reads::Reads;

use crate::base::order::Order;
use crate::ir::Schema;
use crate::ir::mapping::Counterparts;
use express_parser::{Diagnostic, Source, Span, ast};

struct Review<'a> {
    old: &'a Schema,
    counterparts: &'a Counterparts<'a>,
    source: &'a Source,
    found: Vec<Diagnostic>,
}

/// The mapping in `old` must be free of errors.
pub fn review(
    old: &Schema,
    (written, counterparts): (&ast::mapping::Mapping, &Counterparts<'_>),
    source: &Source,
    reads: &Reads,
) -> Vec<Diagnostic> {
    let mut review = Review { old, counterparts, source, found: Vec::new() };
    review.converted_reads(reads);
    review.computed_reads(reads, written.new.span);
    review.blocks();
    for retyping in retyping::find(old, counterparts) {
        let message = format!(
            "{}, and the mapping does not say how",
            retyping.describe(old, counterparts.new)
        );
        let help = retyping.advice(old, counterparts.new).join(" or ");
        let warning = review.warning(retyping.span.unwrap_or(written.new.span), message);
        review.found.push(warning.with_help(format!("write {help}")));
    }
    let key =
        |found: &Diagnostic| (found.place().map(|(_, span)| span), found.message().to_owned());
    review.found.order_by_key(key);
    review.found.dedup_by_key(|found| key(found));
    review.found
}

impl Review<'_> {
    fn warning(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic::warning(message).at(self.source, span, "")
    }
}
