//! Everything that enters the energy E = −½ Σ S_i·D_ij·S_j − h·Σ S_i.

use std::{
    f64::consts::TAU,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use super::{Fft2, Geometry, Grid, NearBox, Offset, Tensor, Torus, Vec2, ewald};

/// The dipolar couplings on one torus, in real and in Fourier space.
struct Dipolar {
    torus: Torus,
    /// Empty for a free shape, whose bare tensors need no table.
    tensors: Vec<Tensor>,
    /// D(k), indexed as by [`Fft2`].
    spectrum: Vec<Tensor>,
}

impl Dipolar {
    /// The couplings for this sample, shared with every simulation that already has them.
    fn shared(geometry: Geometry) -> Arc<Self> {
        static IN_USE: Mutex<Vec<Weak<Dipolar>>> = Mutex::new(Vec::new());
        let torus = Torus::of(geometry);
        let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        let found = in_use().iter().filter_map(Weak::upgrade).find(|d| d.torus == torus);
        found.unwrap_or_else(|| {
            // Built outside the lock, so that a large lattice does not hold up a small one.
            let built = Arc::new(Self::new(geometry));
            let mut in_use = in_use();
            in_use.retain(|entry| entry.strong_count() > 0);
            in_use.push(Arc::downgrade(&built));
            built
        })
    }

    fn new(geometry: Geometry) -> Self {
        let torus = Torus::of(geometry);
        let mut fft = Fft2::new(torus.geometry);
        let tensors = if geometry.is_periodic() {
            ewald::periodic_tensors(torus.geometry, &mut fft)
        } else {
            Vec::new()
        };
        let mut dipolar = Self { torus, tensors, spectrum: Vec::new() };
        dipolar.spectrum = fft.transform_coupling(|offset| dipolar.at(torus, offset));
        dipolar
    }

    /// For an offset on its own torus, or on a larger one round the same free shape.
    #[inline]
    fn at(&self, torus: Torus, offset: Offset) -> Tensor {
        if !self.tensors.is_empty() {
            return self.tensors[torus.geometry.offset_index(offset)];
        }
        let pair = torus.within_sample(offset).filter(|&offset| offset != Offset::ZERO);
        pair.map_or(Tensor::default(), |offset| Tensor::bare(torus.geometry.grid().position(offset)))
    }
}

#[derive(Clone)]
pub struct Couplings {
    geometry: Geometry,
    torus: Torus,
    /// `None` where g = 0.
    dipolar: Option<Arc<Dipolar>>,
    /// g, which multiplies the dipolar tensors.
    pub strength: f64,
    /// J, on the nearest neighbours.
    pub exchange: f64,
    /// The uniform field h.
    pub field: [f64; 2],
}

impl Couplings {
    pub fn with_strength(geometry: Geometry, strength: f64, exchange: f64, field: [f64; 2]) -> Self {
        let dipolar = (strength > 0.0).then(|| Dipolar::shared(geometry));
        Self { geometry, torus: Torus::of(geometry), dipolar, strength, exchange, field }
    }

    /// With g = 1.
    #[cfg(test)]
    pub fn new(geometry: Geometry, exchange: f64, field: [f64; 2]) -> Self {
        Self::with_strength(geometry, 1.0, exchange, field)
    }

    /// Without them, only nearest neighbours are coupled.
    pub fn has_dipoles(&self) -> bool {
        self.dipolar.is_some()
    }

    /// The dipolar D(k) for g = 1, on the smallest torus and indexed as by [`Fft2`]. `None` where g = 0.
    pub fn dipolar_spectrum(&self) -> Option<&[Tensor]> {
        Some(&self.dipolar.as_ref()?.spectrum)
    }

    /// The same, on a torus that suits the row kernels.
    pub fn with_mirrors(&self) -> Self {
        Self { torus: self.torus.with_mirrors(), ..self.clone() }
    }

    /// The geometry of the sample.
    pub fn geometry(&self) -> Geometry {
        self.geometry
    }

    /// The torus that holds the sample. Offsets and boxes refer to it.
    pub fn torus(&self) -> Geometry {
        self.torus.geometry
    }

    pub fn uniform_field(&self) -> Vec2 {
        Vec2::new(self.field[0] as f32, self.field[1] as f32)
    }

    /// |e| ≤ 3g + 3|J| + |h|: the dipolar energy per spin is under 3g, and a spin has at most three bonds of its own.
    pub fn energy_scale(&self) -> f64 {
        3.0 * self.strength + 3.0 * self.exchange.abs() + self.field[0].hypot(self.field[1])
    }

    /// D(k) on the smallest torus, exchange included, at the wave exp(2πi·(x·k_x + y·k_y)/L) for k_x and
    /// k_y from 0 to L − 1.
    pub fn spectrum(&self) -> impl Fn(usize, usize) -> Tensor {
        let (size, grid) = (Torus::of(self.geometry).geometry.size(), self.geometry.grid());
        // The two bonds along one direction add 2J·cos(2πk/L).
        let bonds: Vec<_> =
            (0..size).map(|k| 2.0 * self.exchange * (TAU * k as f64 / size as f64).cos()).collect();
        move |kx, ky| {
            let slanted = if grid == Grid::Triangular { bonds[kx.abs_diff(ky)] } else { 0.0 };
            let dipolar =
                self.dipolar_spectrum().map(|spectrum| spectrum[kx * size + ky].times(self.strength));
            dipolar.unwrap_or_default().plus(bonds[kx] + bonds[ky] + slanted, Tensor::IDENTITY)
        }
    }

    /// D at an offset, exchange included.
    pub fn at(&self, offset: Offset) -> Tensor {
        let dipolar =
            self.dipolar.as_ref().map(|dipolar| dipolar.at(self.torus, offset).times(self.strength));
        let mut tensor = dipolar.unwrap_or_default();
        if self.exchange != 0.0 && self.torus().distance_squared(offset) == 1 {
            tensor.add_dyad([0.0; 2], 0.0, self.exchange);
        }
        tensor
    }

    /// D at an offset inside the box, and zero outside it.
    pub fn within(&self, near: NearBox, offset: Offset) -> Tensor {
        if near.contains(offset) { self.at(offset) } else { Tensor::default() }
    }
}
