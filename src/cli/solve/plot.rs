//! The solution as a picture.

use std::ops::Range;

use num_traits::ToPrimitive;
use plotters::{coord::types::RangedCoordf64, prelude::*};

use super::table::Table;
use crate::{
    BigRational, Diagnostic,
    solve::{Interval, Row},
    syntax::canonical,
};

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const FONT: (&str, u32) = ("sans-serif", 18);
const DIGIT_WIDTH: u32 = 9;
const MAX_TICKS: usize = 11;

/// The places in a row of the two values that `--phase` names.
pub fn axes(phase: &str, names: &[String]) -> Result<[usize; 2], Diagnostic> {
    let place = |name: &str| names.iter().position(|other| *other == canonical(name.trim()));
    let places = phase.split_once(',').and_then(|(across, up)| Some([place(across)?, place(up)?]));
    let advice = format!("the variables are {}", names.join(", "));
    places.ok_or_else(|| {
        Diagnostic::new(format!("`--phase {phase}` does not name two variables, as in `--phase x,y`")).note(advice)
    })
}

/// A range that holds the values, with a share of its length to spare at each end.
fn range(values: impl Iterator<Item = f64> + Clone, spare: f64) -> Result<Range<f64>, Diagnostic> {
    let (low, high) = (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max));
    let size = low.abs().max(high.abs());
    let is_flat = high - low <= (size * 1e-9).max(1e-100);
    let margin = if is_flat { size.max(1.0) / 2.0 } else { (high - low) * spare };
    (size < 1e300)
        .then_some(low - margin..high + margin)
        .ok_or_else(|| Diagnostic::new("the values are too large to draw").note("`--csv` writes them"))
}

/// A tick's value, without the noise of the floating-point sums that placed it.
fn label(value: f64, range: &Range<f64>) -> String {
    let unit = 10f64.powf((range.end - range.start).log10().floor() - 3.0);
    let rounded: f64 = format!("{:.13e}", (value / unit).round() * unit).parse().unwrap_or(value);
    let size = range.start.abs().max(range.end.abs());
    if rounded == 0.0 || (1e-3..1e7).contains(&size) { format!("{}", rounded + 0.0) } else { format!("{rounded:e}") }
}

/// The room that the longest label of an axis takes, before the zoom.
fn label_width(range: &Range<f64>) -> u32 {
    let ticks = RangedCoordf64::from(range.clone()).key_points(MAX_TICKS);
    ticks.iter().map(|tick| label(*tick, range).len() as u32).max().unwrap_or(0) * DIGIT_WIDTH
}

fn float(number: &BigRational) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

pub fn svg(table: &Table, phase: Option<[usize; 2]>) -> Result<String, Diagnostic> {
    let (names, rows) = (table.problem.names(), &table.solution.points);
    // A time that is not rational has only the digits of the values, but its share is exact.
    let [first, last] = [&table.solution.rows[0], table.solution.last()].map(|row| float(&row.time.centre()));
    let rate = (last - first) / float(&table.solution.last().share).max(f64::MIN_POSITIVE);
    let ends = |value: &Interval| {
        if table.problem.has_sets() { [&value.low, &value.high].map(float) } else { [float(&value.centre()); 2] }
    };
    let curve = |up: usize| {
        let across =
            |row: &Row| phase.map_or([first + rate * float(&row.share); 2], |[across, _]| ends(&row.values[across]));
        (&*names[up], rows.iter().map(|row| [across(row), ends(&row.values[up])]).collect::<Vec<_>>())
    };
    let curves: Vec<Curve> = phase.map_or(0..names.len(), |[_, up]| up..up + 1).map(curve).collect();
    let boxes = curves.iter().flat_map(|(_, boxes)| boxes);
    let across = range(boxes.clone().flat_map(|it| it[0]), if phase.is_some() { 0.05 } else { 0.0 })?;
    let (up, mut text) = (range(boxes.flat_map(|it| it[1]), 0.05)?, String::new());
    let only = if let [(only, _)] = &curves[..] { only } else { "" };
    let titles = phase.map_or([table.problem.time_name(), only], |axes| axes.map(|axis| &*names[axis]));
    draw(&mut text, &curves, [across, up], titles, table.mark())
        .map_err(|error| Diagnostic::new(format!("cannot draw the picture: {error}")))?;
    Ok(text)
}

/// The library places points on whole pixels, so the picture is drawn this much larger than it is shown.
const ZOOM: u32 = 4;
const SIZE: (u32, u32) = (800, 500);

/// How much of its colour a band has.
const TINT: f64 = 0.3;

/// The ends of a box, across and up.
type Extents = [[f64; 2]; 2];
type Curve<'t> = (&'t str, Vec<Extents>);
type Outline = Vec<(f64, f64)>;

/// What the boxes sweep out as each moves straight to the next.
fn band(boxes: &[Extents]) -> Vec<Outline> {
    if boxes.iter().all(|[across, _]| across[0] == across[1]) {
        let edge = |end: usize| boxes.iter().map(move |[across, up]| (across[0], up[end]));
        return vec![edge(0).chain(edge(1).rev()).collect()];
    }
    // In each corner, the hull of two boxes has the corner of either that the other does not cover.
    let hull = |pair: &[Extents]| {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].into_iter().flat_map(|(i, j)| {
            let [sx, sy] = [i, j].map(|end| if end == 0 { -1.0 } else { 1.0 });
            let [a, b] = [&pair[0], &pair[1]].map(|[across, up]| (across[i], up[j]));
            let (wide, tall) = (if sx * a.0 >= sx * b.0 { a } else { b }, if sy * a.1 >= sy * b.1 { a } else { b });
            if i == j { [wide, tall] } else { [tall, wide] }
        });
        corners.collect()
    };
    boxes.windows(2).map(hull).collect()
}

fn draw(
    text: &mut String,
    curves: &[Curve],
    [across, up]: [Range<f64>; 2],
    titles: [&str; 2],
    caption: Option<String>,
) -> Result<(), Box<dyn std::error::Error>> {
    {
        let (area, font) = (
            SVGBackend::with_string(text, (SIZE.0 * ZOOM, SIZE.1 * ZOOM)).into_drawing_area(),
            (FONT.0, FONT.1 * ZOOM),
        );
        area.fill(&WHITE)?;
        let (mut builder, [below, beside]) = (ChartBuilder::on(&area), [&across, &up].map(label_width));
        if let Some(caption) = caption {
            builder.caption(caption, font);
        }
        let mut chart = (builder.margin(20 * ZOOM).margin_right((below / 2).max(20) * ZOOM))
            .x_label_area_size(45 * ZOOM)
            .y_label_area_size((beside + 35) * ZOOM)
            .build_cartesian_2d(across.clone(), up.clone())?;
        (chart.configure_mesh().x_desc(titles[0]).y_desc(titles[1]).label_style(font))
            .x_labels(MAX_TICKS.min(((SIZE.0 - beside) / (below + 30)) as usize))
            .y_labels(MAX_TICKS)
            .x_label_formatter(&|tick| label(*tick, &across))
            .y_label_formatter(&|tick| label(*tick, &up))
            .max_light_lines(0)
            .set_all_tick_mark_size(5 * ZOOM)
            .bold_line_style(BLACK.mix(0.1).stroke_width(ZOOM))
            .axis_style(BLACK.stroke_width(ZOOM))
            .draw()?;
        for ((name, boxes), colour) in curves.iter().zip(COLOURS.iter().cycle()) {
            let is_band = boxes.iter().flatten().any(|[low, high]| low < high);
            if is_band {
                // Many pieces overlap, so theirs is a pale colour that covers. One piece lets other bands show through.
                let (pieces, pale) = (band(boxes), |part: u8| 255 - (f64::from(255 - part) * TINT) as u8);
                let RGBColor(red, green, blue) = *colour;
                let fill = if pieces.len() > 1 {
                    RGBColor(pale(red), pale(green), pale(blue)).mix(1.0)
                } else {
                    colour.mix(TINT)
                };
                chart.draw_series(pieces.into_iter().map(|outline| Polygon::new(outline, fill)))?;
            }
            let points = boxes.iter().map(|[across, up]| (across[0].midpoint(across[1]), up[0].midpoint(up[1])));
            let pen = colour.stroke_width(if is_band { ZOOM } else { 2 * ZOOM });
            let key = move |(x, y): (i32, i32)| PathElement::new([(x, y), (x + 20 * ZOOM.cast_signed(), y)], pen);
            chart.draw_series(LineSeries::new(points, pen))?.label(*name).legend(key);
        }
        if curves.len() > 1 {
            (chart.configure_series_labels().position(SeriesLabelPosition::UpperRight).label_font(font))
                .margin(10 * ZOOM)
                .legend_area_size(28 * ZOOM)
                .background_style(WHITE.mix(0.85))
                .draw()?;
        }
        area.present()?;
    }
    let size = |zoom: u32| format!("width=\"{}\" height=\"{}\"", SIZE.0 * zoom, SIZE.1 * zoom);
    *text = text.replacen(&size(ZOOM), &size(1), 1);
    Ok(())
}
