//! The steps as one page that needs nothing else. Its script draws the JSON report and decides nothing.

use super::analysis::Analysis;
use super::json;

/// The parts share one scope, and each uses only those before it.
const SCRIPT: [&str; 6] = [
    include_str!("elements.js"),
    include_str!("trees.js"),
    include_str!("picture.js"),
    include_str!("zoom.js"),
    include_str!("words.js"),
    include_str!("controls.js"),
];

pub fn render(analysis: &Analysis) -> String {
    let mut report = json::report(analysis, true);
    report["leaves"] = json::trees(&analysis.joins.leaves);
    report["first_bytes"] = analysis.first_bytes.as_slice().into();
    // Only a `<` can end a script element early, and JSON has those in strings alone.
    let report = report.to_string().replace('<', r"\u003c");
    let page = format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        report = report,
        script = SCRIPT.join("\n")
    );
    page.trim_end().into()
}
