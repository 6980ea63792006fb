//! Downloading imports over HTTP and HTTPS into a cache.
//!
//! The cache holds only documents that have been read without a fault: a download lies under
//! another name until then. Beside a copy that came through redirects lies the address that it came
//! from in the end, which is its base (RFC 3986, section 5.1.3).

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;
use ureq::http::{Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};

use crate::monitor::Monitor;
use crate::owl::input::Input;
use crate::owl::{Warning, WarningKind, iri, limits, part, replace_file};

/// How long a download is used without asking the server again.
const FRESH: Duration = Duration::from_secs(24 * 60 * 60);

const ACCEPT: &str = "application/rdf+xml, application/owl+xml;q=0.9, text/turtle;q=0.9, \
                      text/owl-functional;q=0.8, application/ld+json;q=0.5, */*;q=0.1";

#[derive(Clone)]
pub(in crate::owl) struct Fetcher {
    pub cache: Option<PathBuf>,
    pub max_bytes: u64,
    pub max_time: Duration,
    /// The authorities that HTTPS trusts.
    pub roots: RootCerts,
}

impl Default for Fetcher {
    fn default() -> Self {
        let folder = |name| {
            std::env::var_os(name)
                .map(PathBuf::from)
                .filter(|it| it.is_absolute())
        };
        let caches = folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA"));
        let caches = caches.or_else(|| Some(folder("HOME")?.join(".cache")));
        Self {
            cache: caches.map(|caches| caches.join("glaux").join("imports")),
            max_bytes: limits::DOWNLOAD_BYTES,
            max_time: limits::DOWNLOAD_TIME,
            roots: RootCerts::WebPki,
        }
    }
}

#[expect(deprecated, reason = "the default provider takes minutes to compile")]
pub(in crate::owl) fn cryptography() -> Arc<rustls::crypto::CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

impl Fetcher {
    /// The document, or why there is none.
    pub fn fetch(
        &self,
        url: &str,
        monitor: &Monitor,
        warnings: &mut Vec<Warning>,
    ) -> Result<Input<'static>, String> {
        let cache = self
            .cache
            .as_ref()
            .ok_or("there is no folder for downloads: set XDG_CACHE_HOME")?;
        let path = cache.join(file_name(url));
        let age = path
            .metadata()
            .and_then(|it| it.modified())
            .map(|it| it.elapsed().unwrap_or_default());
        if !age.as_ref().is_ok_and(|&age| age < FRESH)
            && let Err(reason) = self.renew(url, cache, &path, monitor)
        {
            let days = age.map_err(|_| reason.clone())?.as_secs() / FRESH.as_secs();
            let message = format!("{url}: {reason}; its copy from {days} day(s) ago was used");
            warnings.push(Warning::new(WarningKind::Guess, &message));
        }
        let base = fs::read_to_string(base_file(&path)).ok();
        let base = base.as_deref().filter(|it| super::is_web(it));
        Ok(Input::download(url, base.unwrap_or(url), &path))
    }

    /// Downloads the document, and puts it at `path` if it can be read.
    fn renew(&self, url: &str, cache: &Path, path: &Path, monitor: &Monitor) -> Result<(), String> {
        let unwritable = |error: io::Error| format!("cannot write in {}: {error}", cache.display());
        fs::create_dir_all(cache).map_err(unwritable)?;
        let download = NamedTempFile::with_prefix_in(".glaux-", cache).map_err(unwritable)?;
        let file = download.reopen().map_err(unwritable)?;
        let base = self.download_interruptibly(url, file, monitor)?;
        part::check(Input::download(url, &base, download.path()), monitor)
            .map_err(|error| format!("the answer cannot be used: {}", error.without_advice()))?;
        if base == url {
            let _ = fs::remove_file(base_file(path));
        } else {
            replace_file(&base_file(path), |out| out.write_all(base.as_bytes()))
                .map_err(unwritable)?;
        }
        download.persist(path).map_err(|it| unwritable(it.error))?;
        Ok(())
    }

    /// A socket cannot be interrupted, so a thread of its own waits for it.
    fn download_interruptibly(
        &self,
        url: &str,
        mut file: fs::File,
        monitor: &Monitor,
    ) -> Result<String, String> {
        let (sender, receiver) = mpsc::channel();
        let owned = (self.clone(), url.to_owned(), monitor.clone());
        let download = move || sender.send(owned.0.download(owned.1, &mut file, &owned.2));
        std::thread::Builder::new()
            .spawn(download)
            .map_err(|error| error.to_string())?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(20)) {
                Ok(outcome) => return outcome.map_err(|error| self.explain(error)),
                Err(RecvTimeoutError::Timeout) => monitor.check().map_err(|it| it.to_string())?,
                Err(error) => return Err(error.to_string()),
            }
        }
    }

    /// Follows redirects by RFC 9110, section 15.4, and returns the address that gave the document.
    fn download(
        &self,
        mut url: String,
        out: &mut dyn Write,
        monitor: &Monitor,
    ) -> Result<String, ureq::Error> {
        let start = Instant::now();
        for _ in 0..=limits::REDIRECTS {
            let mut response = self.get(&url, self.max_time.saturating_sub(start.elapsed()))?;
            match (
                response.status().as_u16(),
                response.headers().get("Location"),
            ) {
                (300..=303 | 307 | 308, Some(location)) => {
                    url = iri::resolve(&url, &escape(location.as_bytes().trim_ascii()));
                }
                // The other statuses of success bring no document, or only a part of one.
                (200 | 203, _) => {
                    let body = response.body_mut();
                    if body.content_length().is_some_and(|it| it > self.max_bytes) {
                        return Err(ureq::Error::BodyExceedsLimit(self.max_bytes));
                    }
                    let mut body = body.with_config().limit(self.max_bytes + 1).reader();
                    while io::copy(&mut body.by_ref().take(64 << 10), out)? > 0 {
                        monitor.check().map_err(io::Error::other)?;
                    }
                    return Ok(url);
                }
                (status, _) => return Err(ureq::Error::StatusCode(status)),
            }
        }
        Err(ureq::Error::TooManyRedirects)
    }

    fn get(&self, url: &str, time: Duration) -> Result<Response<ureq::Body>, ureq::Error> {
        let uri = escape(url.as_bytes()).parse::<Uri>().ok();
        let uri = uri.filter(|it| matches!(it.scheme_str(), Some("http" | "https")));
        let uri = uri.ok_or_else(|| ureq::Error::BadUri(url.to_owned()))?;
        let answer_time = Some(limits::ANSWER_TIME.min(time));
        let tls = TlsConfig::builder()
            .root_certs(self.roots.clone())
            .unversioned_rustls_crypto_provider(cryptography());
        let mut config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("glaux/", env!("CARGO_PKG_VERSION")))
            .max_redirects(0)
            .timeout_global(Some(time))
            .timeout_connect(answer_time)
            .timeout_recv_response(answer_time);
        if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        config
            .build()
            .new_agent()
            .get(uri)
            .header("Accept", ACCEPT)
            .call()
    }

    fn explain(&self, error: ureq::Error) -> String {
        match error {
            ureq::Error::StatusCode(status) => format!("the server answered with status {status}"),
            ureq::Error::Timeout(_) => "the server took longer than the time limit".to_owned(),
            ureq::Error::BodyExceedsLimit(_) => {
                format!("it is larger than the limit of {} bytes", self.max_bytes)
            }
            ureq::Error::TooManyRedirects => format!(
                "it has more than the limit of {} redirects",
                limits::REDIRECTS
            ),
            ureq::Error::BadUri(url) => format!("<{url}> is no address of HTTP or HTTPS"),
            error => error.to_string(),
        }
    }
}

/// The URL without its fragment, and with only the characters that a URI may have.
fn escape(url: &[u8]) -> String {
    let escape = |&byte: &u8| match byte.is_ascii_graphic() && !b"\"<>\\^`{|}".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    url.iter()
        .take_while(|&&byte| byte != b'#')
        .map(escape)
        .collect()
}

fn base_file(copy: &Path) -> PathBuf {
    copy.with_added_extension("base")
}

/// The host and the end of the URL, to be recognised by, and its 128-bit FNV-1a hash.
fn file_name(url: &str) -> String {
    let step = |hash: u128, byte| (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b);
    let hash = url
        .bytes()
        .fold(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d, step);
    let safe = |part: Option<&str>| -> String {
        let characters = part.unwrap_or("").chars().take(80);
        characters
            .map(|it| {
                if it.is_ascii_alphanumeric() || it == '.' {
                    it
                } else {
                    '_'
                }
            })
            .collect()
    };
    format!(
        "{}-{hash:032x}-{}",
        safe(url.split('/').nth(2)),
        safe(url.rsplit('/').next())
    )
}
