//! Which proxy the environment names for a URL.
//!
//! The variables are read here, as curl reads them. ureq's own reading puts `ALL_PROXY` first, connects directly when it
//! cannot parse a value, and knows neither spaces, subdomains nor networks in `NO_PROXY`.

use std::net::IpAddr;

use percent_encoding::percent_decode_str;
use ureq::{Proxy, ProxyProtocol};
use url::{Host, Url};

/// The proxy for one request.
#[derive(Debug)]
pub struct Route {
    pub proxy: Proxy,
    /// For messages: its address and variable, without the password.
    pub label: String,
}

/// A variable that names a proxy which cannot be used. Its value is left out, since that may hold a password.
#[derive(Debug, thiserror::Error)]
#[error("the proxy in {variable} cannot be used: {reason}")]
pub struct Unusable {
    variable: String,
    reason: &'static str,
}

/// `None` for a direct connection.
pub fn route(url: &Url) -> Result<Option<Route>, Unusable> {
    route_in(url, |name| Some(std::env::var_os(name)?.to_string_lossy().into_owned()))
}

fn route_in(url: &Url, environment: impl Fn(&str) -> Option<String>) -> Result<Option<Route>, Unusable> {
    let set = |name: &str| {
        let value = |name: String| Some((environment(&name).filter(|value| !value.trim().is_empty())?, name));
        value(name.into()).or_else(|| value(name.to_uppercase()))
    };
    if set("no_proxy").zip(url.host()).is_some_and(|((list, _), host)| is_exempt(&host, &list)) {
        return Ok(None);
    }
    // The other scheme's proxy comes last. curl would go direct, but we may change the scheme that the user wrote.
    let names = match url.scheme() {
        "https" => ["https_proxy", "all_proxy", "http_proxy"],
        _ => ["http_proxy", "all_proxy", "https_proxy"],
    };
    let Some((value, variable)) = names.into_iter().find_map(set) else { return Ok(None) };
    match parse(value.trim()) {
        Ok(proxy) => Ok(Some(Route { label: format!("{}:{} ({variable})", proxy.host(), proxy.port()), proxy })),
        Err(reason) => Err(Unusable { variable, reason }),
    }
}

fn parse(value: &str) -> Result<Proxy, &'static str> {
    const MALFORMED: &str = "it is not an address such as http://proxy.example.org:3128";
    let (scheme, rest) = value.split_once("://").unwrap_or(("http", value));
    let protocol = match scheme.to_ascii_lowercase().as_str() {
        "http" => ProxyProtocol::Http,
        "https" => ProxyProtocol::Https,
        "socks" | "socks4" => ProxyProtocol::Socks4,
        "socks4a" => ProxyProtocol::Socks4A,
        "socks5" => ProxyProtocol::Socks5,
        "socks5h" => ProxyProtocol::Socks5h,
        _ => return Err("it must start with http://, https://, socks4://, socks4a://, socks5:// or socks5h://"),
    };
    // Under a scheme that it knows, the parser would drop port 80.
    let url = Url::parse(&format!("proxy://{rest}")).map_err(|_| MALFORMED)?;
    let host = url.host_str().filter(|host| !host.is_empty()).ok_or(MALFORMED)?;
    let port = url.port().unwrap_or(if protocol == ProxyProtocol::Https { 443 } else { 1080 });
    let decoded = |text| percent_decode_str(text).decode_utf8().map_err(|_| "its user name or password is not UTF-8");
    let mut proxy = Proxy::builder(protocol).host(host).port(port);
    if !url.username().is_empty() || url.password().is_some() {
        proxy = proxy.username(&decoded(url.username())?).password(&decoded(url.password().unwrap_or_default())?);
    }
    proxy.build().map_err(|_| MALFORMED)
}

/// Whether `NO_PROXY` lists the host: as a domain or one above it, as an address or in a network.
fn is_exempt(host: &Host<&str>, list: &str) -> bool {
    let mut entries = list.split(|it: char| it == ',' || it.is_whitespace()).filter(|entry| !entry.is_empty());
    list.trim() == "*"
        || entries.any(|entry| match *host {
            Host::Domain(name) => is_in_domain(name, entry),
            Host::Ipv4(address) => is_in_network(address.into(), entry),
            Host::Ipv6(address) => is_in_network(address.into(), entry),
        })
}

fn is_in_domain(name: &str, entry: &str) -> bool {
    let domain = entry.strip_prefix("*.").unwrap_or(entry).trim_matches('.').to_ascii_lowercase();
    name.trim_end_matches('.').strip_suffix(&domain).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

fn is_in_network(address: IpAddr, entry: &str) -> bool {
    let (network, length) = entry.split_once('/').map_or((entry, None), |(network, length)| (network, Some(length)));
    let (difference, bits) = match (address, network.trim_matches(['[', ']']).parse()) {
        (IpAddr::V4(address), Ok(IpAddr::V4(network))) => (u128::from(address.to_bits() ^ network.to_bits()) << 96, 32),
        (IpAddr::V6(address), Ok(IpAddr::V6(network))) => (address.to_bits() ^ network.to_bits(), 128),
        _ => return false,
    };
    length.map_or(Ok(bits), str::parse).is_ok_and(|length| length <= bits && difference.leading_zeros() >= length)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn label(url: &str, variables: &[(&str, &str)]) -> Result<Option<String>, Unusable> {
        let environment = |name: &str| variables.iter().find(|(it, _)| *it == name).map(|(_, value)| (*value).into());
        Ok(route_in(&Url::parse(url).unwrap(), environment)?.map(|route| route.label))
    }

    #[test]
    fn the_most_specific_variable_wins_and_lower_case_before_upper() {
        let variables =
            [("ALL_PROXY", "all"), ("HTTPS_PROXY", "upper"), ("https_proxy", "lower:80"), ("http_proxy", "")];
        assert_eq!(label("https://a.test", &variables).unwrap().unwrap(), "lower:80 (https_proxy)");
        assert_eq!(label("http://a.test", &variables).unwrap().unwrap(), "all:1080 (ALL_PROXY)");
        assert_eq!(label("https://a.test", &[("HTTP_PROXY", "[::1]:8/")]).unwrap().unwrap(), "[::1]:8 (HTTP_PROXY)");
        assert_eq!(label("https://a.test", &[]).unwrap(), None);
    }

    #[test]
    fn a_value_that_makes_no_sense_is_an_error_that_keeps_the_password() {
        for value in ["ftp://me:secret@p", "http://me:secret@p:99999", "http://", "\"http://p\"", "a b"] {
            let message = label("http://a.test", &[("ALL_PROXY", value)]).unwrap_err().to_string();
            assert!(message.contains("ALL_PROXY") && !message.contains("secret"), "{message}");
        }
    }

    #[test]
    fn no_proxy_takes_domains_addresses_and_networks() {
        for (host, list, expected) in [
            ("a.test", "b.test, A.TEST", true),
            ("a.test", "b.test a.test.", true),
            ("www.a.test", "a.test", true),
            ("a.test.", ".a.test", true),
            ("www.a.test", "*.a.test", true),
            ("a.test", "*", true),
            ("extra.test", "a.test", false),
            ("a.test", "., ,", false),
            ("127.0.0.1", "localhost,0.0.1", false),
            ("127.0.0.9", "127.0.0.8/29", true),
            ("127.0.0.7", "127.0.0.8/29", false),
            ("127.0.0.1", "127.0.0.1/33", false),
            ("[::1]", "0::1", true),
            ("[::1]", "::/64", true),
        ] {
            let route = label(&format!("http://{host}"), &[("ALL_PROXY", "p"), ("NO_PROXY", list)]).unwrap();
            assert_eq!(route.is_none(), expected, "{host} in {list}");
        }
    }
}
