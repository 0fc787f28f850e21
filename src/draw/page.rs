//! Sets the two networks side by side, under a title and above the legend.

use super::excerpt::View;
use super::geometry::{Point, Rectangle};
use super::legend::Legend;
use super::panel;
use super::scene::Scene;
use super::style::{FAINT_INK, RULE, shorten, text_width};
use super::svg::Svg;

const MARGIN: f64 = 20.0;
const NARROWEST_PANEL: f64 = 300.0;
/// Bold letters are about this much wider.
const BOLD: f64 = 1.15;

pub(super) fn write(scene: &Scene, views: &[View; 2]) -> String {
    let bounds = views.each_ref().map(|view| view.layout.bounds());
    let widths = [0, 1].map(|side| {
        let heading = text_width(&views[side].graph.heading, 14.0 * BOLD);
        let omission = text_width(views[side].omission.as_deref().unwrap_or_default(), 13.0);
        bounds[side].size.x.max(heading).max(omission).max(NARROWEST_PANEL).ceil() + 2.0 * MARGIN
    });
    let width = widths[0] + widths[1];
    let top = if views.iter().any(|view| view.omission.is_some()) { 112.0 } else { 92.0 };
    // Both layouts measure height from one line, so what is not merged stays level.
    let both = Rectangle::around(bounds.iter().flat_map(|it| it.corners()));
    let height = both.size.y.ceil();
    let bottom = top + height + MARGIN;
    let legend = Legend::new(scene, views, width - 2.0 * MARGIN);

    let title = shorten(scene.title, (width / 13.0) as usize);
    let mut svg = Svg::new(width, bottom + legend.height + MARGIN, &title);
    panel::define_heads(&mut svg);
    svg.text(MARGIN, 24.0, r#"font-size="16" font-weight="bold""#, &title);
    svg.add(format_args!(
        r#"<path d="M0 46.5h{width}M0 {bottom}.5h{width}M{}.5 46.5V{bottom}" stroke="{RULE}"/>"#,
        widths[0]
    ));
    for (side, (id, left)) in [("original", 0.0), ("reduced", widths[0])].into_iter().enumerate() {
        let view = &views[side];
        svg.text(left + MARGIN, 68.0, r#"font-size="14" font-weight="bold""#, &view.graph.heading);
        if let Some(omission) = &view.omission {
            svg.text(left + MARGIN, 88.0, &format!(r#"fill="{FAINT_INK}""#), omission);
        }
        let centre = Point::new(left + widths[side] / 2.0, top + height / 2.0);
        panel::draw(&mut svg, view, id, centre - Point::new(bounds[side].centre.x, both.centre.y));
    }
    legend.draw(&mut svg, Point::new(MARGIN, bottom + MARGIN / 2.0));
    svg.finish()
}
