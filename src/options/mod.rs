//! What a caller can choose about reading and reducing.

mod choices;
pub(crate) mod equivalence;
mod experiment;
pub(crate) mod format;
pub(crate) mod method;
mod reading;
pub(crate) mod setting;
mod table;
pub(crate) mod value;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use self::choices::{Grouping, Monoid, Preserve, Time, Update};
pub(crate) use self::experiment::Experiment;
pub use self::reading::ReadOptions;
use crate::diagnostics::limits;
use crate::diagnostics::source::Source;
use crate::run::monitor::{Cancel, Monitor, Observer, Stage};

/// The initial partition from which kept and grouped variables are carved.
#[derive(Clone, Debug)]
pub(crate) enum Start {
    Grouping(Grouping),
    /// One block a line.
    File(Arc<Source>),
    /// The names in each block.
    Blocks(Vec<Vec<String>>),
}

/// How to reduce and to search, and for how long. The defaults are those of the command line.
///
/// A variable is named by its identifier in the file or, where that is unique, by its display name.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) update: Option<Update>,
    pub(crate) preserve: Option<Preserve>,
    pub(crate) certify: bool,
    pub(crate) perturbable: Vec<String>,
    pub(crate) sets_inputs_aside: bool,
    pub(crate) keeps_parameters: bool,
    pub(crate) mutant: Option<String>,
    pub(crate) fixed: Vec<(String, u8)>,
    pub(crate) input_level: Option<u8>,
    pub(crate) observed: Vec<String>,
    pub(crate) monoid: Option<Monoid>,
    pub(crate) backward: bool,
    pub(crate) start: Option<Start>,
    pub(crate) keep: Vec<String>,
    pub(crate) groups: Vec<Vec<String>>,
    pub(crate) labels: Option<Vec<String>>,
    pub(crate) node_limit: usize,
    pub(crate) show: usize,
    pub(crate) experiment: Experiment,
    pub(crate) jobs: Option<usize>,
    pub(crate) stats: bool,
    timeout: Option<Duration>,
    monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            update: None,
            preserve: None,
            certify: false,
            perturbable: Vec::new(),
            sets_inputs_aside: false,
            keeps_parameters: false,
            mutant: None,
            fixed: Vec::new(),
            input_level: None,
            observed: Vec::new(),
            monoid: None,
            backward: false,
            start: None,
            keep: Vec::new(),
            groups: Vec::new(),
            labels: None,
            node_limit: limits::DEFAULT_NODES,
            show: Self::DEFAULT_SHOWN,
            experiment: Experiment::default(),
            jobs: None,
            stats: false,
            timeout: None,
            monitor: Monitor::default(),
        }
    }
}

impl Options {
    const DEFAULT_SHOWN: usize = 8;

    /// The defaults: `and`, `min` or `plus` as fits the model, from its default partition.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps `what`. For anything but trajectories, variables are removed instead of being merged,
    /// and of the options for merging only [`keep`](Self::keep) applies.
    ///
    /// ```
    /// # use gfbc::{Model, Options, Preserve};
    /// let model = Model::read("relay.bnet", b"input, input\na, input\nb, a & !b\nc, b\n")?;
    /// let reduction = model.reduce(&Options::new().preserve(Preserve::AsyncAttractors))?;
    /// let names: Vec<_> = reduction.blocks().map(|block| block.name()).collect();
    /// assert_eq!(names, ["input", "b"]);
    /// # Ok::<(), gfbc::Diagnostic>(())
    /// ```
    pub fn preserve(mut self, what: Preserve) -> Self {
        self.preserve = Some(what);
        self
    }

    /// With [`Preserve::AsyncAttractors`], also eliminates variables as far as a search within a fixed
    /// budget proves that no attractor is added.
    pub fn certify(mut self) -> Self {
        self.certify = true;
        self
    }

    /// Keeps these variables, and makes the promise hold after any of them is fixed at any level or
    /// confined to a range, in the original and the result alike. The name `mutants` stands for all
    /// that the stored mutants touch.
    ///
    /// ```
    /// # use gfbc::{Model, Options, Preserve, Update};
    /// let model = Model::read("gate.bnet", b"k, 1\nt, t & k\n")?;
    /// let options = Options::new().preserve(Preserve::AsyncAttractors).perturbable(["k"]);
    /// let written = model.reduce(&options)?.write(gfbc::Format::Bnet)?;
    /// let small = Model::read("small.bnet", written.bytes())?;
    /// let found = small.attractors(Update::Asynchronous, &Options::new().fix("k", 0))?;
    /// assert_eq!(found.total(), Some(1.into()));
    /// # Ok::<(), gfbc::Diagnostic>(())
    /// ```
    pub fn perturbable(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.perturbable.extend(names.into_iter().map(Into::into));
        self
    }

    /// Leaves out of a lossless reduction the inputs that nothing reads any more. Each of its
    /// attractors then stands for one under every setting of those.
    pub fn set_inputs_aside(mut self) -> Self {
        self.sets_inputs_aside = true;
        self
    }

    /// Makes a merge of a real-valued system hold for every value of its parameters, which stay by name.
    pub fn keep_parameters(mut self) -> Self {
        self.keeps_parameters = true;
        self
    }

    /// First of all applies the stored mutant of this name.
    pub fn mutant(mut self, name: impl Into<String>) -> Self {
        self.mutant = Some(name.into());
        self
    }

    /// First replaces a variable by a level: an input condition, or a knock-out. Every call that takes
    /// these options is then about the model that is left.
    pub fn fix(mut self, name: impl Into<String>, level: u8) -> Self {
        self.fixed.push((name.into(), level));
        self
    }

    /// Like [`fix`](Self::fix), for every input that is not fixed by name.
    pub fn fix_inputs(mut self, level: u8) -> Self {
        self.input_level = Some(level);
        self
    }

    /// After fixing, drops whatever cannot influence these variables, and keeps them. What is left
    /// moves as it does in the whole model, under any update. Of a real-valued system, views can be
    /// observed too, and all that is observed becomes a view of the result.
    pub fn observe(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.observed.extend(names.into_iter().map(Into::into));
        self
    }

    /// Merges by `monoid`.
    pub fn monoid(mut self, monoid: Monoid) -> Self {
        self.monoid = Some(monoid);
        self
    }

    /// Merges the variables that stay equal once they start equal, instead of using a monoid.
    pub fn backward(mut self) -> Self {
        self.backward = true;
        self
    }

    /// Starts from `grouping`.
    pub fn partition(mut self, grouping: Grouping) -> Self {
        self.start = Some(Start::Grouping(grouping));
        self
    }

    /// Starts from these blocks. The variables that they do not name form one more.
    ///
    /// ```
    /// # use gfbc::{Model, Options};
    /// let model = Model::read("pairs.bnet", b"a, c\nb, d\nc, a\nd, b\n")?;
    /// let reduction = model.reduce(&Options::new().blocks([["a", "b"]]))?;
    /// let names: Vec<_> = reduction.blocks().map(|block| block.name()).collect();
    /// assert_eq!(names, ["a_and_b", "c_and_d"]);
    /// # Ok::<(), gfbc::Diagnostic>(())
    /// ```
    pub fn blocks(
        mut self,
        blocks: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>,
    ) -> Self {
        let blocks = blocks.into_iter().map(|names| names.into_iter().map(Into::into).collect());
        self.start = Some(Start::Blocks(blocks.collect()));
        self
    }

    /// Puts each of these variables alone in a block, so that it survives under its own name.
    pub fn keep(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.keep.extend(names.into_iter().map(Into::into));
        self
    }

    /// Starts these variables together in a block of their own.
    pub fn group(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.groups.push(names.into_iter().map(Into::into).collect());
        self
    }

    /// Starts a Markov chain from the states that agree on these labels, instead of on all.
    pub fn labels(mut self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.labels = Some(labels.into_iter().map(Into::into).collect());
        self
    }

    /// Bounds the size of any one BDD. Past it the reduction is still exact, but may merge less.
    pub fn node_limit(mut self, nodes: usize) -> Self {
        self.node_limit = nodes;
        self
    }

    /// Lists at most this many attractors, instead of 8. All are counted.
    pub fn show(mut self, most: usize) -> Self {
        self.show = most;
        self
    }

    /// Searches on so many threads, instead of on all cores. The answer is the same.
    pub fn jobs(mut self, threads: usize) -> Self {
        self.jobs = Some(threads);
        self
    }

    /// Has the text of an answer, and the error of a search that runs out, say where the work went.
    pub fn stats(mut self) -> Self {
        self.stats = true;
        self
    }

    /// Gives up after `time`, with an error for which
    /// [`is_timeout`](crate::Diagnostic::is_timeout) holds.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.timeout = Some(time);
        self
    }

    /// Gives up at `deadline`, as for a [`timeout`](Self::timeout). Several calls can share one.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.monitor.deadline = Some(deadline);
        self
    }

    /// Gives up once `cancel` is raised.
    pub fn cancel_on(mut self, cancel: &Cancel) -> Self {
        self.monitor.cancel = Some(cancel.clone());
        self
    }

    /// Calls `observe(stage, done, total)` as each stage begins, and now and then during it.
    /// `total` is an estimate and may grow.
    pub fn on_progress(
        mut self,
        observe: impl Fn(Stage, usize, usize) + Send + Sync + 'static,
    ) -> Self {
        self.monitor.observer = Some(Observer(Arc::new(observe)));
        self
    }

    /// These options, reporting no progress.
    pub(crate) fn silent(mut self) -> Self {
        self.monitor.observer = None;
        self
    }

    /// Whether the model is to be cut down before anything else is done with it.
    pub(crate) fn has_scope(&self) -> bool {
        !self.scope_options().is_empty()
    }

    /// The names of the options that cut it down, as far as they are given.
    pub(crate) fn scope_options(&self) -> Vec<&'static str> {
        self.conditions().map(|(setting, _)| setting.name).collect()
    }

    /// Whether some variables are kept or grouped by name.
    pub(crate) fn names_variables(&self) -> bool {
        !self.keep.is_empty() || !self.groups.is_empty() || !self.perturbable.is_empty()
    }

    /// These options, with a deadline for all calls in place of the timeout for each.
    pub(crate) fn counting_from_now(self) -> Self {
        Self { monitor: self.monitor(), timeout: None, ..self }
    }

    pub(crate) fn deadline_set(&self) -> Option<Instant> {
        self.monitor.deadline
    }

    /// Starts the clock of one computation.
    pub(crate) fn monitor(&self) -> Monitor {
        self.timeout.map_or_else(|| self.monitor.clone(), |time| self.monitor.within(time))
    }
}
