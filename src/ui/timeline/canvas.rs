//! Draws lines and areas with plotters-canvas, sharply at any pixel ratio.

use js_sys::Array;
use plotters_backend::{BackendColor, BackendStyle, DrawingBackend};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};
use yew::prelude::*;

use crate::formats::Point;
use crate::ui::geometry::simplified;
use crate::ui::palette::{Colour, Dashes};
use crate::ui::shared::Shared;
use crate::ui::size::{Size, use_size};

/// Plotters counts in whole units, which would make gentle slopes into stairs, so each pixel is cut into this many.
const UNITS_PER_PIXEL: f64 = 16.0;
/// Room for a line along the very top or bottom. The stylesheet extends the canvas by as much.
const BLEED: f64 = 3.0;

/// A line may stray by this many pixels, which spares the browser most of its points.
const UNSEEN: f64 = 0.08;

/// Points run from (0, 0) at the bottom left to (1, 1) at the top right.
pub struct Shape {
    pub points: Vec<Point>,
    pub colour: Colour,
    pub opacity: f64,
    /// `None` fills the shape.
    pub line: Option<Dashes>,
}

impl BackendStyle for Shape {
    fn color(&self) -> BackendColor {
        let Colour(red, green, blue) = self.colour;
        BackendColor { alpha: self.opacity, rgb: (red, green, blue) }
    }

    fn stroke_width(&self) -> u32 {
        let is_solid = self.line.is_some_and(<[f64]>::is_empty);
        (UNITS_PER_PIXEL * if is_solid { 2.125 } else { 1.75 }) as u32
    }
}

#[derive(PartialEq, Properties)]
pub struct CanvasProps {
    pub shapes: Shared<Vec<Shape>>,
    /// Whether newer curves are on their way.
    pub is_waiting: bool,
}

#[component]
pub fn Canvas(CanvasProps { shapes, is_waiting }: &CanvasProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let canvas = element.clone();
    use_effect_with((shapes.clone(), size), move |(shapes, size)| {
        canvas.cast().and_then(|canvas| paint(canvas, *size, shapes));
    });
    html! { <canvas ref={element} class={classes!(is_waiting.then_some("waiting"))} aria-hidden="true" /> }
}

fn paint(canvas: HtmlCanvasElement, size: Size, shapes: &[Shape]) -> Option<()> {
    let [width, height] = [size.width, size.height].map(|length| (length * size.pixel_ratio).round() as u32);
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    let scale = size.pixel_ratio / UNITS_PER_PIXEL;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.clear_rect(0.0, 0.0, f64::from(width) / scale, f64::from(height) / scale);
    context.set_line_join("round");

    let to_pixels = |point: &Point| Point {
        x: BLEED + point.x * (size.width - 2.0 * BLEED),
        y: BLEED + (1.0 - point.y) * (size.height - 2.0 * BLEED),
    };
    let to_units =
        |point: Point| ((point.x * UNITS_PER_PIXEL).round() as i32, (point.y * UNITS_PER_PIXEL).round() as i32);
    let mut backend = CanvasBackend::with_canvas_object(canvas)?;
    for shape in shapes {
        let path =
            simplified(&shape.points.iter().map(to_pixels).collect::<Vec<_>>(), UNSEEN).into_iter().map(to_units);
        match shape.line {
            None => backend.fill_polygon(path, shape).ok()?,
            Some(dashes) => {
                let dashes: Array = dashes.iter().map(|length| JsValue::from(length * UNITS_PER_PIXEL)).collect();
                context.set_line_dash(&dashes).ok()?;
                backend.draw_path(path, shape).ok()?;
            }
        }
    }
    backend.present().ok()
}
