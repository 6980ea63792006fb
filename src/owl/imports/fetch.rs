//! Downloading imports over HTTP and HTTPS into a cache.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ureq::tls::{RootCerts, TlsConfig};

use crate::monitor::Monitor;
use crate::owl::{Warning, WarningKind, limits, replace_file};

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
    /// The file that holds the document, or why there is none.
    pub fn fetch(
        &self,
        url: &str,
        monitor: &Monitor,
        warnings: &mut Vec<Warning>,
    ) -> Result<PathBuf, String> {
        let cache = self
            .cache
            .as_ref()
            .ok_or("there is no folder for downloads: set XDG_CACHE_HOME")?;
        let path = cache.join(file_name(url));
        let age = path
            .metadata()
            .and_then(|it| it.modified())
            .map(|it| it.elapsed().unwrap_or_default());
        if age.as_ref().is_ok_and(|&age| age < FRESH) {
            return Ok(path);
        }
        std::fs::create_dir_all(cache)
            .map_err(|error| format!("cannot make {}: {error}", cache.display()))?;
        if let Err(reason) = self.download_interruptibly(url, &path, monitor) {
            let days = age.map_err(|_| reason.clone())?.as_secs() / FRESH.as_secs();
            let message = format!("{url}: {reason}; its copy from {days} day(s) ago was used");
            warnings.push(Warning::new(WarningKind::Guess, &message));
        }
        Ok(path)
    }

    /// A socket cannot be interrupted, so a thread of its own waits for it.
    fn download_interruptibly(
        &self,
        url: &str,
        path: &Path,
        monitor: &Monitor,
    ) -> Result<(), String> {
        let (sender, receiver) = mpsc::channel();
        let owned = (
            self.clone(),
            url.to_owned(),
            path.to_owned(),
            monitor.clone(),
        );
        let download = move || sender.send(owned.0.download(&owned.1, &owned.2, &owned.3));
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

    fn download(&self, url: &str, path: &Path, monitor: &Monitor) -> Result<(), ureq::Error> {
        let url: ureq::http::Uri = escape(url)
            .parse()
            .map_err(|_| ureq::Error::BadUri(url.to_owned()))?;
        let answer_time = Some(limits::ANSWER_TIME.min(self.max_time));
        let tls = TlsConfig::builder()
            .root_certs(self.roots.clone())
            .unversioned_rustls_crypto_provider(cryptography());
        let mut config = ureq::Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("glaux/", env!("CARGO_PKG_VERSION")))
            .max_redirects(limits::REDIRECTS)
            .timeout_global(Some(self.max_time))
            .timeout_connect(answer_time)
            .timeout_recv_response(answer_time);
        if matches!(url.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        let mut response = config
            .build()
            .new_agent()
            .get(url)
            .header("Accept", ACCEPT)
            .call()?;
        if response
            .body()
            .content_length()
            .is_some_and(|length| length > self.max_bytes)
        {
            return Err(ureq::Error::BodyExceedsLimit(self.max_bytes));
        }
        let mut body = response
            .body_mut()
            .with_config()
            .limit(self.max_bytes + 1)
            .reader();
        let copy = |out: &mut dyn Write| {
            while io::copy(&mut body.by_ref().take(64 << 10), out)? > 0 {
                monitor.check().map_err(io::Error::other)?;
            }
            Ok(())
        };
        Ok(replace_file(path, copy)?)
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
            error => error.to_string(),
        }
    }
}

/// The URL without its fragment, in ASCII.
fn escape(url: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_graphic() {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    url.bytes()
        .take_while(|&byte| byte != b'#')
        .map(escape)
        .collect()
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
