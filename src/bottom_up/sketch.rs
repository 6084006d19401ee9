//! How many distinct things a union of sets has, roughly, without keeping the sets.
//!
//! This is Durand and Flajolet's LogLog count. It is a function of the hashes of the things, whatever
//! the order or the number of times in which they are added.

/// For each of some buckets, the most trailing zeros of any hash in it, plus one.
#[derive(Clone, Copy, Default)]
pub struct Sketch([u8; BUCKETS]);

const BUCKETS: usize = 16;

impl Sketch {
    pub fn add(&mut self, hash: u64) {
        let product = u128::from(hash) * 0x9e37_79b9_7f4a_7c15;
        let hash = (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xff51_afd7_ed55_8ccd);
        let bucket = &mut self.0[(hash >> 60) as usize];
        *bucket = (*bucket).max(((hash >> 20) as u32).trailing_zeros() as u8 + 1);
    }

    pub fn add_all(&mut self, other: &Sketch) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own = (*own).max(other));
    }

    /// Mostly within a factor of two, and 6 for no things at all.
    pub fn count(&self) -> usize {
        let sum: usize = self.0.iter().copied().map(usize::from).sum();
        // 0.38 * BUCKETS * 2 ^ (sum / BUCKETS), with a straight line between the powers of two.
        (((BUCKETS + sum % BUCKETS) << (sum / BUCKETS)) * 3) / 8
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_union_is_counted_to_within_a_factor_of_three() {
        for count in [100, 3_000, 200_000] {
            let [mut left, mut right] = [Sketch::default(); 2];
            (0..count * 2 / 3).for_each(|it| left.add(it as u64));
            (count / 3..count).for_each(|it| right.add(it as u64));
            left.add_all(&right);
            assert!((count / 3..count * 3).contains(&left.count()), "{} of {count}", left.count());
        }
    }
}
