//! Passes the commonest good values by their cells alone. It never faults one: what it does not
//! pass gets the whole check.

use crate::schema::{Aggregate, AggregateKind, Bound, EntityType, NamedType, Slot, Type, Width};
use crate::store::cell::{Cell, Tag};
use crate::store::{AnyModel, Segment};
use std::ops::RangeInclusive;

/// The longest set that is searched for repeats pair by pair.
const MOST_TO_COMPARE: usize = 24;

/// What one place of a record may hold.
#[derive(Default)]
pub(super) struct Glance {
    is_optional: bool,
    form: Form,
}

#[derive(Default)]
enum Form {
    /// It has rules, or is otherwise too much for a glance.
    #[default]
    Other,
    Real,
    /// A string of so many characters.
    Text(RangeInclusive<usize>),
    Instance(&'static EntityType),
    Aggregate {
        sizes: RangeInclusive<usize>,
        is_unique: bool,
        element: Box<Form>,
    },
}

impl Glance {
    pub fn at(slot: Option<&Slot>) -> Self {
        match slot.filter(|slot| slot.effective == slot.original) {
            Some(slot) => {
                Self { is_optional: slot.is_optional(), form: Form::of(slot.original.ty()) }
            }
            None => Self::default(),
        }
    }

    #[inline]
    pub fn passes(&self, model: &AnyModel, segment: &Segment, cell: Cell) -> bool {
        if cell == Cell::UNSET { self.is_optional } else { self.form.passes(model, segment, cell) }
    }
}

impl Form {
    fn of(ty: &Type) -> Self {
        let has_rules = |named: &NamedType| named.chain().any(|above| !above.rules.is_empty());
        let form = match (ty, ty.base()) {
            (Type::Named(named), _) if has_rules(named) => None,
            (_, Type::Real | Type::Number) => Some(Self::Real),
            (_, Type::Entity(entity)) => Some(Self::Instance(entity)),
            (_, Type::String(width)) => lengths(*width).map(Self::Text),
            // Only a named aggregate can hold itself, so this ends.
            (Type::Aggregate(aggregate), _) => Self::of_aggregate(aggregate),
            _ => None,
        };
        form.unwrap_or_default()
    }

    fn of_aggregate(aggregate: &Aggregate) -> Option<Self> {
        (aggregate.kind != AggregateKind::Array).then_some(())?;
        Some(Self::Aggregate {
            sizes: size(aggregate.low, 0)?..=size(aggregate.high, usize::MAX)?,
            is_unique: aggregate.unique,
            element: Self::of(&aggregate.element).into(),
        })
    }

    #[inline]
    fn passes(&self, model: &AnyModel, segment: &Segment, cell: Cell) -> bool {
        match self {
            Self::Other => false,
            Self::Real => cell.tag() == Tag::Real,
            // Such a string is ASCII, so its bytes are its characters.
            Self::Text(lengths) => {
                cell.tag() == Tag::String && lengths.contains(&cell.unpair().1.into())
            }
            Self::Instance(entity) => {
                cell.tag() == Tag::Reference
                    && model.find(cell.payload()).is_some_and(|target| target.shape().is_a(entity))
            }
            Self::Aggregate { sizes, is_unique, element } => {
                cell.tag() == Tag::List && {
                    let cells = segment.elements(cell);
                    sizes.contains(&cells.len())
                        && element.passes_all(model, segment, cells)
                        && (!is_unique || are_distinct_references(cells))
                }
            }
        }
    }

    fn passes_all(&self, model: &AnyModel, segment: &Segment, cells: &[Cell]) -> bool {
        cells.iter().all(|&cell| self.passes(model, segment, cell))
    }
}

fn are_distinct_references(cells: &[Cell]) -> bool {
    let is_new = |(index, cell): (usize, &Cell)| {
        cell.tag() == Tag::Reference && !cells[..index].contains(cell)
    };
    cells.len() <= MOST_TO_COMPARE && cells.iter().enumerate().all(is_new)
}

fn lengths(width: Width) -> Option<RangeInclusive<usize>> {
    match width {
        Width::AtMost(bound) => Some(0..=size(*bound, usize::MAX)?),
        Width::Fixed(bound) => Some(size(*bound, 0)?..=size(*bound, usize::MAX)?),
        _ => Some(0..=usize::MAX),
    }
}

/// `None` if it is computed or negative.
fn size(bound: Bound, if_open: usize) -> Option<usize> {
    match bound {
        Bound::Open => Some(if_open),
        Bound::At(number) => number.try_into().ok(),
        Bound::Computed(_) => None,
    }
}
