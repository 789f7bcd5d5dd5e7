//! Attributes whose values move from one named type to another, which may have another unit or form.

use crate::ir::mapping::{Action, Block, Counterparts, Subject, is_called};
use crate::ir::*;
use express_parser::Span;
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Retyping {
    /// An old attribute and its type, and the new ones.
    pub old: (AttributeId, TypeId),
    pub new: (AttributeId, TypeId),
    /// The action that moves it, unless it keeps its name.
    pub span: Option<Span>,
}

/// Those that the mapping in `old` says nothing of, each attribute once.
pub fn find(old: &Schema, counterparts: &Counterparts<'_>) -> Vec<Retyping> {
    let mut found = BTreeMap::new();
    for Transfer { source, field, span, .. } in transfers(old, counterparts) {
        let types = [&old[source].ty, &counterparts.new[field].ty];
        if let Some((before, after)) = unexplained(old, counterparts, types) {
            let retyping = Retyping { old: (source, before), new: (field, after), span };
            found.entry((source, after)).or_insert(retyping);
        }
    }
    found.into_values().collect()
}

/// An old attribute whose value a new one may take with no computation.
pub(super) struct Transfer {
    pub source: AttributeId,
    pub field: AttributeId,
    pub span: Option<Span>,
    /// Whether an expression hands it on, so that no TYPE block applies.
    pub is_by_expression: bool,
}

pub(super) fn transfers(old: &Schema, counterparts: &Counterparts<'_>) -> Vec<Transfer> {
    let (new, blocks) = (counterparts.new, &old.mapping.blocks);
    let mut found = Vec::new();
    for entity in old.entity_ids().filter(|&id| !old[id].is_abstract) {
        let own: Vec<&Block> = blocks.iter().filter(|block| block.is_for(old, entity)).collect();
        let (usual, guarded) = counterparts.targets(old, blocks, entity);
        let usual = usual.filter(|_| !mapping::removes_all(&own)).map(|target| (target, None));
        let guarded = guarded.into_iter().map(|(target, block)| (target, Some(block)));
        for (target, leading) in usual.into_iter().chain(guarded) {
            found.extend(transfers_to(old, entity, &own, leading, (new, target)));
        }
    }
    found
}

/// The attributes whose values, or elements of those, an expression may give as they are.
fn handed_on(value: &Expression) -> Vec<AttributeId> {
    match (&value.operation, &value.operands[..]) {
        (Operation::Attribute(id), _) => vec![*id],
        (Operation::Index, [whole, _]) | (Operation::Query(_), [whole, _]) => handed_on(whole),
        (Operation::Aggregate | Operation::Builtin("nvl" | "flow_intended"), parts) => {
            parts.iter().flat_map(handed_on).collect()
        }
        _ => Vec::new(),
    }
}

/// Those from one entity to another. `leading` is a block that is known to apply.
fn transfers_to(
    old: &Schema,
    entity: EntityId,
    blocks: &[&Block],
    leading: Option<&Block>,
    (new, target): (&Schema, EntityId),
) -> Vec<Transfer> {
    let key = |name: &str| name.rsplit('.').next().unwrap_or(name).to_ascii_lowercase();
    let mut by_target: HashMap<String, Vec<(&Action, Span, bool)>> = HashMap::new();
    let mut left = HashSet::new();
    for block in blocks {
        let is_sure = block.guard.is_none() || leading.is_some_and(|led| std::ptr::eq(*block, led));
        for (action, span) in block.actions.iter().zip(&block.action_spans) {
            if let Action::Move(name, _) | Action::Assign(name, _) = action {
                by_target.entry(key(name)).or_default().push((action, *span, is_sure));
            }
            left.extend(action.left_attribute().filter(|_| is_sure));
        }
    }
    let values = old.members(entity).into_iter().filter(|member| {
        old.inverse_of(member.effective).is_none() && !left.contains(&member.original)
    });
    let named = |member: Member| (key(&old[member.effective].declared.name), member.effective);
    let namesakes: HashMap<String, AttributeId> = values.map(named).collect();

    let mut found = Vec::new();
    for field in new.fields(target) {
        let name = key(&new[field.effective].declared.name);
        let transfer = |source, span, is_by_expression| Transfer {
            source,
            field: field.effective,
            span,
            is_by_expression,
        };
        let mut own =
            Vec::from_iter(namesakes.get(&name).map(|&source| transfer(source, None, false)));
        for &(action, span, is_sure) in by_target.get(&name).into_iter().flatten() {
            let (name, sources) = match action {
                Action::Move(name, source) => (name, vec![*source]),
                Action::Assign(name, value) => (name, handed_on(value)),
                _ => continue,
            };
            if is_called(new, field, name) {
                own.retain(|_| !is_sure);
                let is_by_expression = action.expression().is_some();
                own.extend(
                    sources
                        .into_iter()
                        .map(|source| transfer(source, Some(span), is_by_expression)),
                );
            }
        }
        found.append(&mut own);
    }
    found
}

/// The first two named types that differ, looking into those that are the same in both schemas.
/// Items and the choices of a SELECT carry their meaning with them, so those types do not count.
fn unexplained<'s>(
    old: &'s Schema,
    counterparts: &Counterparts<'s>,
    mut types: [&'s Type; 2],
) -> Option<(TypeId, TypeId)> {
    let of_values = |schema: &'s Schema, ty: &Type| match ty.innermost() {
        Type::Named(id) if !matches!(schema.base(ty.innermost()), Type::Named(_)) => {
            Some((*id, schema.mentions(*id).first()?))
        }
        _ => None,
    };
    // A type may be an aggregate of itself, so the walk needs an end.
    for _ in 0..crate::check::MAX_CHAIN {
        let (before, within_before) = of_values(old, types[0])?;
        let (after, within_after) = of_values(counterparts.new, types[1])?;
        if !is_explained(old, counterparts, before, after) {
            return Some((before, after));
        }
        let is_converted = converts(old, before);
        (!is_converted && counterparts.type_for(old, &old.mapping.blocks, before) == Some(after))
            .then_some(())?;
        types = [within_before, within_after];
    }
    None
}

/// Whether a TYPE block computes a new value for each of this type.
fn converts(old: &Schema, id: TypeId) -> bool {
    old.mapping.blocks.iter().any(|block| {
        old.chain(id).any(|kin| block.subject == Subject::Type(kin))
            && block.guard.is_none()
            && block.actions.iter().any(|action| matches!(action, Action::Replace(_)))
    })
}

/// The new type is the old one or one that it is defined over, or else the mapping speaks of them.
fn is_explained(
    old: &Schema,
    counterparts: &Counterparts<'_>,
    before: TypeId,
    after: TypeId,
) -> bool {
    let (new, mapping) = (counterparts.new, &old.mapping);
    let successors =
        old.chain(before).filter_map(|kin| counterparts.type_for(old, &mapping.blocks, kin));
    successors.flat_map(|successor| new.chain(successor)).any(|kin| kin == after)
        || mapping.kept_types.contains(&(before, after))
        || converts(old, before)
}

impl Retyping {
    pub fn describe(&self, old: &Schema, new: &Schema) -> String {
        let (before, after) = (&old[self.old.1].declared.name, &new[self.new.1].declared.name);
        format!(
            "`{}` changes from the type `{before}` to `{after}`",
            old.qualified_name(self.old.0)
        )
    }

    /// An action that converts it, and the declaration that says that it needs none.
    pub fn answers(&self, old: &Schema, new: &Schema) -> [String; 2] {
        let (before, after) = (&old[self.old.1].declared.name, &new[self.new.1].declared.name);
        [format!("{} := ...;", new[self.new.0].declared.name), format!("KEEP {before} AS {after};")]
    }

    pub fn advice(&self, old: &Schema, new: &Schema) -> [String; 2] {
        let [action, declaration] = self.answers(old, new);
        [
            format!("`{action}` to convert it,"),
            format!("`{declaration}` if the values stay as they are"),
        ]
    }
}
