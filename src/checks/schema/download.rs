//! The only code that opens connections: one bounded GET, with the private-address rule applied at every hop.

use std::io::Read;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;
use ureq::config::{Config, IpFamily};
use ureq::http::{Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{DefaultConnector, NextTimeout};
use ureq::{Agent, Body, ProxyProtocol};
use url::{Host, Position, Url};

use super::address::is_public;
use super::names;
use super::proxy::{self, Route, Unusable};

pub const MAX_BYTES: usize = 32 << 20;
const MAX_REDIRECTS: usize = 10;
const CONNECT_TIME: Duration = Duration::from_secs(10);
/// For trying `https` on a URL that says `http`, where a server may well leave the handshake unanswered.
const TRIAL_CONNECT_TIME: Duration = Duration::from_secs(3);
const SILENT_TIME: Duration = Duration::from_secs(20);
const REQUEST_TIME: Duration = Duration::from_secs(120);

/// Why a download failed. Each message completes a sentence about the URL.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("leads to a loopback, private or link-local address; --allow-private permits that")]
    Private,
    #[error("gave HTTP status {0}")]
    Status(ureq::http::StatusCode),
    #[error("redirects more than {MAX_REDIRECTS} times")]
    Redirects,
    #[error("redirects to something that is not an http or https URL")]
    BadRedirect,
    #[error("is larger than {} MB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("could not be downloaded: {0}")]
    Transport(String),
    #[error("was not asked for, since {0}")]
    Proxy(#[from] Unusable),
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        match error {
            ureq::Error::Other(other) if other.is::<Self>() => Self::Private,
            ureq::Error::Timeout(_) => Self::Transport("the server did not answer in time".into()),
            ureq::Error::Io(error) => Self::Transport(error.to_string()),
            other => Self::Transport(other.to_string()),
        }
    }
}

pub struct Download {
    /// Where redirects led.
    pub url: Url,
    pub bytes: Vec<u8>,
}

/// An HTTP client that refuses private addresses unless the user has named or allowed them.
pub struct Client {
    open: Agent,
    /// Connects to public addresses only.
    guarded: Agent,
    allow_private: bool,
    /// Servers that the user named, and that may therefore be private.
    named: FxHashSet<String>,
    /// Servers on which `https` was tried in vain.
    plain: FxHashSet<String>,
}

impl Client {
    pub fn new(allow_private: bool) -> Self {
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds with a C compiler alone")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider)
            .build();
        // Redirects are followed here, so that each hop is judged and gets its own proxy.
        let config = Config::builder()
            .proxy(None)
            .tls_config(tls)
            .user_agent(concat!("teiscope/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_redirects(0)
            .max_idle_connections(0)
            .timeout_resolve(Some(CONNECT_TIME))
            .timeout_per_read(Some(SILENT_TIME))
            .timeout_global(Some(REQUEST_TIME))
            .build();
        let guarded = Agent::with_parts(config.clone(), DefaultConnector::default(), PublicOnly);
        let (named, plain) = Default::default();
        Self { open: config.new_agent(), guarded, allow_private, named, plain }
    }

    /// Lets the server of a URL that the user typed be a private one.
    pub fn trust(&mut self, url: &Url) {
        self.named.insert(server(url).into());
    }

    /// An `http` URL is tried as `https` first. An `https` URL is never tried as `http`.
    /// Both tries go through the proxy for the URL as it is given.
    pub fn get(&mut self, url: &Url) -> Result<Download, Failure> {
        let mut secure = url.clone();
        if url.scheme() == "http" && !self.plain.contains(server(url)) && secure.set_scheme("https").is_ok() {
            match self.follow(secure, proxy::route(url)?, TRIAL_CONNECT_TIME) {
                Err(Failure::Transport(_) | Failure::Status(_) | Failure::Redirects | Failure::BadRedirect) => {
                    self.plain.insert(server(url).into());
                }
                settled => return settled,
            }
        }
        self.follow(url.clone(), proxy::route(url)?, CONNECT_TIME)
    }

    fn follow(&self, mut url: Url, mut route: Option<Route>, connect_time: Duration) -> Result<Download, Failure> {
        for _ in 0..=MAX_REDIRECTS {
            let response = self.request(&url, route.as_ref(), connect_time)?;
            let status = response.status();
            if status == 200 {
                return Ok(Download { url, bytes: read(response.into_body())? });
            }
            let location = response.headers().get("location").filter(|_| status.is_redirection());
            let location = String::from_utf8_lossy(location.ok_or(Failure::Status(status))?.as_bytes());
            url = url
                .join(&location)
                .ok()
                .filter(names::is_web)
                .map(names::without_fragment)
                .ok_or(Failure::BadRedirect)?;
            route = proxy::route(&url)?;
        }
        Err(Failure::Redirects)
    }

    fn request(&self, url: &Url, route: Option<&Route>, connect_time: Duration) -> Result<Response<Body>, Failure> {
        let uri = Uri::try_from(url.as_str()).map_err(|error| Failure::Transport(error.to_string()))?;
        let is_trusted = self.allow_private || self.named.contains(server(url));
        let is_proxied = route.is_some();
        // A proxy may itself be private, and looks names up on its own. So its target is judged beforehand.
        let looks_up_as_private = || url.socket_addrs(|| None).is_ok_and(|addresses| !are_public(&addresses));
        if !is_trusted && (is_plainly_private(url) || is_proxied && looks_up_as_private()) {
            return Err(Failure::Private);
        }
        let agent = if is_trusted || is_proxied { &self.open } else { &self.guarded };
        let proxy = route.map(|route| route.proxy.clone());
        // ureq hands a SOCKS proxy only the first address of a name, and version 4 knows no IPv6.
        let is_socks4 = proxy.as_ref().is_some_and(|proxy| proxy.protocol() == ProxyProtocol::Socks4);
        let family = if is_socks4 { IpFamily::Ipv4Only } else { IpFamily::Any };
        let request = agent.get(uri).config().proxy(proxy).ip_family(family).timeout_connect(Some(connect_time));
        request.build().call().map_err(|error| match (error.into(), route) {
            (Failure::Transport(cause), Some(route)) => {
                Failure::Transport(format!("{cause}, by way of the proxy {}", route.label))
            }
            (failure, _) => failure,
        })
    }
}

fn server(url: &Url) -> &str {
    &url[Position::BeforeHost..Position::AfterPort]
}

fn are_public(addresses: &[SocketAddr]) -> bool {
    addresses.iter().all(|address| is_public(address.ip()))
}

/// What can be told without looking a name up.
fn is_plainly_private(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => !is_public(address.into()),
        Some(Host::Ipv6(address)) => !is_public(address.into()),
        Some(Host::Domain(name)) => name.trim_end_matches('.').rsplit('.').next() == Some("localhost"),
        None => true,
    }
}

/// The limit holds for what the body unpacks to.
fn read(body: Body) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    body.into_reader().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(ureq::Error::from)?;
    if bytes.len() > MAX_BYTES { Err(Failure::TooLarge) } else { Ok(bytes) }
}

/// A name resolver that refuses private addresses. It checks the same addresses that are then connected to, so a name
/// cannot change its answer in between.
#[derive(Debug)]
struct PublicOnly;

impl Resolver for PublicOnly {
    fn resolve(&self, uri: &Uri, config: &Config, timeout: NextTimeout) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let addresses = DefaultResolver::default().resolve(uri, config, timeout)?;
        if are_public(&addresses) { Ok(addresses) } else { Err(ureq::Error::Other(Box::new(Failure::Private))) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_spelling_disguises_this_machine() {
        let is_private = |host: &str| is_plainly_private(&Url::parse(&format!("http://{host}/a.rng")).unwrap());
        for host in ["127.1", "2130706433", "0x7f.0.0.1", "[::ffff:7f00:1]", "LOCALHOST.", "a.localhost", "a.org@[::1]"]
        {
            assert!(is_private(host), "{host}");
        }
        assert!(!is_private("localhost.example.org") && !is_private("203.0.113.7"));
    }

    #[test]
    fn the_resolver_refuses_a_private_answer() {
        let uri = Uri::from_static("http://127.0.0.1/a.rng");
        let refusal = PublicOnly.resolve(&uri, &Config::default(), NextTimeout::default()).unwrap_err();
        assert!(matches!(refusal.into(), Failure::Private));
    }
}
