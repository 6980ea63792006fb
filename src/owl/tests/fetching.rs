//! Downloading imports, from a server on loopback.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant, SystemTime};

use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};
use tempfile::TempDir;
use ureq::tls::{Certificate, RootCerts};

use super::imports::folder;
use super::*;
use crate::owl::imports::{Fetcher, Resolver};
use crate::owl::{LoadErrorKind, iri};

/// Serves until the tests end, and counts its requests.
struct Server {
    url: String,
    requests: Arc<AtomicUsize>,
    cache: TempDir,
    roots: RootCerts,
}

trait Stream: Read + Write {}
impl<T: Read + Write> Stream for T {}

impl Server {
    fn start(local_file: &Path) -> Self {
        Self::with_tls(local_file, None)
    }

    /// A server with a certificate that it signed itself, and the roots that would trust it.
    fn secure() -> (Self, RootCerts) {
        let signed = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let key = PrivatePkcs8KeyDer::from(signed.signing_key.serialize_der());
        let config =
            ServerConfig::builder_with_provider(crate::owl::imports::fetch::cryptography())
                .with_safe_default_protocol_versions()
                .unwrap()
                .with_no_client_auth()
                .with_single_cert(vec![signed.cert.der().clone()], key.into())
                .unwrap();
        let root = Certificate::from_der(signed.cert.der()).to_owned();
        (
            Self::with_tls(Path::new("unused"), Some(config.into())),
            RootCerts::new_with_certs(&[root]),
        )
    }

    fn with_tls(local_file: &Path, tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let scheme = if tls.is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let requests = Arc::new(AtomicUsize::new(0));
        let (count, local) = (requests.clone(), iri::of_path(local_file));
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let mut stream: Box<dyn Stream> = match tls.clone() {
                    Some(tls) => Box::new(StreamOwned::new(
                        ServerConnection::new(tls).unwrap(),
                        socket,
                    )),
                    None => Box::new(socket),
                };
                let head: Vec<_> = BufReader::new(&mut stream)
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
                    "/decays" if number == 0 => ("200 OK", turtle(":B rdfs:subClassOf :C .")),
                    "/decays" => [
                        ("200 OK", "<html>Sign in".to_owned()),
                        ("200 OK", turtle(":B rdfs:subClassOf")),
                        ("200 OK", "{}".to_owned()),
                        ("204 No Content", String::new()),
                        ("304 Not Modified", String::new()),
                    ][number - 1]
                        .clone(),
                    "/far" => ("301 Moved\r\nLocation: é x/./doc#part", String::new()),
                    "/%C3%A9%20x/doc" => ("307 Again\r\nLocation: ?v=2", String::new()),
                    "/%C3%A9%20x/doc?v=2" => ("200 OK", turtle("<> owl:imports <near> .")),
                    "/%C3%A9%20x/near" => ("200 OK", turtle(":B rdfs:subClassOf :C .")),
                    "/away" => ("302 Found\r\nLocation: urn:x", String::new()),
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
                // TLS takes a connection that just closes for one that was cut.
                let length = tls.as_ref().map_or(String::new(), |_| {
                    format!("Content-Length: {}\r\n", body.len())
                });
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status}\r\n{length}Connection: close\r\n\r\n{body}"
                );
            }
        });
        Self {
            url,
            requests,
            cache: folder(&[]),
            roots: Fetcher::default().roots,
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
            roots: self.roots.clone(),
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
fn https_needs_a_trusted_certificate() {
    let (mut server, roots) = Server::secure();
    let error = server.fetch("/moved").unwrap_err();
    assert!(error.to_string().contains("certificate"), "{error}");
    server.roots = roots;
    assert_logic(
        &server.fetch("/moved").unwrap(),
        "SubClassOf(:A :B)\nSubClassOf(:B :C)",
    );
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
fn a_bad_answer_leaves_the_good_copy() {
    let server = Server::start(Path::new("unused"));
    let copy = server.fetch("/decays").unwrap().documents.remove(1).path;
    let copy = fs::File::options().write(true).open(copy.unwrap()).unwrap();
    copy.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    for words in [
        "HTML page",
        "truncated",
        "no triples",
        "status 204",
        "status 304",
    ] {
        let loaded = server.fetch("/decays").unwrap();
        assert_logic(&loaded, "SubClassOf(:B :C)");
        assert_warns(&loaded, &[(crate::owl::WarningKind::Guess, words)]);
    }
}

#[test]
fn the_last_redirect_sets_the_base_of_the_copy_too() {
    let server = Server::start(Path::new("unused"));
    for _ in 0..2 {
        assert_logic(&server.fetch("/far").unwrap(), "SubClassOf(:B :C)");
        assert_eq!(server.requests.load(SeqCst), 4);
    }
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
        ("/away", "no address of HTTP"),
    ] {
        let error = server.fetch(path).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(error.kind(), LoadErrorKind::MissingImport);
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
