//! What each name means in each schema and algorithm, after USE FROM and REFERENCE FROM.

use crate::base::suggest;
use crate::load::Unit;
use express_parser::ast::{self, AlgorithmKind, Declaration};
use express_parser::{Diagnostic, Source};
use std::collections::HashMap;

/// The scope of each schema has the index of its unit. Those of algorithms follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ScopeId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct DeclarationId(pub usize);

pub struct Scopes<'a> {
    pub units: &'a [Unit<'a>],
    pub declarations: Vec<Located<'a>>,
    scopes: Vec<Scope<'a>>,
    schemas: HashMap<String, ScopeId>,
}

pub struct Located<'a> {
    pub ast: &'a Declaration,
    pub scope: ScopeId,
    /// The scope that its own names are looked up in.
    pub inner: ScopeId,
    pub parent: Option<DeclarationId>,
}

#[derive(Default)]
struct Scope<'a> {
    unit: usize,
    parent: Option<ScopeId>,
    bindings: Vec<Binding<'a>>,
    by_key: HashMap<String, usize>,
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub name: &'a ast::Name,
    pub declaration: DeclarationId,
    /// Declared or USEd, so that importing the whole schema passes it on.
    is_exported: bool,
}

impl<'a> Scopes<'a> {
    pub fn new(units: &'a [Unit<'a>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let of_unit = |unit: usize| {
            let parent = units[unit].is_mapping.then_some(ScopeId(0));
            Scope { unit, parent, ..Scope::default() }
        };
        let mut all = Self {
            units,
            declarations: Vec::new(),
            scopes: (0..units.len()).map(of_unit).collect(),
            schemas: units
                .iter()
                .enumerate()
                .filter(|(_, unit)| !unit.is_mapping)
                .map(|(index, unit)| (unit.schema.name.key(), ScopeId(index)))
                .collect(),
        };
        for (index, unit) in units.iter().enumerate() {
            all.declare(ScopeId(index), &unit.schema.declarations, None, diagnostics);
        }
        all.import(diagnostics);
        all
    }

    fn declare(
        &mut self,
        scope: ScopeId,
        declarations: &'a [Declaration],
        parent: Option<DeclarationId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for ast in declarations {
            let id = DeclarationId(self.declarations.len());
            let name = ast.name();
            let source = self.source(scope);
            if let Some(first) =
                self.bind(scope, Binding { name, declaration: id, is_exported: true })
            {
                diagnostics.push(duplicate(source, first.name, name));
            }
            self.declarations.push(Located { ast, scope, inner: scope, parent });
            if let Declaration::Algorithm(algorithm) = ast {
                let inner = ScopeId(self.scopes.len());
                self.declarations[id.0].inner = inner;
                self.scopes.push(Scope {
                    unit: self.scopes[scope.0].unit,
                    parent: Some(scope),
                    ..Scope::default()
                });
                self.declare(inner, &algorithm.declarations, Some(id), diagnostics);
            }
        }
    }

    /// Returns the binding that already has the name, if that is of another declaration.
    fn bind(&mut self, scope: ScopeId, binding: Binding<'a>) -> Option<Binding<'a>> {
        let scope = &mut self.scopes[scope.0];
        let key = binding.name.key();
        match scope.by_key.get(&key).map(|&index| scope.bindings[index]) {
            Some(first) if first.declaration != binding.declaration => return Some(first),
            Some(first) if first.is_exported || !binding.is_exported => return None,
            // The list only grows, so that importers see a REFERENCE that becomes a USE.
            _ => scope.by_key.insert(key, scope.bindings.len()),
        };
        scope.bindings.push(binding);
        None
    }

    /// Passes names along until none moves, so cycles need no special care.
    fn import(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let of_unit = |(index, unit): (usize, &'a Unit<'a>)| {
            unit.schema.interfaces.iter().map(move |interface| (ScopeId(index), interface))
        };
        let mut edges: Vec<_> = self
            .units
            .iter()
            .enumerate()
            .flat_map(of_unit)
            .map(|(into, interface)| (into, interface, 0))
            .collect();

        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for (into, interface, seen) in edges.iter_mut().rev() {
                let from = self.schemas[&interface.schema.key()];
                while let Some(&offered) = self.scopes[from.0].bindings.get(*seen) {
                    *seen += 1;
                    has_moved = true;
                    self.offer(*into, interface, offered, diagnostics);
                }
            }
        }

        for (into, interface, _) in edges {
            diagnostics.extend(self.check_interface(into, interface));
        }
    }

    fn check_interface(&self, into: ScopeId, interface: &ast::Interface) -> Vec<Diagnostic> {
        let from = self.schemas[&interface.schema.key()];
        let schema = &interface.schema.text;
        let source = self.source(into);
        if from == into {
            let warning = Diagnostic::warning(format!("`{schema}` imports from itself"));
            return vec![warning.at(source, interface.schema.span, "")];
        }
        let check = |ast::Import { name, .. }: &ast::Import| {
            let Some(found) = self.find(from, &name.text) else {
                let error = Diagnostic::error(format!("schema `{schema}` has no `{}`", name.text));
                let help = suggest::did_you_mean(&name.text, self.visible_names(from));
                return Some(error.at(source, name.span, "").with_help(help));
            };
            let how = if interface.is_use { "USE FROM" } else { "REFERENCE FROM" };
            let message =
                format!("`{}` is {}, which {how} cannot import", name.text, self.describe(found));
            let help = self.is_importable(found, false).then(|| "write REFERENCE FROM".to_owned());
            let warning = Diagnostic::warning(message).at(source, name.span, "").with_help(help);
            (!self.is_importable(found, interface.is_use)).then_some(warning)
        };
        interface.items.iter().filter_map(check).collect()
    }

    fn is_importable(&self, id: DeclarationId, by_use: bool) -> bool {
        match self.declarations[id.0].ast {
            Declaration::Entity(_) | Declaration::Type(_) => true,
            Declaration::SubtypeConstraint(_)
            | Declaration::Algorithm(ast::Algorithm { kind: AlgorithmKind::Rule { .. }, .. }) => {
                false
            }
            _ => !by_use,
        }
    }

    fn offer(
        &mut self,
        into: ScopeId,
        interface: &'a ast::Interface,
        offered: Binding<'a>,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let is_importable = self.is_importable(offered.declaration, interface.is_use);
        let whole = (interface.items.is_empty() && offered.is_exported && is_importable)
            .then_some((offered.name, interface.schema.span));
        let items = interface
            .items
            .iter()
            .filter(|item| item.name.text.eq_ignore_ascii_case(&offered.name.text));
        let named = items.map(|item| {
            (
                item.alias.as_ref().unwrap_or(offered.name),
                item.alias.as_ref().unwrap_or(&item.name).span,
            )
        });

        for (name, span) in named.chain(whole) {
            let Some(first) = self.bind(
                into,
                Binding { name, declaration: offered.declaration, is_exported: interface.is_use },
            ) else {
                continue;
            };
            let message = format!(
                "this import brings a second `{}` into `{}`",
                name.text, self.units[into.0].schema.name.text
            );
            // Published modules clash in names that they never use, so only a named import must not.
            let clash = if whole.is_some() {
                Diagnostic::warning(message)
            } else {
                Diagnostic::error(message)
            };
            let first = &self.declarations[first.declaration.0];
            let clash = clash.at(self.source(into), span, "").at(
                self.source(first.scope),
                first.ast.name().span,
                "the name means this one",
            );
            diagnostics.push(clash.with_help("`AS` gives an import another name".to_owned()));
        }
    }

    pub fn find(&self, scope: ScopeId, name: &str) -> Option<DeclarationId> {
        let key = name.to_ascii_lowercase();
        self.outwards(scope)
            .find_map(|scope| Some(scope.bindings[*scope.by_key.get(&key)?].declaration))
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.scopes[scope.0]), |scope| {
            Some(&self.scopes[scope.parent?.0])
        })
    }

    pub fn visible_names(&self, scope: ScopeId) -> impl Iterator<Item = &'a str> {
        self.outwards(scope)
            .flat_map(|scope| &scope.bindings)
            .map(|binding| binding.name.text.as_str())
    }

    pub fn bindings(&self, scope: ScopeId) -> &[Binding<'a>] {
        &self.scopes[scope.0].bindings
    }

    pub fn is_short_form(&self) -> bool {
        self.schemas.len() > 1
    }

    pub fn of_mapping(&self) -> Option<ScopeId> {
        self.units.iter().position(|unit| unit.is_mapping).map(ScopeId)
    }

    pub fn schema_named(&self, name: &str) -> Option<ScopeId> {
        self.schemas.get(&name.to_ascii_lowercase()).copied()
    }

    pub fn unit(&self, scope: ScopeId) -> &'a Unit<'a> {
        &self.units[self.scopes[scope.0].unit]
    }

    pub fn source(&self, scope: ScopeId) -> &'a Source {
        self.unit(scope).source
    }

    pub fn ids(&self) -> impl Iterator<Item = DeclarationId> + use<> {
        (0..self.declarations.len()).map(DeclarationId)
    }

    pub fn is_entity(&self, id: DeclarationId) -> bool {
        matches!(self.declarations[id.0].ast, Declaration::Entity(_))
    }

    pub fn describe(&self, id: DeclarationId) -> &'static str {
        match self.declarations[id.0].ast {
            Declaration::Constant(_) => "a constant",
            Declaration::Type(_) => "a type",
            Declaration::Entity(_) => "an entity",
            Declaration::SubtypeConstraint(_) => "a subtype constraint",
            Declaration::Algorithm(algorithm) => match algorithm.kind {
                AlgorithmKind::Function { .. } => "a function",
                AlgorithmKind::Procedure => "a procedure",
                AlgorithmKind::Rule { .. } => "a rule",
            },
        }
    }
}

pub fn duplicate(source: &Source, first: &ast::Name, second: &ast::Name) -> Diagnostic {
    Diagnostic::error(format!("`{}` is declared twice", second.text))
        .at(source, second.span, "declared again here")
        .at(source, first.span, "first declared here")
}
