//! The results as Markdown tables.

use crate::measure::Figures;

/// A file that no codec gets below this size says nothing about coding speed, and stays out of the means.
const INCOMPRESSIBLE: f64 = 99.0;

pub struct Results {
    pub codecs: Vec<String>,
    /// Each file's name, and its figures for each codec that takes it.
    pub files: Vec<(String, Vec<Option<Figures>>)>,
}

pub type Column = fn(&Figures) -> f64;

fn is_compressible(figures: &[Option<Figures>]) -> bool {
    figures.iter().flatten().any(|figures| figures.size < INCOMPRESSIBLE)
}

impl Results {
    /// The geometric mean over the compressible files. A codec that lacks one has none, as it would not compare.
    pub fn mean(&self, codec: usize, column: Column) -> Option<f64> {
        let logs = (self.files.iter())
            .filter(|(_, figures)| is_compressible(figures))
            .map(|(_, figures)| Some(column(&figures[codec]?).ln()))
            .collect::<Option<Vec<_>>>()?;
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }

    pub fn print(&self) {
        self.print_table("Size, %", |figures| figures.size);
        self.print_table("Encode, GB/s", |figures| figures.encode);
        self.print_table("Decode, GB/s", |figures| figures.decode);
        if !self.files.iter().all(|(_, figures)| is_compressible(figures)) {
            println!("\\* Incompressible, and not part of the mean.");
        }
    }

    fn print_table(&self, title: &str, column: Column) {
        let baseline = self.codecs.iter().position(|name| name == "huff0");
        let mut headings = vec!["mean".into()];
        headings.extend(baseline.map(|_| "× huff0".into()));
        for (name, figures) in &self.files {
            headings.push(format!("{name}{}", if is_compressible(figures) { "" } else { "\\*" }));
        }
        let first_width = self.codecs.iter().map(String::len).fold(title.len(), usize::max);
        let print_row = |first: &str, cell: &dyn Fn(usize, usize) -> String| {
            let cell_at = |(index, heading): (usize, &String)| cell(index, heading.chars().count().max(6));
            println!(
                "| {first:first_width$} | {} |",
                headings.iter().enumerate().map(cell_at).collect::<Vec<String>>().join(" | ")
            );
        };
        print_row(title, &|index: usize, width: usize| format!("{:>width$}", headings[index]));
        print_row(&"-".repeat(first_width), &|_: usize, width: usize| format!("{:->width$}", ":"));
        for (codec, name) in self.codecs.iter().enumerate() {
            if self.files.iter().all(|(_, figures)| figures[codec].is_none()) {
                continue;
            }
            let mut values = vec![self.mean(codec, column)];
            values.extend(baseline.map(|baseline| Some(self.mean(codec, column)? / self.mean(baseline, column)?)));
            values.extend(self.files.iter().map(|(_, figures)| figures[codec].as_ref().map(column)));
            print_row(name, &|index: usize, width: usize| match values[index] {
                Some(value) => format!("{value:width$.2}"),
                None => format!("{:>width$}", "–"),
            });
        }
        println!();
    }
}
