//! A web server on the loopback address, for the tests of fetching.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

/// What a TLS client sends first, and how that is logged.
const HANDSHAKE: u8 = 0x16;
pub const TLS: &str = "TLS";

#[derive(Default)]
struct State {
    responses: HashMap<String, Vec<u8>>,
    requests: Vec<String>,
}

/// It also acts as a proxy, whose every tunnel leads back to itself.
pub struct Server {
    port: u16,
    state: Arc<Mutex<State>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self { port: listener.local_addr().unwrap().port(), state: Arc::default() };
        let state = server.state.clone();
        // A client that hangs up is no failure of the server's.
        std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| drop(answer(&stream, &state))));
        server
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}{path}", self.port)
    }

    pub fn serve(&self, path: &str, body: impl AsRef<[u8]>) -> String {
        self.respond(path, "200 OK", body.as_ref())
    }

    pub fn redirect(&self, path: &str, to: &str) -> String {
        self.respond(path, &format!("302 Found\r\nLocation: {to}"), b"")
    }

    /// `head` is the status and any headers. Gives the URL.
    pub fn respond(&self, path: &str, head: &str, body: &[u8]) -> String {
        let head = format!("HTTP/1.1 {head}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
        self.send_raw(path, [head.as_bytes(), body].concat())
    }

    pub fn send_raw(&self, path: &str, response: impl Into<Vec<u8>>) -> String {
        self.state.lock().unwrap().responses.insert(path.into(), response.into());
        self.url(path)
    }

    /// What has been asked for since the last call.
    pub fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().unwrap().requests)
    }
}

fn answer(mut stream: &TcpStream, state: &Mutex<State>) -> std::io::Result<()> {
    let mut reader = BufReader::new(stream);
    if reader.fill_buf()?.first() == Some(&HANDSHAKE) {
        state.lock().unwrap().requests.push(TLS.into());
        return Ok(());
    }
    let head: Vec<String> = reader.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let target = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
    state.lock().unwrap().requests.push(target.into());
    if head.first().is_some_and(|line| line.starts_with("CONNECT ")) {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return answer(stream, state);
    }
    let response = state.lock().unwrap().responses.get(target).cloned();
    stream.write_all(response.as_deref().unwrap_or(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"))
}
