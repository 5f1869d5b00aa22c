- id: teiscope
  name: teiscope
  description: Check the TEI files that a commit changes.
  entry: teiscope check --force-exclude
  language: rust
  files: (?i)\.(xml|tei)$
  # teiscope runs in parallel by itself, and the checks across files need to see them together.
  require_serial: true

- id: teiscope-corpus
  name: teiscope (whole corpus)
  description: Check the whole TEI corpus when a document, a schema or the settings change.
  entry: teiscope check
  language: rust
  files: (?i)\.(xml|tei|rng|rnc|sch|xsd|dtd|ent|toml)$
  pass_filenames: false
