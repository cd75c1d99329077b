//! The mean speeds as a bar chart in SVG.

use crate::report::Results;

const LABELS_WIDTH: f64 = 250.0;
const PANEL_WIDTH: f64 = 290.0;
const LONGEST_BAR: f64 = 235.0;
const HEADING_HEIGHT: f64 = 40.0;
const ROW_HEIGHT: f64 = 23.0;
const PANELS: [&str; 2] = ["Encode, GB/s", "Decode, GB/s"];

struct Row<'a> {
    name: &'a str,
    size: f64,
    /// One for each panel.
    speeds: [f64; 2],
}

impl<'a> Row<'a> {
    /// A codec without means has no row.
    fn of(results: &'a Results, codec: usize) -> Option<Self> {
        Some(Row {
            name: &results.codecs[codec],
            size: results.mean(codec, |figures| figures.size)?,
            speeds: [results.mean(codec, |figures| figures.encode)?, results.mean(codec, |figures| figures.decode)?],
        })
    }
}

pub fn draw(results: &Results) -> String {
    let rows: Vec<_> = (0..results.codecs.len()).filter_map(|codec| Row::of(results, codec)).collect();
    let scale = LONGEST_BAR / rows.iter().flat_map(|row| row.speeds).fold(0.0, f64::max);
    let width = LABELS_WIDTH + 2.0 * PANEL_WIDTH;
    let height = HEADING_HEIGHT + ROW_HEIGHT * rows.len() as f64 + 10.0;
    let text =
        |x: f64, y: f64, attributes: &str, text: &str| format!(r#"<text x="{x:.1}" y="{y}"{attributes}>{text}</text>"#);

    let size_x = LABELS_WIDTH - 16.0;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(size_x, 26.0, r#" font-weight="bold" text-anchor="end""#, "Size"),
    ];
    let panel_x = |panel| LABELS_WIDTH + PANEL_WIDTH * panel as f64;
    lines.extend((0..2).map(|panel| text(panel_x(panel), 26.0, r#" font-weight="bold""#, PANELS[panel])));
    for (row, Row { name, size, speeds }) in rows.into_iter().enumerate() {
        let top = HEADING_HEIGHT + ROW_HEIGHT * row as f64;
        lines.push(text(12.0, top + 13.0, "", name));
        lines.push(text(size_x, top + 13.0, r#" text-anchor="end""#, &format!("{size:.1}%")));
        for (panel, speed) in speeds.into_iter().enumerate() {
            let x = panel_x(panel);
            let fill = if name.starts_with("huffio") { "#c2571a" } else { "#8c959f" };
            lines.push(format!(r#"<rect x="{x}" y="{top}" width="{:.1}" height="17" fill="{fill}"/>"#, speed * scale));
            lines.push(text(x + speed * scale + 5.0, top + 13.0, "", &format!("{speed:.1}")));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
