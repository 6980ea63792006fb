//! Imports from folders, catalogs and a server on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

use super::*;
use crate::owl::imports::{Fetcher, Resolver};
use crate::owl::{LoadErrorKind, WarningKind, iri, limits};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("é x").tempdir().unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn load_file(folder: &TempDir, name: &str, options: &LoadOptions) -> Result<Loaded, LoadError> {
    load(
        Source::Path(&folder.path().join(name)),
        options,
        &Monitor::default(),
    )
}

fn names(loaded: &Loaded) -> Vec<&str> {
    let paths = loaded.documents.iter().map(|it| it.path.as_ref().unwrap());
    paths
        .map(|it| it.file_name().unwrap().to_str().unwrap())
        .collect()
}

#[test]
fn a_cycle_of_mixed_syntaxes_shares_declarations_but_no_anonymous_individual() {
    let folder = folder(&[
        (
            "root.owl",
            &turtle(":root a owl:Ontology ; owl:imports :one, :two . _:x :d 1 ."),
        ),
        (
            "a.owl",
            "Prefix(:=<http://e/>) Ontology(:other :one Import(:three) Import(:root) ClassAssertion(:A _:x))",
        ),
        ("b.owl", "ontology: http://e/two\nimport: http://e/three\n"),
        (
            "c.owl",
            &rdf_xml("<owl:DatatypeProperty rdf:about='d'/><owl:Ontology rdf:about='three#'/>"),
        ),
        ("junk.owl", "<html>"),
    ]);
    let loaded = load_file(&folder, "root.owl", &LoadOptions::default()).unwrap();
    assert_eq!(names(&loaded), ["root.owl", "a.owl", "b.owl", "c.owl"]);
    assert_logic(
        &loaded,
        "ClassAssertion(:A _:ib1)\nDataPropertyAssertion(:d _:ib2 \"1\"^^xsd:integer)",
    );
}

#[test]
fn catalogs() {
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>
        <group xml:base=''><uri name='duplicate:urn:a' uri='wrong'/><uri name='urn:a' uri='in%20here/a é.ofn'/></group>
        <group xml:base='in here/'><uri name='urn:b' uri='gone'/><uri name='urn:b' uri='b.ofn'/></group>
        <nextCatalog catalog='next.xml'/></catalog>";
    let next = "<catalog><rewriteURI uriStartString='http://e/' rewritePrefix='in here/'/>
        <nextCatalog catalog='catalog-v001.xml'/></catalog>";
    let root = "Ontology(Import(<urn:a>) Import(<urn:b>) Import(<http://e/c.ofn>) Import(<http://e/b.ofn>))";
    let folder = folder(&[
        ("root.ofn", root),
        ("below/root.ofn", root),
        ("catalog-v001.xml", catalog),
        ("next.xml", next),
        (
            "given.xml",
            "<catalog><uri name='urn:a' uri='in here/c.ofn'/></catalog>",
        ),
        ("in here/a é.ofn", "Ontology()"),
        ("in here/b.ofn", "Ontology()"),
        ("in here/c.ofn", "Ontology()"),
    ]);
    for root in ["root.ofn", "below/root.ofn"] {
        let loaded = load_file(&folder, root, &LoadOptions::default()).unwrap();
        assert_eq!(names(&loaded), ["root.ofn", "a é.ofn", "b.ofn", "c.ofn"]);
    }
    let with = |catalog: &str| {
        let catalog = folder.path().join(catalog);
        load_file(
            &folder,
            "root.ofn",
            &LoadOptions {
                catalog: Some(&catalog),
                ..LoadOptions::default()
            },
        )
    };
    assert_eq!(
        names(&with("given.xml").unwrap()),
        ["root.ofn", "c.ofn", "b.ofn"]
    );
    assert!(
        with("absent.xml")
            .unwrap_err()
            .to_string()
            .contains("absent.xml: there is no such file")
    );
}

#[test]
fn two_files_with_one_iri() {
    let one = "Ontology(<http://e/one.owl>)";
    let folder = folder(&[
        ("root", "Ontology(Import(<http://e/one.owl>))"),
        ("a.owl", one),
        ("b.owl", one),
    ]);
    let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
    assert_eq!(
        (names(&loaded)[1], loaded.warnings[0].kind),
        ("a.owl", WarningKind::Guess)
    );
    fs::write(folder.path().join("one.owl"), one).unwrap();
    let loaded = load_file(&folder, "root", &LoadOptions::default()).unwrap();
    assert_eq!((names(&loaded)[1], loaded.warnings.len()), ("one.owl", 0));
}

#[test]
fn a_missing_or_damaged_import() {
    let folder = folder(&[
        ("root", "Ontology(Import(<urn:x>))"),
        ("x.owl", "Ontology(<urn:y>)"),
    ]);
    let error = load_file(&folder, "root", &LoadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), LoadErrorKind::MissingImport);
    assert!(
        error
            .to_string()
            .contains(r#"<uri name="urn:x" uri="FILE"/>"#),
        "{error}"
    );
    let skip = LoadOptions {
        skip_missing_imports: true,
        ..LoadOptions::default()
    };
    let loaded = load_file(&folder, "root", &skip).unwrap();
    assert_eq!(
        (loaded.left_out, loaded.warnings[0].kind),
        (1, WarningKind::MissingImport)
    );
    fs::write(folder.path().join("x.owl"), "Ontology(<urn:x> SubClassOf(").unwrap();
    let error = load_file(&folder, "root", &skip).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("x.owl:1:29: the file is truncated"),
        "{error}"
    );
}

#[test]
fn the_number_of_imports_is_bounded() {
    let folder = folder(&[]);
    for number in 0..=limits::IMPORTS {
        let text = format!("Ontology(Import(<{}>))", number + 1);
        fs::write(folder.path().join(number.to_string()), text).unwrap();
    }
    let error = load_file(&folder, "0", &LoadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), LoadErrorKind::Limit, "{error}");
}

/// Serves until the tests end, and counts its requests.
struct Server {
    url: String,
    requests: Arc<AtomicUsize>,
    cache: TempDir,
}

impl Server {
    fn start(local_file: &Path) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::new(AtomicUsize::new(0));
        let (count, local) = (requests.clone(), iri::of_path(local_file));
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let head: Vec<_> = BufReader::new(&stream)
                    .lines()
                    .map_while(Result::ok)
                    .take_while(|it| !it.is_empty())
                    .collect();
                let number = count.fetch_add(1, SeqCst);
                let (status, body) = match head
                    .first()
                    .and_then(|it| it.split(' ').nth(1))
                    .unwrap_or("")
                {
                    "/moved" => ("302 Found\r\nLocation: /one", String::new()),
                    "/loop" => ("302 Found\r\nLocation: /loop", String::new()),
                    "/one" => ("200 OK", functional("Import(<two>) SubClassOf(:A :B)")),
                    "/two" => ("200 OK", turtle(":B rdfs:subClassOf :C .")),
                    "/once" if number == 0 => ("200 OK", turtle(":B rdfs:subClassOf :C .")),
                    "/local" => ("200 OK", functional(&format!("Import(<{local}>)"))),
                    "/page" => ("200 OK", "<html>Sign in".to_owned()),
                    "/large" => ("200 OK", " ".repeat(5_000)),
                    "/cut" => (
                        "200 OK\r\nContent-Length: 900",
                        turtle(":B rdfs:subClassOf :C ."),
                    ),
                    "/silent" => {
                        let _ = stream.read(&mut [0]);
                        continue;
                    }
                    _ => ("404 Not Found", String::new()),
                };
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status}\r\nConnection: close\r\n\r\n{body}"
                );
            }
        });
        Self {
            url,
            requests,
            cache: folder(&[]),
        }
    }

    fn load(
        &self,
        path: &str,
        fetch_imports: bool,
        max_time: Duration,
        monitor: &Monitor,
    ) -> Result<Loaded, LoadError> {
        let root = folder(&[("root", &format!("Ontology(Import(<{}{path}>))", self.url))]);
        let options = LoadOptions {
            fetch_imports,
            ..LoadOptions::default()
        };
        let mut resolver = Resolver::new(&options, monitor);
        resolver.fetcher = Fetcher {
            cache: Some(self.cache.path().join("imports")),
            max_bytes: 1_000,
            max_time,
        };
        crate::owl::load::load_with(
            Source::Path(&root.path().join("root")),
            &options,
            resolver,
            monitor,
        )
    }

    fn fetch(&self, path: &str) -> Result<Loaded, LoadError> {
        self.load(path, true, LONG, &Monitor::default())
    }
}

const LONG: Duration = Duration::from_secs(60);

#[test]
fn the_network_is_touched_only_on_request_and_only_once() {
    let server = Server::start(Path::new("unused"));
    let error = server
        .load("/moved", false, LONG, &Monitor::default())
        .unwrap_err();
    assert_eq!(
        (error.kind(), server.requests.load(SeqCst)),
        (LoadErrorKind::MissingImport, 0)
    );
    for _ in 0..2 {
        assert_logic(
            &server.fetch("/moved").unwrap(),
            "SubClassOf(:A :B)\nSubClassOf(:B :C)",
        );
        assert_eq!(server.requests.load(SeqCst), 3);
    }
}

#[test]
fn an_old_copy_serves_with_a_warning_when_the_server_fails() {
    let server = Server::start(Path::new("unused"));
    let copy = server
        .fetch("/once")
        .unwrap()
        .documents
        .remove(1)
        .path
        .unwrap();
    let long_ago = SystemTime::now() - Duration::from_secs(300_000);
    fs::File::options()
        .write(true)
        .open(copy)
        .unwrap()
        .set_modified(long_ago)
        .unwrap();
    let loaded = server.fetch("/once").unwrap();
    assert_logic(&loaded, "SubClassOf(:B :C)");
    assert!(
        loaded.warnings[0]
            .message
            .contains("status 404; its copy from 3 day")
    );
}

#[test]
fn a_bad_answer_is_named_and_not_kept() {
    let local = folder(&[("local.ofn", "Ontology()")]);
    let server = Server::start(&local.path().join("local.ofn"));
    for (path, words) in [
        ("/absent", "status 404"),
        ("/loop", "10 redirects"),
        ("/large", "limit of 1000 bytes"),
        ("/cut", "cannot fetch"),
        ("/page", "/page: the file is an HTML page"),
    ] {
        let error = server.fetch(path).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(
            fs::read_dir(server.cache.path().join("imports"))
                .unwrap()
                .count(),
            0
        );
    }
    assert!(
        server
            .fetch("/local")
            .unwrap_err()
            .reason()
            .contains("cannot find the import <file:")
    );
}

#[test]
fn a_silent_server_is_given_up_on() {
    let (server, short) = (
        Server::start(Path::new("unused")),
        Duration::from_millis(100),
    );
    let error = server
        .load("/silent", true, short, &Monitor::default())
        .unwrap_err();
    assert!(error.reason().contains("time limit"), "{error}");
    let monitor = Monitor::default().until(Instant::now() + short);
    assert_eq!(
        server
            .load("/silent", true, LONG, &monitor)
            .unwrap_err()
            .kind(),
        LoadErrorKind::Interrupted
    );
}
