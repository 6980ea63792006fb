//! The SWRL rules that cannot be used in full: finding them, and saying so.

use std::sync::Arc;

use horned_owl::model::{Atom, Component};
use parking_lot::Mutex;

use super::warning::EXAMPLES;
use super::{Error, Ontology, Options, Warning, WarningKind, count};
use crate::dl::Gap;
use crate::services::Services;
use crate::translate::{Refusal, Translation};

/// The translation, with each rule weakened that a model of the ABox shows a gap in.
pub(super) fn without_gaps(
    mut translation: Arc<Translation>,
    options: &Options,
) -> Result<Arc<Translation>, Error> {
    let (settings, stats) = (&options.settings(), &Mutex::default());
    loop {
        let Translation { kb, ranges, .. } = &*translation;
        let gaps = Services {
            kb,
            ranges,
            settings,
            stats,
        }
        .gaps();
        let gaps = gaps.map_err(|_| Error::Interrupted {
            phase: settings.monitor.phase(),
            class: None,
        })?;
        if !gaps.is_empty() {
            Arc::make_mut(&mut translation).close_gaps(&gaps);
        }
        if gaps.iter().all(|it| it.1 != Gap::Endless) {
            return Ok(translation);
        }
    }
}

impl Ontology {
    /// One warning for the rules that were left out, and one for those that miss some values.
    pub(super) fn rule_warnings(&self, translation: &Translation) -> Vec<Warning> {
        let mut left_out =
            Vec::from_iter(translation.refused_rules.iter().map(|it| match it.refusal {
                Refusal::Rule { atom, fault } => (it.statement, Some(atom), fault.to_string()),
                ref other => (it.statement, None, other.to_string()),
            }));
        let mut partial = Vec::new();
        for (rule, gap) in &translation.gaps {
            let component = &self.statement(rule.statement).1.component;
            match *gap {
                Gap::Endless => left_out.push((
                    rule.statement,
                    None,
                    "it invents values beyond the limit".to_owned(),
                )),
                Gap::UnknownValue(property) => {
                    let why = "would have to see a value that is only known to exist";
                    partial.push((
                        rule.statement,
                        translation.reading_atom(component, property),
                        why.to_owned(),
                    ));
                }
            }
        }
        let all = [
            (left_out, "left out {}"),
            (partial, "applied {} to known values alone"),
        ];
        let warnings = all
            .into_iter()
            .filter(|it| !it.0.is_empty())
            .map(|(mut rules, what)| {
                rules.sort_unstable();
                rules.dedup_by_key(|it| it.0);
                let examples = rules
                    .iter()
                    .take(EXAMPLES)
                    .map(|(rule, atom, why)| self.rule_fault(*rule, *atom, why));
                let more = if rules.len() > EXAMPLES { "; …" } else { "" };
                let (what, examples) = (
                    what.replace("{}", &count(rules.len(), "SWRL rule")),
                    Vec::from_iter(examples).join("; "),
                );
                Warning::new(WarningKind::Rules, format!("{what}: {examples}{more}"))
            });
        warnings.collect()
    }

    fn rule_fault(&self, statement: u32, atom: Option<usize>, why: &str) -> String {
        let statement = self.statement(statement).1;
        let atom: Option<&Atom<_>> = match &statement.component {
            Component::Rule(rule) => {
                atom.and_then(|place| rule.body.iter().chain(&rule.head).nth(place))
            }
            _ => None,
        };
        let atom = atom.map_or(String::new(), |it| {
            format!("`{}` ", self.lexicon().0.render_atom(it))
        });
        format!("in `{}`, {atom}{why}", self.render(statement))
    }
}
