//! Layered layout, from top to bottom.
//!
//! Boxes stand in the even rows. Each edge has a place of its own in every row that it
//! crosses, and its label in one of them, so nothing can lie on anything else.

use super::Graph;
use crate::base::order::Order;

pub const CHARACTER: f64 = 7.3;
pub const LINE: f64 = 16.0;
pub const PADDING: f64 = 10.0;
pub const LOOP: f64 = 14.0;
const ROW_GAP: f64 = 30.0;
const SWEEPS: usize = 24;

/// A box, a label, or a bare stretch of an edge.
#[derive(Clone, Default)]
pub struct Place {
    pub row: usize,
    pub top: f64,
    pub left: f64,
    pub height: f64,
    pub width: f64,
    /// How far from its left side edges meet it.
    pub anchor: f64,
    neighbours: Vec<usize>,
}

pub struct Layout {
    /// The first are those of the graph's nodes.
    pub places: Vec<Place>,
    /// The places that each edge goes through, ends included, and the one with its label.
    pub routes: Vec<(Vec<usize>, usize)>,
    pub row_edges: Vec<(f64, f64)>,
    pub height: f64,
    pub width: f64,
}

impl Place {
    pub fn centre(&self) -> f64 {
        self.left + self.anchor
    }
}

pub fn text_width<'a>(lines: impl IntoIterator<Item = &'a String>) -> f64 {
    lines.into_iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * CHARACTER
}

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let mut layout = Self {
            places: Vec::new(),
            routes: Vec::new(),
            row_edges: Vec::new(),
            height: 0.0,
            width: 0.0,
        };

        for (index, (node, rank)) in graph.nodes.iter().zip(ranks(graph)).enumerate() {
            let ends = |end: fn(&super::Edge) -> usize| {
                graph.edges.iter().filter(|edge| end(edge) == index).count()
            };
            let for_edges = ends(|edge| edge.from).max(ends(|edge| edge.to)) as f64 * 12.0;
            let height = (node.rows.len() + 1) as f64 * LINE
                + if node.rows.is_empty() { 14.0 } else { 24.0 };
            let width =
                for_edges.max(text_width(node.rows.iter().chain([&node.title])) + 3.0 * PADDING);
            layout.places.push(Place {
                row: 2 * rank,
                width,
                height,
                anchor: width / 2.0,
                ..Place::default()
            });
        }

        for edge in &graph.edges {
            layout.route(edge);
        }
        let mut rows =
            vec![Vec::new(); layout.places.iter().map(|place| place.row + 1).max().unwrap_or(0)];
        for (index, place) in layout.places.iter().enumerate() {
            rows[place.row].push(index);
        }
        layout.arrange(&mut rows, graph.nodes.len());
        layout.space(&rows);
        layout
    }

    fn route(&mut self, edge: &super::Edge) {
        let from = self.places[edge.from].row;
        let to = self.places[edge.to].row;
        let between: Vec<usize> = if from <= to {
            (from + 1..to.max(from + 2)).collect()
        } else {
            (to + 1..from).rev().collect()
        };

        let label = self.places.len() + between.len() - 1;
        let mut route = vec![edge.from];
        for row in between {
            route.push(self.places.len());
            self.places.push(Place { row, ..Place::default() });
        }

        route.push(edge.to);
        // The label stands to the right of the line, and a loop comes back on its left.
        let place = &mut self.places[label];
        let anchor = if from == to { LOOP } else { 0.0 };
        place.width = anchor + text_width(&edge.labels);
        place.height = edge.labels.len() as f64 * LINE;
        place.anchor = anchor;
        for pair in route.windows(2) {
            self.places[pair[0]].neighbours.push(pair[1]);
            self.places[pair[1]].neighbours.push(pair[0]);
        }
        self.routes.push((route, label));
    }

    /// The mean centre of a place's neighbours in the rows that `counts`.
    fn pull(&self, index: usize, counts: impl Fn(usize) -> bool) -> f64 {
        let neighbours = self.places[index]
            .neighbours
            .iter()
            .map(|&other| &self.places[other])
            .filter(|other| counts(other.row));
        let (sum, count) =
            neighbours.fold((0.0, 0.0), |(sum, count), other| (sum + other.centre(), count + 1.0));
        if count > 0.0 { sum / count } else { self.places[index].centre() }
    }

    /// Sweeps to and fro, ordering each row by the one before it, and keeps the order with the fewest crossings.
    fn arrange(&mut self, rows: &mut Vec<Vec<usize>>, boxes: usize) {
        for row in rows.iter() {
            self.stack(row, &vec![0.0; row.len()], boxes);
        }
        let mut best = (usize::MAX, rows.clone());
        for sweep in 0..SWEEPS {
            for step in 0..rows.len() {
                let at = if sweep % 2 == 0 { step } else { rows.len() - 1 - step };
                let mut wanted: Vec<_> = rows[at]
                    .iter()
                    .map(|&index| (self.pull(index, |row| (row < at) == (sweep % 2 == 0)), index))
                    .collect();
                wanted.order_by(|a, b| a.0.total_cmp(&b.0));
                let centres: Vec<f64>;
                (centres, rows[at]) = wanted.into_iter().unzip();
                self.stack(&rows[at], &centres, boxes);
            }
            let crossings = self.crossings(rows);
            if crossings < best.0 {
                best = (crossings, rows.clone());
            }
        }

        *rows = best.1;
        for row in rows.iter().cycle().take(4 * SWEEPS * rows.len()) {
            self.stack(
                row,
                &row.iter().map(|&index| self.pull(index, |_| true)).collect::<Vec<_>>(),
                boxes,
            );
        }
    }

    fn crossings(&self, rows: &[Vec<usize>]) -> usize {
        let in_gap = |row: &Vec<usize>| {
            let links = row.iter().flat_map(|&index| {
                self.places[index]
                    .neighbours
                    .iter()
                    .map(move |&other| (&self.places[index], &self.places[other]))
            });
            let links: Vec<_> = links
                .filter(|(a, b)| a.row < b.row)
                .map(|(a, b)| (a.centre(), b.centre()))
                .collect();
            links
                .iter()
                .map(|a| links.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count())
                .sum::<usize>()
        };
        rows.iter().map(in_gap).sum()
    }

    /// Puts a row's places, in order and apart, as near their wanted centres as they can all be.
    fn stack(&mut self, row: &[usize], wanted: &[f64], boxes: usize) {
        // Runs of places that touch: the sum of the offsets that they want, and their number.
        let mut runs: Vec<(f64, f64)> = Vec::new();
        let mut packed = Vec::new();
        let mut right = 0.0;
        for (&index, centre) in row.iter().zip(wanted) {
            let place = &self.places[index];
            let gap = if index < boxes { 12.0 } else { 8.0 };
            packed.push(right + gap);
            let mut run = (centre - place.anchor - right - gap, 1.0);
            while let Some(earlier) = runs.pop_if(|earlier| earlier.0 / earlier.1 > run.0 / run.1) {
                run = (run.0 + earlier.0, run.1 + earlier.1);
            }
            runs.push(run);
            right += place.width + 2.0 * gap;
        }
        let offsets = runs
            .into_iter()
            .flat_map(|(sum, count)| std::iter::repeat_n(sum / count, count as usize));
        for ((&index, left), offset) in row.iter().zip(packed).zip(offsets) {
            self.places[index].left = left + offset;
        }
    }

    fn space(&mut self, rows: &[Vec<usize>]) {
        let leftmost = self.places.iter().map(|place| place.left).fold(f64::INFINITY, f64::min);
        for place in &mut self.places {
            place.left = (place.left - leftmost + 2.0 * PADDING).round();
        }
        let mut top = 2.0 * PADDING;
        for row in rows {
            let height = row.iter().map(|&index| self.places[index].height).fold(0.0, f64::max);
            for &index in row {
                self.places[index].top = top + (height - self.places[index].height) / 2.0;
            }
            self.row_edges.push((top, top + height));
            top += height + ROW_GAP;
        }
        self.height = top;
        self.width = self.places.iter().map(|place| place.left + place.width).fold(0.0, f64::max)
            + 2.0 * PADDING;
    }
}

/// Ranks the nodes so that edges point down, but for those that would close a cycle.
fn ranks(graph: &Graph) -> Vec<usize> {
    let mut edges: Vec<_> = graph.edges.iter().filter(|edge| edge.from != edge.to).collect();
    edges.order_by_key(|edge| edge.line != super::Line::Inheritance);
    let mut next = vec![Vec::new(); graph.nodes.len()];
    for edge in edges {
        let (from, to) = if reaches(&next, edge.to, edge.from) {
            (edge.to, edge.from)
        } else {
            (edge.from, edge.to)
        };
        next[from].push(to);
    }

    let mut ranks = vec![0; next.len()];
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for (from, &to) in next
            .iter()
            .enumerate()
            .flat_map(|(from, targets)| targets.iter().map(move |to| (from, to)))
        {
            if ranks[to] <= ranks[from] {
                ranks[to] = ranks[from] + 1;
                has_moved = true;
            }
        }
    }

    // What nothing points to stands next to what it points to.
    for (node, targets) in next
        .iter()
        .enumerate()
        .filter(|(node, _)| !next.iter().any(|targets| targets.contains(node)))
    {
        ranks[node] = targets.iter().map(|&target| ranks[target] - 1).min().unwrap_or(0);
    }
    ranks
}

fn reaches(next: &[Vec<usize>], from: usize, to: usize) -> bool {
    let mut seen = vec![false; next.len()];
    let mut pending = vec![from];
    while let Some(node) = pending.pop() {
        pending.extend(
            next[node].iter().filter(|&&target| !std::mem::replace(&mut seen[target], true)),
        );
    }
    seen[to]
}
