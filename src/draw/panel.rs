//! Draws nodes and edges in SVG.

use super::excerpt::View;
use super::geometry::{Curve, Point, Rectangle};
use super::layout::{FONT_SIZE, LONGEST_LABEL, badge_room};
use super::style::{Arrow, FAINT_INK, UNMERGED, badge_width, block_colour, shorten};
use super::svg::{Svg, escape};

const DASHES: &str = r#" stroke-dasharray="4 3""#;
const LONGEST_TOOLTIP: usize = 200;

/// Defines the heads that [`edge`] refers to.
pub(super) fn define_heads(svg: &mut Svg) {
    for look in Arrow::ALL.map(Arrow::look) {
        svg.add(format_args!(
            "<marker id=\"{}\" orient=\"auto\" markerUnits=\"userSpaceOnUse\" markerWidth=\"16\" \
             markerHeight=\"16\" viewBox=\"-8 -8 16 16\"><path d=\"{}\" fill=\"{}\"/></marker>",
            look.name, look.head, look.colour
        ));
    }
}

/// Draws `view` as the group `id`, moved by `shift`.
pub(super) fn draw(svg: &mut Svg, view: &View, id: &str, shift: Point) {
    let (View { graph, layout, .. }, Point { x, y }) = (view, shift);
    svg.add(format_args!(
        r#"<g id="{id}" transform="translate({x:.0} {y:.0})" font-size="{FONT_SIZE}">"#
    ));
    let name = |node: usize| shorten(graph.nodes[node].label, LONGEST_TOOLTIP);
    for (it, route) in graph.edges.iter().zip(&layout.routes) {
        let tooltip =
            format!("{} → {}: {}", name(it.source), name(it.target), it.arrow.look().name);
        edge(svg, route, it.arrow, it.is_certain, &tooltip);
    }
    for (index, (node, &place)) in graph.nodes.iter().zip(&layout.boxes).enumerate() {
        svg.add(format_args!("<g><title>{}</title>", escape(&name(index))));
        shape(svg, place, node.block.map_or(UNMERGED, block_colour), node.is_input, node.is_cut);
        let (caption, room) = (node.caption(LONGEST_LABEL), badge_room(node));
        svg.text(place.centre.x + room / 2.0, place.centre.y, r#"text-anchor="middle""#, &caption);
        if let Some(block) = node.block {
            badge(svg, Point::new(place.corners()[0].x + 5.0 + room / 2.0, place.centre.y), block);
        }
        svg.add(format_args!("</g>"));
    }
    svg.add(format_args!("</g>"));
}

pub(super) fn edge(svg: &mut Svg, route: &[Curve], arrow: Arrow, is_certain: bool, tooltip: &str) {
    let pair = |point: &Point| format!("{:.1},{:.1}", point.x, point.y);
    let points: Vec<_> = route.iter().flat_map(|curve| &curve.0[1..]).map(pair).collect();
    svg.add(format_args!(
        "<path d=\"M{}C{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.2\"{} \
         marker-end=\"url(#{})\"><title>{}</title></path>",
        pair(&route[0].0[0]),
        points.join(" "),
        arrow.look().colour,
        if is_certain { "" } else { DASHES },
        arrow.look().name,
        escape(tooltip)
    ));
}

/// The box of a node: round, or with corners for an input.
pub(super) fn shape(svg: &mut Svg, place: Rectangle, fill: &str, is_input: bool, is_cut: bool) {
    let (Point { x, y }, Point { x: width, y: height }) = (place.corners()[0], place.size);
    let (radius, dashes) =
        (if is_input { 0.0 } else { height * 0.4 }, if is_cut { DASHES } else { "" });
    svg.add(format_args!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width}\" height=\"{height}\" rx=\"{radius:.0}\" \
         fill=\"{fill}\" stroke=\"{FAINT_INK}\"{dashes}/>"
    ));
}

/// The number of a block, from 1.
pub(super) fn badge(svg: &mut Svg, centre: Point, block: usize) {
    let number = (block + 1).to_string();
    let width = badge_width(block);
    let (x, y) = (centre.x - width / 2.0, centre.y - 7.0);
    svg.add(format_args!(
        r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="14" rx="7" fill="white"/>"#
    ));
    svg.text(centre.x, centre.y, r#"text-anchor="middle" font-size="9""#, &number);
}
