//! Writing files whole or not at all, and printing.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::NamedTempFile;

use super::{Inputs, failure, folder_of, is_stream, name, resolve};
use crate::api::front::{Result, locked, prose, prose::one_line};
use crate::api::{Diagnostic, Output};

/// Writes the content of a file, which need not be in memory all at once.
type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// Files that are written under temporary names, and get their own once all are complete.
pub(crate) struct Outputs<'a> {
    inputs: &'a Inputs,
    pending: Vec<(PathBuf, Pending<'a>)>,
    /// Whether stdout, pipes and devices are refused.
    takes_only_files: bool,
    /// What the user has to be told about the files beside a model.
    pub(crate) warnings: Vec<Diagnostic>,
}

enum Pending<'a> {
    File(NamedTempFile),
    /// Stdout, a pipe or a device, which cannot be replaced by renaming.
    Stream(Content<'a>),
}

impl<'a> Outputs<'a> {
    pub(crate) fn new(inputs: &'a Inputs) -> Self {
        Self { inputs, pending: Vec::new(), takes_only_files: false, warnings: Vec::new() }
    }

    #[cfg(feature = "python")]
    pub(crate) fn of_files(inputs: &'a Inputs) -> Self {
        Self { takes_only_files: true, ..Self::new(inputs) }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.pending.iter().map(|(path, _)| path.as_path())
    }

    /// Adds a model, with the files that belong beside it.
    pub(crate) fn add_model(&mut self, path: &Path, output: &'a Output) -> Result<()> {
        self.add(path, output.bytes())?;
        let is_file = matches!(self.pending.last(), Some((_, Pending::File(_))));
        for (extension, bytes) in output.companions() {
            let beside = path.with_extension(extension);
            if !is_file {
                let (what, own) = match extension {
                    "cfg" => ("MaBoSS's settings", "bnd"),
                    "lab" => ("the labels", "tra"),
                    _ => ("the rewards", "tra"),
                };
                let warning =
                    Diagnostic::new(format!("{what} are not written, since they need a file"));
                self.warnings.push(
                    warning.with_hint(format!("with -o NAME.{own} they go to NAME.{extension}")),
                );
                continue;
            }
            self.add(&beside, bytes)?;
            // Nobody has named it, and it may hold somebody's own settings.
            if extension == "cfg" && fs::read(&beside).is_ok_and(|old| old != bytes) {
                let message = format!(
                    "{} is replaced by the settings of this model",
                    one_line(&name(&beside))
                );
                self.warnings.push(Diagnostic::new(message));
            }
        }
        Ok(())
    }

    pub(crate) fn add(&mut self, path: &Path, bytes: &'a [u8]) -> Result<()> {
        self.add_with(path, |out| out.write_all(bytes))
    }

    pub(crate) fn add_with(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()> + 'a,
    ) -> Result<()> {
        let refuse = |fault: &str| {
            let name = if is_stream(path) { "stdout".to_owned() } else { name(path) };
            Err(Diagnostic::usage(format!("{} {fault}", one_line(&name)))
                .with_hint("choose another file"))
        };
        let existing = match fs::metadata(path) {
            _ if is_stream(path) => None,
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            existing => Some(existing.map_err(|error| failure("write", path, &error))?),
        };
        let is_device = is_descriptor(path)
            || existing.as_ref().is_some_and(|it| !it.is_file() && !it.is_dir());
        let target = if is_stream(path) || is_device { path.to_owned() } else { resolve(path) };
        if !is_device && self.pending.iter().any(|(earlier, _)| *earlier == target) {
            return refuse("is asked to hold two outputs");
        }
        let pending = match existing {
            _ if is_device && self.takes_only_files => return refuse("is not an ordinary file"),
            _ if is_stream(path) || is_device => Pending::Stream(Box::new(content)),
            Some(_) if self.inputs.contains(&target) => {
                return refuse(
                    "is an input, and is never overwritten: an output needs its own file",
                );
            }
            Some(existing) if existing.is_dir() => {
                return refuse("is a folder, not an ordinary file");
            }
            Some(existing) if existing.permissions().readonly() => return refuse("is read-only"),
            None if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return refuse("names a folder");
            }
            _ => Pending::File(
                stage(&target, content, existing).map_err(|it| failure("write", path, &it))?,
            ),
        };
        self.pending.push((target, pending));
        Ok(())
    }

    /// Streams go first: one may fail or wait for ever, and no file is replaced until then.
    pub(crate) fn commit(self) -> Result<()> {
        let mut files = Vec::new();
        for (path, pending) in self.pending {
            match pending {
                Pending::Stream(content) => write_stream(&path, content)?,
                Pending::File(file) => files.push((path, file)),
            }
        }
        let (mut temporary_files, mut written) = (temporary_files(), Vec::<String>::new());
        for (path, file) in files {
            temporary_files.retain(|it| it != file.path());
            file.persist(&path).map_err(|it| {
                let (names, verb) = (
                    prose::list(&written, written.len()),
                    if written.len() == 1 { "has" } else { "have" },
                );
                let others =
                    (!written.is_empty()).then(|| format!("{names} {verb} been replaced already"));
                failure("write", &path, &it.error).with_optional_hint(others)
            })?;
            written.push(name(&path));
        }
        Ok(())
    }
}

/// The files that an interrupt has to remove. It must not end the process while they are locked.
pub(crate) fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    locked(&FILES)
}

/// Writes a command's result to stdout.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    print_with(|out| out.write_all(bytes.as_ref()))
}

/// A reader that has had enough is no error.
pub(crate) fn print_with(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    match buffered(io::stdout().lock(), content) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(failure("write to", Path::new("stdout"), &error))
        }
        _ => Ok(()),
    }
}

/// Whether `path` names a file that is open already. It may be a log, and must not be replaced.
fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|it| path.starts_with(it))
}

fn buffered(
    out: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    content(&mut out).and_then(|()| out.flush())
}

fn write_stream(path: &Path, content: Content) -> Result<()> {
    let result = match path.to_str() {
        Some("-" | "/dev/stdout") => return print_with(content),
        Some("/dev/stderr") => buffered(io::stderr(), content),
        _ => File::options().append(true).open(path).and_then(|it| buffered(it, content)),
    };
    result.map_err(|error| failure("write", path, &error))
}

fn stage(
    target: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    existing: Option<fs::Metadata>,
) -> io::Result<NamedTempFile> {
    let folder = folder_of(target).unwrap_or(target);
    // Made like any other file, since a temporary one is private to its owner.
    let create = |path: &Path| {
        let mut temporary_files = temporary_files();
        File::create_new(path).inspect(|_| temporary_files.push(path.to_owned()))
    };
    let mut file = tempfile::Builder::new().prefix(".gfbc-").make_in(folder, create)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    buffered(file.as_file_mut(), content)?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commit_that_fails_halfway_says_what_it_has_replaced() {
        let (folder, inputs) = (tempfile::tempdir().unwrap(), Inputs::default());
        let [model, report] = ["m.deq", "m.json"].map(|name| folder.path().join(name));
        let mut outputs = Outputs::new(&inputs);
        [&model, &report].iter().for_each(|path| outputs.add(path, b"new").unwrap());
        // No file can be renamed to a folder.
        fs::create_dir(&report).unwrap();
        let error = outputs.commit().unwrap_err();
        assert!(error.message().contains("m.json"), "{error}");
        assert!(error.hint().unwrap().ends_with("m.deq has been replaced already"), "{error}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
