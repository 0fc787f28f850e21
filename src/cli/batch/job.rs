//! One model of a batch under one monoid, from its file to its row.

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, RwLock};
use std::time::Instant;
use std::{fs, mem};

use rustc_hash::FxHashSet;

use super::Arguments;
use super::ledger::{self, Earlier};
use super::naming::spellings;
use super::row::{Fingerprint, Row, hash};
use crate::api::front::{Aside, Result, Tabled, locked, prose::BUG, prose::one_line};
use crate::api::{
    Attractors, Diagnostic, Format, Model, Monoid, Options, Output, Preserve, Reduction, Update,
};
use crate::cli::console::CATCHES_PANICS;
use crate::cli::flags::Request;
use crate::cli::interrupt;
use crate::files::{self, Outputs, with_suffix};

pub(super) struct Job {
    /// The place of its row.
    pub(super) position: usize,
    pub(super) input: PathBuf,
    /// A hash of the input's resolved path.
    pub(super) place: u64,
    pub(super) monoid: Option<Monoid>,
    /// Relative to the output folder.
    pub(super) output: PathBuf,
    pub(super) bytes: u64,
    pub(super) fault: Option<Diagnostic>,
}

pub(super) struct Done {
    pub(super) position: usize,
    pub(super) row: Row,
    /// Whether the row is that of an earlier batch.
    pub(super) is_resumed: bool,
    /// The earlier result of a model that has failed, if it stays.
    pub(super) spared: Option<String>,
    /// The warning that something else was in the result's place.
    pub(super) replacement: Option<Diagnostic>,
}

enum Outcome<'a> {
    Unchanged(&'a Row),
    Reduced(Box<(Output, Row, PathBuf)>),
}

/// What all jobs share.
pub(super) struct Worker {
    request: Request,
    format: Option<Format>,
    out_dir: PathBuf,
    resumes: bool,
    searches: bool,
    /// A hash of the files that the options name.
    named_files: u64,
    pub(super) earlier: Earlier,
    /// Catches the clashes that names alone do not show: a format that only the content tells.
    written: Mutex<FxHashSet<PathBuf>>,
    /// Held for reading from the first byte of a job's files until its row is handed over.
    gate: RwLock<()>,
}

impl Worker {
    pub(super) fn new(
        arguments: &Arguments,
        request: Request,
        named_files: u64,
        earlier: Earlier,
    ) -> Self {
        Self {
            request,
            format: arguments.to,
            out_dir: arguments.out_dir.clone(),
            resumes: arguments.resume,
            searches: arguments.attractors,
            named_files,
            earlier,
            written: Mutex::default(),
            gate: RwLock::default(),
        }
    }

    pub(super) fn run(&self, job: Job, report: impl Fn(Done)) {
        let (started, mut request) = (Instant::now(), self.request.clone().start_clock());
        (request.options.monoid, request.inputs) = (job.monoid, request.inputs.hashing());
        let outcome = catching_panics(|| self.work(&job, &mut request, started));
        let _writing = self.gate.read();
        if interrupt::CANCEL.is_cancelled() {
            return;
        }
        let done = |row| Done {
            position: job.position,
            row,
            is_resumed: false,
            spared: None,
            replacement: None,
        };
        let failed = |error: Diagnostic, is_at_fault: bool| {
            let (mut message, mut spared) = (error.brief(), None);
            if let Some(earlier) = self.earlier_of(&job) {
                match is_at_fault.then(|| self.remove_outdated(earlier, &job, &request)) {
                    Some(Ok(true)) => {}
                    Some(Err(left)) => message += &format!("; {}", left.brief()),
                    Some(Ok(false)) | None => {
                        message += &format!("; the earlier {} stays", one_line(&earlier.output));
                    }
                }
                spared = Some(earlier.output.clone());
            }
            let row = Row {
                file: files::name(&job.input),
                status: if error.is_timeout() { "timeout" } else { "error" }.to_owned(),
                seconds: started.elapsed().as_secs_f64(),
                message,
                monoid: job.monoid.map(|it| it.to_string()).unwrap_or_default(),
                ..Row::default()
            };
            Done { spared, ..done(row) }
        };
        report(match outcome {
            Ok(Outcome::Unchanged(row)) => Done { is_resumed: true, ..done(row.clone()) },
            Ok(Outcome::Reduced(reduced)) => {
                let (output, mut row, relative) = *reduced;
                match catching_panics(|| self.write(&job, &output, &relative, &mut row, &request)) {
                    Ok(replacement) => Done { replacement, ..done(row) },
                    Err(error) => failed(error, false),
                }
            }
            Err(error) => {
                // A model that cannot be read, or not in time, may be as sound as it was.
                let is_at_fault =
                    job.fault.is_none() && error.os_error().is_none() && !error.is_timeout();
                failed(error, is_at_fault)
            }
        });
    }

    /// Waits for the files that are being written, and lets no other be begun.
    pub(super) fn stop_writing(&self) {
        mem::forget(self.gate.write());
    }

    /// The row of what an earlier batch wrote in this job's place.
    fn earlier_of(&self, job: &Job) -> Option<&Row> {
        let mut rows = spellings(&job.output).filter_map(|it| self.earlier.get(&files::name(&it)));
        rows.find(|row| job.may_own(row))
    }

    /// The `task` of a [`Fingerprint`].
    fn task(&self, request: &Request) -> u64 {
        let options = request.options.given().filter(|(setting, _)| setting.name != "timeout");
        let options = Vec::from_iter(options.map(|(setting, value)| (setting.name, value)));
        let reading = Vec::from_iter(request.reading.given().map(|it| (it.0.name, it.1)));
        hash((env!("CARGO_PKG_VERSION"), options, reading, self.format, self.named_files))
    }

    fn effort(&self) -> u64 {
        let timeout = Options::setting("timeout").and_then(|it| it.value(&self.request.options));
        hash(self.searches.then_some(timeout))
    }

    fn work(&self, job: &Job, request: &mut Request, started: Instant) -> Result<Outcome<'_>> {
        if let Some(fault) = &job.fault {
            return Err(fault.clone());
        }
        let model = request.load(&job.input)?;
        if let Some(row) = self.earlier_of(job).filter(|_| self.resumes)
            && let Some(print) = row.fingerprint
            && (print.input, print.task) == (request.inputs.hash(), self.task(request))
            && (print.effort == self.effort() || self.is_searched_enough(row))
            && print.result == ledger::result_at(&self.out_dir.join(&row.output))
        {
            return Ok(Outcome::Unchanged(row));
        }
        let reduction = model.reduce(&request.options)?;
        let format = self.format.unwrap_or(reduction.format());
        let output = reduction.write_with(format, &request.options)?;
        let is_unzipped = format == Format::CellCollective
            && job.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("zip"));
        let relative = match self.format.is_none() && (format != model.format() || is_unzipped) {
            true => with_suffix(&job.output, format.name()),
            false => job.output.clone(),
        };
        let warnings = output.warnings().iter();
        let mut row = Row {
            file: files::name(&job.input),
            status: "ok".to_owned(),
            variables: Some(model.variables().len()),
            reduced: Some(reduction.blocks().len()),
            coarsest: Some(reduction.is_coarsest()),
            warnings: Vec::from_iter(warnings.clone().map(Diagnostic::brief)).join("; "),
            output: files::name(&relative),
            collapsed: Some(reduction.is_collapsed()),
            kind: model.kind().to_owned(),
            monoid: reduction.monoid().unwrap_or_default().to_owned(),
            outputs: reduction.outputs(),
            read_as: model.reading(),
            doubts: Some(warnings.filter(|it| it.aside() != Some(Aside::Annotations)).count()),
            seconds: started.elapsed().as_secs_f64(),
            ..Row::default()
        };
        if self.searches && !model.format().is_real_valued() {
            self.search(&model, &reduction, &mut row);
        }
        Ok(Outcome::Reduced((output, row, relative).into()))
    }

    /// Whether more time could add nothing that is asked for to `row`.
    fn is_searched_enough(&self, row: &Row) -> bool {
        !self.searches || row.search_seconds.and(row.reduced_search_seconds).is_some()
    }

    /// Each search has the whole timeout and one thread, so that their times can be compared.
    fn search(&self, model: &Model, reduction: &Reduction, row: &mut Row) {
        let options = self.request.options.clone().show(0).jobs(1);
        let update = match options.preserve {
            Some(Preserve::AsyncAttractors) => Update::Asynchronous,
            _ => Update::Synchronous,
        };
        let mut causes = Vec::new();
        let mut timed = |of: &str, search: &dyn Fn() -> Result<Attractors>| {
            let started = Instant::now();
            let found = search().map_err(|it| causes.push(format!("{of}: {}", it.message())));
            let total = found.ok().and_then(|it| it.total());
            let seconds = total.as_ref().map(|_| started.elapsed().as_secs_f64());
            (total.map(|it| it.to_string()).unwrap_or_default(), seconds)
        };
        (row.attractors, row.search_seconds) =
            timed("searching the model", &|| model.attractors(update, &options));
        (row.reduced_attractors, row.reduced_search_seconds) =
            timed("searching the result", &|| reduction.attractors(update, &options));
        row.message = causes.join("; ");
    }

    /// Writes the result and completes its row. Gives a warning if it replaces something else.
    fn write(
        &self,
        job: &Job,
        output: &Output,
        relative: &Path,
        row: &mut Row,
        request: &Request,
    ) -> Result<Option<Diagnostic>> {
        let (started, path, report) =
            (Instant::now(), self.out_dir.join(relative), output.report());
        if let Some(folder) = path.parent().filter(|&folder| folder != self.out_dir) {
            fs::create_dir_all(folder).map_err(|error| files::failure("create", folder, &error))?;
        }
        let mut outputs = Outputs::new(&request.inputs);
        outputs.add_model(&path, output)?;
        outputs.add(&with_suffix(&path, "json"), report.as_bytes())?;

        let mut written = locked(&self.written);
        if let Some(taken) = outputs.paths().find(|&path| !written.insert(path.to_owned())) {
            let name = one_line(&files::name(taken)).into_owned();
            return Err(Diagnostic::new(format!("{name} holds the output of another model")));
        }
        drop(written);
        let replacement = self.replacement(job, &path, row, output);
        outputs.commit()?;
        let (task, effort, result) = (self.task(request), self.effort(), ledger::result_at(&path));
        let input = request.inputs.hash();
        row.fingerprint = Some(Fingerprint { place: job.place, input, task, effort, result });
        row.seconds += started.elapsed().as_secs_f64();
        Ok(replacement)
    }

    fn replacement(&self, job: &Job, path: &Path, row: &Row, new: &Output) -> Option<Diagnostic> {
        let what = match self.earlier.get(&row.output) {
            Some(old)
                if old.fingerprint.map_or(old.file == row.file, |it| it.place == job.place) =>
            {
                return None;
            }
            Some(old) if old.file == row.file => format!("the result of another {}", old.file),
            Some(old) => format!("the result of {}", old.file),
            None => "a file that no batch has listed".to_owned(),
        };
        let message =
            || format!("the result of {} replaces {what} in {}", row.file, path.display());
        (path.is_file() && fs::read(path).is_ok_and(|old| old != new.bytes()))
            .then(|| Diagnostic::new(one_line(&message())))
    }

    /// Removes the result of a model that has changed and now fails, and says whether it has. Only
    /// what a batch wrote for this very file goes, if nobody has touched it since, and if no
    /// change of options can be the cause.
    fn remove_outdated(&self, earlier: &Row, job: &Job, request: &Request) -> Result<bool> {
        let model = self.out_dir.join(&earlier.output);
        let is_outdated = earlier.fingerprint.is_some_and(|it| {
            it.place == job.place
                && it.task == self.task(request)
                && it.input != request.inputs.hash()
                && it.result == ledger::result_at(&model)
        });
        let (paths, inputs) = (ledger::files_of(&model), &request.inputs);
        let written = locked(&self.written);
        let is_in_use = |path: PathBuf| written.contains(&path) || inputs.contains(&path);
        if !is_outdated || paths.iter().map(|it| files::resolve(it)).any(is_in_use) {
            return Ok(false);
        }
        for path in paths {
            fs::remove_file(&path).map_err(|error| files::failure("remove", &path, &error))?;
        }
        Ok(true)
    }
}

impl Job {
    /// Whether `row` is of this file, or of one that was named alike before a folder was moved.
    pub(super) fn may_own(&self, row: &Row) -> bool {
        row.fingerprint.is_some_and(|it| it.place == self.place)
            || row.file == files::name(&self.input)
    }
}

fn catching_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    CATCHES_PANICS.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHES_PANICS.set(false);
    result.unwrap_or_else(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Diagnostic::new(format!("{BUG}: {}", one_line(cause))))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_the_error_of_its_row() {
        let error = catching_panics::<()>(|| panic!("index {}\nout of range", 7)).unwrap_err();
        assert_eq!(error.message(), format!("{BUG}: index 7 out of range"));
    }
}
