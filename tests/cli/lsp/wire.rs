//! The editor's end of the Language Server Protocol. The benchmark uses it too.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crossbeam_channel::{Receiver, unbounded};
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(300);

pub struct Wire {
    pub server: Child,
    messages: Receiver<Value>,
    last_id: u64,
}

impl Wire {
    pub fn start(command: &mut Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), unbounded());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|read| read > 0) {
                let length: usize = header.strip_prefix("Content-Length:").unwrap().trim().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Self { server, messages, last_id: 0 }
    }

    pub fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.write(&framed(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}).to_string()));
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        let request = json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters});
        self.write(&framed(&request.to_string()));
        self.last_id
    }

    pub fn receive(&self) -> Value {
        self.messages.recv_timeout(PATIENCE).expect("the server has ended, or says nothing")
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}
