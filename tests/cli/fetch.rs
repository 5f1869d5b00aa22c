//! Filling the store from servers that the tests start on the loopback address.

mod tls;

use std::process::Command;

use crate::schema::{RELAX_NG, declaring, grammar, rules};
use crate::server::{Server, TLS};
use crate::support::{Outcome, Sandbox, tei};

/// The command, with no proxy in its way.
fn direct(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command(arguments);
    for variable in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
        command.env_remove(variable).env_remove(variable.to_lowercase());
    }
    command
}

fn run(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    Outcome::of(&mut direct(sandbox, arguments))
}

#[track_caller]
fn succeed(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let outcome = run(sandbox, arguments);
    assert_eq!(outcome.code, 0, "{}{}", outcome.out, outcome.err);
    outcome.out
}

fn including(href: &str) -> String {
    format!("<grammar xmlns='{RELAX_NG}'><include href='{href}'/></grammar>")
}

fn corpus(href: &str) -> Sandbox {
    Sandbox::with(&[("a.xml", &declaring(&[href], "<p>Word</p>"))])
}

fn stored(sandbox: &Sandbox) -> usize {
    sandbox.json(&["schema", "list"])["schemas"].as_array().unwrap().len()
}

#[test]
fn a_fetch_brings_all_parts_and_is_the_only_use_of_the_network() {
    let server = Server::start();
    let url = server.redirect("/latest/main.rng", "../v2/main.rng");
    server.serve("/v2/main.rng", including("parts/prose.rng"));
    server.serve("/v2/parts/prose.rng", grammar(&["p"]));
    let sandbox = corpus(&url);
    sandbox.write("b.xml", declaring(&[&url.replace("http:", "https:")], "<ab/>"));
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial", "b.xml partial"]);
    assert!(server.requests().is_empty());

    assert!(succeed(&sandbox, &["schema", "fetch", "--allow-private"]).contains(&url));
    assert_eq!(server.requests(), [TLS, "/latest/main.rng", "/v2/main.rng", "/v2/parts/prose.rng"]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "b.xml nonconformant"]);
    succeed(&sandbox, &["schema", "fetch", ".", &url]);
    assert!(server.requests().is_empty());
}

#[test]
fn check_fetches_what_it_lacks_round_after_round() {
    let server = Server::start();
    let banned = server.serve("/banned.xml", "<list><word>Word</word></list>");
    let house = server.serve("/house.sch", rules(". = document('banned.xml')//word"));
    let sandbox = Sandbox::with(&[
        ("local.rng", &including(&server.serve("/prose.rng", grammar(&["p"])))),
        ("a.xml", &declaring(&["local.rng", &house], "<p>Word</p>")),
    ]);
    let outcome = run(&sandbox, &["check", "--fetch", "--allow-private", "--no-cache", "--format", "json"]);
    let report: serde_json::Value = outcome.out.parse().unwrap();
    assert_eq!(report["documents"][0]["findings"][0]["rule"], "schematron/house", "{}", outcome.out);
    assert!(outcome.code == 1 && outcome.err.contains(&banned) && stored(&sandbox) == 3);
}

#[test]
fn one_fetch_gets_the_entities_and_includes_of_a_corpus() {
    let server = Server::start();
    let dtd = server.serve("/dtd/main.dtd", "<!ENTITY % names SYSTEM 'names.ent'> %names;");
    server.serve(
        "/dtd/names.ent",
        b"<?xml encoding='ISO-8859-1'?><!ENTITY me 'Ren\xe9'><!ENTITY more SYSTEM 'more.xml'>",
    );
    server.serve("/dtd/more.xml", "<hi>One</hi><hi>Two</hi>");
    let namespaces = "xmlns='http://www.tei-c.org/ns/1.0' xmlns:xi='http://www.w3.org/2001/XInclude'";
    let outer = server.serve("/outer.xml", format!("<div {namespaces}><xi:include href='inner.xml'/></div>"));
    server.serve("/inner.xml", format!("<p {namespaces}><foo/><xi:include href='motto.txt' parse='text'/></p>"));
    server.serve("/motto.txt", "1 < 2");
    let sandbox = Sandbox::with(&[
        ("a.xml", &format!("<!DOCTYPE TEI SYSTEM '{dtd}'>{}", tei("<p>&me; &more;</p>"))),
        ("b.xml", &tei(&format!("<xi:include href='{outer}'/>"))),
    ]);
    let report = run(&sandbox, &["check"]).out;
    let summary = report.split("2 remote files are not in the store").nth(1).unwrap_or_else(|| panic!("{report}"));
    assert!([&dtd, &outer, "Next: teiscope schema fetch"].iter().all(|it| summary.contains(it)), "{report}");
    assert!(server.requests().is_empty());

    succeed(&sandbox, &["schema", "fetch", "--allow-private"]);
    assert_eq!(stored(&sandbox), 6);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant", "b.xml nonconformant"]);
    assert_eq!(sandbox.findings(&[]), ["b.xml:4 tei/unknown-element"]);
    assert!(succeed(&sandbox, &["search", "René"]).contains("a.xml"));
}

#[test]
fn a_stored_include_cannot_bring_in_a_local_file() {
    let server = Server::start();
    let sandbox = Sandbox::with(&[("secret.txt", "Swordfish")]);
    let local = url::Url::from_file_path(sandbox.path("secret.txt")).unwrap();
    let include = format!("<include xmlns='http://www.w3.org/2001/XInclude' href='{local}' parse='text'/>");
    let url = server.serve("/p.xml", format!("<p xmlns='http://www.tei-c.org/ns/1.0'>{include}</p>"));
    sandbox.write("a.xml", tei(&format!("<xi:include href='{url}'/>")));
    succeed(&sandbox, &["schema", "fetch", &url]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml partial"]);
    assert!(!run(&sandbox, &["search", "Swordfish"]).out.contains("a.xml"));
}

#[test]
fn a_part_that_is_mapped_is_not_downloaded() {
    let server = Server::start();
    let sandbox = corpus(&server.serve("/main.rng", including("gone.rng")));
    sandbox.write("copy.rng", including("prose.rng"));
    sandbox.write("prose.rng", grammar(&["p"]));
    sandbox.write("teiscope.toml", format!("schema-map = {{ '{}' = 'copy.rng' }}", server.url("/gone.rng")));
    succeed(&sandbox, &["check", "--fetch", "--allow-private"]);
    assert_eq!(server.requests(), [TLS, "/main.rng"]);
}

#[test]
fn an_update_replaces_an_entry_only_with_one_that_compiles() {
    let server = Server::start();
    let sandbox = corpus(&server.serve("/main.rng", including("part.rng")));
    let update = ["schema", "fetch", "--update", "--allow-private"];
    server.serve("/part.rng", grammar(&["ab"]));
    succeed(&sandbox, &update);
    assert!(succeed(&sandbox, &update).contains("unchanged"));

    server.serve("/part.rng", "<html><body>Down for maintenance</body></html>");
    run(&sandbox, &update).refused_with("does not compile");
    assert_eq!(sandbox.verdicts(&[]), ["a.xml nonconformant"]);

    server.serve("/part.rng", grammar(&["p"]));
    succeed(&sandbox, &["schema", "fetch", "--allow-private"]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml nonconformant"]);
    succeed(&sandbox, &update);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant"]);
}

#[test]
fn only_a_server_that_the_user_typed_may_be_private() {
    let (typed, other) = (Server::start(), Server::start());
    let elsewhere = other.serve("/prose.rng", grammar(&["p"]));
    let sandbox = corpus(&elsewhere);
    sandbox.write("set/teiscope.toml", format!("schemas = ['{elsewhere}']"));
    sandbox.write("set/a.xml", declaring(&[], "<p>Word</p>"));
    let [includes, redirects] = [typed.serve("/i.rng", including(&elsewhere)), typed.redirect("/r.rng", &elsewhere)];
    for target in ["a.xml", "set", &includes, &redirects] {
        run(&sandbox, &["schema", "fetch", target]).refused_with("--allow-private");
    }
    let outcome = run(&sandbox, &["check", "--fetch", "a.xml"]);
    assert!(outcome.code == 3 && outcome.err.contains("--allow-private"), "{}", outcome.err);
    assert!(other.requests().is_empty() && stored(&sandbox) == 0);

    succeed(&sandbox, &["check", "--fetch", "--schema", &typed.serve("/own.rng", grammar(&["p"])), "a.xml"]);
    succeed(&sandbox, &["schema", "fetch", "--allow-private", &includes, &redirects, "set"]);
    assert_eq!(stored(&sandbox), 4);
}

#[test]
fn a_bad_download_is_refused_and_stops_no_other() {
    let server = Server::start();
    let sandbox = Sandbox::with(&[("local.rng", &grammar(&["p"]))]);
    let local = url::Url::from_file_path(sandbox.path("local.rng")).unwrap();
    for (url, words) in [
        (server.url("/gone.rng"), "404"),
        (server.serve("/page.rng", "<!doctype html><title>Sign in</title>"), "is an HTML page"),
        (server.serve("/holey.rng", including("gone.rng")), "gone.rng, which gave HTTP status 404"),
        (server.serve("/prying.rng", including(local.as_str())), "is not an http or https URL"),
        (server.redirect("/file.rng", local.as_str()), "is not an http or https URL"),
        (server.redirect("/loop.rng", "/loop.rng"), "redirects more than"),
        (server.serve("/huge.rng", vec![b' '; 33 << 20]), "is larger than 32 MB"),
        (server.send_raw("/cut.rnc", "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nelement a {text}"), "downloaded"),
        (server.serve("/plain.rng", grammar(&["p"])).replace("http:", "https:"), "could not be downloaded"),
    ] {
        run(&sandbox, &["schema", "fetch", &url]).refused_with(words);
    }
    assert_eq!(stored(&sandbox), 0);
    run(&sandbox, &["schema", "fetch", &server.url("/gone.rng"), &server.url("/plain.rng")]).refused_with("404");
    assert_eq!(stored(&sandbox), 1);
    run(&sandbox, &["schema", "fetch", "no-such-folder"]).refused_with("no such file or folder");
}

#[test]
fn a_download_is_decoded_as_it_declares() {
    let server = Server::start();
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", grammar(&["été"]));
    let url = server.serve("/latin.rng", text.chars().map(|character| character as u8).collect::<Vec<_>>());
    let sandbox = Sandbox::with(&[("a.xml", &declaring(&[&url], "<été/>"))]);
    succeed(&sandbox, &["schema", "fetch", &url]);
    assert_eq!(sandbox.verdicts(&[]), ["a.xml conformant"]);
}

#[test]
fn the_proxy_of_the_environment_is_used_but_is_no_way_round_the_rule() {
    let (proxy, origin) = (Server::start(), Server::start());
    proxy.serve("/prose.rng", grammar(&["p"]));
    let url = origin.url("/prose.rng");
    let sandbox = corpus(&url);
    let through_proxy =
        |target| Outcome::of(direct(&sandbox, &["schema", "fetch", target]).env("HTTP_PROXY", proxy.url("")));
    through_proxy("a.xml").refused_with("--allow-private");
    assert!(proxy.requests().is_empty());
    assert_eq!(through_proxy(&url).code, 0);
    assert!(origin.requests().is_empty() && stored(&sandbox) == 1);
}
