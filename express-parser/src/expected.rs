//! Turns the grammar's failure into a message in the terms of EXPRESS.

use crate::grammar::Rule;
use crate::hint::hint;
use crate::{Diagnostic, Source, Span};
use pest::error::{Error, ErrorVariant, InputLocation};

/// `offset` is where in `folded` the grammar began.
pub(crate) fn explain(
    source: &Source,
    folded: &str,
    offset: usize,
    error: &Error<Rule>,
) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let start = folded.len() - folded[offset + at..].trim_start_matches(' ').len();
    let token = first_token(&source.text()[start..]);
    let (found, span) = if token.is_empty() {
        let end = folded.trim_end_matches(' ').len();
        ("the end of the file".to_owned(), Span::new(end..end))
    } else {
        (
            format!("`{}`", token.escape_debug()).replace("\\'", "'").replace("\\\"", "\""),
            Span::new(start..start + token.len()),
        )
    };

    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return Diagnostic::error(error.variant.message()).at(source, span, "");
    };
    let mut wanted: Vec<String> = positives.iter().flat_map(|&rule| describe(rule)).collect();
    wanted.sort();
    wanted.dedup();

    let help =
        other_format(source.text()).map(|what| format!("this is {what}, not an EXPRESS schema"));
    let help = help.or_else(|| hint(folded, start, &wanted));
    let wanted = match wanted.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    };
    Diagnostic::error(format!("expected {wanted}, found {found}"))
        .at(source, span, "unexpected here")
        .with_help(help)
}

fn first_token(text: &str) -> &str {
    let word = text.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count();
    &text[..text.ceil_char_boundary(word.clamp(1, 80))]
}

fn other_format(text: &str) -> Option<&'static str> {
    let formats = [
        ("ISO-10303-21", "a Part 21 model"),
        ("version https://git-lfs", "a Git LFS pointer"),
        ("<", "XML or HTML"),
    ];
    let text = text.trim_start();
    formats.into_iter().find(|(start, _)| text.starts_with(start)).map(|(_, what)| what)
}

fn describe(rule: Rule) -> Vec<String> {
    use Rule::*;
    let phrases: &[&str] = match rule {
        EOI => &["the end of the file"],
        syntax | schema_decl => &["`SCHEMA`"],
        interface_specification => &["`USE`", "`REFERENCE`"],
        piece
        | rest
        | constant_decl
        | entity_decl
        | type_decl
        | function_decl
        | procedure_decl
        | rule_decl
        | subtype_constraint_decl
        | kw_constant
        | kw_entity
        | kw_type
        | kw_function
        | kw_procedure
        | kw_rule
        | kw_subtype_constraint => &["a declaration"],
        simple_id | resource_or_rename | constant_body | formal_parameter | local_variable
        | increment_control | supertype_expression | supertype_factor | redeclared_attribute
        | referenced_attribute | unique_rule | kw_self => &["a name"],
        mapping_file => &["`MAPPING`"],
        mapping_block => &["a declaration"],
        report_decl => &["`REPORT`"],
        assign_action | item_action | member_name | name_pattern => &["a name"],
        keep_decl => &["`KEEP`"],
        header_decl => &["`HEADER`"],
        drop_entity_action => &["`DROP`"],
        leave_action => &["`DROP`", "`OMIT`", "`IGNORE`"],
        create_action => &["`CREATE`"],
        new_name => &["`AS`"],
        star => &["`*`"],
        explicit_attr | derived_attr | inverse_attr => &["an attribute"],
        parameter_type | aggregation_type | generic_type | simple_type | inverse_type
        | enumeration_type | select_type => &["a type"],
        extension => &["`BASED_ON`"],
        one_of => &["`ONEOF`"],
        stmts | stmt | named_stmt | if_stmt | return_stmt | repeat_stmt | case_stmt
        | compound_stmt | alias_stmt => &["a statement"],
        expression
        | simple_expression
        | simple_factor
        | domain_rule
        | element
        | case_action
        | unary_op
        | aggregate_initializer
        | interval
        | query_expression
        | real_literal
        | integer_literal
        | binary_literal
        | indeterminate => &["an expression"],
        binary_op | rel_op_extended | qualifier => &["an operator"],
        string_literal => &["a string"],
        interval_op => &["`<`", "`<=`"],
        open | id_list | actual_parameter_list => &["`(`"],
        open_bracket | bound_spec => &["`[`"],
        all_in => &["`<*`"],
        assign => &["`:=`"],
        backslash => &["`\\`"],
        bar => &["`|`"],
        close => &["`)`"],
        close_brace => &["`}`"],
        close_bracket => &["`]`"],
        colon => &["`:`"],
        comma => &["`,`"],
        dot => &["`.`"],
        equals => &["`=`"],
        semicolon => &["`;`"],
        keyword => {
            let name = format!("{keyword:?}");
            let word = name.strip_prefix("kw_").map(|word| format!("`{}`", word.to_uppercase()));
            return word.into_iter().collect();
        }
    };
    phrases.iter().map(|&phrase| phrase.to_owned()).collect()
}
