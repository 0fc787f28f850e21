//! Runs one file through the public API, and times its stages by their progress reports.

use std::hint::black_box;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use gfbc::{Model, Options, Stage};

pub const STAGES: [&str; 5] = ["read", "lower", "refine", "quotient", "write"];

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn extension(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    /// Reads, reduces and writes the model and its report.
    pub fn run(&self, options: &Options) {
        self.run_with(options, || {});
    }

    /// The time of each of [`STAGES`].
    pub fn time(&self, options: &Options) -> [Duration; STAGES.len()] {
        let (sender, marks) = mpsc::channel();
        let mark = move |stage: usize| _ = sender.send((stage, Instant::now()));
        let mark_progress = mark.clone();
        let options = options.clone().on_progress(move |stage, _, _| match stage {
            Stage::Lower => mark_progress(1),
            Stage::Refine => mark_progress(2),
            _ => mark_progress(3),
        });
        mark(0);
        self.run_with(&options, || mark(4));
        mark(5);
        let marks: Vec<_> = marks.try_iter().collect();
        let mut times = [Duration::ZERO; STAGES.len()];
        marks.windows(2).for_each(|pair| times[pair[0].0] += pair[1].1 - pair[0].1);
        times
    }

    fn run_with(&self, options: &Options, before_writing: impl FnOnce()) {
        let model = Model::read(&self.name, &self.bytes).expect("the model is sound");
        let reduction = model.reduce(options).expect("the options fit the model");
        before_writing();
        let output = reduction.write(reduction.format()).expect("the format fits the model");
        black_box(output.report());
    }
}
