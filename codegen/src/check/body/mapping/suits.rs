//! Whether a value of the old schema could ever be one of a new type, coercions included.

use crate::check::body::Resolver;
use crate::check::body::mismatch::Operand;
use crate::ir::mapping::Counterparts;
use crate::ir::*;
use express_parser::Diagnostic;
use express_parser::ast::mapping::Action;

impl Resolver<'_, '_> {
    pub(super) fn suits(&self, value: &Expression, wanted: &Type, new: &Counterparts<'_>) -> bool {
        let places = leaves(new.new, wanted);
        let mut bases = places.iter().map(|place| new.new.base(place));
        match &value.operation {
            Operation::Builtin("flow_intended") => self.suits(&value.operands[1], wanted, new),
            Operation::Aggregate => value.operands.iter().all(|part| self.suits(part, wanted, new)),
            Operation::Create(name) if let Some(entity) = new.entity(name) => {
                bases.any(|base| admits(new.new, base, entity))
            }
            Operation::Create(name) if let Some(named) = new.named_type(name) => {
                let made = leaves(new.new, &Type::Named(named));
                let is_chosen = || new.new.is_select(wanted.innermost());
                match wanted.innermost() {
                    Type::Named(select) if is_chosen() => {
                        let choices = new.new.choices(*select).1;
                        new.new.chain(named).any(|kin| choices.contains(&kin))
                    }
                    _ => bases.any(|base| {
                        made.iter().any(|leaf| is_coerced(new.new, leaf, new.new, base))
                    }),
                }
            }
            Operation::Literal(Literal::String(text)) => {
                bases.any(|base| match new.new.items(base) {
                    Some(items) => items.iter().any(|item| item.name.eq_ignore_ascii_case(text)),
                    None => matches!(base, Type::String(_) | Type::Generic),
                })
            }
            Operation::Literal(Literal::Real(real)) if real.fract() != 0.0 => {
                bases.any(|base| matches!(base, Type::Real | Type::Number | Type::Generic))
            }
            _ => {
                let given = leaves(self.schema(), &value.ty);
                let could_be = |leaf: &Type, base: &Type| match leaf {
                    Type::Entity(entity) => self.could_refer(*entity, base, new),
                    _ => is_coerced(self.schema(), leaf, new.new, base),
                };
                given.is_empty() || bases.any(|base| given.iter().any(|leaf| could_be(leaf, base)))
            }
        }
    }

    fn could_refer(&self, entity: EntityId, wanted: &Type, new: &Counterparts<'_>) -> bool {
        let schema = self.schema();
        let blocks = &schema.mapping.blocks;
        schema.entity_ids().filter(|&id| schema.is_a(id, entity)).any(|subtype| {
            let (usual, guarded) = new.targets(schema, blocks, subtype);
            let mut targets =
                usual.into_iter().chain(guarded.into_iter().map(|(target, _)| target));
            targets.any(|target| admits(new.new, wanted, target)) || self.may_be_replaced(subtype)
        })
    }

    /// It asks the text, since later blocks are not resolved yet.
    fn may_be_replaced(&self, entity: EntityId) -> bool {
        let schema = self.schema();
        let replaces =
            |action: &Action| matches!(action, Action::Assign(target, _) if super::is_self(target));
        let written = self.checker.mapping.iter().flat_map(|(mapping, _)| &mapping.blocks);
        let mut subjects = written
            .filter(|block| block.actions.iter().any(replaces))
            .flat_map(|block| &block.subjects);
        subjects.any(|name| {
            schema[entity]
                .lineage
                .iter()
                .any(|&id| schema[id].declared.name.eq_ignore_ascii_case(&name.text))
        })
    }

    pub(super) fn unsuited(
        &mut self,
        (value, span): Operand<'_>,
        attribute: AttributeId,
        new: &Counterparts<'_>,
    ) {
        let declared = &new.new[attribute].declared;
        let wanted = new.new.type_text(&new.new[attribute].ty);
        let given = match &value.operation {
            Operation::Create(name) => format!("a new {name}"),
            Operation::Literal(Literal::String(_)) => format!("`{}`", self.quote(span)),
            _ => self.value_words(value),
        };
        let message = format!("the new `{}` must be {wanted}, and this is {given}", declared.name);
        let items = new.new.items(&new.new[attribute].ty).unwrap_or_default();
        let names = items.iter().map(|item| item.name.as_str());
        let help = value.as_text().and_then(|text| self.checker.suggest(text, names));
        let error = Diagnostic::error(message)
            .at(self.checker.scopes.source(self.scope), span, "")
            .at(&declared.source, declared.span, format!("{wanted} is asked for here"));
        self.checker.diagnostics.push(error.with_help(help));
    }
}

/// What is left once aggregates, selects and defined types are looked through.
fn leaves(schema: &Schema, ty: &Type) -> Vec<Type> {
    let mut found = Vec::new();
    let mut seen = Vec::new();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        match ty.innermost() {
            Type::Named(id) if seen.contains(id) => {}
            Type::Named(id) if !matches!(schema[*id].definition, Definition::Enumeration(_)) => {
                seen.push(*id);
                pending.extend(schema.mentions(*id));
            }
            leaf => found.push(leaf.clone()),
        }
    }
    found
}

fn admits(new: &Schema, wanted: &Type, entity: EntityId) -> bool {
    match wanted {
        Type::Entity(supertype) => new.is_a(entity, *supertype),
        _ => matches!(wanted, Type::Generic | Type::GenericEntity),
    }
}

fn is_coerced(old: &Schema, given: &Type, new: &Schema, wanted: &Type) -> bool {
    use Type::*;
    match (given, wanted) {
        (Named(_), Named(_)) => {
            let [before, after] =
                [old.items(given), new.items(wanted)].map(Option::unwrap_or_default);
            before
                .iter()
                .any(|item| after.iter().any(|same| same.name.eq_ignore_ascii_case(&item.name)))
        }
        (Generic, _)
        | (_, Generic)
        | (GenericEntity, Entity(_) | GenericEntity)
        | (Integer | Real | Number, Integer | Real | Number)
        | (Boolean | Logical, Boolean | Logical)
        | (String(_) | Named(_), String(_))
        | (String(_), Named(_))
        | (Binary(_), Binary(_)) => true,
        _ => false,
    }
}
