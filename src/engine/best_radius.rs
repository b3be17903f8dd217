//! The box radius with the least time per accepted move. That joins the paper's two criteria, speed and acceptance.

use std::fmt;

use super::Settings;

/// Radii whose cost is within this factor of the least count as equally good.
const NEARLY_BEST: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BestRadius {
    pub radius: f64,
    /// Why it is only the best of those tried, and no minimum.
    pub caveat: Option<&'static str>,
    nearly_best: [f64; 2],
}

impl BestRadius {
    /// From (radius, time per accepted move) at rising radii, for runs that otherwise have these settings.
    pub fn of(costs: &[(f64, f64)], settings: &Settings) -> Option<Self> {
        let &(radius, least) = costs.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let good = || costs.iter().filter(|(_, cost)| *cost <= NEARLY_BEST * least).map(|point| point.0);
        let others_in_box = Settings { box_radius: radius, ..settings.clone() }.box_size();
        let caveat = if others_in_box + 1 >= settings.geometry().place_count() {
            Some("its box covers the lattice")
        } else if radius == costs[costs.len() - 1].0 {
            Some("it is the largest tried")
        } else if radius == costs[0].0 {
            Some("it is the smallest tried")
        } else {
            None
        };
        Some(Self { radius, caveat, nearly_best: [good().next()?, good().next_back()?] })
    }

    pub fn minimum(self) -> Option<f64> {
        self.caveat.is_none().then_some(self.radius)
    }
}

impl fmt::Display for BestRadius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { radius, caveat, nearly_best: [from, to] } = self;
        write!(f, "{radius}, by time per accepted move; ")?;
        match caveat {
            Some(caveat) => write!(f, "not a minimum, as {caveat}"),
            None => write!(f, "within 10% from {from} to {to}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_radius_between_dearer_ones_that_leaves_far_sites_is_a_minimum() {
        let words = |costs: [f64; 4]| {
            let costs: Vec<_> = [1.0, 4.0, 10.0, 20.0].into_iter().zip(costs).collect();
            [16, 64].map(|size| {
                BestRadius::of(&costs, &Settings { size, ..Settings::default() }).unwrap().to_string()
            })
        };
        assert_eq!(words([9.0, 5.0, 5.4, 7.0])[0], "4, by time per accepted move; within 10% from 4 to 10");
        assert!(words([4.0, 5.0, 6.0, 7.0])[0].ends_with("not a minimum, as it is the smallest tried"));
        assert!(words([9.0, 8.0, 7.0, 6.0])[1].ends_with("not a minimum, as it is the largest tried"));
        let [small, large] = words([9.0, 8.0, 5.0, 6.0]);
        assert!(small.ends_with("covers the lattice") && large.ends_with("from 10 to 10"));
    }
}
