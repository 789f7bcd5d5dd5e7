//! Layered layout, from left to right.
//!
//! Boxes stand in the even columns. Each edge has a place of its own in every column that it
//! crosses, and its label in one of them, so nothing can lie on anything else.

use super::Graph;

pub const CHARACTER: f64 = 7.3;
pub const LINE: f64 = 16.0;
pub const PADDING: f64 = 10.0;
const COLUMN_GAP: f64 = 36.0;
const SWEEPS: usize = 24;

/// A box, a label, or a bare stretch of an edge.
#[derive(Clone, Default)]
pub struct Place {
    pub column: usize,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    /// How far below the top edges meet it.
    pub anchor: f64,
    neighbours: Vec<usize>,
}

pub struct Layout {
    /// The first are those of the graph's nodes.
    pub places: Vec<Place>,
    /// The places that each edge goes through, ends included, and the one with its label.
    pub routes: Vec<(Vec<usize>, usize)>,
    pub column_edges: Vec<(f64, f64)>,
    pub width: f64,
    pub height: f64,
}

impl Place {
    pub fn level(&self) -> f64 {
        self.top + self.anchor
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
            column_edges: Vec::new(),
            width: 0.0,
            height: 0.0,
        };
        for (index, (node, rank)) in graph.nodes.iter().zip(ranks(graph)).enumerate() {
            let ends = |end: fn(&super::Edge) -> usize| {
                graph.edges.iter().filter(|edge| end(edge) == index).count()
            };
            let for_edges = ends(|edge| edge.from).max(ends(|edge| edge.to)).min(12) as f64 * 10.0;
            let for_text = (node.rows.len() + 1) as f64 * LINE
                + if node.rows.is_empty() { 14.0 } else { 24.0 };
            let (width, height) = (
                text_width(node.rows.iter().chain([&node.title])) + 3.0 * PADDING,
                for_text.max(for_edges),
            );
            layout.places.push(Place {
                column: 2 * rank,
                width,
                height,
                anchor: height / 2.0,
                ..Place::default()
            });
        }
        graph.edges.iter().for_each(|edge| layout.route(edge));
        let mut columns =
            vec![Vec::new(); layout.places.iter().map(|place| place.column + 1).max().unwrap_or(0)];
        layout
            .places
            .iter()
            .enumerate()
            .for_each(|(index, place)| columns[place.column].push(index));
        layout.arrange(&mut columns, graph.nodes.len());
        layout.space(&columns);
        layout
    }

    fn route(&mut self, edge: &super::Edge) {
        let (from, to) = (self.places[edge.from].column, self.places[edge.to].column);
        let between: Vec<usize> = if from <= to {
            (from + 1..to.max(from + 2)).collect()
        } else {
            (to + 1..from).rev().collect()
        };
        let label = self.places.len() + between.len() - 1;
        let mut route = vec![edge.from];
        for column in between {
            route.push(self.places.len());
            self.places.push(Place { column, ..Place::default() });
        }
        route.push(edge.to);
        let text = edge.labels.len() as f64 * LINE;
        let place = &mut self.places[label];
        (place.width, place.height, place.anchor) =
            (text_width(&edge.labels), text + if from == to { 12.0 } else { 0.0 }, text);
        for pair in route.windows(2) {
            self.places[pair[0]].neighbours.push(pair[1]);
            self.places[pair[1]].neighbours.push(pair[0]);
        }
        self.routes.push((route, label));
    }

    /// The mean level of a place's neighbours in the columns that `counts`.
    fn pull(&self, index: usize, counts: impl Fn(usize) -> bool) -> f64 {
        let neighbours = self.places[index]
            .neighbours
            .iter()
            .map(|&other| &self.places[other])
            .filter(|other| counts(other.column));
        let (sum, count) =
            neighbours.fold((0.0, 0.0), |(sum, count), other| (sum + other.level(), count + 1.0));
        if count > 0.0 { sum / count } else { self.places[index].level() }
    }

    /// Sweeps to and fro, ordering each column by the one before it, and keeps the order with the fewest crossings.
    fn arrange(&mut self, columns: &mut Vec<Vec<usize>>, boxes: usize) {
        columns.iter().for_each(|column| self.stack(column, &vec![0.0; column.len()], boxes));
        let mut best = (usize::MAX, columns.clone());
        for sweep in 0..SWEEPS {
            for step in 0..columns.len() {
                let at = if sweep % 2 == 0 { step } else { columns.len() - 1 - step };
                let mut wanted: Vec<_> = columns[at]
                    .iter()
                    .map(|&index| {
                        (self.pull(index, |column| (column < at) == (sweep % 2 == 0)), index)
                    })
                    .collect();
                wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
                let levels: Vec<f64>;
                (levels, columns[at]) = wanted.into_iter().unzip();
                self.stack(&columns[at], &levels, boxes);
            }
            let crossings = self.crossings(columns);
            if crossings < best.0 {
                best = (crossings, columns.clone());
            }
        }
        *columns = best.1;
        for column in columns.iter().cycle().take(4 * SWEEPS * columns.len()) {
            self.stack(
                column,
                &column.iter().map(|&index| self.pull(index, |_| true)).collect::<Vec<_>>(),
                boxes,
            );
        }
    }

    fn crossings(&self, columns: &[Vec<usize>]) -> usize {
        let in_gap = |column: &Vec<usize>| {
            let links = column.iter().flat_map(|&index| {
                self.places[index]
                    .neighbours
                    .iter()
                    .map(move |&other| (&self.places[index], &self.places[other]))
            });
            let links: Vec<_> = links
                .filter(|(a, b)| a.column < b.column)
                .map(|(a, b)| (a.level(), b.level()))
                .collect();
            links
                .iter()
                .map(|a| links.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count())
                .sum::<usize>()
        };
        columns.iter().map(in_gap).sum()
    }

    /// Puts a column's places, in order and apart, as near their wanted levels as they can all be.
    fn stack(&mut self, column: &[usize], wanted: &[f64], boxes: usize) {
        // Runs of places that touch: the sum of the offsets that they want, and their number.
        let (mut runs, mut packed, mut bottom): (Vec<(f64, f64)>, _, _) =
            (Vec::new(), Vec::new(), 0.0);
        for (&index, level) in column.iter().zip(wanted) {
            let (place, gap) = (&self.places[index], if index < boxes { 12.0 } else { 6.0 });
            packed.push(bottom + gap);
            let mut run = (level - place.anchor - bottom - gap, 1.0);
            while let Some(earlier) = runs.pop_if(|earlier| earlier.0 / earlier.1 > run.0 / run.1) {
                run = (run.0 + earlier.0, run.1 + earlier.1);
            }
            runs.push(run);
            bottom += place.height + 2.0 * gap;
        }
        let offsets = runs
            .into_iter()
            .flat_map(|(sum, count)| std::iter::repeat_n(sum / count, count as usize));
        column
            .iter()
            .zip(packed)
            .zip(offsets)
            .for_each(|((&index, top), offset)| self.places[index].top = top + offset);
    }

    fn space(&mut self, columns: &[Vec<usize>]) {
        let highest = self.places.iter().map(|place| place.top).fold(f64::INFINITY, f64::min);
        self.places
            .iter_mut()
            .for_each(|place| place.top = (place.top - highest + 2.0 * PADDING).round());
        let mut left = 2.0 * PADDING;
        for column in columns {
            let width = column.iter().map(|&index| self.places[index].width).fold(0.0, f64::max);
            column.iter().for_each(|&index| {
                self.places[index].left = left + (width - self.places[index].width) / 2.0
            });
            self.column_edges.push((left, left + width));
            left += width + COLUMN_GAP;
        }
        self.width = left;
        self.height = self.places.iter().map(|place| place.top + place.height).fold(0.0, f64::max)
            + 2.0 * PADDING;
    }
}

/// Ranks the nodes so that edges point right, but for those that would close a cycle.
fn ranks(graph: &Graph) -> Vec<usize> {
    let mut edges: Vec<_> = graph.edges.iter().filter(|edge| edge.from != edge.to).collect();
    edges.sort_by_key(|edge| edge.line != super::Line::Inheritance);
    let mut next = vec![Vec::new(); graph.nodes.len()];
    for edge in edges {
        let (from, to) = if reaches(&next, edge.to, edge.from) {
            (edge.to, edge.from)
        } else {
            (edge.from, edge.to)
        };
        next[from].push(to);
    }
    let (mut ranks, mut has_moved) = (vec![0; next.len()], true);
    while std::mem::take(&mut has_moved) {
        for (from, &to) in next
            .iter()
            .enumerate()
            .flat_map(|(from, targets)| targets.iter().map(move |to| (from, to)))
        {
            if ranks[to] <= ranks[from] {
                (ranks[to], has_moved) = (ranks[from] + 1, true);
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
    let (mut seen, mut pending) = (vec![false; next.len()], vec![from]);
    while let Some(node) = pending.pop() {
        pending.extend(
            next[node].iter().filter(|&&target| !std::mem::replace(&mut seen[target], true)),
        );
    }
    seen[to]
}
