//! Finding the rules that cannot be applied in full, so that the user hears of them before any answer.

use std::sync::Arc;

use super::{Engine, Services, Session, Settings, Stop};
use crate::dl::{DataProperties, Gap, Rule};

impl Services<'_> {
    /// The gaps that one search for a model of the ABox meets, with the individuals' classes read from
    /// it. An endless rule ends the search, so there may be more once that is left out.
    ///
    /// A later test that meets another gap is undecided.
    pub fn gaps(&self) -> Result<Vec<(Arc<Rule>, Gap)>, Stop> {
        if !self.may_have_gaps() {
            return Ok(Vec::new());
        }
        // What this search finds need not be a model.
        let settings = Settings {
            engine: Engine::Auto,
            verify: false,
            is_survey: true,
            ..self.settings.clone()
        };
        let outcome = Services {
            settings: &settings,
            ..*self
        }
        .ask(self.kb, |session: &Session| {
            let is_refuted = match session.find_model(true) {
                Err(Stop::Interrupted) => return Err(Stop::Interrupted),
                outcome => matches!(outcome, Ok(None)),
            };
            let gaps = session.knowledge.swrl.gaps.lock();
            Ok(if is_refuted { Vec::new() } else { gaps.clone() })
        });
        // The first question will meet it again.
        outcome.or_else(|stop| {
            if stop == Stop::Interrupted {
                Err(stop)
            } else {
                Ok(Vec::new())
            }
        })
    }

    fn may_have_gaps(&self) -> bool {
        let kb = self.kb;
        if kb.rules().all(|rule| rule.read().next().is_none()) {
            return false;
        }
        let properties = DataProperties::new(kb.data_property_count, &kb.axioms);
        let needed = self.properties_with_needs(&properties);
        kb.rules().any(|rule| {
            rule.read().any(|it| needed.contains(&it)) || properties.is_inventive(rule, kb)
        })
    }
}
