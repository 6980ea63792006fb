//! A list of lists in two flat arrays.

/// Rows of items, looked up by a dense index.
#[derive(Clone, Debug)]
pub(crate) struct Table<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            items: Vec::new(),
        }
    }
}

impl<T: Copy> Table<T> {
    /// Sorts `entries` into `rows` rows; those of one row keep their order.
    pub fn new(rows: usize, entries: &[(usize, T)]) -> Self {
        Self::of(rows, entries.iter().copied())
    }

    /// Like [`Self::new`], but goes through the entries twice, which spares a list of them.
    pub fn of(rows: usize, entries: impl DoubleEndedIterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; rows + 1];
        entries.clone().for_each(|(row, _)| starts[row] += 1);
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let first = entries.clone().next();
        let mut items = first.map_or(Vec::new(), |(_, any)| vec![any; end as usize]);
        for (row, item) in entries.rev() {
            starts[row] -= 1;
            items[starts[row] as usize] = item;
        }
        Self { starts, items }
    }

    /// Joins tables that hold the rows in turn.
    pub fn concat(parts: &[Self]) -> Self {
        let mut table = Self::default();
        table
            .items
            .reserve(parts.iter().map(|part| part.items.len()).sum());
        for part in parts {
            let offset = table.items.len() as u32;
            table
                .starts
                .extend(part.starts[1..].iter().map(|start| start + offset));
            table.items.extend_from_slice(&part.items);
        }
        table
    }

    pub fn push_row(&mut self, items: &[T]) {
        self.items.extend_from_slice(items);
        self.starts.push(self.items.len() as u32);
    }

    pub fn extend_by_row(&mut self, items: impl Iterator<Item = T>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// Keeps the first `rows` rows.
    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.items.truncate(self.starts[rows] as usize);
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[T] {
        &self.items[self.starts[row] as usize..self.starts[row + 1] as usize]
    }
}
