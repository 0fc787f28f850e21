//! The order of decisions: first the variables of recent conflicts.

const ABSENT: u32 = u32::MAX;
/// Each conflict counts this many times as much as the one before.
const GROWTH: f32 = 1.03;
/// Activities are scaled down when they reach this.
const HUGE: f32 = 1e30;

/// A heap of variables by activity.
pub(super) struct Queue {
    activities: Vec<f32>,
    heap: Vec<(f32, u32)>,
    positions: Vec<u32>,
    increment: f32,
}

impl Default for Queue {
    fn default() -> Self {
        Self { activities: Vec::new(), heap: Vec::new(), positions: Vec::new(), increment: 1.0 }
    }
}

impl Queue {
    pub(super) fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.positions.push(ABSENT);
        self.insert(self.positions.len() - 1);
    }

    #[inline]
    pub(super) fn insert(&mut self, variable: usize) {
        if self.positions[variable] == ABSENT {
            self.heap.push((self.activities[variable], variable as u32));
            self.raise(self.heap.len() - 1);
        }
    }

    pub(super) fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.increment;
        let position = self.positions[variable] as usize;
        if let Some(entry) = self.heap.get_mut(position) {
            entry.0 = self.activities[variable];
            self.raise(position);
        }
    }

    /// Makes all bumps so far count less than those to come.
    pub(super) fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > HUGE {
            let queued = self.heap.iter_mut().map(|entry| &mut entry.0);
            queued.chain(&mut self.activities).for_each(|activity| *activity /= HUGE);
            self.increment /= HUGE;
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let (first, last) = (self.heap.first()?.1 as usize, self.heap.pop()?);
        self.positions[first] = ABSENT;
        if self.heap.is_empty() {
            return Some(first);
        }
        let (mut position, mut child) = (0, 1);
        while child < self.heap.len() {
            child +=
                usize::from(self.heap.get(child + 1).is_some_and(|it| it.0 > self.heap[child].0));
            if self.heap[child].0 <= last.0 {
                break;
            }
            self.put(position, self.heap[child]);
            (position, child) = (child, 2 * child + 1);
        }
        self.put(position, last);
        Some(first)
    }

    fn raise(&mut self, mut position: usize) {
        let entry = self.heap[position];
        while position > 0 && self.heap[(position - 1) / 2].0 < entry.0 {
            self.put(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.put(position, entry);
    }

    fn put(&mut self, position: usize, entry: (f32, u32)) {
        self.heap[position] = entry;
        self.positions[entry.1 as usize] = position as u32;
    }
}
