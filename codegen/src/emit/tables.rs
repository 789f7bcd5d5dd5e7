//! The statics that describe the schema to the runtime. They refer to each other by name.

use super::{Emitter, Item, Layout, ident};
use crate::ir::*;
use crate::plan::bodies::bound_name;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl Emitter<'_> {
    pub(super) fn table_index(&self, layout: &Layout<'_>) -> TokenStream {
        let schema = self.schema;
        let names = &self.names;
        let entities: Vec<_> = schema.entity_ids().map(|id| names.entity(id)).collect();
        let types: Vec<_> = schema.type_ids().map(|id| names.named_type(id)).collect();
        // An enum numbers the entries, so that adding one changes no other line.
        let list = |function: TokenStream,
                    order: TokenStream,
                    entry: TokenStream,
                    items: &[&crate::plan::names::ItemNames]| {
            let variants = items.iter().map(|item| ident(&item.rust));
            let tables = items.iter().map(|item| ident(&item.table));
            let order = (!items.is_empty()).then(|| {
                quote! {
                    #[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
                    enum #order { #(#variants),* }
                }
            });
            quote! {
                #order
                pub(super) const fn #function() -> &'static [&'static #entry] {
                    const { &[#(&#tables),*] }
                }
            }
        };

        let entities = list(quote!(entities), quote!(EntityOrder), quote!(EntityType), &entities);
        let types = list(quote!(types), quote!(TypeOrder), quote!(NamedType), &types);
        let global_rules =
            schema.algorithms.iter().filter(|algorithm| algorithm.kind == AlgorithmKind::Rule).map(
                |rule| {
                    let name = &rule.declared.name;
                    let labels = labels(&rule.clauses);
                    let subjects = rule.subjects.iter().map(|&id| &schema[id].declared.name);
                    let subjects = with(quote!(over), subjects.map(|name| quote!(#name)));
                    quote!(GlobalRule::new(#name, #labels) #subjects)
                },
            );

        let includes = layout.includes("tables");
        quote! {
            pub(super) use express_runtime::__private::*;
            #includes
            pub(super) const fn global_rules() -> &'static [GlobalRule] {
                const { &[#(#global_rules),*] }
            }
            #entities
            #types
        }
    }

    pub(super) fn table(&self, item: Item) -> TokenStream {
        match item {
            Item::Entity(id) => self.entity_table(id),
            Item::Type(id) => self.type_table(id),
        }
    }

    fn entity_table(&self, id: EntityId) -> TokenStream {
        let entity = &self.schema[id];
        let names = self.names.entity(id);
        let name = &entity.declared.name;
        let table = ident(&names.table);
        let variant = ident(&names.rust);
        let unique_rules = entity.unique_rules.iter().map(|rule| {
            let label = &rule.declared.name;
            let attributes = rule.attributes.iter().map(|&id| self.attribute_entry(id));
            quote!(UniqueRule::new(#label, &[#(#attributes),*]))
        });

        let parts = [
            self.known_as(&entity.declared),
            entity.is_abstract.then(|| quote!(.abstract_supertype())),
            with(quote!(subtype_of), entity.supertypes.iter().map(|&id| self.entity_entry(id))),
            with(
                quote!(supertype_of),
                entity.constraints.iter().map(|constraint| self.subtypes(constraint)),
            ),
            with(
                quote!(with_attributes),
                entity.attributes.iter().map(|&id| self.attribute_entry(id)),
            ),
            with(quote!(with_unique_rules), unique_rules),
            with_rules(&entity.rules),
        ];

        let attributes = entity
            .attributes
            .iter()
            .enumerate()
            .map(|(position, &id)| self.attribute_table(id, position));
        quote! {
            pub static #table: EntityType = EntityType::new(#name, EntityOrder::#variant as u16) #(#parts)*;
            #(#attributes)*
        }
    }

    fn attribute_table(&self, id: AttributeId, position: usize) -> TokenStream {
        let attribute = &self.schema[id];
        let table = ident(self.names.attribute(id));
        let entity = self.entity_entry(attribute.entity);
        let name = &attribute.declared.name;
        let position = Literal::usize_unsuffixed(position);
        let ty = self.type_entry(&attribute.ty, &self.schema.qualified_name(id));
        let role = match attribute.role {
            Role::Required => quote!(required),
            Role::Optional => quote!(optional),
            Role::Derived(_) => quote!(derived),
            Role::Inverse(_) => quote!(inverse),
        };
        let forward = self.schema.inverse_of(id).map(|forward| self.attribute_entry(forward));
        let original = (attribute.original != id)
            .then(|| call(quote!(.redeclaring), self.attribute_entry(attribute.original)));
        let identifying = self.identity.contains(&id).then(|| quote!(.identifying()));
        quote!(pub static #table: Attribute = Attribute::#role(#entity, #position, #name, #ty, #forward) #original #identifying;)
    }

    fn type_table(&self, id: TypeId) -> TokenStream {
        let named = &self.schema[id];
        let names = self.names.named_type(id);
        let name = &named.declared.name;
        let table = ident(&names.table);
        let variant = ident(&names.rust);
        let underlying = match &named.definition {
            Definition::Defined(underlying) => self.type_entry(underlying, name),
            Definition::Enumeration(items) => {
                let items = items.iter().map(|item| item.name.to_ascii_uppercase());
                quote!(Type::Enumeration(&[#(#items),*]))
            }
            Definition::Select(members) => {
                let members = members.iter().map(|member| self.type_entry(member, name));
                quote!(Type::Select(&[#(#members),*]))
            }
        };
        let known_as = self.known_as(&named.declared);
        let rules = with_rules(&named.rules);
        quote!(pub static #table: NamedType = NamedType::new(#name, TypeOrder::#variant as u16, #underlying) #known_as #rules;)
    }

    fn type_entry(&self, ty: &Type, owner: &str) -> TokenStream {
        let mut computed = 0;
        self.type_with_bounds(ty, &mut |bound| match bound {
            Bound::Open => quote!(Bound::Open),
            Bound::At(number) => {
                let number = Literal::i64_unsuffixed(*number);
                quote!(Bound::At(#number))
            }
            Bound::Computed(_) => {
                computed += 1;
                let name = bound_name(owner, computed);
                quote!(Bound::Computed(#name))
            }
        })
    }

    fn type_with_bounds(
        &self,
        ty: &Type,
        bound: &mut dyn FnMut(&Bound) -> TokenStream,
    ) -> TokenStream {
        let mut sized = |sort: TokenStream, width: &Option<Width>| match width
            .as_ref()
            .map(|width| (width.fixed, bound(&width.length)))
        {
            None => quote!(Type::#sort(Width::Any)),
            Some((true, length)) => quote!(Type::#sort(Width::Fixed(&#length))),
            Some((false, length)) => quote!(Type::#sort(Width::AtMost(&#length))),
        };
        match ty {
            Type::Integer => quote!(Type::Integer),
            Type::Real => quote!(Type::Real),
            Type::Number => quote!(Type::Number),
            Type::Boolean => quote!(Type::Boolean),
            Type::Logical => quote!(Type::Logical),
            Type::Generic => quote!(Type::Generic),
            Type::GenericEntity => quote!(Type::GenericEntity),
            Type::String(width) => sized(quote!(String), width),
            Type::Binary(width) => sized(quote!(Binary), width),
            Type::Entity(id) => call(quote!(Type::Entity), self.entity_entry(*id)),
            Type::Named(id) => call(quote!(Type::Named), self.named_entry(*id)),
            Type::Aggregate(aggregate) => {
                let kind = ident(["Array", "List", "Set", "Bag", "List"][aggregate.kind as usize]);
                let (low, high) = aggregate.bounds_or_default();
                let low = bound(&low);
                let high = bound(&high);
                let element = self.type_with_bounds(&aggregate.element, bound);
                let optional = aggregate.optional.then(|| quote!(.of_optional()));
                let unique = aggregate.unique.then(|| quote!(.of_unique()));
                quote!(Type::Aggregate(&Aggregate::new(AggregateKind::#kind, #low, #high, #element) #optional #unique))
            }
        }
    }

    fn subtypes(&self, constraint: &Subtypes) -> TokenStream {
        let all =
            |operands: &[Subtypes]| operands.iter().map(|operand| self.subtypes(operand)).collect();
        let (sort, operands): (_, Vec<_>) = match constraint {
            Subtypes::OneOf(operands) => (quote!(OneOf), all(operands)),
            Subtypes::And(operands) => (quote!(And), all(operands)),
            Subtypes::AndOr(operands) => (quote!(AndOr), all(operands)),
            Subtypes::TotalOver(entities) => {
                (quote!(TotalOver), entities.iter().map(|&id| self.entity_entry(id)).collect())
            }
            Subtypes::Entity(id) => return call(quote!(Subtypes::Entity), self.entity_entry(*id)),
        };
        quote!(Subtypes::#sort(&[#(#operands),*]))
    }

    fn known_as(&self, declared: &Declared) -> Option<TokenStream> {
        with(quote!(known_as), self.schema.other_names(declared).iter().map(|name| quote!(#name)))
    }

    pub(super) fn entity_entry(&self, id: EntityId) -> TokenStream {
        reference(&self.names.entity(id).table)
    }

    pub(super) fn named_entry(&self, id: TypeId) -> TokenStream {
        reference(&self.names.named_type(id).table)
    }

    pub(super) fn attribute_entry(&self, id: AttributeId) -> TokenStream {
        reference(self.names.attribute(id))
    }
}

pub(super) fn call(function: TokenStream, argument: TokenStream) -> TokenStream {
    quote!(#function(#argument))
}

fn reference(name: &str) -> TokenStream {
    let name = ident(name);
    quote!(&#name)
}

pub(super) fn with(
    method: TokenStream,
    entries: impl Iterator<Item = TokenStream>,
) -> Option<TokenStream> {
    let entries: Vec<_> = entries.collect();
    (!entries.is_empty()).then(|| quote!(.#method(&[#(#entries),*])))
}

fn labels(rules: &[Rule]) -> TokenStream {
    let labels = rules.iter().map(|rule| &rule.declared.name);
    quote!(&[#(#labels),*])
}

fn with_rules(rules: &[Rule]) -> Option<TokenStream> {
    (!rules.is_empty()).then(|| call(quote!(.with_rules), labels(rules)))
}
