//! A parser for EXPRESS (ISO 10303-11), editions 1 and 2.
//!
//! ```
//! use express_parser::{Source, parse};
//!
//! let source = Source::new("shapes.exp", "SCHEMA shapes; ENTITY point; END_ENTITY; END_SCHEMA;");
//! let file = parse(&source)?;
//! assert_eq!(file.schemas[0].declarations[0].name().text, "point");
//! # Ok::<(), express_parser::Diagnostic>(())
//! ```

pub mod ast;
mod build;
mod diagnostic;
mod expected;
mod fold;
mod keywords;
mod source;
#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{Source, Span};

use pest::Parser;

/// How deep brackets, statements, algorithms and aggregate types may nest.
pub const MAX_NESTING: usize = 128;

/// How many operators and qualifiers may lie between an expression and its deepest operand.
pub const MAX_EXPRESSION_DEPTH: usize = 512;

/// The size of the largest file that is parsed, in bytes.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "express.pest"]
    pub(crate) struct Grammar;
}

/// Parses one file, which holds one or more schemas.
///
/// # Errors
/// The first syntax error, or the first place that is past one of this crate's limits.
pub fn parse(source: &Source) -> Result<ast::File, Diagnostic> {
    let folded = fold::fold(source)?;
    let schemas = with_deep_stack(|| {
        let pairs = grammar::Grammar::parse(grammar::Rule::syntax, &folded.text)
            .map_err(|error| expected::explain(source, &folded.text, &error))?;
        build::schemas(source, pairs)
    })?;
    Ok(ast::File { schemas, remarks: folded.remarks })
}

/// Runs `work` on a stack that holds any recursion over a tree within this crate's limits.
fn with_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
