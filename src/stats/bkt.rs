//! The Berezinskii–Kosterlitz–Thouless temperature, from how the stiffness changes with L.
//!
//! Let x = πΥ/T − 2 = 1/(2η) − 2, and l = ln L. Near the transition, Kosterlitz's equations reduce to
//!
//! ```text
//! −dx/dl = x²·(1 + x/2) + c
//! ```
//!
//! where c does not depend on L, and rises through 0 at T_BKT. Below it, x settles at a positive value. At T_BKT, x tends to 0
//! as 1/(ln L + C), and above it x falls through 0. So two values of x give c, and the root of c(T) is T_BKT of the
//! infinite lattice: the logarithms are in the equation, and need no extrapolation.

use std::{f64::consts::PI, ops::Range};

use super::{CLEAR_SIGMAS, Estimate, consensus, root_of_line, root_of_parabola};

/// The lattice adds terms in 1/N to x. This many times 1/N of the smallest lattice is taken as an error of c.
const LATTICE_TERM: f64 = 4.0;
/// Beyond these x, the equation means nothing.
const STIFFNESSES: Range<f64> = -1.2..1.5;
/// c(T) is nearly straight only so far, as a share of T. Temperatures further from its root are not used.
const REACH: f64 = 0.12;
/// c″/2c′, times T. It gives the error of a straight line between two temperatures.
const CURVATURE: f64 = 3.0;

/// The values of one quantity at one temperature, on `K` lattices of rising size. Their errors are independent.
pub type AtSizes<const K: usize> = (f64, [Estimate; K]);

/// c against T, from one set of sizes.
pub struct StiffnessFlow(Vec<Flow>);

/// At one temperature.
struct Flow {
    temperature: f64,
    /// Midway between the two sizes.
    x: f64,
    c: f64,
    error: f64,
    /// What the equation leaves out of c. It does not average away over the temperatures.
    neglected: f64,
}

/// From m² ∝ L^(−η), on two lattices.
pub fn eta(spins: [f64; 2], m: [f64; 2]) -> f64 {
    4.0 * (m[0] / m[1]).ln() / (spins[1] / spins[0]).ln()
}

impl Flow {
    fn point(&self) -> [f64; 3] {
        [self.temperature, self.c, self.error]
    }
}

impl StiffnessFlow {
    /// From Υ at rising temperatures, on two lattices of so many spins.
    pub fn of_helicity(spins: [f64; 2], helicities: &[AtSizes<2>]) -> Self {
        let stiffnesses =
            |temperature, values: [f64; 2]| values.map(|helicity| PI * helicity / temperature - 2.0);
        Self::new(helicities, 0.5 * (spins[1] / spins[0]).ln(), spins[0], stiffnesses)
    }

    /// From m at rising temperatures, on three lattices. Each η holds midway between two sizes.
    pub fn of_magnetization(spins: [f64; 3], lengths: &[AtSizes<3>]) -> Self {
        // With long-range order η can be 0 or less, and then there is no x.
        let stiffness = |eta: f64| if eta > 0.0 { 0.5 / eta - 2.0 } else { f64::NAN };
        let stiffnesses =
            |_, m: [f64; 3]| [0, 1].map(|i| stiffness(eta([spins[i], spins[i + 1]], [m[i], m[i + 1]])));
        Self::new(lengths, 0.25 * (spins[2] / spins[0]).ln(), spins[0], stiffnesses)
    }

    /// `stiffnesses` gives x at two sizes that lie `step` apart in ln L.
    fn new<const K: usize>(
        rows: &[AtSizes<K>],
        step: f64,
        fewest_spins: f64,
        stiffnesses: impl Fn(f64, [f64; K]) -> [f64; 2],
    ) -> Self {
        // At c = 0, 1/x grows by the step, which makes x₁·x₂ the mean of x² over it. Under x = 0, c is
        // straighter in T without this term.
        let critical_fall = |x: [f64; 2]| x[0].max(0.0) * x[1].max(0.0) * (1.0 + 0.25 * (x[0] + x[1]));
        let flow = |&(temperature, values): &AtSizes<K>| {
            let of_x = |formula: &dyn Fn([f64; 2]) -> f64| {
                Estimate::of(values, |values| formula(stiffnesses(temperature, values))).pair()
            };
            let (c, error) = of_x(&|x| (x[0] - x[1]) / step - critical_fall(x))?;
            let (x, _) = of_x(&|x| 0.5 * (x[0] + x[1]))?;
            // The next order in x is taken to be as large as the last one that is kept.
            let neglected = (0.5 * x.max(0.0).powi(3)).hypot(LATTICE_TERM / fewest_spins);
            (STIFFNESSES.contains(&x) && error > 0.0).then_some(Flow { temperature, x, c, error, neglected })
        };
        Self(rows.iter().filter_map(flow).collect())
    }

    /// T and c.
    pub fn points(&self) -> impl Iterator<Item = (f64, Estimate)> {
        self.0.iter().map(|flow| (flow.temperature, Estimate::new(flow.c, flow.error)))
    }

    /// T_BKT. `None` unless c is clearly under zero and then clearly above it, at temperatures that are close enough.
    pub fn root(&self) -> Option<Estimate> {
        let flows = &self.0;
        let cold = flows.iter().rposition(|flow| flow.x > 0.0 && flow.c < -CLEAR_SIGMAS * flow.error)?;
        let hot = cold + flows[cold..].iter().position(|flow| flow.c > CLEAR_SIGMAS * flow.error)?;
        let (between, span) = (&flows[cold..=hot], flows[cold].temperature..=flows[hot].temperature);
        let line = root_of_line(&between.iter().map(Flow::point).collect::<Vec<_>>())?;
        let rough = line.mean?;
        let is_near = |flow: &&Flow| (flow.temperature / rough - 1.0).abs() < REACH;
        let below = between.iter().filter(is_near).rfind(|flow| flow.temperature <= rough)?;
        let above = between.iter().filter(is_near).find(|flow| flow.temperature > rough)?;

        // Parabolas also go through one and two more temperatures on either side.
        let parabola = |more: usize| {
            let wider = &flows[cold.saturating_sub(more)..flows.len().min(hot + 1 + more)];
            root_of_parabola(&wider.iter().filter(is_near).map(Flow::point).collect::<Vec<_>>())
                .filter(|root| root.mean.is_some_and(|root| span.contains(&root)))
        };
        let (mean, error) = consensus([1, 2].into_iter().filter_map(parabola).chain([line]))?.pair()?;

        let slope = (flows[hot].c - flows[cold].c) / (span.end() - span.start());
        let share = (rough - below.temperature) / (above.temperature - below.temperature);
        let neglected = below.neglected + share * (above.neglected - below.neglected);
        let bend = CURVATURE * (rough - below.temperature) * (above.temperature - rough) / rough;
        Some(Estimate::new(mean, error.hypot(neglected / slope).hypot(bend)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{
        mean,
        synthetic::{KosterlitzModel, ar1},
    };

    const TRUTH: f64 = KosterlitzModel::TRANSITION;
    const TRIALS: u64 = 200;

    fn rows<const K: usize>(
        temperatures: &[f64],
        sizes: [f64; K],
        exact: impl Fn(f64, f64) -> f64,
        noise: f64,
        seed: u64,
    ) -> Vec<AtSizes<K>> {
        let noises = ar1(0.0, K * temperatures.len(), seed);
        let row = |(&temperature, noises): (&f64, &[f64])| {
            let value =
                |k: usize| Estimate::new(1.0 + noise * noises[k], noise).scaled(exact(sizes[k], temperature));
            (temperature, std::array::from_fn(value))
        };
        temperatures.iter().zip(noises.chunks(K)).map(row).collect()
    }

    fn grid(step: f64) -> Vec<f64> {
        (0..=(0.32 / step) as u32).map(|index| 0.745 + step * f64::from(index)).collect()
    }

    /// Nearly every trial has a root, two errors cover the truth, and they are no wider than `largest_error`.
    #[track_caller]
    fn check(root: impl Fn(u64) -> Option<Estimate>, largest_error: f64) {
        let roots: Vec<_> = (0..TRIALS).filter_map(|seed| root(seed)?.pair()).collect();
        let covered = roots.iter().filter(|(root, error)| (root - TRUTH).abs() < 2.0 * error).count() as f64;
        let (found, error) = (roots.len() as f64, mean(&roots.iter().map(|root| root.1).collect::<Vec<_>>()));
        assert!(found > 0.9 * TRIALS as f64 && error < largest_error, "{found} roots with errors of {error}");
        assert!(covered / found > 0.9545 - 4.0 * (0.9545 * 0.0455 / found).sqrt(), "{covered} of {found}");
    }

    #[test]
    fn the_helicity_gives_the_transition_although_it_meets_2t_over_pi_far_above_it() {
        for lattice_term in [-2.0, 0.0, 2.0] {
            let model = KosterlitzModel { lattice_term };
            assert!(model.helicity(64.0, 1.025 * TRUTH) > 2.0 * 1.025 * TRUTH / PI);
            for (sizes, step, noise, largest_error) in [
                ([32.0, 64.0], 0.01, 0.003, 0.004),
                ([32.0, 64.0], 0.02, 1e-5, 0.003),
                ([16.0, 48.0], 0.05, 0.01, 0.012),
                ([8.0, 16.0], 0.02, 1e-4, 0.025),
            ] {
                let root = |seed| {
                    let rows = rows(&grid(step), sizes, |size, t| model.helicity(size, t), noise, seed);
                    StiffnessFlow::of_helicity(sizes.map(|size| size * size), &rows).root()
                };
                check(root, largest_error);
            }
        }
    }

    #[test]
    fn so_does_the_magnetization_of_three_sizes() {
        for lattice_term in [-2.0, 0.0, 2.0] {
            let model = KosterlitzModel { lattice_term };
            for (sizes, noise) in [([16.0, 32.0, 64.0], 5e-4), ([16.0, 24.0, 64.0], 1e-5)] {
                let root = |seed| {
                    let rows = rows(&grid(0.02), sizes, |size, t| model.magnetization(size, t), noise, seed);
                    StiffnessFlow::of_magnetization(sizes.map(|size| size * size), &rows).root()
                };
                check(root, 0.01);
            }
        }
    }

    #[test]
    fn temperatures_on_one_side_or_far_apart_give_nothing() {
        let model = KosterlitzModel { lattice_term: 0.0 };
        for temperatures in [&[0.8, 0.84, 0.88][..], &[0.92, 0.96, 1.0], &[0.7, 1.0], &[]] {
            let rows = rows(temperatures, [16.0, 32.0], |size, t| model.helicity(size, t), 1e-4, 1);
            assert!(StiffnessFlow::of_helicity([256.0, 1024.0], &rows).root().is_none(), "{temperatures:?}");
        }
    }
}
