//! The ways in which a pointer can fail.

use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const DEAD_POINTER: Rule = Rule {
    id: "corpus/dead-pointer",
    layer: Layer::Corpus,
    defect: Defect::DeadPointer,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "A pointer names an id that is not there.",
    explanation: "No schema notices a pointer that leads nowhere. #x must be the xml:id of an element in the document, \
        in a part that it includes or in its corpus; other.xml#x must be one in that file. Correct the pointer, or \
        give the element its id. Each dead pointer is reported once in a file, with a count.\n\n\
        If the project keeps its persons, places or terms in files of their own, name those in teiscope.toml. A #x or a \
        @key that a document lacks is then looked up there:\n\n    registers = [\"indices/*.xml\"]",
};

pub const MISSING_FILE: Rule = Rule {
    id: "corpus/missing-file",
    layer: Layer::Corpus,
    defect: Defect::MissingFile,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "A pointer names a file that is not there.",
    explanation: "A pointer with no # and no prefix is the path of a file, relative to the file in which it is \
        written and to any xml:base. Correct the path. A pointer to an id starts with #, and a web address with \
        https://. A missing file is reported once in a file, and so are three or more of one folder and extension.",
};

pub const LABEL_AS_POINTER: Rule = Rule {
    id: "corpus/label-as-pointer",
    layer: Layer::Corpus,
    defect: Defect::Habit,
    severity: Severity::Info,
    mends: Mends::None,
    summary: "An attribute that takes pointers holds plain labels.",
    explanation: "who=\"editor\" is read as the path of a file named editor, so nothing can tell who is meant. This is \
        usually a project's habit, and is reported once for each attribute in a document. Declare what the labels \
        stand for and point to that, or move them to @n or @key.\n\n    <respStmt xml:id=\"editor\">…</respStmt>\n    \
        <change who=\"#editor\">",
};

pub const MISSING_IMAGE: Rule = Rule {
    id: "corpus/missing-image",
    layer: Layer::Corpus,
    defect: Defect::MissingFile,
    severity: Severity::Info,
    mends: Mends::Safe,
    summary: "Images or other media are not where the document says.",
    explanation: "Images often live on a server of their own, so this may be as intended. They are reported once in \
        a document. An xml:base with their address says where they are:\n\n    \
        <facsimile xml:base=\"https://images.example.org/\">",
};

pub const UNDECLARED_PREFIX: Rule = Rule {
    id: "corpus/undeclared-prefix",
    layer: Layer::Corpus,
    defect: Defect::Habit,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "A pointer has a prefix that no prefixDef declares.",
    explanation: "Only the header can tell a reader what psn:ada means. Each prefix is reported once in a \
        document. Declare it in the <encodingDesc> of \
        the document or of its corpus:\n\n    <listPrefixDef>\n      <prefixDef ident=\"psn\" matchPattern=\"(.+)\" \
        replacementPattern=\"persons.xml#$1\"/>\n    </listPrefixDef>",
};

pub const PREFIX_MISMATCH: Rule = Rule {
    id: "corpus/prefix-mismatch",
    layer: Layer::Corpus,
    defect: Defect::DeadPointer,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "A prefixed pointer fits no pattern that is declared for its prefix.",
    explanation: "All that follows the colon must match the @matchPattern of a <prefixDef> for the prefix, or the \
        pointer cannot be expanded. Correct the pointer or the pattern.",
};

pub const UNFOLLOWED: Rule = Rule {
    id: "corpus/unfollowed-pointer",
    layer: Layer::Corpus,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "Pointers could not be judged, since what they may lead to was not read.",
    explanation: "An include or an entity that may hold the id or the <prefixDef> was not read; or the file that they \
        lead into is malformed, lies outside the project, or is a corpus with too many members to search. The \
        pointers may well be sound, so they are not called dead, and the document is at best partial. Each such \
        cause is reported once in a document, with a count and its remedy.",
};
