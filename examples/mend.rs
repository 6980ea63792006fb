//! Finds out why a class is unsatisfiable, edits the ontology, and asks again.
//!
//! `cargo run --example mend`

use glaux::{Explainer, Ontology, Reasoner};

fn main() -> Result<(), glaux::Error> {
    let mut ontology = Ontology::load("ontologies/cafe.omn")?;
    for root in Explainer::new(&ontology)?.root_causes(1)? {
        println!(
            "{} is empty, because",
            ontology.lexicon().title(&root.class)
        );
        for premise in &root.explanation.justifications[0].premises {
            println!("  {}", premise.text);
        }
    }

    let too_strong = r"Cappuccino SubClassOf hasIngredient some 'cow\'s milk'";
    ontology.remove(&ontology.parse_axioms(too_strong)?[0]);
    ontology.extend(ontology.parse_axioms("Cappuccino SubClassOf hasIngredient some Milk")?);

    let reasoner = Reasoner::new(&ontology)?;
    let vegan = ontology.parse_class_expression("VeganDrink and hasIngredient some Milk")?;
    println!("After the edit, the vegan drinks with milk are");
    for iri in reasoner.query(&vegan)?.subclasses {
        println!("  {}", ontology.lexicon().title(&iri));
    }
    Ok(())
}
