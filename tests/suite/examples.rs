//! Every file of `ontologies/` against its snapshot, so that adding a file adds a test.

use crate::common::{glaux, root};

#[test]
fn every_example_has_its_inferences() {
    let folder = std::fs::read_dir(root().join("ontologies")).unwrap();
    let mut names =
        Vec::from_iter(folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    let is_ontology = |name: &str| {
        ![".md", ".snapshot", "catalog-v001.xml"]
            .iter()
            .any(|end| name.ends_with(end))
    };
    names.retain(|name| is_ontology(name) && !name.starts_with('.'));
    names.sort();
    assert!(names.len() >= 5);
    for name in names {
        let file = format!("ontologies/{name}");
        let hierarchies = glaux(&["classify", &file, "--properties", "--strict"])
            .expect(0)
            .stdout;
        let individuals = glaux(&["realize", &file, "--assertions"]).expect(0).stdout;
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, format!("{hierarchies}\n{individuals}"));
        });
    }
}
