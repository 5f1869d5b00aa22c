//! A web server on the loopback address, for the tests of fetching.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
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

/// It also acts as an HTTP or SOCKS proxy, whose every tunnel leads back to itself.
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
    if matches!(reader.fill_buf()?.first(), Some(4 | 5)) {
        let seen = open_socks_tunnel(&mut reader, stream)?;
        state.lock().unwrap().requests.extend(seen);
        return answer(stream, state);
    }
    let head: Vec<String> = reader.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let target = head.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default();
    state.lock().unwrap().requests.push(target.into());
    if head.first().is_some_and(|line| line.starts_with("CONNECT ")) {
        let credentials = head.iter().filter_map(|line| line.strip_prefix("Proxy-Authorization: "));
        state.lock().unwrap().requests.extend(credentials.map(String::from));
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return answer(stream, state);
    }
    let response = state.lock().unwrap().responses.get(target).cloned();
    stream.write_all(response.as_deref().unwrap_or(b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"))
}

/// Gives the host that was asked for, and then any credentials.
fn open_socks_tunnel(reader: &mut impl Read, mut stream: &TcpStream) -> std::io::Result<Vec<String>> {
    fn take(reader: &mut impl Read, count: u8) -> std::io::Result<Vec<u8>> {
        let mut bytes = vec![0; count.into()];
        reader.read_exact(&mut bytes).map(|()| bytes)
    }
    fn counted(reader: &mut impl Read) -> std::io::Result<String> {
        let count = take(reader, 1)?[0];
        Ok(String::from_utf8_lossy(&take(reader, count)?).into_owned())
    }
    fn until_zero(reader: &mut impl Read) -> String {
        std::iter::from_fn(|| take(reader, 1).ok().filter(|byte| *byte != [0])).map(|it| char::from(it[0])).collect()
    }
    if take(reader, 1)? == [4] {
        let (request, _user) = (take(reader, 7)?, until_zero(reader));
        let host = if request[3..6] == [0, 0, 0] { until_zero(reader) } else { format!("{:?}", &request[3..]) };
        return stream.write_all(&[0, 90, 0, 0, 0, 0, 0, 0]).map(|()| vec![host]);
    }
    let mut credentials = None;
    if counted(reader)?.contains('\x02') {
        stream.write_all(&[5, 2])?;
        take(reader, 1)?;
        credentials = Some(format!("{}:{}", counted(reader)?, counted(reader)?));
        stream.write_all(&[1, 0])?;
    } else {
        stream.write_all(&[5, 0])?;
    }
    let host = match take(reader, 4)?[3] {
        3 => counted(reader)?,
        kind => format!("{:?}", take(reader, if kind == 1 { 4 } else { 16 })?),
    };
    take(reader, 2)?;
    stream.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
    Ok([host].into_iter().chain(credentials).collect())
}
