//! The faults that a RELAX NG schema or a DTD can find.

use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};

pub const RULES: &[&Rule] = &[
    &UNKNOWN_ELEMENT,
    &UNKNOWN_PARENT,
    &MISPLACED_ELEMENT,
    &ELEMENT_ORDER,
    &MISSING_ELEMENT,
    &UNKNOWN_ATTRIBUTE,
    &MISSING_ATTRIBUTE,
    &INVALID_VALUE,
    &STRAY_TEXT,
    &DUPLICATE_ID,
    &DANGLING_IDREF,
    &BREACHED_DTD,
    &TOO_COMPLEX,
];

pub const UNKNOWN_ELEMENT: Rule = Rule {
    id: "schema/unknown-element",
    layer: Layer::Grammar,
    defect: Defect::UnknownElement,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The schema defines no element of this name.",
    explanation: "Names are case-sensitive, and an element's namespace is part of its name. Correct the spelling or the \
        xmlns declaration. If the element is meant, add it to the customisation from which the schema is made, or use \
        a release of the schema that has it.\n\n\
        The attributes and text of an unknown element are not checked. The known elements within it are.",
};

pub const UNKNOWN_PARENT: Rule = Rule {
    id: "schema/unknown-parent",
    layer: Layer::Grammar,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A known element stands in one that the schema does not define.",
    explanation: "This finding always comes with one for the unknown element, and goes when that is mended. It marks \
        the end tags at which Jing repeats its error, so that both tools flag the same lines. It changes no verdict, \
        and is reported only when --select names it, or with --echoes.",
};

pub const MISPLACED_ELEMENT: Rule = Rule {
    id: "schema/misplaced-element",
    layer: Layer::Grammar,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The schema knows this element, but does not allow it in this parent.",
    explanation: "Move the element to a parent that takes it, wrap it in one, or choose an element that is allowed \
        here. An <item>, for example, belongs in a <list>:\n\n    \
        <p><list><item>…</item></list></p>\n\n\
        The content of the element is still checked against its definition.",
};

pub const ELEMENT_ORDER: Rule = Rule {
    id: "schema/element-order",
    layer: Layer::Grammar,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "The parent may hold this element, but not after what precedes it.",
    explanation: "The element comes too late, occurs more often than the schema allows, or is an alternative to an \
        earlier sibling. Move it up, merge it with its twin, or remove one of the two. A heading, for example, comes \
        before the paragraphs of its division:\n\n    \
        <div><head>…</head><p>…</p></div>",
};

pub const MISSING_ELEMENT: Rule = Rule {
    id: "schema/missing-element",
    layer: Layer::Grammar,
    defect: Defect::MissingElement,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "An element that the schema requires is missing.",
    explanation: "The finding stands where the gap shows: at the sibling that came too early, or at the end tag of the \
        parent. Add the element there. If it stands later in the parent, move it up.",
};

pub const UNKNOWN_ATTRIBUTE: Rule = Rule {
    id: "schema/unknown-attribute",
    layer: Layer::Grammar,
    defect: Defect::UnknownAttribute,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The schema does not allow this attribute on this element.",
    explanation: "The name may be misspelt or lack a prefix, as in id for xml:id. The attribute may belong to other \
        elements only, or be an alternative to one that the element already has. Rename, move or remove it.",
};

pub const MISSING_ATTRIBUTE: Rule = Rule {
    id: "schema/missing-attribute",
    layer: Layer::Grammar,
    defect: Defect::MissingAttribute,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An attribute that the schema requires is missing.",
    explanation: "Add the attribute to the start tag. Where the schema offers a choice, one of those named is enough.",
};

pub const INVALID_VALUE: Rule = Rule {
    id: "schema/invalid-value",
    layer: Layer::Grammar,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The value of an attribute, or the text of an element, is not one that the schema allows.",
    explanation: "The schema gives either a closed list of values or a datatype, such as a date, a number or a URI. \
        Values are case-sensitive. A date has a year of at least four digits, then the month, then the day:\n\n    \
        <date when=\"0805-05-09\">9 May 805</date>\n\n\
        An attribute that has no value to give should be left out rather than left empty.",
};

pub const STRAY_TEXT: Rule = Rule {
    id: "schema/stray-text",
    layer: Layer::Grammar,
    defect: Defect::MisplacedText,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "Text stands where the schema allows only elements, or nothing.",
    explanation: "Wrap the text in an element that may hold it, or remove it. It is often a character left behind \
        after a tag, or a no-break space, which XML does not count as white space.",
};

pub const DUPLICATE_ID: Rule = Rule {
    id: "schema/duplicate-id",
    layer: Layer::Grammar,
    defect: Defect::DuplicateId,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "Two attributes that the schema types as ID have the same value.",
    explanation: "An ID names one element in its document, so a reference to this one is ambiguous. Give one of the \
        elements another ID, and correct the references that meant it.",
};

pub const DANGLING_IDREF: Rule = Rule {
    id: "schema/dangling-idref",
    layer: Layer::Grammar,
    defect: Defect::DeadPointer,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An attribute that the schema types as IDREF or IDREFS names an ID that the document lacks.",
    explanation: "Correct the reference, or give the ID to the element that it means. References are not followed in a \
        file that is only a part of a document, since the ID may lie in another part.",
};

pub const BREACHED_DTD: Rule = Rule {
    id: "schema/dtd",
    layer: Layer::Grammar,
    defect: Defect::Forbidden,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "The document or its DOCTYPE breaks a rule that only DTDs have.",
    explanation: "The DOCTYPE names the root element. An element declared EMPTY holds not even white space or a \
        comment. A name counts with the prefix that it is written with. And the declarations must be sound: each \
        element declared once, with at most one ID attribute, and each notation declared.\n\n\
        All else that a DTD finds has the same rules as for RELAX NG, such as schema/missing-element.",
};

pub const TOO_COMPLEX: Rule = Rule {
    id: "schema/too-complex",
    layer: Layer::Grammar,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "Validation was given up, because the schema leaves too many readings of this document open.",
    explanation: "The work that one document may take is limited, so that no schema can stall a run. The limit is met \
        where a content model is so ambiguous that its possible states multiply with each child. The faults found \
        until then are reported, and the document is at best partial. Rewrite the content model so that each child \
        can match in only a few places.",
};
