//! The figures as Markdown tables.

use crate::summary::{DIRECTIONS, Figures, Row};

const MISSING: &str = "–";

fn print_table(headings: &[String], lines: impl Iterator<Item = Vec<String>>) {
    println!("| {} |\n|---|{}", headings.join(" | "), "---:|".repeat(headings.len() - 1));
    lines.for_each(|cells| println!("| {} |", cells.join(" | ")));
    println!();
}

/// A line for each codec. A lead is how many times as fast the first codec is, with the quartiles in brackets.
pub fn print_means(title: &str, rows: &[Row]) {
    let mut headings = vec![title.into(), "Size, %".into()];
    headings.extend(DIRECTIONS.map(|direction| format!("{direction}, GB/s")));
    headings.extend(["First row's lead, encoding".into(), "First row's lead, decoding".into()]);
    let line = |(index, row): (usize, &Row)| {
        let mut cells = vec![row.name.clone()];
        if let Some(Figures { size, speeds, leads }) = row.mean() {
            cells.push(format!("{size:.2}"));
            cells.extend(speeds.map(|speed| format!("{speed:.2}")));
            if index > 0 {
                cells.extend(leads.map(|[low, median, high]| format!("{median:.2} ({low:.2}–{high:.2})")));
            }
        }
        cells.resize(headings.len(), MISSING.into());
        cells
    };
    print_table(&headings, rows.iter().enumerate().map(line));
}

/// A line for each file.
pub fn print_files(files: &[String], rows: &[Row]) {
    let mut headings = vec!["Size, % (encode / decode, GB/s)".into()];
    headings.extend(rows.iter().map(|row| row.name.clone()));
    let cell = |Figures { size, speeds: [encode, decode], .. }| format!("{size:.1} ({encode:.2} / {decode:.2})");
    let line = |(index, name): (usize, &String)| {
        let cells = rows.iter().map(|row| row.by_file[index].map_or(MISSING.into(), cell));
        std::iter::once(name.clone()).chain(cells).collect()
    };
    print_table(&headings, files.iter().enumerate().map(line));
}
