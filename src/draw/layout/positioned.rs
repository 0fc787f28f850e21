//! Keeps the arrangement that a model's author made, spread until the names have room.

use super::{Layout, loop_room, size};
use crate::draw::geometry::{Curve, Point, Rectangle};
use crate::draw::scene::{Edge, Graph};
use crate::draw::style::Arrow;

/// The least room between two boxes.
const GAP: f64 = 18.0;
/// An arrangement that needs more than this on a side is mostly empty space.
const LONGEST_SIDE: f64 = 4000.0;

pub(super) fn arrange(graph: &Graph, frame: &Graph) -> Option<Layout> {
    let scale = scale(&footprints(frame)?)?;
    let mut taken: Vec<Rectangle> = Vec::new();
    let mut boxes = footprints(graph)?;
    let origin = Rectangle::around(boxes.iter().map(|it| it.centre)).centre;
    // A merged variable lies amid its members, so it is the one to give way.
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&node| graph.nodes[node].block.is_some());
    let room = loop_room(graph);
    for node in order {
        let wish = Rectangle { centre: (boxes[node].centre - origin) * scale, ..boxes[node] };
        let place = nearest_free(wish, &taken);
        taken.push(place);
        let centre = place.centre - Point::new(room[node] / 2.0, 0.0);
        boxes[node] = Rectangle { centre, size: size(&graph.nodes[node]) };
    }
    let routes = graph.edges.iter().map(|edge| route(edge, graph, &boxes)).collect();
    Some(Layout { boxes, routes })
}

/// The room that each node needs, at its position in the model.
fn footprints(graph: &Graph) -> Option<Vec<Rectangle>> {
    let nodes = graph.nodes.iter().zip(loop_room(graph));
    nodes
        .map(|(node, room)| {
            let centre = node.position.filter(|it| it.length().is_finite())?;
            Some(Rectangle { centre, size: size(node) + Point::new(GAP + room, GAP) })
        })
        .collect()
}

/// The factor at which three nodes in four are clear of all others, if the picture can bear it.
fn scale(footprints: &[Rectangle]) -> Option<f64> {
    let needed = |(index, own): (usize, &Rectangle)| {
        let others = footprints.iter().enumerate().filter(|other| other.0 != index);
        let to_clear = others.map(|(_, other)| {
            let (apart, reach) = (own.centre - other.centre, (own.size + other.size) * 0.5);
            (reach.x / apart.x.abs()).min(reach.y / apart.y.abs())
        });
        to_clear.fold(0.0, f64::max)
    };
    let mut factors: Vec<_> = footprints.iter().enumerate().map(needed).collect();
    factors.sort_by(f64::total_cmp);
    let extent = Rectangle::around(footprints.iter().map(|it| it.centre)).size;
    let side = extent.x.max(extent.y);
    // A few nodes that merely clear each other would leave their edges no length.
    let roomy = 85.0 * (footprints.len() as f64).sqrt() / side;
    let scale = factors.get(factors.len() * 3 / 4)?.max(roomy);
    (scale * side <= LONGEST_SIDE).then_some(scale)
}

fn nearest_free(wish: Rectangle, taken: &[Rectangle]) -> Rectangle {
    let ring = |radius: i32| {
        (-radius..=radius).flat_map(move |x| [(x, radius - x.abs()), (x, x.abs() - radius)])
    };
    let shift = |(x, y)| Point::new(f64::from(x), f64::from(y)) * 6.0;
    let mut places =
        (0..).flat_map(ring).map(|it| Rectangle { centre: wish.centre + shift(it), ..wish });
    places.find(|place| !taken.iter().any(|it| it.overlaps(*place))).expect("the plane has room")
}

/// The flattest arc that passes through the fewest other boxes.
fn route(edge: &Edge, graph: &Graph, boxes: &[Rectangle]) -> Vec<Curve> {
    if edge.is_loop() {
        return Vec::new();
    }
    let (from, to) = (boxes[edge.source], boxes[edge.target]);
    let along = to.centre - from.centre;
    let across = Point::new(along.y, -along.x) * (1.0 / along.length());
    let arc = |bend: f64| {
        Curve::bent(from.centre, from.centre.towards(to.centre, 0.5) + across * bend, to.centre)
    };
    // Two opposite edges each keep to their own side.
    let is_mutual =
        graph.edges.iter().any(|it| (it.target, it.source) == (edge.source, edge.target));
    let bends: &[f64] = match is_mutual {
        true => &[20.0, 40.0, 64.0, 96.0],
        false => &[0.0, 24.0, -24.0, 48.0, -48.0, 72.0, -72.0, 110.0, -110.0],
    };
    let crossed = |curve: &Curve| {
        let (points, hull): (Vec<_>, _) = (curve.samples(48).collect(), Rectangle::around(curve.0));
        let near = boxes.iter().map(|it| it.grown(5.0)).filter(|it| it.overlaps(hull));
        near.filter(|it| points.iter().any(|&point| it.contains(point))).count()
    };
    let curve = bends.iter().map(|&bend| arc(bend)).min_by_key(crossed).expect("there are bends");
    let end = 1.0 - time_of_leaving(curve.reversed(), to.grown(Arrow::REACH));
    vec![curve.part(time_of_leaving(curve, from), end)]
}

/// When `curve`, which starts within `area` and ends outside, crosses its border.
fn time_of_leaving(curve: Curve, area: Rectangle) -> f64 {
    let (mut inside, mut outside) = (0.0, 1.0);
    for _ in 0..16 {
        let middle = f64::midpoint(inside, outside);
        *if area.contains(curve.at(middle)) { &mut inside } else { &mut outside } = middle;
    }
    outside
}
