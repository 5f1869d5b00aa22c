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

    /// The union of the [`name_mask`]s of its names.
    pub fn name_mask(&self) -> u64 {
        match self {
            Self::Name(name) => name_mask(*name),
            Self::Wildcard { .. } => u64::MAX,
            Self::Choice(classes) => classes.iter().fold(0, |bits, class| bits | class.name_mask()),
        }
    }

    /// Whether it has a wildcard.
    pub fn is_infinite(&self) -> bool {
        match self {
            Self::Name(_) => false,
            Self::Wildcard { .. } => true,
            Self::Choice(classes) => classes.iter().any(Self::is_infinite),
        }
    }

    /// Adds its representatives: one name for each case that the class tells apart. Two classes overlap only if both
    /// contain a representative of either.
    pub fn add_representatives(&self, representatives: &mut Vec<Name>) {
        let inner = match self {
            Self::Name(name) => return representatives.push(*name),
            Self::Wildcard { namespace, except } => {
                representatives.push(illegal_name(namespace.as_deref()));
                except
            }
            Self::Choice(classes) => classes,
        };
        inner.iter().for_each(|class| class.add_representatives(representatives));
    }
}

/// An illegal name, which represents all those that no class mentions: in one namespace, or in any that no class
/// mentions.
pub fn illegal_name(namespace: Option<&str>) -> Name {
    Name::new(namespace.unwrap_or("\0"), "")
}

/// The one bit of 64 that stands for a name, as in a Bloom filter. Many names share each bit.
pub fn name_mask(name: Name) -> u64 {
    1 << (name.index() % 64)
}
