//! The code tree as a picture. It grows to the right with a row for each leaf, so 256 of them are as legible as two.

use super::analysis::{Analysis, Symbol, label};
use crate::text::counted;

const MARGIN: f64 = 16.0;
const HEADING_HEIGHT: f64 = 56.0;
const ROW_HEIGHT: f64 = 28.0;
const BOX_HEIGHT: f64 = 20.0;
const EDGE_WIDTH: f64 = 36.0;
/// Of a character in a monospaced font of 13 pixels.
const CHARACTER_WIDTH: f64 = 8.0;

pub fn render(analysis: &Analysis) -> String {
    let node_width = width_of(&analysis.len.to_string()) + 12.0;
    let mut picture = Picture { shapes: Vec::new(), node_width, rows: 0.0, right: 0.0 };
    let len = counted(analysis.len, "byte");
    let bits = counted(analysis.huffman_bits(), "bit");
    picture.text(MARGIN, MARGIN + 6.0, r#"font-weight="bold""#, &analysis.name);
    picture.text(MARGIN, MARGIN + 26.0, "", &format!("{len}: {bits} instead of {}", 8 * analysis.len));
    if !analysis.symbols.is_empty() {
        picture.subtree(&analysis.symbols, 0);
    }
    let width = picture.right + MARGIN;
    let height = HEADING_HEIGHT + picture.rows * ROW_HEIGHT + MARGIN;
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="13">
<rect width="100%" height="100%" fill="white"/>
{}
</svg>"#,
        picture.shapes.join("\n")
    )
}

fn width_of(text: &str) -> f64 {
    // Characters from other scripts may be twice as wide.
    CHARACTER_WIDTH * text.chars().map(|character| if character.is_ascii() { 1.0 } else { 2.0 }).sum::<f64>()
}

struct Picture {
    shapes: Vec<String>,
    node_width: f64,
    /// How many leaves have been drawn.
    rows: f64,
    /// How far the shapes reach.
    right: f64,
}

impl Picture {
    /// Draws `symbols`, whose codewords share their first `depth` bits, and returns the height of their root.
    fn subtree(&mut self, symbols: &[Symbol], depth: u8) -> f64 {
        let x = MARGIN + f64::from(depth) * (self.node_width + EDGE_WIDTH);
        if let [symbol] = symbols
            && symbol.codeword.length == depth
        {
            return self.leaf(symbol, x);
        }
        let goes_up = |symbol: &Symbol| symbol.codeword.bits >> (symbol.codeword.length - 1 - depth) & 1 == 0;
        let branches: [_; 2] = symbols.split_at(symbols.partition_point(goes_up)).into();
        // A lone symbol has no second branch.
        let children: Vec<f64> = (branches.into_iter())
            .filter(|branch| !branch.is_empty())
            .map(|branch| self.subtree(branch, depth + 1))
            .collect();
        let y = (children.iter().sum::<f64>() / children.len() as f64).round();
        let from = x + self.node_width;
        let to = from + EDGE_WIDTH;
        for (bit, &child) in children.iter().enumerate() {
            self.shapes.push(format!(r##"<path d="M{from} {y}h8V{child}H{to}" fill="none" stroke="#57606a"/>"##));
            self.text(from + 17.0, child - 8.0, r##"fill="#c2571a""##, &bit.to_string());
        }
        self.node(
            x,
            y,
            self.node_width,
            "#eaeef2",
            &symbols.iter().map(|symbol| symbol.count).sum::<u64>().to_string(),
        );
        y
    }

    fn leaf(&mut self, symbol: &Symbol, x: f64) -> f64 {
        let y = HEADING_HEIGHT + (self.rows + 0.5) * ROW_HEIGHT;
        self.rows += 1.0;
        self.node(x, y, self.node_width, "#ffe7d1", &symbol.count.to_string());
        let label_x = x + self.node_width + 8.0;
        self.text(label_x, y, r#"font-weight="bold""#, &label(symbol.byte));
        self.text(label_x + width_of("space "), y, r##"fill="#57606a""##, &symbol.codeword.to_string());
        y
    }

    fn node(&mut self, x: f64, y: f64, width: f64, fill: &str, weight: &str) {
        let top = y - BOX_HEIGHT / 2.0;
        self.shapes.push(format!(
            r##"<rect x="{x}" y="{top}" width="{width}" height="{BOX_HEIGHT}" rx="6" fill="{fill}" stroke="#57606a"/>"##
        ));
        self.text(x + (width - width_of(weight)) / 2.0, y, "", weight);
    }

    /// Text that begins at `x` and is centred on `y`. It has no control characters.
    fn text(&mut self, x: f64, y: f64, attributes: &str, text: &str) {
        self.right = self.right.max(x + width_of(text));
        let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let tag = format!(r#"text x="{x}" y="{}" {attributes}"#, y + 4.5);
        self.shapes.push(format!("<{}>{escaped}</text>", tag.trim_end()));
    }
}
