//! Aggregates: their items, in order and cut into rows.

use super::Reader;
use crate::diagnostic::excerpt;
use crate::order::Order;
use crate::schema::{Aggregate, AggregateKind, Bound, Type};
use crate::value::Value;
use crate::xml::layout::{all_dimensions, dimensions, fixed_size, sizes};
use crate::xml::tokens::Tag;

/// The largest ARRAY OF OPTIONAL that is filled with `$`, which takes no room in the file.
const MAX_SPARSE: usize = 1024;

/// A value, and its `pos` in each dimension.
type Item = (Vec<usize>, Value);

impl<'t> Reader<'t> {
    /// The children of an element.
    pub(super) fn aggregate(&mut self, tag: &Tag<'t>, ty: &Type, text: &mut String) -> Value {
        let (_, item_type) = dimensions(ty.base());
        let mut items = Vec::new();
        // How many of the dimensions are inside each item.
        let mut inside = 0;
        while let Some(child) = self.tokens.child(text) {
            let value = if child.name.starts_with("Seq-") && ty.element().aggregate().is_some() {
                inside = all_dimensions(ty.element()).len();
                self.value(&child, ty.element())
            } else {
                let (value, own_type) = self.item(&child, item_type);
                inside = own_type.map_or(0, |item_ty| all_dimensions(&item_ty).len());
                value
            };
            let place = numbers(child.get("pos"));
            if let Some(written) = child.get("pos").filter(|_| place.is_empty()) {
                let message = format!("`{}` is no position", excerpt(written));
                self.tokens.error("position", child.offset, message);
            }
            items.push((place, value));
        }
        let all = all_dimensions(ty);
        match &all[..all.len().saturating_sub(inside)] {
            // The one item is the whole, with the name of its type.
            [] if items.len() == 1 => items.remove(0).1,
            [] => Value::List(items.into_iter().map(|(_, value)| value).collect()),
            outer => self.arranged(items, outer, tag),
        }
    }

    pub(super) fn aggregate_of(&mut self, items: Vec<Item>, tag: &Tag<'t>, ty: &Type) -> Value {
        self.arranged(items, &all_dimensions(ty)[..1], tag)
    }

    fn arranged(
        &mut self,
        mut items: Vec<Item>,
        dimensions: &[&Aggregate],
        tag: &Tag<'t>,
    ) -> Value {
        let stated = numbers(tag.get("arraySize"));
        let width = self.put_in_order(&mut items, dimensions, tag.offset);
        if width == dimensions.len() {
            let mut has_gap = false;
            let value = by_place(items, 0, dimensions, &stated, &mut has_gap);
            if has_gap {
                self.report_gap(tag.offset);
            }
            self.check_size(value.leaves().count(), &stated, dimensions, tag.offset);
            return value;
        }
        let first = items.first().and_then(|(place, _)| place.first().copied()).unwrap_or(0);
        if width == 1
            && (first > 1 || items.iter().zip(first..).any(|(item, place)| item.0 != [place]))
        {
            self.report_gap(tag.offset);
        }
        self.check_size(items.len(), &stated, dimensions, tag.offset);
        let values = items.into_iter().map(|(_, value)| value).collect();
        self.in_rows(
            values,
            dimensions,
            Some(&stated[..]).filter(|stated_sizes| stated_sizes.len() == dimensions.len()),
            tag.offset,
        )
    }

    /// Returns how many numbers each position has, or 0 if the items stay in the file's order.
    fn put_in_order(
        &mut self,
        items: &mut [Item],
        dimensions: &[&Aggregate],
        offset: usize,
    ) -> usize {
        let width = items.first().map_or(dimensions.len(), |(place, _)| place.len());
        let mut places: Vec<&Vec<usize>> = items.iter().map(|(place, _)| place).collect();
        if places.iter().all(|place| place.is_empty()) {
            return if items.is_empty() { width } else { 0 };
        }
        places.order();
        let fault = if places.iter().any(|place| place.len() != width) {
            "only some items have a position, or not all of one form"
        } else if width != 1 && width != dimensions.len() {
            "the positions do not have a number for each dimension"
        } else if places.array_windows().any(|[a, b]| a == b) {
            "two items have one position"
        } else {
            items.order_by(|a, b| a.0.cmp(&b.0));
            return width;
        };
        let message = format!("{fault}, so all were read in the order of the file");
        self.tokens.error("position", offset, message);
        0
    }

    fn report_gap(&mut self, offset: usize) {
        let message = "no item has one of the positions, so those after it were moved up";
        self.tokens.error("position", offset, message.to_owned());
    }

    /// Rows may differ in length, and an item may be an aggregate, so only a plain list is sure.
    fn check_size(
        &mut self,
        count: usize,
        stated: &[usize],
        dimensions: &[&Aggregate],
        offset: usize,
    ) {
        if let ([size], [dimension]) = (stated, dimensions)
            && *size > count
            && !dimension.optional
        {
            let message = format!("arraySize is {size}, and there are {count} items");
            self.tokens.warn("array-size", offset, message);
        }
    }

    /// Cuts a flat list by the sizes that are stated, or else by the inner bounds.
    pub(super) fn in_rows(
        &mut self,
        mut values: Vec<Value>,
        dimensions: &[&Aggregate],
        stated: Option<&[usize]>,
        offset: usize,
    ) -> Value {
        for (level, dimension) in dimensions.iter().enumerate().skip(1).rev() {
            let width = stated
                .map(|stated_sizes| stated_sizes[level])
                .filter(|size| *size > 0)
                .or(fixed_size(dimension));
            if width.is_none() && (values.len() / 2) as u64 >= sizes(dimension).0.max(1) {
                self.tokens.warn(
                    "row-length",
                    offset,
                    "nothing says how long the rows are, so they were read as one".to_owned(),
                );
            }
            let width = width.unwrap_or(usize::MAX);
            let mut flat = values.into_iter().peekable();
            values = std::iter::from_fn(|| {
                flat.peek().is_some().then(|| Value::List(flat.by_ref().take(width).collect()))
            })
            .collect();
        }
        Value::List(values)
    }
}

/// The items are in order of place. Writers count from 0, from 1, or from an array's first index.
fn by_place(
    items: Vec<Item>,
    level: usize,
    dimensions: &[&Aggregate],
    stated: &[usize],
    has_gap: &mut bool,
) -> Value {
    let dimension = dimensions[level];
    let most = sizes(dimension).1.map(|most| usize::try_from(most).unwrap_or(usize::MAX));
    let size = most.or(stated.get(level).copied());
    let sparse_size = size.filter(|size| dimension.optional && *size <= MAX_SPARSE).unwrap_or(0);
    let first = items.first().map_or(0, |(place, _)| place[level]);
    let is_low_bound = matches!(dimension.low, Bound::At(low) if usize::try_from(low) == Ok(first));
    let is_a_start = first == 1 || dimension.kind == AggregateKind::Array && is_low_bound;
    let start = if is_a_start && sparse_size == 0 { first } else { 0 };
    let mut values = Vec::new();
    let mut items = items.into_iter().peekable();
    while let Some((place, value)) = items.next() {
        let index = place[level];
        values.resize(values.len().max(index.min(sparse_size)), Value::Unset);
        *has_gap |= index - start != values.len();
        if level + 1 == dimensions.len() {
            values.push(value);
        } else {
            let mut row = vec![(place, value)];
            row.extend(std::iter::from_fn(|| items.next_if(|(other, _)| other[level] == index)));
            values.push(by_place(row, level + 1, dimensions, stated, has_gap));
        }
    }
    values.resize(values.len().max(sparse_size), Value::Unset);
    Value::List(values)
}

fn numbers(text: Option<&str>) -> Vec<usize> {
    let words = text.unwrap_or_default().split_whitespace();
    words.map(|word| word.parse().ok()).collect::<Option<_>>().unwrap_or_default()
}
