//! Many short lists in one allocation.

use crate::containers::id::VariableId;

/// A sequence of lists, indexed by position.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T> Lists<T> {
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut bounds = Vec::with_capacity(lists + 1);
        bounds.push(0);
        Self { items: Vec::with_capacity(items), bounds }
    }

    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0]..bounds[1]])
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `(list, item)` pairs into `count` lists, each in the order given.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut bounds = vec![0; count + 2];
        for (list, _) in pairs.clone() {
            bounds[list + 2] += 1;
        }
        for list in 2..bounds.len() {
            bounds[list] += bounds[list - 1];
        }
        let mut items = vec![T::default(); bounds[count + 1]];
        for (list, item) in pairs {
            items[bounds[list + 1]] = item;
            bounds[list + 1] += 1;
        }
        bounds.pop();
        Self { items, bounds }
    }
}

impl Lists<usize> {
    /// For each node of the graph in which these are the arrows, whether a path from `roots` ends there.
    pub(crate) fn reached_from(&self, mut roots: Vec<usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.len()];
        while let Some(node) = roots.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                roots.extend(&self[node]);
            }
        }
        is_reached
    }
}

impl Lists<VariableId> {
    /// For each variable, the list that holds it. Every variable must be in exactly one.
    pub(crate) fn homes(&self) -> Vec<usize> {
        let mut homes = vec![0; self.items.len()];
        for (list, variables) in self.iter().enumerate() {
            variables.iter().for_each(|variable| homes[variable.index()] = list);
        }
        homes
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    fn index(&self, list: usize) -> &[T] {
        &self.items[self.bounds[list]..self.bounds[list + 1]]
    }
}
