//! Hands what each import could mean, taken alone, to `rules/levy/pruning.rs`.

use super::rules::pruning::Pruning;

/// Unknowns, candidates and types are numbers.
pub struct Import {
    /// Those that it shares with another import.
    pub unknowns: Vec<usize>,
    /// Each candidate that fits, with the type that it gives each of `unknowns` if it fixes all of that type.
    pub fitting: Vec<(usize, Vec<Option<usize>>)>,
}

/// The candidates of each import that survive pruning.
pub fn pruned(imports: &[Import]) -> Vec<Vec<usize>> {
    let mut rules = Pruning::default();
    for (import, Import { unknowns, fitting }) in imports.iter().enumerate() {
        rules.import.push((import,));
        rules.mentions.extend(unknowns.iter().map(|&unknown| (import, unknown)));
        for (candidate, types) in fitting {
            rules.fits.push((import, *candidate));
            rules
                .gives
                .extend(unknowns.iter().zip(types).map(|(&unknown, &ty)| (import, unknown, *candidate, ty)));
        }
    }
    rules.run();
    rules.alive.sort_by_key(|&(import, _)| import);
    rules.alive.iter().map(|(_, candidates)| candidates.iter().copied().collect()).collect()
}
