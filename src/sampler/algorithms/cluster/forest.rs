//! Which sites are joined: a union–find forest in which no parent comes after its child.

pub struct Forest {
    parents: Vec<u32>,
}

impl Forest {
    pub fn new(sites: usize) -> Self {
        Self { parents: (0..sites as u32).collect() }
    }

    /// Every site on its own.
    pub fn reset(&mut self) {
        self.parents.iter_mut().zip(0..).for_each(|(parent, site)| *parent = site);
    }

    /// Rem's algorithm: climb from both sites, and hang the later path on the earlier one at each step.
    #[inline(always)]
    pub fn join(&mut self, mut a: usize, mut b: usize) {
        while self.parents[a] != self.parents[b] {
            if self.parents[a] < self.parents[b] {
                (a, b) = (b, a);
            }
            let above = self.parents[a] as usize;
            self.parents[a] = self.parents[b];
            a = above;
        }
    }

    /// For each site, the first site of its cluster.
    pub fn write_labels(&self, labels: &mut Vec<u32>) {
        labels.clone_from(&self.parents);
        for site in 0..labels.len() {
            labels[site] = labels[labels[site] as usize];
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::support::testing::seeded(200))]

        #[test]
        fn labels_are_those_that_repainting_gives(bonds in prop::collection::vec((0..30_usize, 0..30_usize), 0..45)) {
            let (mut forest, mut painted, mut labels) = (Forest::new(30), Vec::from_iter(0..30), Vec::new());
            for (a, b) in bonds {
                forest.join(a, b);
                let (first, last) = (u32::min(painted[a], painted[b]), u32::max(painted[a], painted[b]));
                painted.iter_mut().filter(|label| **label == last).for_each(|label| *label = first);
            }
            forest.write_labels(&mut labels);
            prop_assert_eq!(labels, painted);
        }
    }
}
