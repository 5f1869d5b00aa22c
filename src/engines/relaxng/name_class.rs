//! Sets of element or attribute names.

use crate::xml::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NameClass {
    Name(Name),
    /// Every name, or every name in one namespace, but for the exceptions.
    Wildcard {
        namespace: Option<Box<str>>,
        except: Vec<NameClass>,
    },
    Choice(Vec<NameClass>),
}

impl NameClass {
    #[inline]
    pub fn contains(&self, name: Name) -> bool {
        match self {
            Self::Name(own) => *own == name,
            Self::Wildcard { namespace, except } => {
                namespace.as_deref().is_none_or(|namespace| namespace == name.namespace())
                    && !Self::any_contains(except, name)
            }
            Self::Choice(classes) => Self::any_contains(classes, name),
        }
    }

    fn any_contains(classes: &[Self], name: Name) -> bool {
        classes.iter().any(|class| class.contains(name))
    }

    /// Visits the single names and the wildcards of which this class is the union.
    pub fn for_each_branch<'c>(&'c self, visit: &mut impl FnMut(&'c Self)) {
        match self {
            Self::Choice(classes) => classes.iter().for_each(|class| class.for_each_branch(visit)),
            _ => visit(self),
        }
    }

    /// The bits that stand for its names.
    pub fn sketch(&self) -> u64 {
        match self {
            Self::Name(name) => sketch(*name),
            Self::Wildcard { .. } => u64::MAX,
            Self::Choice(classes) => classes.iter().fold(0, |bits, class| bits | class.sketch()),
        }
    }

    pub fn is_infinite(&self) -> bool {
        match self {
            Self::Name(_) => false,
            Self::Wildcard { .. } => true,
            Self::Choice(classes) => classes.iter().any(Self::is_infinite),
        }
    }

    /// Adds one name for each case that the class tells apart. Two classes overlap only if they share a sample of
    /// either.
    pub fn add_samples(&self, samples: &mut Vec<Name>) {
        let inner = match self {
            Self::Name(name) => return samples.push(*name),
            Self::Wildcard { namespace, except } => {
                samples.push(unnamed(namespace.as_deref()));
                except
            }
            Self::Choice(classes) => classes,
        };
        inner.iter().for_each(|class| class.add_samples(samples));
    }
}

/// Stands for the names that no class mentions, in one namespace or in any that no class mentions.
pub fn unnamed(namespace: Option<&str>) -> Name {
    Name::new(namespace.unwrap_or("\0"), "")
}

/// One of 64 bits, which many names share.
pub fn sketch(name: Name) -> u64 {
    1 << (name.index() % 64)
}
