//! XML Schema 1.0 and 1.1, through the `xsd-schema` crate, which only [`engine`] and [`flatten`] name.
//!
//! The crate's compiled schema cannot be shared between threads, and its validator, which is slow to build, borrows
//! it. So each pair lives on the stack of a thread of its own, to which documents go as lists of events.

mod engine;
mod events;
mod flatten;
mod parts;
#[cfg(test)]
mod tests;
mod version;
mod wording;

use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender, bounded};

use self::engine::Violation;
use self::events::EventList;
pub use self::parts::Companion;
use self::parts::Parts;
use super::problem::UNAVAILABLE;
use crate::base::memo::locked;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fault, Loader, Resource};

pub const INVALID: Rule = Rule {
    id: "schema/xsd",
    layer: Layer::Grammar,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "The document breaks its XML Schema (XSD).",
    explanation: "\
The XSD named by xsi:schemaLocation, by xml-model or by --schema does not allow this element, attribute, text or value \
here, requires something that is missing, or makes an assertion that does not hold. Platforms such as OpenEdition \
refuse a file that their XSD rejects.

The help says what the schema expects. Only the first misplaced child of an element is reported, since those after it \
often follow from it: check again once it is mended.",
};

const STACK_BYTES: usize = 64 << 20;

/// An XSD that compiles, with a pool of validator threads.
pub struct Xsd {
    parts: Arc<Parts>,
    /// The validators that are not in use. There are never more than the documents that were being checked at one time.
    idle: Mutex<Vec<Validator>>,
}

impl Xsd {
    pub fn compile(root: &Resource<Document>, companions: &[Companion], loader: &dyn Loader) -> Result<Self, String> {
        let parts = Arc::new(Parts::load(root, companions, loader)?);
        let first = Validator::start(parts.clone())?;
        Ok(Self { parts, idle: Mutex::new(vec![first]) })
    }

    pub fn validate(&self, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
        match self.violations(EventList::of(document, fragment)) {
            Ok(violations) => wording::describe(document, violations, faults),
            Err(reason) => {
                let message = format!("the XSD could not be applied: {reason}");
                faults.push(Fault::new(&UNAVAILABLE, document.root_element(), message).unchecked());
            }
        }
    }

    fn violations(&self, list: EventList) -> Result<Vec<Violation>, String> {
        let idle = locked(&self.idle).pop();
        let validator = idle.map_or_else(|| Validator::start(self.parts.clone()), Ok)?;
        validator.requests.send(list).map_err(|_| STOPPED)?;
        let answer = validator.answers.recv().map_err(|_| STOPPED)?;
        locked(&self.idle).push(validator);
        answer
    }
}

const STOPPED: &str = "the validator stopped";

/// The channels to a validator's thread, which ends when this is dropped.
struct Validator {
    requests: Sender<EventList>,
    answers: Receiver<Result<Vec<Violation>, String>>,
}

impl Validator {
    /// The thread's first answer tells whether the schema compiled.
    fn start(parts: Arc<Parts>) -> Result<Self, String> {
        let (requests, inbox) = bounded::<EventList>(1);
        let (outbox, answers) = bounded(1);
        let serve = move || match engine::compile(&parts) {
            Err(reason) => outbox.send(Err(reason)),
            Ok(schema) => {
                let engine = engine::Engine::new(&schema);
                outbox.send(Ok(Vec::new()))?;
                inbox.iter().try_for_each(|list| outbox.send(engine.check(&list)))
            }
        };
        let thread = std::thread::Builder::new().name("xsd".into()).stack_size(STACK_BYTES);
        thread.spawn(serve).map_err(|error| error.to_string())?;
        answers.recv().map_err(|_| STOPPED)??;
        Ok(Self { requests, answers })
    }
}
