//! Where the TEI Consortium publishes the files of each release of P5.

const VAULT: &str = "/Vault/P5/";

/// The address of a file of a release, or of the latest.
pub fn url(version: Option<&str>, file: &str) -> String {
    let folder = version.map_or("/release".into(), |version| format!("{VAULT}{version}"));
    format!("https://www.tei-c.org{folder}/xml/tei/{file}")
}

/// The release that an address names, if it does.
pub fn named_in(url: &str) -> Option<&str> {
    url.split_once(VAULT)?.1.split('/').next()
}
