//! A dependency figure as SVG. `layout-rs` places the boxes and routes the arcs; the drawing is done here, with a
//! fixed-width font, so that every label is known to fit its box.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::figure::{Arc, Fate, Figure, LEGEND, Node};
use crate::report::text::xml;

const FONT: &str = r#"font-family="ui-monospace, DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="13" text-anchor="middle""#;
const CHARACTER_WIDTH: f64 = 7.9;
const LINE_HEIGHT: f64 = 17.0;
const PADDING: f64 = 10.0;
const MARGIN: f64 = 45.0;
const HEAD: f64 = 8.0;

/// Untangling arcs takes cubic time, so a larger figure is laid out as it comes.
const UNTANGLED_NODES: usize = 60;

pub fn svg(figure: &Figure) -> String {
    with_legend(figure, LEGEND)
}

/// Any boxes and arcs, over a line that says what they mean.
pub fn with_legend(figure: &Figure, legend: &'static str) -> String {
    let sideways = figure.is_sideways();
    let (corners, routes) = lay_out(figure);
    let mut drawn = String::new();
    for ((&(user, used), arc), route) in figure.arcs.iter().zip(routes) {
        let [user, used] = [user, used].map(|node| (corners[node], size(&figure.nodes[node])));
        drawn += &arrow(arc, user, &route, used, sideways);
    }
    let mut reach = Point::new(legend.len() as f64 * CHARACTER_WIDTH * 0.8, 0.0);
    for (node, corner) in figure.nodes.iter().zip(corners) {
        drawn += &rectangle(node, corner);
        let far = corner.add(size(node));
        reach = Point::new(reach.x.max(far.x), reach.y.max(far.y));
    }
    let width = reach.x + MARGIN;
    let height = reach.y + MARGIN;
    let middle = width / 2.0;
    let foot = height - PADDING;
    let frame = format!(r#"width="{width:.0}" height="{height:.0}""#);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" {frame} viewBox="0 0 {width:.0} {height:.0}" {FONT}>
<rect {frame} fill="#ffffff"/>
{drawn}<text x="{middle:.0}" y="{foot:.0}" font-size="10" fill="#57606a">{legend}</text>
</svg>
"##
    )
}

/// The top left corner of each node, and the points that each arc passes between its ends.
fn lay_out(figure: &Figure) -> (Vec<Point>, Vec<Vec<Point>>) {
    let (orientation, gaps) = match figure.is_sideways() {
        true => (Orientation::LeftToRight, Point::new(110.0, 16.0)),
        false => (Orientation::TopToBottom, Point::new(36.0, 50.0)),
    };
    let mut graph = VisualGraph::new(orientation);
    let mut add = |node| {
        let mut element =
            Element::create(ShapeKind::new_box(""), StyleAttr::simple(), orientation, size(node));
        element.pos = Position::new(Point::zero(), size(node), Point::zero(), gaps);
        graph.add_node(element)
    };
    let handles: Vec<_> = figure.nodes.iter().map(&mut add).collect();
    for &(user, used) in figure.arcs.keys() {
        graph.add_edge(Arrow::default(), handles[user], handles[used]);
    }
    let mut routes = Routes(Vec::new());
    graph.do_it(false, figure.nodes.len() > UNTANGLED_NODES, false, &mut routes);
    (handles.into_iter().map(|handle| graph.pos(handle).bbox(false).0).collect(), routes.0)
}

/// A curve between the facing sides of two boxes, each given by its corner and size. It leaves and arrives square on.
fn arrow(arc: &Arc, user: (Point, Point), route: &[Point], used: (Point, Point), sideways: bool) -> String {
    let along = |point: Point| if sideways { Point::new(point.x, 0.0) } else { Point::new(0.0, point.y) };
    let [from, to] = [user, used].map(|(corner, size)| corner.add(size.scale(0.5)));
    let forward = along(to.sub(from)).scale(1.0 / along(to.sub(from)).length().max(1.0));
    let side = |size: Point| forward.scale(along(size).length() / 2.0);
    let start = from.add(side(user.1));
    let tip = to.sub(side(used.1));
    let base = tip.sub(forward.scale(HEAD));
    let points: Vec<Point> = [start].into_iter().chain(route.iter().copied()).chain([base]).collect();

    let pair = |point: Point| format!("{:.0},{:.0}", point.x, point.y);
    let mut curve = format!("M{}", pair(start));
    for leg in points.windows(2) {
        let pull = along(leg[1].sub(leg[0])).scale(0.5);
        curve += &format!(" C{} {} {}", pair(leg[0].add(pull)), pair(leg[1].sub(pull)), pair(leg[1]));
    }
    let across = forward.transpose().scale(HEAD / 2.0);
    let head = [base.add(across), tip, base.sub(across)].map(pair).join(" ");
    let (colour, _) = arc.fate.colours();
    let dashes = if arc.fate == Fate::Untouched { "" } else { r#" stroke-dasharray="6 4""# };
    let mut drawn =
        format!(r#"<path d="{curve}" stroke="{colour}" stroke-width="1.5" fill="none"{dashes}/>"#);
    drawn += &format!("<polygon points=\"{head}\" fill=\"{colour}\"/>\n");
    if !arc.rules.is_empty() {
        let Point { x, y } = points[0].add(points[1]).scale(0.5);
        let halo = r##"font-size="11" stroke="#ffffff" stroke-width="4" paint-order="stroke""##;
        drawn += &format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {halo}>{}</text>\n", arc.label());
    }
    drawn
}

fn size(node: &Node) -> Point {
    let longest = node.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(
        longest as f64 * CHARACTER_WIDTH + 2.0 * PADDING,
        node.lines.len() as f64 * LINE_HEIGHT + PADDING,
    )
}

fn rectangle(node: &Node, Point { x, y }: Point) -> String {
    let Point { x: width, y: height } = size(node);
    let (outline, inside) = node.fate.colours();
    let mut drawn = format!(
        r#"<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" rx="6" stroke="{outline}" fill="{inside}"/>"#
    );
    for (row, line) in node.lines.iter().enumerate() {
        let x = x + width / 2.0;
        let y = y + (row + 1) as f64 * LINE_HEIGHT;
        let weight = if row == 0 { r#" font-weight="bold""# } else { "" };
        drawn += &format!("\n<text x=\"{x:.0}\" y=\"{y:.0}\"{weight}>{}</text>", xml(line));
    }
    drawn + "\n"
}

/// Stands in for a canvas, which is the only way to learn how the layout routed the arcs.
struct Routes(Vec<Vec<Point>>);

impl RenderBackend for Routes {
    /// After its start, `path` holds each point behind its control point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut between: Vec<Point> = path[1..path.len() - 1].iter().map(|&(_, point)| point).collect();
        // The layout turns an arc round to break a cycle, and then its head is at the start.
        if heads.0 {
            between.reverse();
        }
        self.0.push(between);
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}

    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}

    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
