//! The attributes and derives that the user adds, and where each goes.

use super::pattern::{Pattern, Sort, matches};
use super::subset::Subset;
use crate::base::error::Error;
use crate::base::suggest;
use crate::ir::{Definition, EntityId, Schema, TypeId};
use std::collections::{BTreeSet, HashMap};
use syn::parse::Parser;
use syn::punctuated::Punctuated;

/// As the user gave it.
#[derive(Clone, Debug)]
pub struct Hook {
    pub kind: Kind,
    pub pattern: String,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Derive,
    TypeAttribute,
    FieldAttribute,
}

/// A generated type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    Record(EntityId),
    View(EntityId),
    Type(TypeId),
    SelectView(TypeId),
}

/// All are Rust text that has been parsed once.
#[derive(Default)]
pub struct Additions {
    pub derives: Vec<String>,
    pub attributes: Vec<String>,
    /// By the place of the field or variant.
    pub fields: HashMap<usize, Vec<String>>,
}

/// A generated type, with its EXPRESS name.
struct Candidate<'s> {
    site: Site,
    sort: Sort,
    name: &'s str,
}

pub fn resolve(
    schema: &Schema,
    subset: &Subset,
    hooks: &[Hook],
) -> Result<HashMap<Site, Additions>, Error> {
    let mut found: HashMap<Site, Additions> = HashMap::new();
    for hook in hooks {
        let pattern = Pattern::new(&hook.pattern)?;
        let texts = parsed(hook)?;
        let mut candidates = candidates(schema, subset);
        candidates.retain(|candidate| pattern.admits(candidate.sort));

        let mut names = Vec::new();
        let mut is_used = false;
        for Candidate { site, name, .. } in candidates {
            let mut add = |list: &mut Vec<String>| {
                list.extend(texts.iter().cloned());
                is_used = true;
            };
            match hook.kind {
                Kind::FieldAttribute => {
                    let fields = fields(schema, site);
                    let chosen =
                        fields.iter().filter(|(_, field)| matches_field(pattern.name, *field));
                    for place in chosen.map(|(place, _)| *place).collect::<BTreeSet<_>>() {
                        add(found.entry(site).or_default().fields.entry(place).or_default());
                    }
                    names.extend(fields.iter().map(|(_, field)| field.join(".")));
                }
                _ if !matches(pattern.name, name) => names.push(name.to_owned()),
                Kind::Derive => add(&mut found.entry(site).or_default().derives),
                Kind::TypeAttribute => add(&mut found.entry(site).or_default().attributes),
            }
        }
        if !is_used {
            return Err(unused(hook, pattern.name, &names));
        }
    }
    Ok(found)
}

fn unused(hook: &Hook, wanted: &str, names: &[String]) -> Error {
    let what = if hook.kind == Kind::FieldAttribute { "field or variant" } else { "type" };
    let names = names.iter().map(|name| match name.split_once('.') {
        Some((_, field)) if !wanted.contains('.') => field,
        _ => name,
    });
    Error::options(
        format!("`{}` matches no generated {what}", hook.pattern),
        suggest::closest(&wanted.replace('*', ""), names),
    )
}

/// One text for each trait, or one for all the attributes.
fn parsed(hook: &Hook) -> Result<Vec<String>, Error> {
    let text = &hook.text;
    let (is_sound, example) = match hook.kind {
        Kind::Derive => {
            let paths = Punctuated::<syn::Path, syn::Token![,]>::parse_separated_nonempty_with;
            let parser =
                |input: syn::parse::ParseStream<'_>| paths(input, syn::Path::parse_mod_style);
            (parser.parse_str(text).is_ok(), "traits, as in `Eq, strum::EnumIter`")
        }
        _ => {
            let attributes = syn::Attribute::parse_outer.parse_str(text);
            (attributes.is_ok_and(|all| !all.is_empty()), "attributes, as in `#[non_exhaustive]`")
        }
    };
    if !is_sound {
        let message = format!("`{text}` cannot be added to `{}`", hook.pattern);
        return Err(Error::options(message, format!("give {example}")));
    }
    Ok(match hook.kind {
        Kind::Derive => text.split(',').map(|path| path.trim().to_owned()).collect(),
        _ => vec![text.clone()],
    })
}

fn candidates<'s>(schema: &'s Schema, subset: &Subset) -> Vec<Candidate<'s>> {
    let mut all = Vec::new();
    for &id in &subset.entities {
        let name = &schema[id].declared.name;
        all.push(Candidate { site: Site::Record(id), sort: Sort::Record, name });
        all.push(Candidate { site: Site::View(id), sort: Sort::View, name });
    }
    for &id in subset.types.iter().filter(|&&id| !schema.has_no_choices(id)) {
        let name = &schema[id].declared.name;
        let sort = match schema[id].definition {
            Definition::Defined(_) => Sort::Newtype,
            Definition::Enumeration(_) => Sort::Enumeration,
            Definition::Select(_) => Sort::Select,
        };
        all.push(Candidate { site: Site::Type(id), sort, name });
        if sort == Sort::Select {
            all.push(Candidate { site: Site::SelectView(id), sort: Sort::View, name });
        }
    }
    all
}

/// The place of each field or variant, with each `[owner, name]` that it answers to.
/// A field answers to its own entity and to every supertype that has it.
fn fields(schema: &Schema, site: Site) -> Vec<(usize, [&str; 2])> {
    match site {
        Site::View(_) => Vec::new(),
        Site::Record(id) => {
            let mut found = Vec::new();
            for (place, member) in schema.fields(id).into_iter().enumerate() {
                let first_owner = schema[member.original].entity;
                let owners =
                    schema[id].lineage.iter().filter(|&&owner| schema.is_a(owner, first_owner));
                let name = schema[member.effective].declared.name.as_str();
                found.extend(owners.map(|&owner| (place, [&*schema[owner].declared.name, name])));
            }
            found
        }
        Site::Type(id) | Site::SelectView(id) => {
            let names: Vec<&str> = match &schema[id].definition {
                Definition::Defined(_) => Vec::new(),
                Definition::Enumeration(items) => items.iter().map(|item| &*item.name).collect(),
                Definition::Select(_) => {
                    let (entities, types) = schema.choices(id);
                    let entities = entities.into_iter().map(|id| &*schema[id].declared.name);
                    entities.chain(types.into_iter().map(|id| &*schema[id].declared.name)).collect()
                }
            };
            names.into_iter().map(|name| [&*schema[id].declared.name, name]).enumerate().collect()
        }
    }
}

fn matches_field(pattern: &str, [owner, name]: [&str; 2]) -> bool {
    let (owner_pattern, name_pattern) = pattern.split_once('.').unwrap_or(("*", pattern));
    matches(owner_pattern, owner) && matches(name_pattern, name)
}
