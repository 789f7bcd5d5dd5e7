//! From syntax trees to a checked [`Schema`], with every error found in one run.
//!
//! A declaration that cannot be resolved is an error. Any other fault is a warning, since published
//! schemas have them: a rule that reaches one is "not evaluated", and the rest is generated.

pub mod ambiguity;
mod attributes;
mod body;
mod calls;
pub mod checked;
mod compatible;
mod cycles;
mod declare;
mod flow;
mod idioms;
mod inheritance;
mod interface;
pub mod mapping;
mod proof;
mod redeclare;
mod remarks;
mod scopes;
mod types;
mod written;

use crate::base::order::Order;
use crate::base::suggest;
use crate::ir::mapping::Counterparts;
use crate::ir::{AlgorithmId, EntityId, Schema, Shortcuts, TypeId};
use crate::load::Unit;
use compatible::Kinship;
use express_parser::{Diagnostic, Severity, Span, ast};
use scopes::{DeclarationId, ScopeId, Scopes};

/// How deep entities may inherit, and types be defined over each other. Views dereference up the
/// chain, and rustc follows 128 steps.
const MAX_CHAIN: usize = 100;

/// Looking for near names costs time in the size of the schema, so a flood of errors gets none.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// What the first schema declares, imports and implicitly interfaces.
    Root,
    Everything,
}

/// The schema, unless there were errors, and all that was found.
pub fn check(
    units: &[Unit<'_>],
    extent: Extent,
    shortcuts: Shortcuts,
) -> (Option<Schema>, Vec<Diagnostic>) {
    check_with(units, extent, shortcuts, None)
}

/// A mapping's text, and the schema that it leads to. Its algorithms are the last of the units.
type MappingTo<'a> = (&'a ast::mapping::Mapping, &'a Counterparts<'a>);

fn check_with(
    units: &[Unit<'_>],
    extent: Extent,
    shortcuts: Shortcuts,
    mapping: Option<MappingTo<'_>>,
) -> (Option<Schema>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let scopes = Scopes::new(units, &mut diagnostics);
    let items = vec![None; scopes.declarations.len()];
    let mut checker = Checker {
        scopes: &scopes,
        schema: Schema { shortcuts, ..Schema::default() },
        items,
        diagnostics,
        tagged_remarks: remarks::tagged(units),
        entities: Vec::new(),
        types: Vec::new(),
        algorithms: Vec::new(),
        first_bases: Vec::new(),
        kinship: Kinship::default(),
        mapping,
        reads: ambiguity::Reads::default(),
    };

    let included = interface::included(&scopes, extent);
    if checker.declare(&included) {
        checker.resolve_types();
        checker.resolve_inheritance(&included);
        checker.kinship = Kinship::new(&checker.schema);
        checker.warn_of_impossible_entities();
        checker.resolve_attributes();
        body::resolve_all(&mut checker);
        checker.break_cycles();
        checker.review_mapping();
        flow::instrument(&mut checker.schema);
        if shortcuts == Shortcuts::On {
            checker.schema.proven = proof::proven(&checker);
            idioms::rewrite(&mut checker.schema);
        }
        calls::analyse(&mut checker.schema);
    }

    let Checker { schema, mut diagnostics, .. } = checker;
    let key = |diagnostic: &Diagnostic| {
        diagnostic.place().map(|(source, span)| (source.name().to_owned(), span))
    };
    diagnostics.order_by_key(key);
    diagnostics.dedup_by(|a, b| key(a) == key(b) && a.message() == b.message());
    let is_sound = diagnostics.iter().all(|diagnostic| diagnostic.severity() != Severity::Error);
    (is_sound.then_some(schema), diagnostics)
}

struct Checker<'a> {
    scopes: &'a Scopes<'a>,
    schema: Schema,
    /// What each included declaration became.
    items: Vec<Option<Item>>,
    diagnostics: Vec<Diagnostic>,
    tagged_remarks: remarks::Tagged<'a>,
    /// Where each thing in the schema came from, by its id.
    entities: Vec<(ScopeId, &'a ast::Entity)>,
    types: Vec<(ScopeId, &'a ast::TypeDeclaration)>,
    algorithms: Vec<DeclarationId>,
    /// For each type, the one that it is BASED_ON in the end, or itself.
    first_bases: Vec<TypeId>,
    kinship: Kinship,
    mapping: Option<MappingTo<'a>>,
    reads: ambiguity::Reads,
}

#[derive(Clone, Copy)]
enum Item {
    Entity(EntityId),
    Type(TypeId),
    Algorithm(AlgorithmId),
}

impl Checker<'_> {
    fn review_mapping(&mut self) {
        let (Some(mapping), Some(scope)) = (self.mapping, self.scopes.of_mapping()) else { return };
        if self.diagnostics.iter().all(|diagnostic| diagnostic.severity() != Severity::Error) {
            let source = self.scopes.source(scope);
            self.schema.mapping.ambiguities =
                ambiguity::review(&self.schema, mapping, source, &self.reads);
        }
    }

    fn item(&self, scope: ScopeId, name: &ast::Name) -> Option<Item> {
        self.items[self.scopes.find(scope, &name.text)?.0]
    }

    fn error(&mut self, scope: ScopeId, span: Span, message: String, help: Option<String>) {
        self.diagnostics.push(
            Diagnostic::error(message).at(self.scopes.source(scope), span, "").with_help(help),
        );
    }

    fn warn(&mut self, scope: ScopeId, span: Span, message: String, help: Option<String>) {
        self.diagnostics.push(
            Diagnostic::warning(message).at(self.scopes.source(scope), span, "").with_help(help),
        );
    }

    fn suggest<'n>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Option<String> {
        (self.diagnostics.len() < MAX_SUGGESTIONS)
            .then(|| suggest::did_you_mean(name, candidates))
            .flatten()
    }

    /// Reports that a name is not `what` it should be.
    fn unresolved(&mut self, scope: ScopeId, name: &ast::Name, what: &str) {
        let (message, help) = match self.scopes.find(scope, &name.text) {
            Some(found) => (
                format!("expected {what}, but `{}` is {}", name.text, self.scopes.describe(found)),
                None,
            ),
            None => {
                let what = what.trim_start_matches("an ").trim_start_matches("a ");
                (
                    format!("cannot find {what} `{}`", name.text),
                    self.suggest(&name.text, self.scopes.visible_names(scope)),
                )
            }
        };
        self.error(scope, name.span, message, help);
    }

    /// `None` with no error for an entity that exists but that the root does not take in.
    fn entity(&mut self, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        if let Some(Item::Entity(entity)) = self.item(scope, name) {
            return Some(entity);
        }
        if !self.scopes.find(scope, &name.text).is_some_and(|found| self.scopes.is_entity(found)) {
            self.unresolved(scope, name, "an entity");
        }
        None
    }
}
