//! Keeps the arrangement that a model's author made, spread until the names have room.

use super::{Layout, loop_room, size};
use crate::draw::geometry::{Curve, Point, Rectangle};
use crate::draw::scene::{Edge, Graph};
use crate::draw::style::Arrow;

/// The least room between two boxes.
const GAP: f64 = 18.0;
/// The room that tells two heads apart.
const HEAD_ROOM: f64 = 11.0;
/// An arrangement that needs more than this on a side is mostly empty space.
const LONGEST_SIDE: f64 = 4000.0;

pub(super) fn arrange(graph: &Graph, frame: &Graph) -> Option<Layout> {
    // Nodes that merely clear each other would leave their edges no room.
    let least_side = 110.0 * (frame.nodes.len().max(frame.edges.len() / 2) as f64).sqrt();
    let frame = footprints(frame)?;
    let extent = Rectangle::around(frame.iter().map(|it| it.centre));
    let (scale, [low, high]) = (scale(&frame, extent.size, least_side)?, extent.corners());
    let mut taken: Vec<Rectangle> = Vec::new();
    let mut boxes = footprints(graph)?;
    // A merged variable lies amid its members, so it is the one to give way.
    let mut order: Vec<_> = (0..boxes.len()).collect();
    order.sort_by_key(|&node| graph.nodes[node].block.is_some());
    let room = loop_room(graph);
    for node in order {
        // The position of a merged variable is rounded, perhaps to far outside a tiny frame.
        let Point { x, y } = boxes[node].centre;
        let centre = Point::new(x.clamp(low.x, high.x), y.clamp(low.y, high.y));
        let wish = Rectangle { centre: (centre - low) * scale, ..boxes[node] };
        let place = nearest_free(wish, &taken);
        taken.push(place);
        let centre = place.centre - Point::new(room[node] / 2.0, 0.0);
        boxes[node] = Rectangle { centre, size: size(&graph.nodes[node]) };
    }
    let mut routes: Vec<Vec<Curve>> = Vec::new();
    let loops = boxes.iter().zip(room).filter(|it| it.1 > 0.0);
    let mut ends: Vec<_> =
        loops.map(|(it, _)| it.centre + Point::new(it.size.x / 2.0 + 8.0, 0.0)).collect();
    for edge in &graph.edges {
        let curve = (!edge.is_loop()).then(|| route(edge, graph, &boxes, &ends));
        ends.extend(curve.iter().flat_map(|it| [it.0[0], it.0[3]]));
        routes.push(curve.into_iter().collect());
    }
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
fn scale(footprints: &[Rectangle], extent: Point, least_side: f64) -> Option<f64> {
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
    let side = extent.x.max(extent.y);
    let scale = factors.get(factors.len() * 3 / 4)?.max(least_side / side);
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

/// The flattest arc that keeps clear of other boxes and of the `ends` of other edges.
fn route(edge: &Edge, graph: &Graph, boxes: &[Rectangle], ends: &[Point]) -> Curve {
    let (from, to) = (boxes[edge.source], boxes[edge.target]);
    let along = to.centre - from.centre;
    let across = Point::new(along.y, -along.x) * (1.0 / along.length());
    let arc = |bend: f64| {
        let control = from.centre.towards(to.centre, 0.5) + across * bend;
        let curve = Curve::bent(from.centre, control, to.centre);
        let end = 1.0 - time_of_leaving(curve.reversed(), to.grown(Arrow::REACH));
        curve.part(time_of_leaving(curve, from), end)
    };
    // Two opposite edges each keep to their own side.
    let is_mutual =
        graph.edges.iter().any(|it| (it.target, it.source) == (edge.source, edge.target));
    let bends = [0.0_f64, 20.0, -20.0, 40.0, -40.0, 64.0, -64.0, 96.0, -96.0, 140.0, -140.0];
    let bends = bends.into_iter().filter(|&bend| bend > 0.0 || !is_mutual);
    let bends = bends.filter(|bend| bend.abs() <= 0.7 * along.length());
    let trouble = |curve: &Curve| {
        let (points, hull): (Vec<_>, _) = (curve.samples(48).collect(), Rectangle::around(curve.0));
        let others = boxes.iter().filter(|it| ![from.centre, to.centre].contains(&it.centre));
        let near = others.map(|it| it.grown(5.0)).filter(|it| it.overlaps(hull));
        let crossed = near.filter(|it| points.iter().any(|&point| it.contains(point))).count();
        let is_crowded = |own: Point| ends.iter().any(|&end| (end - own).length() < HEAD_ROOM);
        3 * crossed + 2 * usize::from(is_crowded(curve.0[3])) + usize::from(is_crowded(curve.0[0]))
    };
    bends.map(arc).min_by_key(trouble).expect("boxes are far enough apart for the least bend")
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
