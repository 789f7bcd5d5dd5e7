//! Draws a graph that has been laid out.

use super::layout::{LINE, LOOP, Layout, PADDING, Place};
use super::{Graph, Line, Node};
use crate::base::order::Order;

const INK: &str = "#1f2933";
const INVERSE_INK: &str = "#9a3412";

impl Graph {
    /// A picture that needs nothing else to be seen.
    pub fn to_svg(&self) -> String {
        let layout = Layout::new(self);
        let width = layout.width.ceil();
        let height = layout.height.ceil();
        let mut lines = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" style="background:white" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12" fill="{INK}">"#
            ),
            format!("<title>{}</title>", escaped(&self.title)),
            format!(r#"<path d="M0 0H{width}V{height}H0Z" fill="white"/>"#),
        ];
        lines.extend((0..self.edges.len()).flat_map(|index| self.edge(index, &layout)));
        lines.extend(
            self.nodes.iter().zip(&layout.places).flat_map(|(drawn, place)| node(drawn, place)),
        );
        lines.join("\n") + "\n</svg>\n"
    }

    fn edge(&self, index: usize, layout: &Layout) -> Vec<String> {
        let edge = &self.edges[index];
        let (route, label) = &layout.routes[index];
        let points = points(index, layout);
        // Straight across each row, and curved between rows.
        let step = |(number, pair): (usize, &[(f64, f64)])| {
            let (x0, y0) = pair[0];
            let (x1, y1) = pair[1];
            let middle = (y0 + y1) / 2.0;
            if number % 2 == 0 {
                format!("L{x1:.1} {y1:.1}")
            } else {
                format!("C{x0:.1} {middle:.1} {x1:.1} {middle:.1} {x1:.1} {y1:.1}")
            }
        };

        let path: String = points.windows(2).enumerate().map(step).collect();
        let style = match edge.line {
            Line::Inheritance => r#"stroke-width="3""#,
            Line::Required => r#"stroke-width="1""#,
            Line::Optional => r#"stroke-width="1" stroke-dasharray="5 3""#,
        };

        let target = &layout.places[route[route.len() - 1]];
        let (x, y) = points[points.len() - 1];
        let y = if y <= target.top { y - 4.0 } else { y + 4.0 };
        let mut lines = vec![
            format!(
                r#"<path d="M{:.1} {:.1}{path}" fill="none" stroke="{INK}" {style}/>"#,
                points[0].0, points[0].1
            ),
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="white" stroke="{INK}"/>"#),
        ];

        let place = &layout.places[*label];
        for (row, label) in edge.labels.iter().enumerate() {
            let ink = if row == 0 { INK } else { INVERSE_INK };
            lines.push(text(
                place.centre() + 5.0,
                place.top + (row + 1) as f64 * LINE - 4.0,
                &format!(r#" fill="{ink}""#),
                label,
            ));
        }
        lines
    }
}

/// Where an edge enters and leaves each row.
fn points(index: usize, layout: &Layout) -> Vec<(f64, f64)> {
    let route = &layout.routes[index].0;
    let row = |step: usize| layout.places[route[step]].row;
    let last = route.len() - 1;
    let end = |step: usize, next: usize| {
        let place = &layout.places[route[step]];
        let x = port(layout, index, step);
        let (top, bottom) = layout.row_edges[place.row];
        if row(next) > place.row {
            [(x, place.top + place.height), (x, bottom)]
        } else {
            [(x, place.top), (x, top)]
        }
    };

    let mut points = end(0, 1).to_vec();
    for (step, &place) in route.iter().enumerate().take(last).skip(1) {
        let x = layout.places[place].centre();
        let (top, bottom) = layout.row_edges[row(step)];
        match (row(step - 1) < row(step), row(step + 1) > row(step)) {
            (true, true) => points.extend([(x, top), (x, bottom)]),
            (true, false) => {
                points.extend([(x - LOOP, top), (x - LOOP, bottom), (x, bottom), (x, top)])
            }
            (false, _) => points.extend([(x, bottom), (x, top)]),
        }
    }
    points.extend(end(last, last - 1).into_iter().rev());
    points
}

/// The edges on one side of a box are spread along it, in the order that they go.
fn port(layout: &Layout, index: usize, step: usize) -> f64 {
    let path = &layout.routes[index].0;
    let place = &layout.places[path[step]];
    let side = layout.places[path[if step == 0 { 1 } else { step - 1 }]].row;
    let ends = layout.routes.iter().enumerate().flat_map(|(other, (route, _))| {
        [(0, 1), (route.len() - 1, route.len() - 2)]
            .map(|(end, next)| (route[end], &layout.places[route[next]], (other, end)))
    });
    let mut ends: Vec<_> =
        ends.filter(|(node, next, _)| *node == path[step] && next.row == side).collect();
    ends.order_by(|a, b| a.1.centre().total_cmp(&b.1.centre()));
    let rank = ends.iter().position(|(.., end)| *end == (index, step)).unwrap_or(0);
    place.left + place.width * (rank as f64 + 0.5) / ends.len() as f64
}

fn node(node: &Node, place: &Place) -> Vec<String> {
    let Place { left, top, width, height, .. } = *place;
    let fill = if node.is_named { "#fef3c7" } else { "#f1f5f9" };
    let dashes = if node.is_select { r#" stroke-dasharray="4 3""# } else { "" };
    let mut lines = vec![format!(
        r#"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height}" fill="{fill}" stroke="{INK}"{dashes}/>"#
    )];
    if node.is_select {
        lines.push(format!(
            r#"<path d="M{:.1} {top}v{height}" stroke="{INK}"{dashes}/>"#,
            left + 6.0
        ));
    }

    let title = if node.rows.is_empty() { top + height / 2.0 + 4.0 } else { top + 19.0 };
    lines.push(text(left + 1.5 * PADDING, title, r#" font-weight="bold""#, &node.title));
    if !node.rows.is_empty() {
        lines.push(format!(
            r#"<path d="M{left:.1} {}h{width:.1}" stroke="{INK}" stroke-width="0.5"/>"#,
            top + 28.0
        ));
    }

    lines.extend(node.rows.iter().enumerate().map(|(row, line)| {
        text(left + 1.5 * PADDING, top + 28.0 + (row + 1) as f64 * LINE, "", line)
    }));
    lines
}

fn text(x: f64, y: f64, style: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}"{style}>{}</text>"#, escaped(content))
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], " ")
}
