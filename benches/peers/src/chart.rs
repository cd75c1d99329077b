//! The mean speeds as a bar chart in SVG.

use crate::report::{Column, Results};

const LABELS_WIDTH: f64 = 250.0;
const PANEL_WIDTH: f64 = 290.0;
const LONGEST_BAR: f64 = 235.0;
const HEADING_HEIGHT: f64 = 40.0;
const ROW_HEIGHT: f64 = 23.0;

pub fn draw(results: &Results) -> String {
    let panels: [(&str, Column); 2] =
        [("Encode, GB/s", |figures| figures.encode), ("Decode, GB/s", |figures| figures.decode)];
    let codecs = 0..results.codecs.len();
    let fastest = |codec| results.mean(codec, panels[0].1).max(results.mean(codec, panels[1].1));
    let scale = LONGEST_BAR / codecs.clone().map(fastest).fold(0.0, f64::max);
    let width = LABELS_WIDTH + 2.0 * PANEL_WIDTH;
    let height = HEADING_HEIGHT + ROW_HEIGHT * codecs.len() as f64 + 10.0;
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
    lines.extend((0..2).map(|panel| text(panel_x(panel), 26.0, r#" font-weight="bold""#, panels[panel].0)));
    for (codec, name) in results.codecs.iter().enumerate() {
        let top = HEADING_HEIGHT + ROW_HEIGHT * codec as f64;
        let size = results.mean(codec, |figures| figures.size);
        lines.push(text(12.0, top + 13.0, "", name));
        lines.push(text(size_x, top + 13.0, r#" text-anchor="end""#, &format!("{size:.1}%")));
        for (panel, &(_, column)) in panels.iter().enumerate() {
            let x = panel_x(panel);
            let speed = results.mean(codec, column);
            let fill = if name.starts_with("huffio") { "#c2571a" } else { "#8c959f" };
            lines.push(format!(r#"<rect x="{x}" y="{top}" width="{:.1}" height="17" fill="{fill}"/>"#, speed * scale));
            lines.push(text(x + speed * scale + 5.0, top + 13.0, "", &format!("{speed:.1}")));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
