//! Resolves a mapping's blocks. Expressions read the old schema, and make values of the new one.

mod creation;
mod header;
mod reads;
mod reports;
mod suits;

use super::mismatch::Need;
use super::{Index, Resolver};
use crate::base::order::Order;
use crate::base::suggest;
use crate::check::{Checker, Item};
use crate::ir::mapping::{Action, Block, Counterparts, Left, Subject};
use crate::ir::*;
use express_parser::Span;
use express_parser::ast::mapping::{self as written, MemberName};
use express_parser::ast::{self, Name};

pub(super) fn resolve(checker: &mut Checker<'_>, index: &Index) {
    let (Some((mapping, new)), Some(scope)) = (checker.mapping, checker.scopes.of_mapping()) else {
        return;
    };
    // What each entity becomes is needed to check any value.
    let mut heads = Vec::new();
    let mut resolver = Resolver::new(checker, index, scope, None);
    for block in &mapping.blocks {
        for name in &block.subjects {
            let Some(head) = resolver.block_head(block, name, new) else { continue };
            resolver.checker.schema.mapping.blocks.push(head);
            heads.push(block);
        }
    }
    for (place, block) in heads.into_iter().enumerate() {
        let subject = checker.schema.mapping.blocks[place].subject;
        let this = match subject {
            Subject::Entity(id) => Type::Entity(id),
            Subject::Type(id) => Type::Named(id),
        };
        let mut resolver = Resolver::new(checker, index, scope, Some(this));
        let guard = block.guard.as_ref().map(|guard| resolver.condition(guard));
        let mut actions = Vec::new();
        for (action, span) in block.actions.iter().zip(&block.action_spans) {
            actions.extend(resolver.action(place, action, new).into_iter().map(|one| (one, *span)));
        }
        checker.reads.conditions.extend(block.guard.iter().map(|guard| guard.span));
        let resolved = &mut checker.schema.mapping.blocks[place];
        resolved.guard = guard;
        for (action, span) in actions {
            resolved.actions.push(action);
            resolved.action_spans.push(span);
        }
    }
    let mut resolver = Resolver::new(checker, index, scope, None);
    for report in &mapping.reports {
        resolver.report(report, new);
    }
    for keep in &mapping.kept_types {
        resolver.keep(keep, new);
    }
    let mut resolver = Resolver::new(checker, index, scope, Some(Type::String(None)));
    for header in &mapping.headers {
        resolver.header(header);
    }
}

fn is_self(name: &MemberName) -> bool {
    name.owner.is_none() && name.name.key() == "self"
}

impl<'a> Resolver<'_, 'a> {
    /// `None` outside a mapping.
    pub(super) fn counterparts(&self) -> Option<&'a Counterparts<'a>> {
        let is_in_it = self.checker.scopes.unit(self.scope).is_mapping;
        self.checker.mapping.filter(|_| is_in_it).map(|(_, new)| new)
    }

    fn refuse<T>(&mut self, span: Span, message: String, help: Option<String>) -> Option<T> {
        self.checker.error(self.scope, span, message, help);
        None
    }

    /// With its subject and its new name. The guard stands in for the one to come.
    fn block_head(
        &mut self,
        block: &written::Block,
        name: &Name,
        new: &Counterparts<'_>,
    ) -> Option<Block> {
        let sort = if block.is_for_types { "type" } else { "entity" };
        let subject = match (self.checker.item(self.scope, name), block.is_for_types) {
            (Some(Item::Entity(id)), false) => Subject::Entity(id),
            (Some(Item::Type(id)), true) if !self.schema().is_select(&Type::Named(id)) => {
                Subject::Type(id)
            }
            (Some(Item::Type(_)), true) => {
                let message =
                    format!("`{}` is a SELECT, which has no values of its own", name.text);
                return self.refuse(name.span, message, Some("map its choices".to_owned()));
            }
            _ => {
                let what = if block.is_for_types { "a type" } else { "an entity" };
                self.checker.unresolved(self.scope, name, what);
                return None;
            }
        };
        let mut actions = Vec::new();
        if let Some(wanted) = &block.new_name {
            let entities = new.new.entities.iter().map(|entity| entity.declared.name.as_str());
            let types = new.new.types.iter().map(|named| named.declared.name.as_str());
            let names: Vec<&str> =
                if block.is_for_types { types.collect() } else { entities.collect() };
            let Some(found) = names.iter().find(|known| known.eq_ignore_ascii_case(&wanted.text))
            else {
                let message = format!("the new schema has no {sort} `{}`", wanted.text);
                return self.refuse(
                    wanted.span,
                    message,
                    suggest::did_you_mean(&wanted.text, names),
                );
            };
            actions.push(Action::Become((*found).to_owned()));
        }
        let guard = block.guard.as_ref().map(|_| Literal::Indeterminate.into());
        let action_spans = Vec::from_iter(block.new_name.iter().map(|wanted| wanted.span));
        Some(Block {
            subject,
            guard,
            actions,
            span: name.span,
            action_spans,
            overrides: block.overrides,
        })
    }

    fn keep(&mut self, keep: &written::Keep, new: &Counterparts<'_>) -> Option<()> {
        let Some(after) = new.named_type(&keep.new.text) else {
            let names = new.new.types.iter().map(|named| named.declared.name.as_str());
            let message = format!("the new schema has no type `{}`", keep.new.text);
            return self.refuse(
                keep.new.span,
                message,
                suggest::did_you_mean(&keep.new.text, names),
            );
        };
        for name in &keep.old {
            match self.checker.item(self.scope, name) {
                Some(Item::Type(before)) => {
                    self.checker.schema.mapping.kept_types.push((before, after))
                }
                _ => self.checker.unresolved(self.scope, name, "a type"),
            }
        }
        Some(())
    }

    fn action(
        &mut self,
        place: usize,
        action: &written::Action,
        new: &Counterparts<'_>,
    ) -> Vec<Action> {
        let subject = self.schema().mapping.blocks[place].subject;
        let mut leave = |names: &[MemberName], reason: Option<&String>| {
            let left = names.iter().filter_map(|name| self.left(subject, name));
            left.map(|left| Action::Leave(left, reason.cloned())).collect()
        };
        match (action, subject) {
            (written::Action::Drop(names, reason), _) => leave(names, Some(reason)),
            (written::Action::Ignore(names), _) => leave(names, None),
            (written::Action::Omit(names, reason), _) => {
                names.iter().filter_map(|name| self.omitted(subject, name, reason)).collect()
            }
            (written::Action::DropEntity(span, reason), _) => {
                Vec::from_iter(self.dropped_entity(place, *span, reason))
            }
            (written::Action::Assign(target, value), _) if is_self(target) => {
                let value = self.new_value(value);
                match subject {
                    // A `?` that is written out is no accident.
                    Subject::Type(_) if value.is_unset() => vec![Action::Leave(Left::Whole, None)],
                    _ => vec![Action::Replace(value)],
                }
            }
            (written::Action::Assign(target, value), Subject::Entity(_)) => {
                Vec::from_iter(self.mapped_attribute(place, target, value, new))
            }
            (written::Action::Create(value), Subject::Entity(_)) => {
                let created = self.fitted(value, &Type::Generic, Need::Of("CREATE"));
                if !matches!(created.ty.innermost(), Type::Generic) {
                    let message = "CREATE takes a new instance, or an aggregate of them".to_owned();
                    self.refuse::<()>(value.span, message, None);
                }
                vec![Action::Create(created)]
            }
            (written::Action::Items(items, target), Subject::Type(id)) => {
                let item = |name: &Name| {
                    Some(Action::Item(self.old_item(id, name)?, target.text.to_ascii_uppercase()))
                };
                let actions = items.iter().filter_map(item).collect();
                self.check_new_item(place, id, target, new);
                actions
            }
            (written::Action::Items(items, target), _) => {
                let help = format!("write `{} := {};`", target.text, items[0].text);
                let message = "only the items of a TYPE are renamed with AS".to_owned();
                self.refuse(target.span, message, Some(help)).unwrap_or_default()
            }
            (written::Action::Assign(_, value) | written::Action::Create(value), _) => {
                let message = "a TYPE can only be given another value, as in `SELF := ...;`";
                self.refuse(value.span, message.to_owned(), None).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn omitted(&mut self, subject: Subject, name: &MemberName, reason: &str) -> Option<Action> {
        if let Left::Attribute(attribute) = self.left(subject, name)? {
            return Some(Action::Omit(attribute, reason.to_owned()));
        }
        let message = "OMIT takes only the attributes of an entity".to_owned();
        self.refuse(name.name.span, message, Some("use DROP or IGNORE".to_owned()))
    }

    fn dropped_entity(&mut self, place: usize, span: Span, reason: &str) -> Option<Action> {
        let block = &self.schema().mapping.blocks[place];
        if matches!(block.subject, Subject::Entity(_)) && block.new_name().is_some() {
            return Some(Action::DropEntity(reason.to_owned()));
        }
        let message = "DROP ENTITY needs an ENTITY block that names a stand-in with AS".to_owned();
        self.refuse(span, message, Some("`DROP SELF` removes the instance".to_owned()))
    }

    fn left(&mut self, subject: Subject, name: &MemberName) -> Option<Left> {
        let entity = match subject {
            _ if is_self(name) => return Some(Left::Whole),
            Subject::Type(id) => return self.old_item(id, &name.name).map(Left::Item),
            Subject::Entity(entity) => entity,
        };
        let schema = self.schema();
        match named_members(schema, entity, name)[..] {
            [member] if schema.is_in_file(member.original) => {
                Some(Left::Attribute(member.original))
            }
            [] => {
                let (message, help) = self.checker.no_attribute(entity, &name.name.text);
                self.refuse(name.name.span, message, help)
            }
            [_] => self.refuse(name.name.span, format!("files hold no `{}`", name.name.text), None),
            [first, ..] => self.ambiguous(&name.name, &schema.qualified_name(first.original)),
        }
    }

    fn ambiguous<T>(&mut self, name: &Name, example: &str) -> Option<T> {
        let help = format!("name its entity too, as in `{example}`");
        self.refuse(name.span, format!("several attributes are called `{}`", name.text), Some(help))
    }

    fn old_item(&mut self, enumeration: TypeId, name: &Name) -> Option<String> {
        let owners = self.index.items.get(&name.key()).map_or(&[][..], Vec::as_slice);
        if self.schema().chain(enumeration).any(|kin| owners.contains(&kin)) {
            return Some(name.text.to_ascii_uppercase());
        }
        let schema = self.schema();
        let items = schema.items(&Type::Named(enumeration)).unwrap_or_default();
        let help = suggest::did_you_mean(&name.text, items.iter().map(|item| item.name.as_str()));
        let message =
            format!("`{}` has no item `{}`", schema[enumeration].declared.name, name.text);
        self.refuse(name.span, message, help)
    }

    /// Where the new schema lacks the type, the item may be of any.
    fn check_new_item(&mut self, place: usize, old: TypeId, name: &Name, new: &Counterparts<'_>) {
        let blocks = &self.schema().mapping.blocks;
        let renamed = blocks[place].new_name().and_then(|renamed| new.named_type(renamed));
        let only = renamed.or_else(|| new.type_for(self.schema(), blocks, old));
        if new.types_with_item(&name.text).iter().any(|id| only.is_none_or(|only| only == *id)) {
            return;
        }
        let types = new.new.type_ids().filter(|id| only.is_none_or(|only| only == *id));
        let items = types.flat_map(|id| new.new.items(&Type::Named(id)).unwrap_or_default());
        let names: Vec<&str> = items.map(|item| item.name.as_str()).collect();
        let owner = only.map_or("schema", |id| &new.new[id].declared.name);
        let message = format!("the new {owner} has no item `{}`", name.text);
        self.refuse::<()>(name.span, message, self.checker.suggest(&name.text, names));
    }

    /// All that the instances of a block may become.
    fn targets_of(&self, place: usize, new: &Counterparts<'_>) -> Vec<EntityId> {
        let schema = self.schema();
        let blocks = &schema.mapping.blocks;
        let renamed = blocks[place].new_name().and_then(|name| new.entity(name));
        let mut targets = Vec::new();
        for entity in schema.entity_ids().filter(|&id| blocks[place].is_for(schema, id)) {
            let (usual, guarded) = new.targets(schema, blocks, entity);
            let all = usual.into_iter().chain(guarded.into_iter().map(|(target, _)| target));
            targets.extend(all.filter(|&target| renamed.is_none_or(|id| new.new.is_a(target, id))));
        }
        targets.order_by_key(|&target| (new.new[target].lineage.len(), target));
        targets.dedup();
        targets
    }

    fn mapped_attribute(
        &mut self,
        place: usize,
        target: &MemberName,
        written: &ast::Expression,
        new: &Counterparts<'_>,
    ) -> Option<Action> {
        let value = self.new_value(written);
        let name = &target.name;
        let targets = self.targets_of(place, new);
        let mut attributes = Vec::new();
        for &entity in &targets {
            match named_members(new.new, entity, target)[..] {
                [] => {}
                [member] => attributes.push(member),
                [first, ..] => {
                    return self.ambiguous(name, &new.new.qualified_name(first.original));
                }
            }
        }
        let is_field = |member: &Member| {
            new.new.is_in_file(member.original) && !new.new.is_derived(member.effective)
        };
        let Some(first) = attributes.iter().copied().find(is_field) else {
            let fields = targets.iter().flat_map(|&entity| new.new.fields(entity));
            let names = fields.map(|field| new.new[field.effective].declared.name.as_str());
            let (message, help) = match targets.first() {
                Some(&entity) => (
                    format!(
                        "the new `{}` has no explicit attribute `{}`",
                        new.new[entity].declared.name, name.text
                    ),
                    suggest::did_you_mean(&name.text, names),
                ),
                None => (
                    format!("there is no new entity to have `{}`", name.text),
                    Some("say what its instances become, with AS".to_owned()),
                ),
            };
            return self.refuse(name.span, message, help);
        };
        // Subtypes may each have a type of their own for it.
        if !attributes.iter().any(|member| self.suits(&value, &new.new[member.original].ty, new)) {
            self.unsuited((&value, written.span), first.original, new);
        }

        let spelt = &new.new[first.effective].declared.name;
        let spelt =
            target.owner.as_ref().map_or(spelt.clone(), |owner| format!("{}.{spelt}", owner.text));
        Some(match (&value.operation, &value.operands[..]) {
            (Operation::Attribute(id), [owner])
                if owner.operation == Operation::This
                    && self.schema().inverse_of(*id).is_none()
                    // ORIGINAL(attribute) is not moved, since a moved value is converted.
                    && !matches!(written.kind, ast::ExpressionKind::Call(..)) =>
            {
                self.checker.reads.harmless.insert(written.span);
                Action::Move(spelt, self.schema()[*id].original)
            }
            _ => Action::Assign(spelt, value),
        })
    }
}

fn named_members(schema: &Schema, entity: EntityId, name: &MemberName) -> Vec<Member> {
    let is_its_owner = |owner: &Name, member: &Member| {
        let mut lineage = schema[entity].lineage.iter();
        let named = lineage.find(|&&id| schema[id].declared.name.eq_ignore_ascii_case(&owner.text));
        named.is_some_and(|&id| schema.is_a(id, schema[member.original].entity))
    };
    let mut members = schema.members(entity);
    members.retain(|member| {
        let mut names = [member.effective, member.original].into_iter();
        names.any(|id| schema[id].declared.name.eq_ignore_ascii_case(&name.name.text))
            && name.owner.as_ref().is_none_or(|owner| is_its_owner(owner, member))
    });
    members
}
