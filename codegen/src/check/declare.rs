//! Gives each included declaration its final name and its id.

use super::scopes::{DeclarationId, ScopeId};
use super::{Checker, Item, remarks};
use crate::base::order::Order;
use crate::ir::*;
use express_parser::ast::{self, Declaration};
use express_parser::{Diagnostic, Span};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Tables number entities and types in 16 bits.
const MAX_COUNT: usize = 65_000;

impl<'a> Checker<'a> {
    /// False if the schema is too large to go on with.
    pub(super) fn declare(&mut self, included: &[bool]) -> bool {
        let root = self.scopes.units[0].schema;
        self.schema.name = root.name.text.clone();
        self.schema.version = root.version.clone();
        self.schema.prose = self.declared_block(ScopeId(0), &root.name, root.span).prose;
        let mut known_as = self.follow_uses();
        let mut named = self.final_names(included);
        named.order_by_key(|(name, _)| name.to_ascii_lowercase());
        for (name, id) in named {
            let located = &self.scopes.declarations[id.0];
            let declared = Declared {
                name,
                known_as: known_as.remove(&id).unwrap_or_default(),
                ..self.declared_block(located.scope, located.ast.name(), located.ast.span())
            };
            self.items[id.0] = self.add(id, declared);
        }

        for id in self.schema.algorithm_ids() {
            let parent = self.scopes.declarations[self.algorithms[id.0].0].parent;
            if let Some(Item::Algorithm(parent)) = parent.and_then(|parent| self.items[parent.0]) {
                self.schema[id].parent = Some(parent);
            }
        }

        let fits = self.schema.entities.len().max(self.schema.types.len()) <= MAX_COUNT;
        if !fits {
            let error = Diagnostic::error(format!(
                "the schema has more than the limit of {MAX_COUNT} entities or types"
            ));
            self.diagnostics.push(error.at(self.scopes.units[0].source, root.name.span, ""));
        }
        fits
    }

    /// Notes the whole schemas that are USEd, and returns the names that each declaration has.
    fn follow_uses(&mut self) -> BTreeMap<DeclarationId, Vec<String>> {
        let scopes = self.scopes;
        let mut names: BTreeMap<DeclarationId, Vec<String>> = BTreeMap::new();
        for (index, unit) in scopes.units.iter().enumerate() {
            let schema = unit.schema.name.text.to_ascii_uppercase();
            let uses = unit.schema.interfaces.iter().filter(|interface| interface.is_use);
            let wholes = uses.clone().filter(|interface| interface.items.is_empty());
            self.schema.whole_uses.extend(
                wholes
                    .map(|interface| (schema.clone(), interface.schema.text.to_ascii_uppercase())),
            );

            let used = uses
                .flat_map(|interface| &interface.items)
                .map(|item| item.alias.as_ref().unwrap_or(&item.name));
            for name in unit.schema.declarations.iter().map(Declaration::name).chain(used) {
                if let Some(id) = scopes.find(ScopeId(index), &name.text) {
                    names
                        .entry(id)
                        .or_default()
                        .push(format!("{schema}.{}", name.text.to_ascii_uppercase()));
                }
            }
        }
        self.schema.whole_uses.order();
        for aliases in names.values_mut() {
            aliases.order();
            aliases.dedup();
        }
        names
    }

    /// The root's name for it; else its own; else, where that is taken, `schema_dot_name` as in a long form.
    fn final_names(&self, included: &[bool]) -> Vec<(String, DeclarationId)> {
        let mut in_root: HashMap<usize, &str> = HashMap::new();
        for binding in self.scopes.bindings(ScopeId(0)) {
            in_root.entry(binding.declaration.0).or_insert(&binding.name.text);
        }
        let mut taken: HashSet<String> =
            in_root.values().map(|name| name.to_ascii_lowercase()).collect();

        let mut name = |id: DeclarationId| {
            let located = &self.scopes.declarations[id.0];
            let written_name = &located.ast.name().text;
            let owner =
                located.parent.map_or(&self.scopes.unit(located.scope).schema.name, |parent| {
                    self.scopes.declarations[parent.0].ast.name()
                });
            let qualified =
                std::iter::successors(Some(format!("{}_dot_{written_name}", owner.text)), |name| {
                    Some(format!("{name}_"))
                });
            match (in_root.get(&id.0), located.ast) {
                (Some(name), _) => (*name).to_owned(),
                (None, Declaration::Algorithm(_) | Declaration::Constant(_))
                    if located.parent.is_some() =>
                {
                    written_name.clone()
                }
                _ => [written_name.clone()]
                    .into_iter()
                    .chain(qualified)
                    .find(|name| taken.insert(name.to_ascii_lowercase()))
                    .unwrap_or_default(),
            }
        };
        self.scopes.ids().filter(|id| included[id.0]).map(|id| (name(id), id)).collect()
    }

    fn add(&mut self, id: DeclarationId, declared: Declared) -> Option<Item> {
        let located = &self.scopes.declarations[id.0];
        let kind = match located.ast {
            Declaration::SubtypeConstraint(_) => return None,
            Declaration::Entity(entity) => {
                let id = EntityId(self.entities.len());
                self.entities.push((located.scope, entity));
                self.schema.entities.push(Entity {
                    declared,
                    is_abstract: entity.is_abstract,
                    supertypes: Vec::new(),
                    subtypes: Vec::new(),
                    lineage: Vec::new(),
                    constraints: Vec::new(),
                    attributes: Vec::new(),
                    unique_rules: Vec::new(),
                    rules: Vec::new(),
                });
                return Some(Item::Entity(id));
            }
            Declaration::Type(declaration) => {
                self.types.push((located.scope, declaration));
                self.schema.types.push(NamedType {
                    declared,
                    definition: Definition::Defined(Type::Generic),
                    rules: Vec::new(),
                });
                return Some(Item::Type(TypeId(self.types.len() - 1)));
            }
            Declaration::Constant(_) => AlgorithmKind::Constant,
            Declaration::Algorithm(algorithm) => match algorithm.kind {
                ast::AlgorithmKind::Function { .. } => AlgorithmKind::Function,
                ast::AlgorithmKind::Procedure => AlgorithmKind::Procedure,
                ast::AlgorithmKind::Rule { .. } => AlgorithmKind::Rule,
            },
        };
        self.algorithms.push(id);

        self.schema.algorithms.push(Algorithm {
            declared,
            kind,
            parent: None,
            parameters: Vec::new(),
            returns: Type::Generic,
            body: Vec::new(),
            subjects: Vec::new(),
            clauses: Vec::new(),
            suspect: None,
            captures: Vec::new(),
            writes_captures: false,
            is_remembered: false,
            is_resumable: false,
            is_of_a_mapping: self.scopes.unit(located.scope).is_mapping,
        });
        Some(Item::Algorithm(AlgorithmId(self.algorithms.len() - 1)))
    }

    /// For a declaration with a head, beside which its remark may stand.
    fn declared_block(&self, scope: ScopeId, name: &ast::Name, span: Span) -> Declared {
        let head = self
            .scopes
            .source(scope)
            .slice(span)
            .find(';')
            .map_or(span.range().end, |length| span.range().start + length + 1);
        self.declared(scope, &name.text, name.text.clone(), span, head)
    }

    /// For an attribute, rule or item of `owner`.
    pub(super) fn declared_member(
        &self,
        scope: ScopeId,
        owner: &ast::Name,
        name: String,
        span: Span,
    ) -> Declared {
        self.declared(scope, &format!("{}.{name}", owner.text), name, span, span.range().end)
    }

    fn declared(
        &self,
        scope: ScopeId,
        path: &str,
        name: String,
        span: Span,
        after: usize,
    ) -> Declared {
        let unit = self.scopes.unit(scope);
        let origin =
            Some(&unit.schema.name.text).filter(|name| **name != self.schema.name).cloned();
        Declared {
            name,
            origin,
            known_as: Vec::new(),
            prose: remarks::prose(unit, &self.tagged_remarks, path, span, after),
            source: unit.source.clone(),
            span,
        }
    }

    /// The labels of rules: their own, or their place from 1. A repeated label gets its place too.
    pub(super) fn labels<'n>(
        &mut self,
        scope: ScopeId,
        labels: impl IntoIterator<Item = Option<&'n ast::Name>>,
    ) -> Vec<String> {
        let mut seen = HashSet::new();
        let label = |(index, label): (usize, Option<&ast::Name>)| match label {
            None => (index + 1).to_string(),
            Some(label) if seen.insert(label.key()) => label.text.clone(),
            Some(label) => {
                let renamed = format!("{}-{}", label.text, index + 1);
                self.warn(
                    scope,
                    label.span,
                    format!("the label `{}` is used twice", label.text),
                    Some(format!("findings call this one `{renamed}`")),
                );
                renamed
            }
        };
        labels.into_iter().enumerate().map(label).collect()
    }
}
