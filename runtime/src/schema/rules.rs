//! Rules, and the generated functions that run them.

use super::{Attribute, Schema};
use crate::eval::{Context, Val};

/// What the WHERE rules, global rules and derived attributes of a generated crate do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// They run.
    Compiled,
    /// Each reports that it was not evaluated.
    Stubs,
    /// They are left out, by the generator or by the `rules` feature. Validation passes them by.
    Off,
}

#[doc(hidden)]
pub struct UniqueRule {
    pub(crate) label: &'static str,
    pub(crate) attributes: &'static [&'static Attribute],
}

#[doc(hidden)]
impl UniqueRule {
    pub const fn new(label: &'static str, attributes: &'static [&'static Attribute]) -> Self {
        Self { label, attributes }
    }
}

#[doc(hidden)]
pub struct GlobalRule {
    pub(crate) name: &'static str,
    pub(crate) labels: &'static [&'static str],
    /// What it is FOR, which only an outline shows.
    #[cfg_attr(not(feature = "__sources"), expect(dead_code))]
    pub(crate) subjects: &'static [&'static str],
}

#[doc(hidden)]
impl GlobalRule {
    pub const fn new(name: &'static str, labels: &'static [&'static str]) -> Self {
        Self { name, labels, subjects: &[] }
    }

    pub const fn over(self, subjects: &'static [&'static str]) -> Self {
        Self { subjects, ..self }
    }
}

/// A generated function. Tables refer to it by name, so that they stand without it.
#[doc(hidden)]
pub struct Body {
    pub(crate) kind: BodyKind,
    pub(crate) name: &'static str,
    pub(crate) run: Run,
    /// Whether it reaches a misspelt name.
    pub(crate) is_doubtful: bool,
    /// Why every failure is suspect, in code that does not say where the name is used.
    pub(crate) suspect: Option<&'static str>,
    /// Whether a derived value could be outside its type, for all that the generator can tell.
    pub(crate) is_unproven: bool,
    /// Whether it chooses the size of the ARRAY that it derives, whatever the attribute declares.
    pub(crate) is_sizing: bool,
    /// The rule in EXPRESS, or each clause of a global one.
    pub(crate) texts: &'static [&'static str],
}

type Compiled = fn(&Context<'_>, Val) -> Val;
type Loaded = &'static (dyn Fn(&Context<'_>, Val) -> Val + Sync);

#[derive(Clone, Copy)]
pub(crate) enum Run {
    Compiled(Compiled),
    Loaded(Loaded),
}

impl Run {
    #[inline]
    pub fn call(self, context: &Context<'_>, this: Val) -> Val {
        match self {
            Self::Compiled(run) => run(context, this),
            Self::Loaded(run) => run(context, this),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum BodyKind {
    Where,
    Global,
    Derive,
    Bound,
}

#[doc(hidden)]
impl Body {
    const fn new(kind: BodyKind, name: &'static str, run: Compiled) -> Self {
        Self {
            kind,
            name,
            run: Run::Compiled(run),
            is_doubtful: false,
            suspect: None,
            is_unproven: false,
            is_sizing: false,
            texts: &[],
        }
    }

    pub const fn rule(name: &'static str, run: Compiled) -> Self {
        Self::new(BodyKind::Where, name, run)
    }

    pub const fn global(name: &'static str, run: Compiled) -> Self {
        Self::new(BodyKind::Global, name, run)
    }

    pub const fn derive(name: &'static str, run: Compiled) -> Self {
        Self::new(BodyKind::Derive, name, run)
    }

    pub const fn bound(name: &'static str, run: Compiled) -> Self {
        Self::new(BodyKind::Bound, name, run)
    }

    /// For a schema that was loaded from its text.
    pub const fn running(self, run: Loaded) -> Self {
        Self { run: Run::Loaded(run), ..self }
    }

    pub const fn doubtful(self) -> Self {
        Self { is_doubtful: true, ..self }
    }

    /// What earlier generators write in place of `doubtful`.
    pub const fn suspect(self, reason: &'static str) -> Self {
        Self { suspect: Some(reason), ..self }
    }

    pub const fn unproven(self) -> Self {
        Self { is_unproven: true, ..self }
    }

    pub const fn sizing(self) -> Self {
        Self { is_sizing: true, ..self }
    }

    pub const fn quoting(self, texts: &'static [&'static str]) -> Self {
        Self { texts, ..self }
    }
}

impl Schema {
    /// The name of every WHERE rule, clause of a global RULE and UNIQUE clause, as findings give it.
    pub fn rule_names(&self) -> Vec<String> {
        let unique = self.entities.iter().flat_map(|entity| {
            entity.unique_rules.iter().map(|rule| format!("{}.{}", entity.name(), rule.label))
        });
        self.rules_with_bodies().map(|(name, _)| name).chain(unique).collect()
    }

    /// The rules that this build cannot run: all of them, unless they are [`Rules::Compiled`], and
    /// then those that a subset left out.
    pub fn missing_rules(&self) -> Vec<String> {
        let missing = |body: Option<&Body>| self.rules != Rules::Compiled || body.is_none();
        self.rules_with_bodies().filter(|(_, body)| missing(*body)).map(|(name, _)| name).collect()
    }

    pub(crate) fn rules_with_bodies(
        &self,
    ) -> impl Iterator<Item = (String, Option<&'static Body>)> {
        let entities = self.entities.iter().map(|entity| (entity.name(), entity.rules, false));
        let types = self.types.iter().map(|named| (named.name(), named.rules, false));
        let global = self.global_rules.iter().map(|rule| (rule.name, rule.labels, true));
        entities.chain(types).chain(global).flat_map(move |(owner, labels, is_global)| {
            labels.iter().map(move |label| {
                let name = format!("{owner}.{label}");
                let body = match is_global {
                    true => self.body(BodyKind::Global, owner),
                    false => self.body(BodyKind::Where, &name),
                };
                (name, body)
            })
        })
    }

    pub(crate) fn body(&self, kind: BodyKind, name: &str) -> Option<&'static Body> {
        self.index().bodies.get(name)?.iter().copied().find(|body| body.kind == kind)
    }

    /// Why a function that the tables name is not there.
    pub(crate) fn why_no_body(&self) -> &'static str {
        match self.rules {
            Rules::Compiled => "it is not in this subset of the schema",
            Rules::Stubs => "this crate was generated with stubs",
            Rules::Off => "this crate was built without rules",
        }
    }
}
