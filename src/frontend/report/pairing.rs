//! Which of several equal findings are the ones that were there before?

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Pairs as many of `present` with `known` as possible, and tells for each of `present` whether it is left over.
///
/// Each finding is given as two clues to its place. Those that agree in both are paired first, then those that agree in
/// one, and then the rest in their order. So the clues decide which are left over, but never how many.
pub fn left_over<C: Eq + Hash + Copy>(known: &[[C; 2]], present: &[[C; 2]]) -> Vec<bool> {
    let mut known: Vec<_> = known.to_vec();
    let mut left = vec![true; present.len()];
    for compared in [[true, true], [true, false], [false, true], [false, false]] {
        let key = |clues: &[C; 2]| [0, 1].map(|index| compared[index].then_some(clues[index]));
        let mut waiting: FxHashMap<_, Vec<[C; 2]>> = FxHashMap::default();
        known.into_iter().for_each(|clues| waiting.entry(key(&clues)).or_default().push(clues));
        for (clues, left) in present.iter().zip(&mut left).filter(|(_, left)| **left) {
            *left = waiting.get_mut(&key(clues)).and_then(Vec::pop).is_none();
        }
        known = waiting.into_values().flatten().collect();
    }
    left
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_like_any_known_one_is_left_over() {
        assert_eq!(left_over(&[[1, 1], [2, 2]], &[[1, 9], [1, 1], [8, 2]]), [true, false, false]);
        assert_eq!(left_over(&[[1, 1]], &[[5, 5], [6, 6]]), [false, true]);
        assert_eq!(left_over(&[[1, 1], [2, 2]], &[[5, 5]]), [false]);
        assert_eq!(left_over(&[], &[[5, 5]]), [true]);
    }
}
