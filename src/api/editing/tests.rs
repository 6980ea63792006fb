use std::fs;

use crate::{Explainer, Ontology, Reasoner};

const ROOT: &str =
    "Prefix(:=<urn:x:>) Prefix(old:=<urn:old:>) Ontology(<urn:root> Import(<urn:part>)
    EquivalentClasses(Annotation(rdfs:comment \"why\") :A ObjectIntersectionOf(:B :C))
    SubClassOf(:B :D))";
const PART: &str = "Prefix(:=<urn:x:>) Ontology(<urn:part> SubClassOf(:D :E) SubClassOf(:B :D))";

fn load() -> (tempfile::TempDir, Ontology) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("root.ofn"), ROOT).unwrap();
    fs::write(folder.path().join("part.ofn"), PART).unwrap();
    let ontology = Ontology::load(folder.path().join("root.ofn")).unwrap();
    (folder, ontology)
}

fn follows(ontology: &Ontology, axiom: &str) -> bool {
    let axioms = ontology.parse_axioms(axiom).unwrap();
    let reasoner = Reasoner::new(ontology).unwrap();
    reasoner.entails(&axioms).unwrap().holds()
}

#[test]
fn removal_ignores_annotations_and_order_and_reaches_imports() {
    let (_folder, mut ontology) = load();
    for (text, left) in [("A EquivalentTo C and B", 3), ("B SubClassOf D", 1)] {
        let axiom = ontology.parse_axioms(text).unwrap().remove(0);
        assert!(ontology.remove(&axiom) && !ontology.remove(&axiom));
        let logical = ontology.axioms().filter(|it| crate::is_logical(it));
        assert_eq!(logical.count(), left);
    }
    assert!(follows(&ontology, "D SubClassOf E"));
}

#[test]
fn an_edit_keeps_origins_and_renews_names() {
    let (folder, mut ontology) = load();
    assert!(ontology.parse_class_expression("new:F").is_err());
    ontology.set_prefix("new", "urn:new:");
    let (sub, sup) = ("urn:new:F", "urn:x:D");
    let (sub, sup) = (crate::owl::iri(sub).into(), crate::owl::iri(sup).into());
    ontology.add(horned_owl::model::SubClassOf { sub, sup });
    let question = ontology.parse_axioms("new:F SubClassOf E").unwrap();
    let explainer = Explainer::new(&ontology).unwrap();
    let why = explainer.explain(&question, 1).unwrap();
    let files = why.justifications[0].premises.iter().map(|it| &it.files[0]);
    assert!(files.eq(&["root.ofn", "part.ofn"].map(|it| folder.path().join(it))));
}

#[test]
fn a_saved_ontology_keeps_its_prefixes_and_imports() {
    let (folder, mut ontology) = load();
    ontology.extend(ontology.parse_axioms("C SubClassOf E").unwrap());
    for name in ["out.owl", "out.owx", "out.ofn", "out.ttl.gz"] {
        let path = folder.path().join(name);
        assert_eq!(ontology.save(&path).unwrap(), []);
        let again = Ontology::load(&path).unwrap();
        assert!(follows(&again, "A SubClassOf E") && follows(&again, "C SubClassOf E"));
        assert!(again.prefixes().any(|it| it == ("old", "urn:old:")));
        let own = again.own_axioms().iter();
        assert_eq!(own.filter(|it| crate::is_logical(it)).count(), 3, "{name}");
    }
    assert!(ontology.save(folder.path().join("out.png")).is_err());
}
