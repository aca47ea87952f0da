//! Correlates a group of words with one direction in 16 bits, to find the few that are worth scoring.

use super::codebook::{Column, GROUP, LANES};

/// The instructions that sift. All give the same marks.
#[derive(Clone, Copy)]
pub(super) enum Sieve {
    Portable,
    /// Written out, because the compiler's own vector code takes up to ten times as long.
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
}

impl Default for Sieve {
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            return Self::Avx2(simd);
        }
        Self::Portable
    }
}

impl Sieve {
    /// A bit for each block of a group that has a word whose correlation with `direction` is above `least`.
    #[inline(always)]
    pub fn marks(self, direction: &[i16], columns: &[Column], least: i16) -> u8 {
        match self {
            Self::Portable => portable(direction, columns, least),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => avx2(simd, direction, columns, least),
        }
    }
}

#[inline(always)]
fn portable(direction: &[i16], columns: &[Column], least: i16) -> u8 {
    let mut dots = [0i16; GROUP];
    for (&entry, Column(values)) in direction.iter().zip(columns) {
        // This keeps the compiler from making vectors across the dimensions.
        let entry = i32::from(std::hint::black_box(entry));
        for (dot, &value) in dots.iter_mut().zip(values) {
            *dot = dot.wrapping_add(((entry * i32::from(value)) >> 16) as i16);
        }
    }
    let blocks = dots.as_chunks::<LANES>().0.iter().rev();
    blocks.fold(0, |marks, dots| {
        let most = dots.iter().map(|dot| dot.wrapping_abs()).max();
        marks << 1 | u8::from(most > Some(least))
    })
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn avx2(simd: pulp::x86::V3, direction: &[i16], columns: &[Column], least: i16) -> u8 {
    use std::arch::x86_64::__m256i;
    /// Packing interleaves the halves of two vectors. This order of quarters undoes that.
    const IN_ORDER: i32 = 0b11_01_10_00;

    let (avx, avx2) = (simd.avx, simd.avx2);
    let zero = avx._mm256_setzero_si256();
    let mut dots = [zero; 4];
    for (&entry, Column(values)) in direction.iter().zip(columns) {
        let (entry, values): (_, [__m256i; 4]) =
            (avx._mm256_set1_epi16(entry), pulp::cast(*values));
        for (dot, value) in dots.iter_mut().zip(values) {
            *dot = avx2._mm256_add_epi16(*dot, avx2._mm256_mulhi_epi16(entry, value));
        }
    }
    let (least, mut unmarked) = (avx._mm256_set1_epi16(least), 0);
    for &[low, high] in dots.as_chunks().0.iter().rev() {
        let words = avx2._mm256_packs_epi16(
            avx2._mm256_cmpgt_epi16(avx2._mm256_abs_epi16(low), least),
            avx2._mm256_cmpgt_epi16(avx2._mm256_abs_epi16(high), least),
        );
        let blocks =
            avx2._mm256_cmpeq_epi64(avx2._mm256_permute4x64_epi64::<IN_ORDER>(words), zero);
        unmarked = unmarked << 4 | avx._mm256_movemask_pd(pulp::cast(blocks));
    }
    !unmarked as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sieve_marks_the_blocks_of_the_correlated_words() {
        let mut random = fastrand::Rng::with_seed(1);
        for dimension in 1..20 {
            let direction = Vec::from_iter((0..dimension).map(|_| random.i16(-8000..8000)));
            let column = |_| Column(std::array::from_fn(|_| random.i16(-8000..8000)));
            let columns = Vec::from_iter((0..dimension).map(column));
            let dot = |word: usize| -> i32 {
                let pairs = direction.iter().zip(&columns);
                pairs
                    .map(|(&entry, column)| (i32::from(entry) * i32::from(column.0[word])) >> 16)
                    .sum()
            };
            for least in (-100..5000).step_by(50) {
                let words = (0..GROUP).filter(|&word| dot(word).abs() > least.into());
                let expected = words.fold(0, |marks, word| marks | 1 << (word / LANES));
                for sieve in [Sieve::Portable, Sieve::default()] {
                    assert_eq!(sieve.marks(&direction, &columns, least), expected);
                }
            }
        }
    }
}
