//! A shortcut: sorts instances into kinds, so that one of each can stand for the rest.
//!
//! Invariant: if XML holds one instance of a kind, it holds all. Instances of a kind have one
//! shape, and their values differ only in what neither the writer nor the reader looks at.

use super::Layout;
use super::configuration::Tagging;
use super::layout::all_dimensions;
use super::read::MAX_NUMBER;
use super::tokens::is_allowed;
use crate::schema::{Attribute, Type};
use crate::store::{AnyModel, Instance, ValueRef, Values};
use foldhash::{HashMap, HashSet};

const ROWS_PER_JOB: usize = 65_536;

/// Every integer up to this is a real too.
const EXACT: u64 = 1 << 53;

/// For each row, the first row of its kind. An instance that is like no other has its own.
pub(crate) struct Kinds<'m> {
    model: &'m AnyModel,
    firsts: Vec<u32>,
}

impl<'m> Kinds<'m> {
    pub fn of(model: &'m AnyModel, layout: &Layout) -> Self {
        let has_plain_numbers = !model.numbers.has_duplicates()
            && model.find(0).is_none()
            && model.highest_number < MAX_NUMBER;
        let mut firsts: Vec<u32> = model.all_rows().collect();
        if !model.schema.has_glances || !has_plain_numbers {
            return Self { model, firsts };
        }

        let runs: Vec<_> = firsts.chunks(ROWS_PER_JOB).collect();
        let sorted = model.workers.quiet().map(runs.len(), |job| sort(model, layout, runs[job]));
        firsts.clear();
        let mut everywhere: HashMap<Vec<u8>, u32> = HashMap::default();
        for (in_the_run, kinds) in sorted {
            let earlier: HashMap<u32, u32> = (kinds.into_iter())
                .map(|(marks, first)| (first, *everywhere.entry(marks).or_insert(first)))
                .collect();
            firsts.extend(in_the_run.iter().map(|first| earlier.get(first).unwrap_or(first)));
        }
        Self { model, firsts }
    }

    /// One row of each kind, and every row of the kinds of `suspects`.
    pub fn samples(&self, suspects: &HashSet<u32>) -> Vec<u32> {
        let is_wanted = |row: &u32| {
            let first = self.firsts[*row as usize];
            first == *row || suspects.contains(&first)
        };
        self.model.live_rows(self.model.all_rows()).filter(is_wanted).collect()
    }
}

/// The first of its kind within the run for each row, and for the marks of each kind.
fn sort(model: &AnyModel, layout: &Layout, rows: &[u32]) -> (Vec<u32>, HashMap<Vec<u8>, u32>) {
    let mut kinds: HashMap<Vec<u8>, u32> = HashMap::default();
    let mut marks = Marks(Vec::new());
    let first_like = |&row: &u32| {
        let is_live = model.live_rows(row..row + 1).next().is_some();
        if !is_live || marks.instance(model.at(row), layout).is_none() {
            return row;
        }
        kinds.get(&marks.0).copied().unwrap_or_else(|| *kinds.entry(marks.0.clone()).or_insert(row))
    };
    (rows.iter().map(first_like).collect(), kinds)
}

/// What tells a kind. Each method gives `None` for what is like nothing else.
struct Marks(Vec<u8>);

impl Marks {
    fn instance(&mut self, instance: Instance<'_>, layout: &Layout) -> Option<()> {
        self.0.clear();
        self.shape(instance);
        let slots = &instance.shape().slots;
        for (place, value) in instance.raw_values().iter().enumerate() {
            let attribute = slots.get(place)?.as_ref()?.original;
            match value {
                ValueRef::Unset | ValueRef::Derived => self.0.push(b'$'),
                // It comes back through other instances.
                _ if layout.tagging(attribute) == Tagging::Dropped => return None,
                ValueRef::List(items) if items.len() > 3 => self.long_list(items, attribute)?,
                _ => self.value(value, attribute.ty())?,
            }
        }
        Some(())
    }

    fn shape(&mut self, instance: Instance<'_>) {
        self.0.push(b'#');
        self.0.extend(instance.model.rows[instance.row as usize].shape.to_le_bytes());
    }

    /// The outermost length counts only in an array with gaps, so two like items stand for more.
    fn long_list(&mut self, items: Values<'_>, attribute: &Attribute) -> Option<()> {
        let has_gaps = all_dimensions(attribute.ty()).iter().any(|dimension| dimension.optional);
        self.0.push(b'[');
        let mut last = 0..0;
        let mut repeats = 0;
        for item in items {
            let start = self.0.len();
            self.value(item, attribute.ty())?;
            repeats = if self.0[last.clone()] == self.0[start..] { repeats + 1 } else { 0 };
            match repeats >= 2 && !has_gaps {
                true => self.0.truncate(start),
                false => last = start..self.0.len(),
            }
        }
        self.0.push(b']');
        Some(())
    }

    fn value(&mut self, value: ValueRef<'_>, ty: &Type) -> Option<()> {
        match value {
            ValueRef::Unset => self.0.push(b'$'),
            ValueRef::Derived => self.0.push(b'*'),
            ValueRef::Integer(integer) if integer.unsigned_abs() <= EXACT => {
                // The reader takes these two for truths as well.
                self.0.push(if matches!(integer, 0 | 1) { b'0' } else { b'2' });
            }
            ValueRef::Real(_) => self.0.push(b'r'),
            ValueRef::String(text) if matches!(ty.innermost().base(), Type::String(_)) => {
                self.string(text)?
            }
            ValueRef::Enumeration(item) => {
                self.0.push(b'.');
                self.0.extend(item.as_bytes());
                self.0.push(b'.');
            }
            ValueRef::Instance(target) => self.shape(target),
            ValueRef::List(items) => {
                self.0.push(b'(');
                items.iter().try_for_each(|item| self.value(item, ty))?;
                self.0.push(b')');
            }
            ValueRef::Typed(typed) => {
                let named = typed.named_type()?;
                // Elsewhere the name is not written, and the value is read as of another type.
                ty.innermost().names_its_values().then_some(())?;
                self.0.push(b'<');
                self.0.extend(named.index.to_le_bytes());
                self.value(typed.value(), named.underlying())?;
            }
            _ => return None,
        }
        Some(())
    }

    fn string(&mut self, text: &str) -> Option<()> {
        let trimmed = text.trim();
        let has_a_break = text.bytes().any(|byte| byte.is_ascii_whitespace());
        let traits = [text.is_empty(), trimmed.is_empty(), trimmed.len() < text.len(), has_a_break];
        self.0.push(b'\'');
        self.0.extend(traits.map(u8::from));
        text.chars().all(is_allowed).then_some(())
    }
}
