//! A dependency figure as SVG. `layout-rs` places the boxes and routes the arcs; the drawing is done here, with a
//! fixed-width font, so that every label is known to fit its box.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::figure::{Fate, Figure, LEGEND, Node};

const FONT_SIZE: f64 = 13.0;
const CHARACTER_WIDTH: f64 = 7.9;
const LINE_HEIGHT: f64 = 17.0;
const PADDING: f64 = 10.0;

/// Untangling arcs takes cubic time, so a larger figure is laid out as it comes.
const UNTANGLED_NODES: usize = 60;

pub fn svg(figure: &Figure) -> String {
    let orientation = if figure.is_sideways() { Orientation::LeftToRight } else { Orientation::TopToBottom };
    let mut graph = VisualGraph::new(orientation);
    let shape = |node| Element::create(ShapeKind::new_box(""), StyleAttr::simple(), orientation, size(node));
    let handles: Vec<_> = figure.nodes.iter().map(|node| graph.add_node(shape(node))).collect();
    for (&(user, used), arc) in &figure.arcs {
        let (colour, _) = arc.fate.colours();
        let dashes = if arc.fate == Fate::Untouched { "none" } else { "6 4" };
        let mut arrow = Arrow::simple(&arc.label());
        arrow.look.font_size = CHARACTER_WIDTH.ceil() as usize;
        arrow.properties = Some(format!(r#"stroke="{colour}" stroke-dasharray="{dashes}""#));
        graph.add_edge(arrow, handles[user], handles[used]);
    }
    let mut canvas = Canvas { arcs: String::new(), labels: String::new(), corner: Point::zero() };
    graph.do_it(false, figure.nodes.len() > UNTANGLED_NODES, false, &mut canvas);
    let boxes: String = figure
        .nodes
        .iter()
        .zip(handles)
        .map(|(node, handle)| drawn(node, graph.pos(handle).bbox(false).0))
        .collect();

    let Canvas { arcs, labels, corner } = canvas;
    let width = corner.x.max(LEGEND.len() as f64 * CHARACTER_WIDTH * 0.8) + 3.0 * PADDING;
    let height = corner.y + LINE_HEIGHT + 3.0 * PADDING;
    let (middle, foot) = (width / 2.0, height - PADDING);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="ui-monospace, DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="{FONT_SIZE}" text-anchor="middle">
<rect width="{width:.0}" height="{height:.0}" fill="#ffffff"/>
{arcs}{boxes}{labels}<text x="{middle:.0}" y="{foot:.0}" font-size="10" fill="#57606a">{LEGEND}</text>
</svg>
"##
    )
}

fn size(node: &Node) -> Point {
    let longest = node.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    Point::new(
        longest as f64 * CHARACTER_WIDTH + 2.0 * PADDING,
        node.lines.len() as f64 * LINE_HEIGHT + PADDING,
    )
}

fn drawn(node: &Node, Point { x, y }: Point) -> String {
    let (Point { x: width, y: height }, (outline, inside)) = (size(node), node.fate.colours());
    let mut drawn = format!(
        r#"<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" rx="6" stroke="{outline}" fill="{inside}"/>"#
    );
    for (row, line) in node.lines.iter().enumerate() {
        let (x, y) = (x + width / 2.0, y + (row + 1) as f64 * LINE_HEIGHT);
        let weight = if row == 0 { r#" font-weight="bold""# } else { "" };
        drawn += &format!("\n<text x=\"{x:.0}\" y=\"{y:.0}\"{weight}>{}</text>", escaped(line));
    }
    drawn + "\n"
}

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML has no way to write these two.
    text.replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

/// Takes the arcs and their labels from the layout, and notes how far the picture reaches.
struct Canvas {
    arcs: String,
    labels: String,
    corner: Point,
}

impl Canvas {
    fn reach(&mut self, point: Point) {
        self.corner = Point::new(self.corner.x.max(point.x), self.corner.y.max(point.y));
    }
}

impl RenderBackend for Canvas {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
        self.reach(corner.add(size));
    }

    fn draw_text(&mut self, Point { x, y }: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            self.reach(Point::new(x + text.len() as f64 * CHARACTER_WIDTH / 2.0, y));
            self.labels +=
                &format!("<text x=\"{x:.0}\" y=\"{y:.0}\" font-size=\"11\">{}</text>\n", escaped(text));
        }
    }

    /// `path` holds the start with its control point, and then each later point after its control point.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        heads: (bool, bool),
        _: &StyleAttr,
        style: Option<String>,
        _: &str,
    ) {
        let [(start, leaving), rest @ ..] = path else { return };
        let Some((arriving, end)) = rest.last() else { return };
        let pair = |point: &Point| format!("{:.0},{:.0}", point.x, point.y);
        let mut curve = format!("M{} C{}", pair(start), pair(leaving));
        for (index, (control, point)) in rest.iter().enumerate() {
            self.reach(*point);
            curve += &format!("{}{} {}", if index == 0 { " " } else { " S" }, pair(control), pair(point));
        }
        // The layout turns an arc round to break a cycle, and then its head is at the start.
        let (tip, from) = if heads.0 { (start, leaving) } else { (end, arriving) };
        let back = from.sub(*tip).scale(9.0 / from.distance_to(*tip).max(1.0));
        let [left, right] = [0.4, -0.4].map(|angle| pair(&tip.add(back.rotate(angle))));
        let (style, tip) = (style.unwrap_or_default(), pair(tip));
        self.arcs += &format!(
            "<g {style} stroke-width=\"1.5\" fill=\"none\"><path d=\"{curve}\"/><path d=\"M{left} L{tip} L{right}\" stroke-dasharray=\"none\"/></g>\n"
        );
    }

    // A graph of plain boxes has no other shapes.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
