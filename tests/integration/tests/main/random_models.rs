//! The text of random models of any schema. It reads the public tables, and shares no other code.

use express_runtime::schema::{Attribute, EntityType, Schema, Type};
use fastrand::Rng;

pub struct RandomModel {
    rng: Rng,
    /// One value in this many is of no regard to its type. 0 is none.
    faults: u32,
    /// Of each instance, from `#1`: its entities with all their supertypes.
    instances: Vec<Vec<&'static EntityType>>,
}

const TEXTS: [&str; 12] = [
    "''",
    "'T'",
    "'U'",
    "'it''s'",
    "'a\\\\b'",
    "'\\X2\\4E2D\\X0\\'",
    "'#1=A();/*'",
    "'matt'",
    "' '",
    "'a b'",
    "'12'",
    "'\\X\\07'",
];
const REALS: [&str; 7] = ["0.", "-0.", "4.", "0.1", "1.E300", "5.E-324", "0.30000000000000004"];
const INTEGERS: [&str; 5] = ["0", "7", "-3", "9007199254740993", "-9223372036854775808"];
const FAULTS: [&str; 12] = [
    "$",
    "*",
    "4",
    "4.5",
    "'T'",
    ".T.",
    ".MATT.",
    "#999",
    "(*,'a',.A.)",
    "NO_TYPE(.F.)",
    "1.#IND",
    "\"0F\"",
];

fn lineage(entity: &'static EntityType, found: &mut Vec<&'static EntityType>) {
    if !found.contains(&entity) {
        for supertype in entity.supertypes() {
            lineage(supertype, found);
        }
        found.push(entity);
    }
}

impl RandomModel {
    /// The records, one to a line.
    pub fn data(schema: &'static Schema, seed: u64, faults: u32) -> String {
        Self::of_up_to(20, schema, seed, faults)
    }

    pub fn of_up_to(most: usize, schema: &'static Schema, seed: u64, faults: u32) -> String {
        let mut model = Self { rng: Rng::with_seed(seed), faults, instances: Vec::new() };
        let concrete: Vec<_> =
            schema.entities().iter().copied().filter(|entity| !entity.is_abstract()).collect();
        let mut named = Vec::new();
        for _ in 0..model.rng.usize(1..most) {
            let count = if model.rng.u32(..6) == 0 { 2 } else { 1 };
            let chosen = model.rng.choose_multiple(concrete.iter().copied(), count);
            let mut all = Vec::new();
            chosen.iter().for_each(|entity| lineage(entity, &mut all));
            model.instances.push(all);
            named.push(chosen);
        }
        let records = named.iter().enumerate().map(|(at, chosen)| model.record(at, chosen));
        records.collect::<Vec<_>>().join("\n")
    }

    fn record(&mut self, at: usize, chosen: &[&'static EntityType]) -> String {
        let all = self.instances[at].clone();
        let mut values_of = |entities: &[&'static EntityType]| {
            let declared = entities.iter().flat_map(|entity| entity.own_attributes());
            let stored = declared
                .filter(|attribute| attribute.is_in_file() && attribute.original() == **attribute);
            let mut values: Vec<_> = stored.map(|first| self.attribute(first, &all)).collect();
            if self.is_fault() {
                values.pop();
            } else if self.is_fault() {
                values.push("'one more'".to_owned());
            }
            values.join(",")
        };
        let keyword = |entity: &EntityType| entity.name().to_ascii_uppercase();
        if let [only] = chosen {
            return format!("#{}={}({});", at + 1, keyword(only), values_of(&all));
        }
        let part =
            |entity: &&'static EntityType| format!("{}({})", keyword(entity), values_of(&[entity]));
        let mut parts: Vec<_> = all.iter().map(part).collect();
        parts.sort();
        format!("#{}=({});", at + 1, parts.concat())
    }

    fn attribute(&mut self, first: &'static Attribute, all: &[&'static EntityType]) -> String {
        let declared = all.iter().flat_map(|entity| entity.own_attributes());
        let declarations: Vec<_> = declared.filter(|other| other.original() == first).collect();
        if declarations.iter().any(|declaration| declaration.is_derived()) {
            return self.or_fault("*".to_owned());
        }
        if first.is_optional() && self.rng.bool() {
            return self.or_fault("$".to_owned());
        }
        self.value(first.ty(), 0)
    }

    fn value(&mut self, ty: &Type, depth: usize) -> String {
        let mut pick = |choices: &[&str]| self.rng.choice(choices).map(|text| text.to_string());
        let text = match *ty.base() {
            Type::Integer => pick(&INTEGERS),
            Type::Real | Type::Number => pick(&REALS),
            Type::Boolean => pick(&[".T.", ".F."]),
            Type::Logical => pick(&[".T.", ".F.", ".U."]),
            Type::String(_) => pick(&TEXTS),
            Type::Binary(_) => pick(&["\"0\"", "\"31\"", "\"0FF\""]),
            Type::Enumeration(items) => pick(items).map(|item| format!(".{item}.")),
            Type::Entity(entity) => {
                let fits = |at: &usize| self.instances[*at].contains(&entity);
                let places: Vec<_> = (0..self.instances.len()).filter(fits).collect();
                self.rng.choice(places).map(|at| format!("#{}", at + 1))
            }
            Type::Aggregate(aggregate) => {
                let count = if depth > 4 { 0 } else { self.rng.usize(..7 - 3 * depth.min(1)) };
                let elements = (0..count).map(|_| self.value(&aggregate.element, depth + 1));
                Some(format!("({})", elements.collect::<Vec<_>>().join(",")))
            }
            Type::Select(choices) => self.rng.choice(choices).map(|choice| match choice {
                Type::Named(named) if !matches!(choice.base(), Type::Select(_)) => {
                    let inner = self.value(choice, depth + 1);
                    format!("{}({inner})", named.name().to_ascii_uppercase())
                }
                _ => self.value(choice, depth + 1),
            }),
            _ => None,
        };
        self.or_fault(text.unwrap_or_else(|| "$".to_owned()))
    }

    fn or_fault(&mut self, text: String) -> String {
        if self.is_fault() { FAULTS[self.rng.usize(..FAULTS.len())].to_owned() } else { text }
    }

    fn is_fault(&mut self) -> bool {
        self.faults > 0 && self.rng.u32(..self.faults) == 0
    }
}
