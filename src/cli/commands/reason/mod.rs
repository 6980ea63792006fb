//! `glaux reason`

mod arguments;

use anyhow::{Result, bail};
use horned_owl::model::{self as m, Component};
use rustc_hash::FxHashSet;

pub(in crate::cli) use arguments::{Reason, parse_command_line};

use super::explain::{self, volunteer};
use crate::api::{count, links_nothing};
use crate::cli::context::keep;
use crate::cli::output::Output;
use crate::cli::report::explanation::{Case, Topic};
use crate::cli::report::owl::left_out;
use crate::cli::text::{ERROR, plain};
use crate::cli::{Context, Status};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Annotations, Document, Kind, Source};
use crate::services::explanation::{emptiness, mentions};
use crate::{Axiom, Contents, Error, Explainer, Gate, Ontology, Release};

/// How many of those that fail a gate are named.
const NAMED: usize = 50;

impl Reason {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let (wanted, mut prefixes) = (self.wanted()?, self.added_prefixes()?);
        let open = |path: &std::path::PathBuf| Output::new(Some(path), self.to, arguments::FORMATS);
        let outputs = self.output.iter().map(open).collect::<Result<Vec<_>>>()?;
        let dump = self.dump_unsatisfiable.as_ref().map(open).transpose()?;
        let ontology = keep(self.load(context, !outputs.is_empty())?);
        let explainer = Explainer::of(ontology, context.reasoner(ontology)?);
        let explainer = Box::leak(Box::new(explainer));
        let own = ontology.documents[0].prefixes.iter();
        let own = Vec::from_iter(own.filter(|it| prefixes.iter().all(|new| new.0 != it.0)));
        prefixes.splice(..0, own.into_iter().cloned());

        let release = match Release::with(explainer, &wanted) {
            Ok(release) => keep(release),
            Err(error @ (Error::Inconsistent | Error::Gate(_))) => {
                let dump = dump.as_ref().map(|output| (output, &prefixes[..]));
                return refuse(context, explainer, &error, dump).map(|()| Status::No);
            }
            Err(error) => return Err(error.into()),
        };
        let imported = match wanted.contents {
            Contents::Everything => &ontology.documents[1..],
            _ => &[],
        };
        let further = further_statements(context, release, wanted.contents);
        for (number, output) in (1..).zip(&outputs) {
            // In RDF an axiom and its annotated twin share one triple.
            let is_twin = |place| is_rdf(output) && release.twins.binary_search(&place).is_ok();
            let added = (0..).zip(&release.added).filter(|&(at, _)| !is_twin(at));
            let statements = release.kept.iter().copied().chain(&further);
            let document = Outgoing {
                statements: statements.chain(added.map(|(_, axiom)| axiom)).collect(),
                prefixes: &prefixes,
                imported,
            };
            document.write(context, output, number == outputs.len())?;
        }
        context.summarise(&match outputs.len() {
            0 => "every check passed; --output writes the result".to_owned(),
            _ => format!(
                "added {} and removed {}",
                count(release.added.len() - release.twins.len(), "axiom"),
                count(release.removed.len(), "redundant one")
            ),
        });
        Ok(Status::Yes)
    }

    fn load(&self, context: &Context, will_write: bool) -> Result<Ontology> {
        let annotations = match will_write || self.dump_unsatisfiable.is_some() {
            true => Annotations::All,
            false => Annotations::Essential,
        };
        if let Some(path) = &self.input {
            return context.load_with(path, annotations);
        }
        let iri = self.input_iri.as_deref().unwrap_or_default();
        if iri.contains(['<', '>']) {
            bail!("{iri} is not an IRI");
        }
        let importer = format!("Ontology(Import(<{iri}>))");
        let source = Source::Bytes(importer.as_bytes());
        let mut ontology = Ontology::read(source, &context.options, annotations, None)?;
        ontology.documents.remove(0);
        if ontology.documents.is_empty() {
            bail!("cannot find <{iri}>");
        }
        Ok(ontology)
    }
}

fn is_rdf(output: &Output) -> bool {
    matches!(
        output.format.owl(),
        Some(owl::Format::RdfXml | owl::Format::Turtle)
    )
}

/// The notes on what was left out, and the properties that closure and union annotations need.
fn further_statements(context: &Context, release: &Release, contents: Contents) -> Vec<Axiom> {
    let (mut further, _) = left_out(&context.warnings());
    // The input may be the output of an earlier run.
    further.retain(|note| !release.kept.contains(&note));
    if contents == Contents::InferencesAndAnnotations {
        let mut properties = std::collections::BTreeSet::new();
        for statement in &release.kept {
            mentions(&statement.component, &mut |kind, iri| {
                properties.extend((kind == Kind::ObjectProperty).then_some(iri));
            });
        }
        let declare = |iri: &owl::Iri| Kind::ObjectProperty.declaration(iri.clone()).into();
        further.extend(properties.into_iter().map(declare));
    }
    further
}

struct Outgoing<'a> {
    statements: Vec<&'a Axiom>,
    prefixes: &'a [(String, String)],
    imported: &'a [Document],
}

impl Outgoing<'_> {
    /// Every format declares all its entities, as OWL 2 DL demands; the RDF writers do so unasked.
    fn write(&self, context: &Context, output: &Output, is_last: bool) -> Result<()> {
        let Some(format) = output.format.owl() else {
            unreachable!("only OWL formats are offered")
        };
        let declarations = match is_rdf(output) {
            true => Vec::new(),
            false => owl::missing_declarations(&self.statements, self.imported),
        };
        output.write_one(context, is_last, &mut |out| {
            let all = declarations.iter().chain(self.statements.iter().copied());
            let monitor = &context.options.monitor;
            let replaced = owl::write(out, format, all, self.prefixes, self.imported, monitor)?;
            context.note_replaced(replaced);
            Ok(())
        })
    }
}

/// Says which gate failed and why.
fn refuse(
    context: &Context,
    explainer: &mut Explainer,
    error: &Error,
    dump: Option<(&Output, &[(String, String)])>,
) -> Result<()> {
    let ontology = explainer.ontology;
    let name =
        |iri: &String| plain(&format!("{} <{iri}>", ontology.lexicon().title(iri))).into_owned();
    let claims = |iris: &[String], claim: fn(&owl::Iri) -> Axiom| {
        Vec::from_iter(iris.iter().map(|iri| claim(&owl::iri(iri))))
    };
    let (mut lines, claims): (Vec<String>, _) = match error {
        Error::Gate(Gate::UnsatisfiableClasses(all)) => (
            all.iter().map(name).collect(),
            Some(claims(all, |it| emptiness(it).into())),
        ),
        Error::Gate(Gate::UnsatisfiableProperties(all)) => (
            all.iter().map(name).collect(),
            Some(claims(all, links_nothing)),
        ),
        Error::Gate(Gate::Equivalences(pairs)) => {
            let pairs = pairs
                .iter()
                .map(|(a, b)| format!("{} ≡ {}", name(a), name(b)));
            (pairs.collect(), None)
        }
        _ => (Vec::new(), Some(Vec::new())),
    };
    if let Some(((output, prefixes), claims)) = dump.zip(claims) {
        let module = module(explainer, &claims)?;
        let document = Outgoing {
            statements: module.iter().collect(),
            prefixes,
            imported: &[],
        };
        document.write(context, output, true)?;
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
    volunteer(context, explainer, |explainer| first_case(explainer, error));
    Ok(())
}

fn first_case<'a>(explainer: &Explainer<'a>, error: &Error) -> Result<Option<Case<'a>>, Error> {
    let ontology = explainer.ontology;
    match error {
        Error::Gate(Gate::UnsatisfiableClasses(_)) => {
            let root = explainer.first_root_causes(1, 1)?.pop();
            // Its dependants are known only once every root is.
            Ok(root.map(|root| Case {
                ontology,
                topic: Topic::Class(root.class, Vec::new()),
                explanation: root.explanation,
            }))
        }
        Error::Gate(Gate::UnsatisfiableProperties(all)) => {
            explain::property(explainer, &owl::iri(&all[0]), 1).map(Some)
        }
        Error::Gate(Gate::Equivalences(pairs)) => {
            let pair = [&pairs[0].0, &pairs[0].1].map(|iri| owl::iri(iri).into());
            let axiom = Axiom::from(m::EquivalentClasses(pair.into()));
            Ok(Some(Case {
                ontology,
                topic: Topic::Axiom(ontology.render(&axiom)),
                explanation: explainer.explain(&[axiom], 1)?,
            }))
        }
        _ => explain::inconsistency(explainer, 1).map(Some),
    }
}

/// The module of the claims, with what is said of its entities. If there are imports, each logical
/// axiom names the ontology that it comes from.
fn module(explainer: &Explainer, claims: &[Axiom]) -> Result<Vec<Axiom>, Error> {
    let ontology = explainer.ontology;
    let claims = Vec::from_iter(claims.iter().map(|it| &it.component));
    let numbers = explainer.argue(|arguer| {
        let premises = arguer.module(&claims);
        let parts = premises.iter().flat_map(|it| arguer.premises.parts(it));
        Ok(Vec::from_iter(parts.copied()))
    })?;
    let (mut module, mut entities) = (Vec::new(), std::collections::BTreeSet::new());
    for (document, statement) in numbers.into_iter().map(|it| ontology.statement(it)) {
        mentions(&statement.component, &mut |kind, iri| {
            entities.extend((!owl::vocabulary::is_reserved(iri)).then_some((kind, iri)));
        });
        let mut statement = statement.clone();
        if let Component::OntologyID(id) = &document.statements[0].component
            && ontology.documents.len() > 1
        {
            statement.ann.extend(id.iri.iter().map(|iri| m::Annotation {
                ap: owl::iri(Term::IsDefinedBy.iri()).into(),
                av: iri.clone().into(),
                ann: Default::default(),
            }));
        }
        module.push(statement);
    }
    let iris = FxHashSet::from_iter(entities.iter().map(|&(_, iri)| iri));
    let notes = ontology.axioms().filter(|statement| {
        !crate::translate::is_claim(statement)
            && matches!(&statement.component, Component::AnnotationAssertion(it)
                if matches!(&it.subject, m::AnnotationSubject::IRI(iri) if iris.contains(iri)))
    });
    let declarations = (entities.iter()).map(|&(kind, iri)| kind.declaration(iri.clone()).into());
    Ok(declarations.chain(notes.cloned()).chain(module).collect())
}
