//! Counters of the work that the engines do.

macro_rules! counters {
    (sums { $($sum:ident: $sum_name:literal,)* } maxima { $($max:ident: $max_name:literal,)* }) => {
        /// Each thread counts on its own, and the counts are combined at the end.
        #[derive(Clone, Debug, Default)]
        pub(crate) struct Stats {
            $(pub $sum: u64,)*
            $(pub $max: u64,)*
        }

        impl Stats {
            pub fn combine(&mut self, other: &Self) {
                $(self.$sum += other.$sum;)*
                $(self.$max = self.$max.max(other.$max);)*
            }

            /// The work between an `earlier` reading of the same counters and this one.
            pub fn since(&self, earlier: &Self) -> Self {
                Self {
                    $($sum: self.$sum.saturating_sub(earlier.$sum),)*
                    $($max: self.$max,)*
                }
            }

            pub fn counters(&self) -> Vec<(&'static str, u64)> {
                vec![$(($sum_name, self.$sum),)* $(($max_name, self.$max),)*]
            }
        }
    };
}

counters! {
    sums {
        contexts: "saturation contexts",
        unsettled_contexts: "saturation contexts not settled",
        saturation_runs: "saturation runs",
        saturation_atoms: "saturation atoms",
        hypotheses: "saturation hypotheses",
        saturation_reviews: "saturation reviews",
        saturation_choices: "saturation choices",
        links_read: "classes whose links were read",
        kept_questions: "questions on the kept session",
        tests: "tableau tests",
        abox_rebuilds: "tests that reopened the ABox",
        nodes: "nodes",
        expanded_nodes: "nodes expanded",
        facts: "facts",
        at_least_rules: "at-least rule",
        disjunction_choices: "disjunction choices",
        merge_choices: "merge choices",
        reuse_choices: "reuse choices",
        merges: "merges",
        nominal_introductions: "nominal introductions",
        data_checks: "data checks",
        key_merges: "merges by keys",
        value_choices: "choices of key values",
        rule_matches: "SWRL rules fired",
        clashes: "clashes",
        skipped_levels: "choices skipped by backjumping",
        lemmas: "lemmas",
        restarts: "restarts",
        a_blocks: "a-blocks",
        c_blocks: "c-blocks",
        pairwise_blocks: "pairwise blocks",
        saturation_hits: "nodes settled by the saturation",
        cache_hits: "nodes settled by the cache",
        checked_models: "models checked",
        checked_contexts: "settled contexts checked",
        evaluated_models: "models checked against axioms",
        unmet_goals: "tests that the tableau left open",
        elimination_tests: "elimination tests",
        turns: "turns of other engines",
        layouts: "layouts of paths",
        small_searches: "searches for a small model",
        census_rounds: "census rounds",
        requests: "requests",
        eliminated: "requests eliminated",
    }
    maxima {
        atoms: "atoms",
        clauses: "clauses",
        universals: "universals",
        tree_depth: "tree depth",
        tree_size: "tree size",
    }
}
