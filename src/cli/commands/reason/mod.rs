//! `glaux reason`

mod arguments;

use anyhow::Result;

pub(in crate::cli) use arguments::{Reason, parse_command_line};

use crate::cli::context::{keep, source};
use crate::cli::output::Output;
use crate::cli::report::explanation::Case;
use crate::cli::text::{ERROR, count, plain};
use crate::cli::{Context, Status, volunteer};
use crate::{Error, Explainer, Gate, Ontology, Release, Source};

/// How many of those that fail a gate are named.
const NAMED: usize = 50;

impl Reason {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let (wanted, prefixes) = (self.wanted()?, self.added_prefixes()?);
        let open = |path: &std::path::PathBuf| Output::new(Some(path), self.to, arguments::FORMATS);
        let outputs = self.output.iter().map(open).collect::<Result<Vec<_>>>()?;
        let dump = self.dump_unsatisfiable.as_ref().map(open).transpose()?;
        let mut ontology = self.load(context, !outputs.is_empty() || dump.is_some())?;
        for (name, iri) in prefixes {
            ontology.set_prefix(name, iri);
        }
        let explainer = keep(context.explainer(keep(ontology))?);
        let release = match Release::with(explainer, &wanted) {
            Ok(release) => keep(release),
            Err(error @ (Error::Inconsistent | Error::Gate(_))) => {
                return refuse(context, explainer, &error, dump.as_ref()).map(|()| Status::No);
            }
            Err(error) => return Err(error.into()),
        };
        for (number, output) in (1..).zip(&outputs) {
            let is_last = number == outputs.len();
            output.write_owl(context, is_last, |out, format| release.write(out, format))?;
        }
        context.summarise(&match outputs.len() {
            0 => "every check passed; --output writes the result".to_owned(),
            _ => format!(
                "added {} and removed {}",
                count(release.count_new(), "axiom"),
                count(release.removed.len(), "redundant one")
            ),
        });
        Ok(Status::Yes)
    }

    fn load(&self, context: &Context, will_write: bool) -> Result<Ontology> {
        let source = match &self.input {
            Some(path) => source(path),
            None => Source::Iri(self.input_iri.as_deref().unwrap_or_default()),
        };
        let options = context.options.clone().skip_annotations(!will_write);
        Ok(Ontology::read(source, &options)?)
    }
}

/// Says which gate failed and why.
fn refuse(
    context: &Context,
    explainer: &Explainer,
    error: &Error,
    dump: Option<&Output>,
) -> Result<()> {
    let title = |iri| explainer.ontology().lexicon().title(iri);
    let name = |iri| plain(&format!("{} <{iri}>", title(iri))).into_owned();
    let (mut lines, claims) = match error {
        Error::Gate(
            gate @ (Gate::UnsatisfiableClasses(all) | Gate::UnsatisfiableProperties(all)),
        ) => (all.iter().map(|it| name(it)).collect(), Some(gate.axioms())),
        Error::Gate(Gate::Equivalences(pairs)) => {
            let pairs = pairs
                .iter()
                .map(|(a, b)| format!("{} ≡ {}", name(a), name(b)));
            (pairs.collect(), None)
        }
        _ => (Vec::new(), Some(Vec::new())),
    };
    if let Some((output, claims)) = dump.zip(claims) {
        let module = explainer.module(&claims)?;
        output.write_owl(context, true, |out, format| module.write(out, format))?;
    }
    if lines.len() > NAMED {
        let more = lines.drain(NAMED..).len();
        lines.push(format!("and {more} more"));
    }
    let lines = String::from_iter(lines.iter().map(|line| format!("\n  {line}")));
    context.watchdog.stop();
    context.say(&format!(
        "{} {error}{lines}",
        context.palette.paint(ERROR, "error:")
    ));
    volunteer::explanation(context, explainer, |explainer| first_case(explainer, error));
    Ok(())
}

fn first_case<'a>(explainer: &'a Explainer, error: &Error) -> Result<Option<Case<'a>>, Error> {
    match error {
        Error::Gate(Gate::UnsatisfiableClasses(_)) => {
            let root = explainer.first_root_cause()?;
            Ok(root.map(|root| Case::of_root(explainer.ontology(), root)))
        }
        Error::Gate(Gate::UnsatisfiableProperties(all)) => {
            Case::of_property(explainer, &all[0], 1).map(Some)
        }
        Error::Gate(gate) => Case::of_axioms(explainer, &gate.axioms()[..1], 1).map(Some),
        _ => Case::of_inconsistency(explainer, 1).map(Some),
    }
}
