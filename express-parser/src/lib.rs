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
mod hint;
mod keywords;
mod pieces;
mod recover;
mod source;
#[cfg(test)]
mod tests;
mod threads;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{Source, Span};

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
    let schemas = pieces::schemas(source, &folded)?;
    Ok(ast::File { schemas, remarks: folded.remarks })
}

/// As [`parse`], but after a syntax error it goes on at the next declaration.
///
/// # Errors
/// The first error of each declaration that has one, up to 100.
pub fn parse_with_recovery(source: &Source) -> Result<ast::File, Vec<Diagnostic>> {
    parse(source).map_err(|first| recover::errors(source, first))
}

/// The latest version of the language of mappings. [`parse_mapping`] reads all up to it.
pub const MAPPING_VERSION: u32 = 2;

fn other_mapping_version() -> String {
    format!("only mappings of version 1 to {MAPPING_VERSION} can be read")
}

/// Parses a mapping between two schemas.
///
/// # Errors
/// As for [`parse`], and if the mapping is of a later version.
pub fn parse_mapping(source: &Source) -> Result<ast::mapping::Mapping, Diagnostic> {
    use pest::Parser;
    let folded = fold::fold(source)?.text;
    // A later version may have syntax that this one lacks, so its number is the better complaint.
    if let Some(rest) = folded.trim_start().strip_prefix("mapping ").map(str::trim_start)
        && let length @ 1.. = rest.bytes().take_while(u8::is_ascii_digit).count()
        && !matches!(rest[..length].parse(), Ok(1..=MAPPING_VERSION))
    {
        let start = folded.len() - rest.len();
        let message = other_mapping_version();
        return Err(Diagnostic::error(message).at(source, Span::new(start..start + length), ""));
    }
    let parse = |_| match grammar::Grammar::parse(grammar::Rule::mapping_file, &folded) {
        Ok(pairs) => build::mapping(source, pairs),
        Err(error) => Err(expected::explain(source, &folded, 0, &error)),
    };
    threads::on_deep_stacks(1, parse).remove(0)
}
