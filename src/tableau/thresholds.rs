//! The sizes at which the tableau changes its ways.
//!
//! They change the work, never the answer. Small knowledge bases reach none of the defaults, so
//! property tests also run with tiny ones. None is tuned finely: each is meant to lie well above what
//! ordinary ontologies need, and to keep one step of the search from growing with the input.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// How many blockers are tried from each end of a list, so that a large graph stays linear. The
    /// oldest are the most complete, and the newest the most like the node.
    pub blockers: usize,
    /// To this depth every ancestor of a node is checked for a block. Few trees are deeper.
    pub shallow: u32,
    /// Below that, every ancestor is checked at `2^sweeps` depths for each doubling of the depth. A
    /// path then overshoots its first block by a small share, and costs a linear number of checks.
    pub sweeps: u32,
    /// At the depths between, a node and its nearest ancestors are checked, this many in all. Those
    /// are the ones whose labels a new node is likely to have changed.
    pub nearest: usize,
    /// How many edges of a blockable node are searched for a neighbour that spares it a successor.
    pub edges: usize,
    /// A row of clauses longer than this gets a hash index too. A shorter one is scanned faster.
    pub long_row: usize,
    /// The witnesses kept for one key. They differ in the choices made in them, and each look-up tries all.
    pub witnesses_per_key: usize,
    /// The cache stops growing at this many atoms, of four bytes each.
    pub cached_atoms: usize,
    /// A lemma with this many claims seldom applies again.
    pub lemma_length: usize,
    /// A trigger keeps this many of its latest lemmas, which bounds the cost of adding an atom.
    pub lemmas_per_trigger: usize,
    /// At this many a thread forgets all its lemmas, which bounds their memory.
    pub lemmas: usize,
    /// How many facts are traced for one lemma, which most clashes try for.
    pub lemma_trace: usize,
    /// How many are traced to carry a refutation over. That can spare a factorial, and so is worth more.
    pub symmetry_trace: usize,
    /// The clashes before the first restart, so that easy searches never have one.
    pub first_restart: u64,
    /// And these for each node, since a restart builds the graph again.
    pub clashes_per_node: u64,
    /// A node whose values make more tuples for a key is compared with every other, and not filed.
    pub tuples: usize,
    /// How far the path of a goal is followed as it grows. The final check finds the longer cycles.
    pub onward_steps: usize,
    /// How many clashes a presumption may cost, beside one for each node.
    pub patience: u64,
    /// A search is interrupted after this many steps. Tests set it, since unlike a deadline it does
    /// not depend on the machine.
    pub steps: u64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            blockers: 32,
            shallow: 32,
            sweeps: 3,
            nearest: 4,
            edges: 64,
            long_row: 24,
            witnesses_per_key: 4,
            cached_atoms: 1 << 26,
            lemma_length: 48,
            lemmas_per_trigger: 128,
            lemmas: 200_000,
            lemma_trace: 1 << 12,
            symmetry_trace: 1 << 16,
            first_restart: 100,
            clashes_per_node: 2,
            tuples: 1024,
            onward_steps: 256,
            patience: 200,
            steps: u64::MAX,
        }
    }
}

#[cfg(test)]
impl Thresholds {
    /// The defaults for an even seed. For an odd one, each is tiny with an even chance.
    pub fn drawn(seed: u64) -> Self {
        let (mut rng, mut drawn) = (fastrand::Rng::with_seed(seed ^ 0x7171), Self::default());
        macro_rules! tiny {
            ($($field:ident: $value:literal),*) => {
                $(if seed % 2 == 1 && rng.bool() { drawn.$field = $value; })*
            };
        }
        tiny!(blockers: 1, shallow: 1, sweeps: 1, nearest: 1, edges: 1, long_row: 0);
        tiny!(witnesses_per_key: 1, cached_atoms: 40, lemma_length: 3, lemmas_per_trigger: 2);
        tiny!(lemmas: 4, lemma_trace: 12, symmetry_trace: 12, first_restart: 1, clashes_per_node: 0);
        tiny!(tuples: 1, onward_steps: 1, patience: 2);
        drawn
    }
}
