//! The `SCHEMA.NAME` strings of TYPEOF, USEDIN and ROLESOF.

use super::{EntityType, Schema};

/// The `SCHEMA.NAME`s of an entity or a type.
#[derive(Clone, Copy)]
pub(crate) enum KnownAs {
    /// Only its own name, in the root.
    InRoot,
    /// Only its own name, in this schema.
    In(&'static str),
    Each(&'static [&'static str]),
}

impl Schema {
    /// The names of an entity or a type, in upper case.
    pub(crate) fn qualified_names(&self, known_as: KnownAs, name: &str) -> Vec<String> {
        let schema = match known_as {
            KnownAs::InRoot | KnownAs::Each([]) => self.name,
            KnownAs::In(schema) => schema,
            KnownAs::Each(names) => return names.iter().map(|&known| known.to_owned()).collect(),
        };
        vec![format!("{schema}.{name}").to_ascii_uppercase()]
    }

    /// Whether `text` is another way to write one of those names, or one with an attribute after it.
    pub(crate) fn is_same_name(&self, name: &str, text: &str) -> bool {
        let ends =
            [name, text].map(|whole| whole.bytes().last().map(|byte| byte.to_ascii_uppercase()));
        if ends[0] != ends[1] {
            return false;
        }
        let (Some((owner, bare_name)), Some((prefix, rest))) =
            (name.split_once('.'), text.split_once('.'))
        else {
            return name.eq_ignore_ascii_case(text);
        };
        // What the root takes in can be named under the root too.
        let is_in_root = || {
            let item = bare_name.split('.').next().unwrap_or(bare_name);
            prefix.eq_ignore_ascii_case(self.name)
                && (self.entity(item).is_some() || self.named_type(item).is_some())
        };
        bare_name.eq_ignore_ascii_case(rest)
            && (prefix.eq_ignore_ascii_case(owner) || is_in_root() || self.passes_on(owner, prefix))
    }

    /// Whether `user` USEs the whole of `owner`, by any number of steps.
    fn passes_on(&self, owner: &str, user: &str) -> bool {
        let user = user.to_ascii_uppercase();
        let mut reached = vec![user.as_str()];
        let mut next = 0;
        while let Some(&schema) = reached.get(next) {
            let first = self.uses.partition_point(|(user, _)| *user < schema);
            for (_, used) in self.uses[first..].iter().take_while(|(user, _)| *user == schema) {
                if !reached.contains(used) {
                    reached.push(used);
                }
            }
            next += 1;
        }
        reached.iter().any(|schema| schema.eq_ignore_ascii_case(owner))
    }

    pub(crate) fn qualified_entity(&self, text: &str) -> Option<&'static EntityType> {
        let is_named = |entity: &&EntityType| {
            let names = self.qualified_names(entity.known_as, entity.name());
            names.iter().any(|name| self.is_same_name(name, text))
        };
        let has_other_names =
            |entity: &&EntityType| matches!(entity.known_as, KnownAs::Each([_, ..]));
        let renamed = || self.entities.iter().copied().filter(has_other_names).find(is_named);
        self.entity(text.split_once('.')?.1).filter(is_named).or_else(renamed)
    }
}
