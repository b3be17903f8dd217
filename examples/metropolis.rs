//! Plain Metropolis for dipolar rotators: a direct pair sum, and nothing from dipolab. Read this first.
//!
//! The spins sit on an L×L cell of the triangular lattice with free edges, so no Ewald sum is needed.
//! `tests/engine/plain_metropolis.rs` holds every tuned algorithm to this file.
//!
//! `cargo run --release --no-default-features --example metropolis`

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Vector = [f64; 2];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The energy of `spin` at site i with all others: Σ_{j≠i} (S·S_j − 3(S·r̂)(S_j·r̂))/r³.
fn site_energy(spin: Vector, i: usize, spins: &[Vector], positions: &[Vector]) -> f64 {
    let mut energy = 0.0;
    for j in (0..spins.len()).filter(|&j| j != i) {
        let r = [positions[j][0] - positions[i][0], positions[j][1] - positions[i][1]];
        let r_squared = dot(r, r);
        let pair = dot(spin, spins[j]) - 3.0 * dot(spin, r) * dot(spins[j], r) / r_squared;
        energy += pair / (r_squared * r_squared.sqrt());
    }
    energy
}

/// The means of e = E/N and m = |ΣS|/N over `sweeps` sweeps, after `warmup` more.
pub fn metropolis(size: usize, temperature: f64, warmup: u32, sweeps: u32, seed: u64) -> [f64; 2] {
    let (n, mut random) = (size * size, Xoshiro256PlusPlus::seed_from_u64(seed));
    // Site (x, y) lies at x·(1, 0) + y·(1/2, √3/2).
    let sites = (0..n).map(|i| ((i % size) as f64, (i / size) as f64));
    let positions: Vec<Vector> = sites.map(|(x, y)| [x + y / 2.0, y * 3.0_f64.sqrt() / 2.0]).collect();
    let mut spins = vec![[1.0, 0.0]; n];
    let (mut energy, mut magnetization) = (0.0, 0.0);

    for sweep in 0..warmup + sweeps {
        for i in 0..n {
            // Propose any direction, and accept it with probability min(1, exp(−ΔE/T)).
            let angle = TAU * random.random::<f64>();
            let proposal = [angle.cos(), angle.sin()];
            let before = site_energy(spins[i], i, &spins, &positions);
            let after = site_energy(proposal, i, &spins, &positions);
            if random.random::<f64>() < (-(after - before) / temperature).exp() {
                spins[i] = proposal;
            }
        }
        if sweep >= warmup {
            // The sum over sites counts each pair twice.
            energy += (0..n).map(|i| site_energy(spins[i], i, &spins, &positions)).sum::<f64>() / 2.0;
            let total = spins.iter().fold([0.0; 2], |sum, spin| [sum[0] + spin[0], sum[1] + spin[1]]);
            magnetization += dot(total, total).sqrt();
        }
    }
    [energy, magnetization].map(|sum| sum / (n as f64 * f64::from(sweeps)))
}

fn main() {
    let [energy, magnetization] = metropolis(8, 0.8, 2_000, 50_000, 1);
    println!("e = {energy:.3}, m = {magnetization:.3}");
    println!("Compare: dipolab run --shape cell --size 8 --temperature 0.8");
}
