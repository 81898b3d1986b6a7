//! Draws lines and areas with plotters-canvas, sharply at any pixel ratio.

use js_sys::Array;
use plotters_backend::{BackendColor, BackendStyle, DrawingBackend};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::editor::zoom::Window;
use crate::figures::geometry::Size;
use crate::figures::palette::{Colour, Dashes};
use crate::figures::shape::Shape;
use crate::formats::Point;
use crate::ui::hooks::size::use_size;

/// Plotters counts in whole units, which would make gentle slopes into stairs, so each pixel is cut into this many.
const UNITS_PER_PIXEL: f64 = 16.0;
/// Room for a line along the very top or bottom. The stylesheet extends the canvas by as much.
const BLEED: f64 = 3.0;

const SOLID_WIDTH: f64 = 2.125;
const DASHED_WIDTH: f64 = 1.75;

/// A line may stray by this many pixels, which spares the browser most of its points.
const UNSEEN: f64 = 0.12;
const UNSEEN_IN_MOTION: f64 = 0.4;

/// A shape as it is painted, in plotters' units.
#[derive(PartialEq)]
struct Path {
    points: Vec<(i32, i32)>,
    colour: Colour,
    opacity: f64,
    line: Option<Dashes>,
}

/// A path's look, with a line's width in pixels.
struct Pen<'a>(&'a Path, f64);

impl BackendStyle for Pen<'_> {
    fn color(&self) -> BackendColor {
        let Colour(red, green, blue) = self.0.colour;
        BackendColor { alpha: self.0.opacity, rgb: (red, green, blue) }
    }

    fn stroke_width(&self) -> u32 {
        (self.1 * UNITS_PER_PIXEL) as u32
    }
}

#[derive(PartialEq, Properties)]
pub struct CanvasProps {
    /// They span the whole timeline, of which the `window` is painted.
    pub shapes: Shared<Vec<Shape>>,
    pub window: Window,
    /// One sentence, for those who cannot see the shapes.
    pub summary: AttrValue,
    /// Whether newer curves are on their way.
    pub is_waiting: bool,
    #[prop_or_default]
    pub is_draft: bool,
}

#[component]
pub fn Canvas(CanvasProps { shapes, window, summary, is_waiting, is_draft }: &CanvasProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let paths = use_memo((shapes.clone(), *window, size, *is_draft), |_| paths(shapes, *window, size, *is_draft));
    let canvas = element.clone();
    // Paths are compared by value, since an edit often leaves a lane's curves as they were.
    use_effect_with((paths, size, *is_draft), move |(paths, size, is_draft)| {
        canvas.cast().and_then(|canvas| paint(canvas, *size, paths, *is_draft));
    });
    html! { <canvas ref={element} class={classes!(is_waiting.then_some("waiting"))} role="img" aria-label={summary} /> }
}

fn paths(shapes: &[Shape], window: Window, size: Size, is_draft: bool) -> Vec<Path> {
    let [across, up] = [size.width, size.height].map(|length| length - 2.0 * BLEED);
    let to_units = |point: Point| {
        let units = |pixels: f64| ((BLEED + pixels) * UNITS_PER_PIXEL + 0.5) as i32;
        (units((point.x * window.horizon - window.start) / window.span * across), units((1.0 - point.y) * up))
    };
    let tolerance = if is_draft { UNSEEN_IN_MOTION } else { UNSEEN } / up;
    let path = |&Shape { ref points, colour, opacity, line }: &Shape| {
        let points = thinned(if line.is_some() { in_view(points, window) } else { points }, tolerance);
        Path { points: points.into_iter().map(to_units).collect(), colour, opacity, line }
    };
    shapes.iter().filter(|shape| shape.points.len() > 1).map(path).collect()
}

fn paint(canvas: HtmlCanvasElement, size: Size, paths: &[Path], is_draft: bool) -> Option<()> {
    let [width, height] = [size.width, size.height].map(|length| (length * size.pixel_ratio).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    let scale = size.pixel_ratio / UNITS_PER_PIXEL;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.clear_rect(0.0, 0.0, f64::from(width) / scale, f64::from(height) / scale);
    context.set_line_join("bevel");

    let mut backend = CanvasBackend::with_canvas_object(canvas)?;
    for path in paths {
        let lifted = |pixels: f64| path.points.iter().map(move |&(x, y)| (x, y - (pixels * UNITS_PER_PIXEL) as i32));
        let Some(dashes) = path.line else {
            backend.fill_polygon(lifted(0.0), &Pen(path, 0.0)).ok()?;
            continue;
        };
        let units = |length: &f64| JsValue::from(length * size.pen * UNITS_PER_PIXEL);
        context.set_line_dash(&dashes.iter().map(units).collect::<Array>()).ok()?;
        let width = size.pen * if dashes.is_empty() { SOLID_WIDTH } else { DASHED_WIDTH };
        // Without a GPU, wide dashes are most of a frame's painting. Two hairlines look alike and cost far less.
        let is_doubled = is_draft && width * size.pixel_ratio <= 2.0;
        let (lifts, width): (&[f64], _) = if is_doubled { (&[-0.4, 0.4], 1.0) } else { (&[0.0], width) };
        for &lift in lifts {
            backend.draw_path(lifted(lift), &Pen(path, width)).ok()?;
        }
    }
    backend.present().ok()
}

/// The part of a line, which runs left to right, that lies in the window or leads into it. Dashes out of view cost time.
fn in_view(line: &[Point], window: Window) -> &[Point] {
    let first = line.partition_point(|point| point.x < window.start / window.horizon).saturating_sub(1);
    let last = line.partition_point(|point| point.x <= window.end() / window.horizon).min(line.len() - 1);
    &line[first..=last]
}

/// Leaves out, in one pass, the points that a straight line passes within `tolerance` above or below.
fn thinned(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept = vec![line[0]];
    let mut anchor = line[0];
    let mut last = line[0];
    // The slopes from the anchor that pass near every point since.
    let mut least = f64::NEG_INFINITY;
    let mut most = f64::INFINITY;
    for &point in &line[1..] {
        let goes_on = (point.x - last.x) * (last.x - anchor.x) > 0.0;
        if last != anchor && !(goes_on && (least..=most).contains(&((point.y - anchor.y) / (point.x - anchor.x)))) {
            kept.push(last);
            anchor = last;
            least = f64::NEG_INFINITY;
            most = f64::INFINITY;
        }
        let per_run = 1.0 / (point.x - anchor.x);
        let slope = (point.y - anchor.y) * per_run;
        let play = tolerance * per_run.abs();
        least = least.max(slope - play);
        most = most.min(slope + play);
        last = point;
    }
    kept.push(last);
    kept
}
