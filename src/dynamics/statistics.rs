//! Where the work of a search went.

/// An account for each engine that has run, in the order in which they first did.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics(pub(crate) Vec<Account>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Account {
    pub(crate) engine: &'static str,
    /// The parts that it was tried on, and those that it solved.
    pub(crate) tried: u64,
    pub(crate) solved: u64,
    /// The fewest and the most registers of such a part.
    pub(crate) registers: [usize; 2],
    /// Its own steps, without those of the engines that it called.
    pub(crate) steps: u64,
}

impl Statistics {
    pub(crate) fn add(&mut self, more: Account) {
        let Some(own) = self.0.iter_mut().find(|it| it.engine == more.engine) else {
            return self.0.push(more);
        };
        own.tried += more.tried;
        own.solved += more.solved;
        own.steps += more.steps;
        own.registers[0] = own.registers[0].min(more.registers[0]);
        own.registers[1] = own.registers[1].max(more.registers[1]);
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|&account| self.add(account));
    }

    /// What has been added since they were as `earlier`.
    pub(crate) fn since(&self, earlier: &Self) -> Self {
        let mut added = self.clone();
        for (own, old) in added.0.iter_mut().zip(&earlier.0) {
            own.tried = own.tried.saturating_sub(old.tried);
            own.solved = own.solved.saturating_sub(old.solved);
            own.steps = own.steps.saturating_sub(old.steps);
        }
        added
    }

    pub(crate) fn steps(&self) -> u64 {
        self.0.iter().map(|account| account.steps).sum()
    }
}
