//! Fetching through proxies that the tests start on the loopback address.

use crate::schema::grammar;
use crate::server::Server;
use crate::support::{Outcome, Sandbox};

fn fetch(url: &str, variables: &[(&str, &str)]) -> Outcome {
    let sandbox = Sandbox::with(&[]);
    let mut command = sandbox.command(&["schema", "fetch", url]);
    for variable in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
        command.env_remove(variable).env_remove(variable.to_lowercase());
    }
    Outcome::of(command.envs(variables.iter().copied()))
}

fn serving() -> Server {
    let server = Server::start();
    server.serve("/a.rng", grammar(&["p"]));
    server
}

#[test]
fn each_kind_of_proxy_carries_the_request_and_looks_names_up_where_curl_does() {
    let (proxy, origin) = (serving(), serving());
    let url = origin.url("/a.rng").replace("127.0.0.1", "localhost");
    for (start, sees_the_name) in [
        ("http://", true),
        ("", true),
        ("socks4://", false),
        ("socks4a://", true),
        ("socks5://", false),
        ("SOCKS5H://", true),
    ] {
        let outcome = fetch(&url, &[("ALL_PROXY", &proxy.url("").replace("http://", start))]);
        assert_eq!(outcome.code, 0, "{start}: {}", outcome.err);
        let requests = proxy.requests();
        assert_eq!(requests[0].starts_with("localhost"), sees_the_name, "{start}: {requests:?}");
    }
    assert!(origin.requests().is_empty());
}

#[test]
fn a_password_reaches_the_proxy_decoded() {
    let (proxy, origin) = (serving(), serving());
    for (scheme, seen) in [("socks5", "me:p@ss"), ("http", "Basic bWU6cEBzcw==")] {
        let value = proxy.url("").replace("http://", &format!("{scheme}://me:p%40ss@"));
        assert_eq!(fetch(&origin.url("/a.rng"), &[("all_proxy", &value)]).code, 0);
        assert!(proxy.requests().contains(&seen.into()), "{scheme}");
    }
}

#[test]
fn the_proxy_of_the_scheme_comes_before_all_proxy_and_no_proxy_before_both() {
    let (own, general, origin) = (serving(), serving(), serving());
    let (url, own_url, general_url) = (origin.url("/a.rng"), own.url(""), general.url(""));
    let both = [("ALL_PROXY", &*general_url), ("http_proxy", &*own_url)];
    assert_eq!(fetch(&url, &both).code, 0);
    assert!(own.requests().contains(&"/a.rng".into()) && origin.requests().is_empty());
    assert_eq!(fetch(&url, &[both[0], both[1], ("NO_PROXY", "a.test, 127.0.0.0/8")]).code, 0);
    assert!(own.requests().is_empty() && general.requests().is_empty() && !origin.requests().is_empty());
}

#[test]
fn a_proxy_that_cannot_be_used_is_named_and_never_passed_by() {
    let (origin, listener) = (serving(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().for_each(drop));
    for start in ["http://me:secret@", "https://", "socks5://me:secret@", "socks4://", "gopher://me:secret@"] {
        let outcome = fetch(&origin.url("/a.rng"), &[("ALL_PROXY", &format!("{start}{address}"))]);
        // Windows does not tell variables apart by case, so the first spelling that is tried finds it.
        outcome.refused_with(if cfg!(windows) { "all_proxy" } else { "ALL_PROXY" });
        assert!(!outcome.err.contains("secret"), "{}", outcome.err);
    }
    assert!(origin.requests().is_empty());
}
