//! Classifies a file as fast as the command does, and saves the taxonomy.
//!
//! `cargo run --release --example classify ontologies/cafe.omn taxonomy.ofn`

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [input, output] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("give an ontology, and a file for its taxonomy".into());
    };
    let digest = glaux::Digest::load(input)?;
    for warning in digest.reasoner().warnings() {
        eprintln!("warning: {warning}");
    }
    for iri in digest.reasoner().classify()?.unsatisfiable() {
        println!("{} can have no instance", digest.lexicon().title(iri));
    }
    digest.inferences().classes()?.save(output)?;
    Ok(())
}
