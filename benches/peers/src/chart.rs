//! Mean size against mean speed in SVG, with a panel for each direction.

use crate::summary::{DIRECTIONS, Figures, Row};

const WIDTH: f64 = 860.0;
const HEIGHT: f64 = 400.0;

/// The first panel's edges, and how far right of it the second is.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 440.0;
const TOP: f64 = 78.0;
const BOTTOM: f64 = 345.0;
const SECOND_PANEL: f64 = 395.0;

const RADIUS: f64 = 6.0;
const LINE: f64 = 16.0;
const LETTER_WIDTH: f64 = 7.0;

const OURS: &str = "#c2571a";
const OTHERS: &str = "#424a53";
const GRID: &str = "#e1e4e8";

/// Sizes have a grid line at each multiple of this.
const SIZE_STEP: usize = 10;

/// Both axes start at zero, so that distances can be taken as they look.
struct Axes {
    left: f64,
    top_speed: f64,
    top_size: f64,
}

impl Axes {
    fn x(&self, speed: f64) -> f64 {
        self.left + (RIGHT - LEFT) * speed / self.top_speed
    }

    fn y(&self, size: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * size / self.top_size
    }
}

fn text(x: f64, y: f64, attributes: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#)
}

fn grid_line(path: String) -> String {
    format!(r#"<path d="{path}" stroke="{GRID}"/>"#)
}

pub fn draw(title: &str, subtitle: &str, rows: &[&Row]) -> String {
    let points: Vec<_> = rows.iter().filter_map(|row| Some((row.name.as_str(), row.mean()?))).collect();
    let upright = format!(r#"text-anchor="middle" transform="rotate(-90 20 {})""#, (TOP + BOTTOM) / 2.0);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}""#),
        r#" font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="white"/>"#.into(),
        text(LEFT, 30.0, r#"font-size="18" font-weight="bold""#, title),
        text(LEFT, 52.0, &format!(r#"fill="{OTHERS}""#), &format!("{subtitle}. Lower and further right is better.")),
        text(20.0, (TOP + BOTTOM) / 2.0, &upright, "Size, % of the original"),
    ];
    (0..DIRECTIONS.len()).for_each(|direction| draw_panel(direction, &points, &mut lines));
    lines.join("\n") + "\n</svg>\n"
}

fn draw_panel(direction: usize, points: &[(&str, Figures)], lines: &mut Vec<String>) {
    let largest = |figure: &dyn Fn(&Figures) -> f64| points.iter().map(|point| figure(&point.1)).fold(0.0, f64::max);
    let fastest = largest(&|figures| figures.speeds[direction]);
    let speed_step = [0.1, 0.2, 0.5, 1.0, 2.0].into_iter().find(|step| 6.0 * step > fastest).unwrap_or(5.0);
    let speed_steps = (1.1 * fastest / speed_step).ceil() as u32;
    let top_size = ((largest(&|figures| figures.size) + 4.0) as usize).next_multiple_of(SIZE_STEP);
    let left = LEFT + SECOND_PANEL * direction as f64;
    let axes = Axes { left, top_speed: f64::from(speed_steps) * speed_step, top_size: top_size as f64 };

    let centred = r#"text-anchor="middle""#;
    for speed in (0..=speed_steps).map(|step| f64::from(step) * speed_step) {
        lines.push(grid_line(format!("M{:.1} {TOP}V{BOTTOM}", axes.x(speed))));
        lines.push(text(axes.x(speed), BOTTOM + 18.0, centred, format!("{speed:.1}").trim_end_matches(".0")));
    }
    for size in (0..=top_size).step_by(SIZE_STEP).map(|size| size as f64) {
        lines.push(grid_line(format!("M{left} {:.1}h{}", axes.y(size), RIGHT - LEFT)));
        if direction == 0 {
            lines.push(text(left - 8.0, axes.y(size) + 4.0, r#"text-anchor="end""#, &size.to_string()));
        }
    }
    let middle = axes.x(axes.top_speed / 2.0);
    lines.push(text(middle, BOTTOM + 40.0, centred, &format!("{}, GB/s", DIRECTIONS[direction])));

    let centres = points.iter().map(|(_, figures)| (axes.x(figures.speeds[direction]), axes.y(figures.size)));
    let mut taken: Vec<_> = centres.map(|(x, y)| Area { x, y, width: 2.0 * RADIUS }).collect();
    for (index, (name, _)) in points.iter().enumerate() {
        let Area { x, y, .. } = taken[index];
        let label = free_place(taken[index], name, &taken, &axes);
        let fill = if name.starts_with("huffio") { OURS } else { OTHERS };
        lines.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{fill}"/>"#));
        lines.push(text(label.x, label.y + 4.0, &format!(r#"fill="{fill}" {centred}"#), name));
        taken.push(label);
    }
}

/// A point or a label, by its centre. Both are a line high.
#[derive(Clone, Copy)]
struct Area {
    x: f64,
    y: f64,
    width: f64,
}

/// The first place around `point` where `name` stays in the panel and covers nothing, or else the one above it.
fn free_place(point: Area, name: &str, taken: &[Area], axes: &Axes) -> Area {
    let width = LETTER_WIDTH * name.len() as f64;
    let (beside, flush) = (width / 2.0 + RADIUS + 4.0, width / 2.0 - RADIUS);
    let offsets = [(0.0, -LINE), (0.0, LINE), (beside, 0.0), (-beside, 0.0), (flush, -LINE), (flush, LINE)];
    let places = offsets.map(|(x, y)| Area { x: point.x + x, y: point.y + y, width });
    let is_free = |place: &Area| {
        let covers = |other: &Area| {
            (place.x - other.x).abs() < (width + other.width) / 2.0 && (place.y - other.y).abs() < LINE - 1.0
        };
        (axes.left + width / 2.0..axes.x(axes.top_speed) - width / 2.0).contains(&place.x) && !taken.iter().any(covers)
    };
    places.into_iter().find(is_free).unwrap_or(places[0])
}
