//! Downloads over TLS, from a loopback server whose certificates the test makes.
//!
//! Only on Linux do the trusted certificates come from a file that a test can name.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::direct;
use crate::schema::{declaring, grammar};
use crate::support::{Outcome, Sandbox};

type Authority = CertifiedIssuer<'static, KeyPair>;

fn authority(name: &str) -> Authority {
    let mut parameters = CertificateParams::default();
    parameters.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    parameters.distinguished_name.push(DnType::CommonName, name);
    CertifiedIssuer::self_signed(parameters, KeyPair::generate().unwrap()).unwrap()
}

/// Serves one grammar under a certificate for `host`, and gives its URL.
fn serve(authority: &Authority, host: &str) -> String {
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new([host.to_owned()]).unwrap().signed_by(&key, authority).unwrap();
    #[allow(deprecated, reason = "it is the provider that the product is built with")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    let key = PrivatePkcs8KeyDer::from(key.serialize_der()).into();
    let config = Arc::new(config.with_no_client_auth().with_single_cert(vec![certificate.der().clone()], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/prose.rng", listener.local_addr().unwrap());
    // A client that refuses the certificate hangs up, which is no failure of the server's.
    std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(answer(stream, &config))));
    url
}

fn answer(stream: TcpStream, config: &Arc<ServerConfig>) -> std::io::Result<()> {
    let mut stream = StreamOwned::new(ServerConnection::new(config.clone()).unwrap(), stream);
    for line in BufReader::new(&mut stream).lines() {
        if line?.is_empty() {
            break;
        }
    }
    let body = grammar(&["p"]);
    write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}", body.len())?;
    stream.conn.send_close_notify();
    stream.flush()
}

#[test]
fn a_download_needs_a_trusted_certificate_for_its_host() {
    let (trusted, stranger) = (authority("Trusted"), authority("Stranger"));
    let sandbox = Sandbox::with(&[("trusted.pem", &trusted.pem())]);
    let fetch = |url: &str| {
        sandbox.write("a.xml", declaring(&[url], "<p>Word</p>"));
        let mut command = direct(&sandbox, &["schema", "fetch", "--allow-private"]);
        Outcome::of(command.env("SSL_CERT_FILE", sandbox.path("trusted.pem")).env_remove("SSL_CERT_DIR"))
    };
    for url in [serve(&stranger, "127.0.0.1"), serve(&trusted, "other.test")] {
        fetch(&url).refused_with("certificate");
        assert_eq!(sandbox.verdicts(&[]), ["a.xml partial"]);
    }
    // The server speaks only TLS, so the second shows that `http` is tried as `https`.
    for url in [serve(&trusted, "127.0.0.1"), serve(&trusted, "127.0.0.1").replace("https:", "http:")] {
        let outcome = fetch(&url);
        assert_eq!(outcome.code, 0, "{}", outcome.err);
        assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant"]);
    }
}
