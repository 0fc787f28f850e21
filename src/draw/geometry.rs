//! Points, boxes and curves. The y axis points down.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Point {
    pub(super) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(super) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The point that is `share` of the way to `other`.
    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rectangle {
    pub(super) centre: Point,
    pub(super) size: Point,
}

impl Rectangle {
    /// The least one that holds `points`.
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let corners =
            points.into_iter().map(|point| (point, point)).reduce(|(low, high), (it, _)| {
                (
                    Point::new(low.x.min(it.x), low.y.min(it.y)),
                    Point::new(high.x.max(it.x), high.y.max(it.y)),
                )
            });
        let (low, high) = corners.unwrap_or_default();
        Self { centre: low.towards(high, 0.5), size: high - low }
    }

    /// The top left corner and the bottom right one.
    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.size * 0.5, self.centre + self.size * 0.5]
    }

    /// Larger by `margin` on every side.
    pub(super) fn grown(self, margin: f64) -> Self {
        Self { size: self.size + Point::new(margin, margin) * 2.0, ..self }
    }

    pub(super) fn contains(self, point: Point) -> bool {
        self.overlaps(Self { centre: point, size: Point::default() })
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve(pub(super) [Point; 4]);

impl Curve {
    /// The parabola from `from` to `to` that is drawn towards `control`.
    pub(super) fn bent(from: Point, control: Point, to: Point) -> Self {
        Self([from, from.towards(control, 2.0 / 3.0), to.towards(control, 2.0 / 3.0), to])
    }

    /// The point at `time`, which runs from 0 to 1.
    pub(super) fn at(self, time: f64) -> Point {
        self.blossom([time; 3])
    }

    /// `steps + 1` points from end to end.
    pub(super) fn samples(self, steps: u16) -> impl Iterator<Item = Point> {
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }

    /// The part between two times.
    pub(super) fn part(self, from: f64, to: f64) -> Self {
        let times = [[from, from, from], [from, from, to], [from, to, to], [to, to, to]];
        Self(times.map(|times| self.blossom(times)))
    }

    pub(super) fn reversed(mut self) -> Self {
        self.0.reverse();
        self
    }

    /// De Casteljau's construction, with a time of its own for each round.
    fn blossom(mut self, times: [f64; 3]) -> Point {
        for (round, time) in times.into_iter().enumerate() {
            for index in 0..3 - round {
                self.0[index] = self.0[index].towards(self.0[index + 1], time);
            }
        }
        self.0[0]
    }
}
