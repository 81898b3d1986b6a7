//! A sweep as a figure.

use super::legend::{Legend, Sign};
use super::palette::{Dashes, OWN, dashes_of};
use super::scale::{Scale, Spacing};
use super::svg::{CENTRED, HEIGHT, INK, LINE, MARGIN, RIGHT, Svg, WIDTH, at, fitted};
use crate::app::parameter_sweep::{Curve, Range};

/// The room for the labels of the upright axis.
const SCALE: f64 = 70.0;
/// Values that are further apart than this factor are drawn by their logarithms.
const WIDE_RANGE: f64 = 1000.0;

/// The spacing across, and up.
pub fn spacings(across: Range, curves: &[Curve]) -> [Spacing; 2] {
    let values = || {
        curves
            .iter()
            .filter(|curve| !curve.is_formula)
            .flat_map(|curve| &curve.points)
            .map(|point| point.1)
            .filter(|value| value.is_finite())
    };
    let least = values().fold(f64::INFINITY, f64::min);
    let is_wide = least > 0.0 && values().any(|value| value > WIDE_RANGE * least);
    let spacing = |is_wide: bool, even: Spacing| if is_wide { Spacing::Log { floor: 1e-300 } } else { even };
    [
        spacing(across.is_wide(), if across.counts { Spacing::Whole } else { Spacing::Fitted }),
        spacing(is_wide, Spacing::Fitted),
    ]
}

/// A curve's place among the question's. A formula has that of the curve that it is drawn over.
pub fn rank(curves: &[Curve], curve: &Curve) -> usize {
    curves.iter().filter(|other| !other.is_formula).position(|other| other.label == curve.label).unwrap_or(0)
}

pub fn dashes(curves: &[Curve], curve: &Curve) -> Dashes {
    dashes_of(rank(curves, curve))
}

pub fn figure(question: &str, given: &str, parameter: &str, across: Range, curves: &[Curve]) -> String {
    let (mut svg, top) = Svg::new(question, given);
    let mut legend = Legend::new(WIDTH - 2.0 * MARGIN);
    for curve in curves.iter().filter(|curve| !curve.is_formula && !curve.label.is_empty()) {
        legend.add(Sign::Line(dashes(curves, curve)), &curve.label);
    }
    if curves.iter().any(|curve| curve.is_formula) {
        legend.add(Sign::Area(OWN), "your formula");
    }
    let foot = HEIGHT - 24.0 - legend.height();
    legend.draw(&mut svg, at(MARGIN, foot));

    let origin = at(MARGIN + SCALE, foot - 56.0);
    let size = at(WIDTH - MARGIN - origin.x, origin.y - top - 10.0);
    let place = |across: f64, up: f64| origin + at(across * size.x, -up * size.y);
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let [horizontal, upright] = spacings(across, curves);
    let x = Scale::fitting(horizontal, points().map(|point| point.0));
    let y = Scale::fitting(upright, points().map(|point| point.1));
    for (share, label) in x.ticks(12.0) {
        svg.stroke(&format!("M{}L{}", place(share, 0.0), place(share, 1.0)), LINE, 1.0, &[]);
        svg.text(place(share, 0.0) + at(0.0, 22.0), 14.0, CENTRED, &label);
    }
    for (share, label) in y.ticks(10.0) {
        svg.stroke(&format!("M{}L{}", place(0.0, share), place(1.0, share)), LINE, 1.0, &[]);
        svg.text(place(0.0, share) + at(-10.0, 5.0), 14.0, RIGHT, &label);
    }
    svg.text(place(0.5, 0.0) + at(0.0, 46.0), 16.0, CENTRED, &fitted(parameter, 16.0, size.x));

    // The formulas go first, so that the answers show on top of them.
    for curve in curves.iter().filter(|curve| curve.is_formula).chain(curves.iter().filter(|curve| !curve.is_formula)) {
        for run in curve.points.split(|point| !point.1.is_finite()).filter(|run| !run.is_empty()) {
            let places: Vec<_> = run.iter().map(|&(across, up)| place(x.share(across), y.share(up))).collect();
            let path = format!("M{}", Vec::from_iter(places.iter().map(ToString::to_string)).join("L"));
            if curve.is_formula {
                svg.stroke(&path, OWN, 7.0, &[]);
            } else {
                svg.stroke(&path, INK, 2.4, dashes(curves, curve));
                places.iter().filter(|_| across.counts).for_each(|&centre| svg.diamond(centre, INK));
            }
        }
    }
    svg.finish()
}
