//! Turns [`Layers`] into coordinates and curves.

use layout::adt::dag::NodeHandle;
use layout::core::base::Orientation;
use layout::core::geometry::{self, Position};
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::placer::Placer;

use super::layers::Layers;
use super::{Layout, NODE_HEIGHT, loop_room, size};
use crate::draw::geometry::{Curve, Point, Rectangle};
use crate::draw::scene::Graph;
use crate::draw::style::Arrow;

/// The room between two nodes of a row.
const GAP: f64 = 16.0;
/// The room that an edge takes where it passes a row.
const LANE: f64 = 10.0;
/// The most room between two edges that meet one side of a node.
const PORT_GAP: f64 = 15.0;

pub(super) fn arrange(graph: &Graph) -> Layout {
    let (layers, room) = (Layers::new(graph), loop_room(graph));
    let mut stops = vec![Rectangle::default(); layers.joined.len()];
    let mut widths = vec![LANE; stops.len()];
    for (index, node) in graph.nodes.iter().enumerate() {
        // A hub grows until the heads along its side no longer cover each other.
        let ports = layers.joined[index].iter().map(Vec::len).max().unwrap_or(0).min(16);
        stops[index].size = Point::new(size(node).x.max(6.0 + LANE * ports as f64), NODE_HEIGHT);
        widths[index] = stops[index].size.x + room[index] + GAP;
    }
    let mut across = place_across(&layers, &widths, graph.nodes.len());
    squeeze(&layers, &widths, &mut across);
    let mut y = 0.0;
    for row in &layers.rows {
        row.iter().for_each(|&stop| stops[stop].centre = Point::new(across[stop], y));
        // Edges that are many, or run far sideways, need height to be told apart.
        let below =
            row.iter().flat_map(|&stop| layers.joined[stop][1].iter().map(move |&it| (stop, it)));
        let crowd = below.clone().count().min(16) as f64;
        let sideways = below.map(|(a, b)| (across[a] - across[b]).abs()).fold(0.0, f64::max);
        y += NODE_HEIGHT + (26.0 + 1.5 * crowd + sideways / 9.0).min(96.0).round();
    }
    shelve_loose_nodes(&layers, &widths, y, &mut stops);
    for (stop, room) in stops.iter_mut().zip(room) {
        stop.centre.x -= room / 2.0;
    }
    let routes = routes(graph, &layers, &stops);
    stops.truncate(graph.nodes.len());
    Layout { boxes: stops, routes }
}

/// The x of each stop that is in a row, by layout-rs's Brandes-Köpf placement.
fn place_across(layers: &Layers, widths: &[f64], nodes: usize) -> Vec<f64> {
    if layers.rows.is_empty() {
        return Vec::new();
    }
    let mut visual = VisualGraph::new(Orientation::TopToBottom);
    // Its check for cycles follows every path, and there can be exponentially many.
    visual.dag.set_validate(false);
    for (stop, &width) in widths.iter().enumerate() {
        let mut element = Element::empty_connector(Orientation::TopToBottom);
        if stop < nodes {
            element.shape = ShapeKind::new_box("");
        }
        let (zero, size) = (geometry::Point::zero(), geometry::Point::new(width, NODE_HEIGHT));
        element.pos = Position::new(zero, size, zero, zero);
        visual.add_node(element);
    }
    for pair in layers.chains.iter().flat_map(|chain| chain.windows(2)) {
        visual.dag.add_edge(NodeHandle::new(pair[0]), NodeHandle::new(pair[1]));
    }
    let handles = |row: &Vec<usize>| row.iter().copied().map(NodeHandle::new).collect();
    let mut rows: Vec<Vec<_>> = layers.rows.iter().map(handles).collect();
    // It wants every node in some row.
    rows.push(layers.loose_nodes().map(NodeHandle::new).collect());
    *visual.dag.ranks_mut() = rows;
    Placer::new(&mut visual).layout(false);
    visual.iter_nodes().map(|stop| visual.pos(stop).center().x).collect()
}

/// Narrows a placement that is much wider than its fullest row, then parts what has come to overlap.
fn squeeze(layers: &Layers, widths: &[f64], across: &mut [f64]) {
    let filled = layers.rows.iter().map(|row| row.iter().map(|&stop| widths[stop]).sum());
    let places = layers.rows.iter().flatten().map(|&stop| Point::new(across[stop], 0.0));
    let factor = (filled.fold(480.0, f64::max) / Rectangle::around(places).size.x).min(1.0);
    for row in &layers.rows {
        let mut rightwards: Vec<_> = row.iter().map(|&stop| across[stop] * factor).collect();
        let mut leftwards = rightwards.clone();
        let apart = |right: usize| f64::midpoint(widths[row[right - 1]], widths[row[right]]);
        for (up, down) in (1..row.len()).zip((1..row.len()).rev()) {
            rightwards[up] = rightwards[up].max(rightwards[up - 1] + apart(up));
            leftwards[down - 1] = leftwards[down - 1].min(leftwards[down] - apart(down));
        }
        for (place, &stop) in row.iter().enumerate() {
            across[stop] = f64::midpoint(rightwards[place], leftwards[place]);
        }
    }
}

/// Sets the nodes that have no neighbour in lines, from the height `y` down.
fn shelve_loose_nodes(layers: &Layers, widths: &[f64], mut y: f64, stops: &mut [Rectangle]) {
    let above = Rectangle::around(layers.rows.iter().flatten().flat_map(|&it| stops[it].corners()));
    let mut loose = layers.loose_nodes().peekable();
    while let Some(first) = loose.next() {
        let (mut line, mut width) = (vec![first], widths[first]);
        while let Some(node) = loose.next_if(|&it| width + widths[it] <= above.size.x.max(420.0)) {
            line.push(node);
            width += widths[node];
        }
        let mut x = above.centre.x - width / 2.0;
        for node in line {
            stops[node].centre = Point::new(x + widths[node] / 2.0, y);
            x += widths[node];
        }
        y += NODE_HEIGHT + GAP;
    }
}

fn routes(graph: &Graph, layers: &Layers, stops: &[Rectangle]) -> Vec<Vec<Curve>> {
    // For each edge, the x at which it meets the node at its top and that at its bottom.
    let mut ports = vec![[0.0; 2]; graph.edges.len()];
    for (node, end) in (0..graph.nodes.len()).flat_map(|node| [(node, 0), (node, 1)]) {
        let next = |chain: &[usize]| match (end, chain) {
            (0, &[own, next, ..]) | (1, &[.., next, own]) if own == node => {
                Some(stops[next].centre.x)
            }
            _ => None,
        };
        let chains = layers.chains.iter().enumerate();
        let mut meeting: Vec<_> = chains.filter_map(|(edge, it)| Some((next(it)?, edge))).collect();
        meeting.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Rectangle { centre, size }, gaps) = (stops[node], meeting.len() as f64 - 1.0);
        let gap = PORT_GAP.min((size.x - 16.0) / gaps.max(1.0));
        for (place, (_, edge)) in meeting.into_iter().enumerate() {
            ports[edge][end] = centre.x + gap * (place as f64 - gaps / 2.0);
        }
    }
    let edges = graph.edges.iter().zip(&layers.chains).zip(ports);
    edges.map(|((edge, chain), ports)| route(chain, ports, edge.source, stops)).collect()
}

/// Runs straight through each row, and so clear of its nodes, and swings over between the rows.
fn route(chain: &[usize], ports: [f64; 2], source: usize, stops: &[Rectangle]) -> Vec<Curve> {
    let &[top, ref passed @ .., bottom] = chain else { return Vec::new() };
    let (half, runs_down) = (NODE_HEIGHT / 2.0, top == source);
    let heads = if runs_down { [0.0, Arrow::REACH] } else { [Arrow::REACH, 0.0] };
    let mut points = vec![Point::new(ports[0], stops[top].centre.y + half + heads[0])];
    for &stop in passed {
        points.extend([-half, half].map(|dy| stops[stop].centre + Point::new(0.0, dy * 0.6)));
    }
    points.push(Point::new(ports[1], stops[bottom].centre.y - half - heads[1]));
    if !runs_down {
        points.reverse();
    }
    let swing = |pair: &[Point]| {
        let upright = Point::new(0.0, (pair[1].y - pair[0].y) * 0.6);
        Curve([pair[0], pair[0] + upright, pair[1] - upright, pair[1]])
    };
    points.windows(2).map(swing).collect()
}
