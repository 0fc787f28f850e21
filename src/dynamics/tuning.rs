//! Every value that steers a search, with its reason. None can change an answer, only whether and
//! when one comes. Work is counted in *steps*, of which one is about a visit to one gate.

/// What things cost, in steps.
pub(crate) mod cost {
    /// A call that allocates, however little it then does.
    pub(crate) const CALL: usize = 16;
    /// Following the operands or the readers of a node.
    pub(crate) const FOLLOW: usize = 2;
    /// Building a gate, which takes a look into a hash table.
    pub(crate) const BUILD: usize = 8;
    /// One propagation of the SAT solver.
    pub(crate) const PROPAGATION: usize = 4;
    /// A unit of work on BDDs, as their table counts it.
    pub(crate) const DIAGRAM: usize = 3;
    /// Running the passes and compiling, for each variable.
    pub(crate) const PASSES: usize = 500;
    /// So many operations on words in a row make one step.
    pub(crate) const WORDS_PER_STEP: usize = 8;
    /// From this many gates on, a system outgrows the processor's cache and a step takes longer.
    pub(crate) const CACHED_GATES: usize = 1 << 14;
}

/// The steps of whole searches. A deadline takes the place of the first three.
pub(crate) mod budget {
    /// Each is used up within about a minute.
    pub(crate) const SYNCHRONOUS: u64 = 500_000_000;
    pub(crate) const OTHER: u64 = 1_500_000_000;
    /// All the counts of `--certify`, which is part of a reduction and has to be quick.
    pub(crate) const CERTIFY: u64 = 48_000_000;
    /// They get a quarter more for each of up to so many perturbable variables.
    pub(crate) const CERTIFY_GROWTH: usize = 8;
    /// The most variables that it spares to go on past a harmful elimination. They divide one more budget.
    pub(crate) const CERTIFY_SPARED: usize = 8;
    /// An attempt that something slower can replace: phenotypes at once, or only fixed points.
    pub(crate) const ATTEMPT: u64 = 50_000_000;
    /// Under a deadline, a screen gives its open conditions so many times the steps of their last try.
    pub(crate) const RETRY_FACTOR: u64 = 8;
    /// One candidate for a control. There are many, and none may hold up the rest.
    pub(crate) const CANDIDATE: u64 = 500_000_000;
    /// Each fact about a network whose search has run out.
    pub(crate) const FACT: u64 = 1 << 24;
    /// Finding the cycles of one length in one core, for a list.
    pub(crate) const EXAMPLES: u64 = 1 << 26;
    /// The sizes of all listed attractors, and the least for each, so that small ones are all measured.
    pub(crate) const SIZES: u64 = 12_000_000;
    pub(crate) const ONE_SIZE: u64 = 60_000;
    /// A cache is trusted while the work behind it is at most the budget divided by this.
    pub(crate) const WARM_DIVISOR: u64 = 16;
    /// The most time that is kept back, to say what is known if a search runs out.
    pub(crate) const RESERVE: std::time::Duration = std::time::Duration::from_secs(1);
}

/// Bounds on size. Together they keep a search under 1 GB, on any number of threads.
pub(crate) mod most {
    /// The caches of parts and cores, which the threads of a screen divide.
    pub(crate) const CACHE_BYTES: usize = 1 << 28;
    /// The cores that threads share.
    pub(crate) const SHARED_BYTES: usize = 1 << 26;
    /// The cache of a search within an engine, and those of all scouts together.
    pub(crate) const INNER_CACHE_BYTES: usize = 1 << 25;
    /// What unfinished branches hold.
    pub(crate) const BRANCH_BYTES: usize = 3 << 27;
    /// The solver of the unrolling engine.
    pub(crate) const SOLVER_BYTES: usize = 1 << 28;
    /// The states along one trajectory, the witnesses of one core, or the cycles of a list.
    pub(crate) const STATE_BYTES: usize = 1 << 27;
    /// The nodes in one table of BDDs, and the results that it remembers.
    pub(crate) const DIAGRAM_NODES: usize = (1 << 23) - 1024;
    pub(crate) const DIAGRAM_RESULTS: usize = 7 << 19;
    /// The nodes of a set of settings.
    pub(crate) const SETTING_NODES: usize = 1 << 20;
    /// The gates in a circuit of several steps, and in all cones together.
    pub(crate) const GATES: usize = 2_000_000;
    pub(crate) const CONE_GATES: usize = 1 << 23;
    /// The registers of a core whose states are all visited.
    pub(crate) const ENUMERATED: usize = 25;
    /// The rows of a tally.
    pub(crate) const ROWS: usize = 1 << 16;
    /// The nesting of branches, which keeps the recursion within a small stack.
    pub(crate) const DEPTH: usize = 500;
}

/// How engines take turns.
pub(crate) mod turns {
    /// What an engine gets in a round, as a multiple of that round's turn. Turns double.
    #[derive(Clone, Copy)]
    pub(crate) struct Share {
        /// The length of turn from which on it takes part, and from which on it gets a whole one.
        pub(crate) from: u64,
        pub(crate) even_from: u64,
        /// It gets the least, unless its rival expects to need far more.
        pub(crate) least: f64,
        pub(crate) most: f64,
    }

    const fn share(from: u64, part: f64) -> Share {
        Share { from, even_from: u64::MAX, least: part, most: part }
    }

    /// For an engine whose cost is known. It runs to its end before a rival has had as much.
    pub(crate) const fn once_due(cost: u64) -> Share {
        share(cost / 2, f64::INFINITY)
    }

    /// The first turn on a core. Up to about this cost, visiting every state beats setting up a solver.
    pub(crate) const FIRST: u64 = 1 << 13;
    /// What it is for each gate, so that setting up fits into it.
    pub(crate) const FIRST_PER_GATE: u64 = 64;
    /// What splitting gets before the part is tried whole. Most parts need no more.
    pub(crate) const FIRST_SPLIT: u64 = 1 << 20;
    /// An engine may have this part of what its rival expects to need.
    pub(crate) const OUTLOOK_DIVISOR: u64 = 4;

    /// The engine that usually wins.
    pub(crate) const FULL: Share = share(0, 1.0);
    /// A part as a whole against its cases, under synchronous update. Either may be a thousand times
    /// the quicker. In a long search expectations have failed, and both get the same.
    pub(crate) const WHOLE_SYNCHRONOUS: Share =
        Share { from: 0, even_from: 1 << 24, least: 0.125, most: 6.0 };
    /// Listing fixed points, against splitting. To rule out one that is found takes the solver up to the
    /// square of the `registers`, which no count of its work shows.
    pub(crate) const fn whole_fixed_points(registers: usize) -> Share {
        share(registers as u64 * registers as u64 / 4, 1.0)
    }
    /// Under asynchronous update, each case of the inputs takes a walk of its own in any event.
    pub(crate) const WHOLE_ASYNCHRONOUS: Share = share(0, 0.25);
    /// Images lose to unrolling far more often, except on few registers.
    pub(crate) const IMAGES: Share = Share { even_from: 1 << 25, ..share(1 << 18, 0.0625) };
    pub(crate) const IMAGES_OF_FEW: Share = Share { even_from: 1 << 25, ..share(1 << 15, 0.33) };
    pub(crate) const FEW_REGISTERS: usize = 40;
    /// Two searches of a smaller network cost about as much as one of the whole, or far less.
    pub(crate) const ELIMINATION: Share = Share { most: 8.0, ..share(0, 2.0) };
    /// Candidates find trap spaces sooner than SAT lists them only where nearly all are fixed points, or a
    /// rule has no small BDD.
    pub(crate) const SPACES_OF_CANDIDATES: Share = share(1 << 22, 0.125);
    /// From a start, walks either find every attractor soon or never do.
    pub(crate) const BOUNDS: Share = share(0, 0.5);
    /// Sets of states seldom beat candidates, unless most registers are inputs.
    pub(crate) const SYMBOLIC: Share = share(1 << 22, 0.125);
    pub(crate) const SYMBOLIC_OF_INPUTS: Share = share(1 << 20, 0.5);
}

/// Splitting into cases and parts.
pub(crate) mod splitting {
    /// Degrees up to this one count as equal. A chain is then cut in the middle and not eaten from
    /// its ends, which keeps the search shallow.
    pub(crate) const LOW_DEGREE: u32 = 4;
    /// Above this degree neighbours are no longer joined, which would cost more than it tells.
    pub(crate) const HIGH_DEGREE: usize = 64;
    /// Ranking a hard part again takes steps in the square of its size. With more nodes, its order stays.
    pub(crate) const RANKED_NODES: usize = 1_450;
    /// The gates of a rule that are looked at to tell whether it is a latch.
    pub(crate) const LATCH_GATES: usize = 64;
    /// Cheaper cores are solved again sooner than they are fetched from another thread.
    pub(crate) const SHARED_COST: u64 = 1 << 12;
    /// The steps for a core that all scouts divide, which bounds their memory.
    pub(crate) const SCOUT_STEPS: u64 = 1 << 27;
    /// A shorter search gains nothing by starting threads.
    pub(crate) const SCOUT_DELAY: std::time::Duration = std::time::Duration::from_millis(5);
}

/// The engine that eliminates variables.
pub(crate) mod elimination {
    /// It withdraws unless it divides the registers that can move by this much.
    pub(crate) const LEAST_SHRINKING: f64 = 1.5;
}

/// The analyses of structure.
pub(crate) mod structure {
    /// The BDD nodes for shortening one rule. A rule that needs more stays as it is.
    pub(crate) const RULE_NODES: usize = 100_000;
    /// The rounds in which each register moves towards those that it shares a rule with.
    pub(crate) const ORDER_ROUNDS: usize = 24;
    /// A node joins a feedback set if bypassing it would make more arrows than this.
    pub(crate) const BYPASS_ARROWS: usize = 400;
    /// The registers and the conflicts up to which SAT is asked whether a component comes to rest.
    pub(crate) const RESTING_REGISTERS: usize = 24;
    pub(crate) const RESTING_CONFLICTS: u64 = 300;
    /// A walk around a state ends after this many sweeps in which no other register has moved.
    pub(crate) const IDLE_SWEEPS: usize = 8;
}

/// Listing the solutions of a SAT problem.
pub(crate) mod solutions {
    /// The conflicts of a first call, which double until a call costs this many steps.
    pub(crate) const FIRST_CONFLICTS: u64 = 100;
    pub(crate) const SLICE: u64 = 1 << 22;
    /// More blocking clauses in force at one time slow the solver down.
    pub(crate) const BLOCKED: usize = 256;
    /// Up to this many fixed points of a core are listed sooner than they are counted by cases.
    pub(crate) const FEW: usize = 16;
    /// The random runs that look for cycles before SAT does, since they find long ones as easily.
    pub(crate) const RUNS: usize = 64;
}

/// The engine of candidates.
pub(crate) mod candidates {
    /// The fewest candidates that are gathered before walks thin them out.
    pub(crate) const BATCH: usize = 512;
    /// The length of the first walks, and of those that are the only means.
    pub(crate) const SWEEPS: usize = 16;
    pub(crate) const LONG_SWEEPS: usize = 128;
    /// BDDs get this many steps for each step of walks, once those make it worth setting BDDs up.
    pub(crate) const SYMBOLIC_SHARE: u64 = 2;
    pub(crate) const LONG_WALKS: u64 = 1 << 14;
    /// Gathering candidates takes this many steps for each that goes into covering closures.
    pub(crate) const GATHERING_SHARE: u64 = 2;
    /// The number of candidates that ends the first round. Each later one may have four times as many.
    pub(crate) const FIRST_ROUND: usize = 256;
    /// Each round takes this many more sweeps within the SAT problem than the one before.
    pub(crate) const SWEEPS_PER_ROUND: usize = 4;
    /// Those make the problem of more registers harder by more than they save.
    pub(crate) const SWEPT_REGISTERS: usize = 256;
    /// After this many states in one race, the likelier value is asked seven times as often.
    pub(crate) const EVEN_RACE: usize = 32;
}

/// The engine that unrolls.
pub(crate) mod unrolling {
    /// The number of patterns of one length at which counting them is first tried.
    pub(crate) const MANY_PATTERNS: usize = 32;
    /// Listing gets this many times the steps of counting, which may fail where listing would not.
    pub(crate) const LISTING_SHARE: u64 = 8;
    /// The steps of the first path, beyond those that decide its state.
    pub(crate) const FIRST_STEPS: usize = 4;
    /// To rule out a pattern for all inputs, the path must be as long. A longer one is taken for
    /// each choice of inputs by itself.
    pub(crate) const LONGEST_SHARED: usize = 128;
    /// A longer lemma costs more to copy than it saves.
    pub(crate) const COPIED_LITERALS: usize = 14;
    /// The most times that the gates are gone through, to put definitions in their place.
    pub(crate) const SWEEPS: usize = 6;
    /// A replacement is given up once some of the readers have added this much.
    pub(crate) const HOPELESS_GROWTH: isize = 200;
    /// A definition of more clauses takes no replacements.
    pub(crate) const DEFINITION_CLAUSES: usize = 64;
}

/// The engine of images.
pub(crate) mod images {
    /// The rules of several registers are joined into one relation while it has at most this many nodes.
    pub(crate) const CLUSTER_NODES: usize = 200;
    /// The most states that are listed, to be stepped 64 in a word.
    pub(crate) const LISTED: usize = 1 << 22;
    /// Most trajectories merge within a leap of this many steps.
    pub(crate) const LEAP: usize = 6;
}

/// Start states and random walks.
pub(crate) mod walks {
    /// More attractors are not listed to be ticked off, but left to sets of states.
    pub(crate) const LISTED: usize = 1 << 12;
    /// The walks that share one stream of random numbers, and one turn of a thread.
    pub(crate) const BLOCK: usize = 256;
    /// A rule of up to this many registers is looked up in a table.
    pub(crate) const TABULATED: usize = 14;
    /// A walk looks for its fate after so many moves for each register, and after each doubling of that.
    pub(crate) const FIRST_MOVES: usize = 2;
    pub(crate) const DOUBLINGS: u32 = 12;
    /// From this doubling on, BDDs are asked which attractors of a trap space it can still reach.
    pub(crate) const SYMBOLIC_FROM: u32 = 4;
    /// The moves that measure the means in an attractor, for each walk that ends there and at least.
    pub(crate) const MEASURING_MOVES: usize = 64;
    pub(crate) const LEAST_MEASURING: usize = 2_048;
}

/// The search for controls.
pub(crate) mod control {
    /// The fixings that make a task for a thread, and the tasks after which all learn from each other.
    /// Neither depends on the number of threads, so neither does the answer.
    pub(crate) const TASK_DEPTH: usize = 2;
    pub(crate) const WAVE: usize = 8;
    /// The walks among whose trap spaces the smallest is sought, in which the target comes and goes.
    pub(crate) const LANES_LOOKED_AT: usize = 8;
    /// The choices of retained values that are tried for a proof, before a search decides.
    pub(crate) const RETAINED_TRIES: usize = 6;
    /// The bytes of witnesses beyond which no more are kept.
    pub(crate) const WITNESS_BYTES: usize = 1 << 28;
}
