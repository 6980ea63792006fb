//! RDF that is parsed on a second thread gives what one thread gives: the same axioms, or the same error.

use fastrand::Rng;

use super::{rdf_xml, shown, try_read, turtle};

type Outcome = Result<(Vec<String>, Vec<(String, String)>, usize), String>;

fn outcome(bytes: &[u8], threads: usize) -> Outcome {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let loaded = pool.unwrap().install(|| try_read(bytes));
    let loaded = loaded.map_err(|error| error.to_string())?;
    let (statements, document) = (loaded.statements().map(shown), &loaded.documents[0]);
    Ok((
        statements.collect(),
        document.prefixes.clone(),
        loaded.warnings.len(),
    ))
}

/// Each is longer than all the chunks that can be under way, and has a literal longer than one.
fn documents() -> [String; 3] {
    let label = |at: usize| "é".repeat(if at == 700 { 40_000 } else { at % 90 });
    let all = |item: &dyn Fn(usize) -> String| String::from_iter((0..2000).map(item));
    let rdfs = "http://www.w3.org/2000/01/rdf-schema#";
    [
        turtle(&all(&|at| {
            let link = "[ a owl:Restriction ; owl:onProperty :r ; owl:someValuesFrom :C0 ]";
            format!(
                ":C{at} rdfs:label \"{}\" ; rdfs:subClassOf {link} .\n",
                label(at)
            )
        })) + "@prefix last: <urn:last:> .",
        all(&|at| {
            format!(
                "<http://e/C{at}> <{rdfs}label> \"{}\" <http://e/graph> .\n",
                label(at)
            )
        }),
        rdf_xml(&all(&|at| {
            let parent = "<rdfs:subClassOf rdf:resource=\"C0\"/>";
            let label = format!("<rdfs:label>{}</rdfs:label>", label(at));
            format!("<owl:Class rdf:about=\"C{at}\">{label}{parent}</owl:Class>\n")
        })),
    ]
}

#[test]
fn two_threads_read_what_one_reads() {
    for document in documents() {
        let alone = outcome(document.as_bytes(), 1);
        assert!(alone.as_ref().unwrap().0.len() >= 2000);
        assert_eq!(outcome(document.as_bytes(), 2), alone);
    }
}

#[test]
fn two_threads_fail_where_one_fails() {
    let (mut rng, mut refused) = (Rng::with_seed(0), 0);
    for document in documents() {
        for damage in [None, Some("<"), Some("\""), Some(&*"(".repeat(100_000))] {
            let mut at = document.floor_char_boundary(rng.usize(100_000..document.len()));
            let rest = damage.map(|damage| {
                at = document[..at].rfind('\n').unwrap();
                [damage, &document[at..]].concat()
            });
            let damaged = [&document[..at], &rest.unwrap_or_default()].concat();
            let alone = outcome(damaged.as_bytes(), 1);
            refused += usize::from(alone.is_err());
            assert_eq!(outcome(damaged.as_bytes(), 2), alone);
        }
    }
    assert!(refused >= 9);
}
