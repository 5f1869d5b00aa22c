//! Changes to the bytes of a file. A patch holds both the old and the new bytes, so it can be checked and reversed.

/// Bytes at an offset of the old file, and what takes their place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hunk {
    pub at: usize,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

impl Hunk {
    /// The offset in the old file just after the replaced bytes.
    pub fn end(&self) -> usize {
        self.at.saturating_add(self.old.len())
    }
}

/// Hunks that are in order and do not overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Patch(pub Vec<Hunk>);

impl Patch {
    /// The patched bytes, or `None` if these are not the bytes that the patch was made for.
    pub fn apply(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        applied(&self.0, bytes, 0)
    }

    /// By how many bytes it makes a file longer.
    pub fn growth(&self) -> i64 {
        self.0.iter().map(|hunk| hunk.new.len() as i64 - hunk.old.len() as i64).sum()
    }

    /// The patch that takes this one back.
    pub fn reversed(&self) -> Self {
        let (mut added, mut removed) = (0, 0);
        let reversed = |hunk: &Hunk| {
            let at = hunk.at.saturating_add(added).saturating_sub(removed);
            (added, removed) = (added + hunk.new.len(), removed + hunk.old.len());
            Hunk { at, old: hunk.new.clone(), new: hunk.old.clone() }
        };
        Self(self.0.iter().map(reversed).collect())
    }

    /// One patch that does what this one does, and then what `next` does to the result.
    pub fn then(&self, next: &Self) -> Self {
        // Both of these start from the file in between: one leads back to the old file, and one on to the new.
        let back = self.reversed();
        let mut all: Vec<(bool, &Hunk)> = back.0.iter().map(|it| (true, it)).collect();
        all.extend(next.0.iter().map(|it| (false, it)));
        all.sort_by_key(|(_, hunk)| hunk.at);
        let mut reach = 0;
        let clusters = all.chunk_by(|(_, earlier), (_, later)| {
            reach = earlier.end().max(reach);
            later.at <= reach
        });
        let (mut hunks, mut in_old, mut in_between) = (Vec::new(), 0, 0);
        for cluster in clusters {
            let (start, end) = (cluster[0].1.at, cluster.iter().map(|(_, it)| it.end()).max().unwrap_or_default());
            let mut between = vec![0; end - start];
            cluster.iter().for_each(|(_, it)| between[it.at - start..it.end() - start].copy_from_slice(&it.old));
            let [old, new] = [true, false].map(|leads_back| {
                let hunks = cluster.iter().filter(|(way, _)| *way == leads_back).map(|(_, hunk)| *hunk);
                applied(hunks, &between, start).unwrap_or_default()
            });
            let at = in_old + start - in_between;
            (in_old, in_between) = (at + old.len(), end);
            hunks.extend((old != new).then_some(Hunk { at, old, new }));
        }
        Self(hunks)
    }
}

/// Applies hunks to `bytes`, which are the part of the old file that starts at `offset`.
fn applied<'h>(hunks: impl IntoIterator<Item = &'h Hunk>, bytes: &[u8], offset: usize) -> Option<Vec<u8>> {
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len() + bytes.len() / 16), 0);
    for hunk in hunks {
        let at = hunk.at.checked_sub(offset)?;
        result.extend_from_slice(bytes.get(copied..at)?);
        result.extend_from_slice(bytes[at..].starts_with(&hunk.old).then_some(&hunk.new)?);
        copied = at + hunk.old.len();
    }
    result.extend_from_slice(&bytes[copied..]);
    Some(result)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Each step keeps some bytes, removes some and adds some.
    fn patch_of(bytes: &[u8], steps: Vec<(usize, usize, Vec<u8>)>) -> Patch {
        let mut end = 0;
        let hunks = steps.into_iter().map_while(|(kept, removed, new)| {
            let at = end + kept;
            end = at + removed;
            Some(Hunk { at, old: bytes.get(at..end)?.into(), new })
        });
        Patch(hunks.collect())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..Default::default() })]

        #[test]
        fn two_patches_make_one_that_can_be_taken_back(
            old in vec(0..4_u8, 0..30),
            steps in [(); 2].map(|()| vec((0..4_usize, 0..4_usize, vec(0..4_u8, 0..4)), 0..8)),
        ) {
            let [first, second] = steps;
            let first = patch_of(&old, first);
            let between = first.apply(&old).unwrap();
            let second = patch_of(&between, second);
            let (new, both) = (second.apply(&between).unwrap(), first.then(&second));
            prop_assert_eq!(both.growth(), new.len() as i64 - old.len() as i64);
            prop_assert_eq!(both.reversed().apply(&new), Some(old.clone()));
            prop_assert_eq!(both.apply(&old), Some(new));
        }
    }

    #[test]
    fn a_patch_refuses_other_bytes() {
        let patch = Patch(vec![Hunk { at: 1, old: b"b".into(), new: b"x".into() }]);
        assert_eq!([patch.apply(b"abc"), patch.apply(b"acc"), patch.apply(b"")], [Some(b"axc".into()), None, None]);
    }
}
