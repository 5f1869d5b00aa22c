//! Schemas are fetched only when the user has seen their addresses and agreed.

use std::net::TcpListener;

use crate::session::{ENTER, ESC, Folder};

#[test]
fn the_addresses_come_first_and_a_document_cannot_lead_to_a_private_one() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/letters.rng", server.local_addr().unwrap());
    let folder = Folder::new();
    let model = format!("<?xml-model href='{url}' schematypens='http://relaxng.org/ns/structure/1.0'?>");
    folder.write("corpus/people.xml", &(model + &folder.read("corpus/people.xml")));

    let mut browser = folder.browse();
    browser.see("1 remote file not fetched yet").press("F").see("Fetch 1 remote file?").see(&url);
    browser.press(ESC).see_no("Fetch 1 remote file?");
    browser.press("F").see(&url).press(ENTER).see("1 of 1 file not fetched");
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
