//! Everything that enters the energy E = −½ Σ S_i·D_ij·S_j − h·Σ S_i.

use std::{
    f64::consts::TAU,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use super::{Fft2, Geometry, NearBox, Offset, Tensor, Vec2, ewald};

/// The dipolar couplings of one lattice size, in real and in Fourier space.
pub struct Dipolar {
    geometry: Geometry,
    tensors: Vec<Tensor>,
    spectrum: Vec<Tensor>,
}

impl Dipolar {
    /// The couplings for this size, shared with every simulation that already has them.
    pub fn shared(geometry: Geometry) -> Arc<Self> {
        static IN_USE: Mutex<Vec<Weak<Dipolar>>> = Mutex::new(Vec::new());
        let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        let found = in_use().iter().filter_map(Weak::upgrade).find(|d| d.geometry == geometry);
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
        let mut fft = Fft2::new(geometry);
        let tensors = ewald::periodic_tensors(geometry, &mut fft);
        let spectrum = fft.transform_coupling(|offset| tensors[geometry.offset_index(offset)]);
        Self { geometry, tensors, spectrum }
    }

    /// D(k), indexed as by [`Fft2`].
    pub fn spectrum(&self) -> &[Tensor] {
        &self.spectrum
    }
}

#[derive(Clone)]
pub struct Couplings {
    pub dipolar: Arc<Dipolar>,
    /// J, on the six nearest neighbours.
    pub exchange: f64,
    /// The uniform field h.
    pub field: [f64; 2],
}

impl Couplings {
    pub fn new(geometry: Geometry, exchange: f64, field: [f64; 2]) -> Self {
        Self { dipolar: Dipolar::shared(geometry), exchange, field }
    }

    pub fn geometry(&self) -> Geometry {
        self.dipolar.geometry
    }

    pub fn uniform_field(&self) -> Vec2 {
        Vec2::new(self.field[0] as f32, self.field[1] as f32)
    }

    /// A bound on the size of the energy per spin.
    pub fn energy_scale(&self) -> f64 {
        3.0 + 3.0 * self.exchange.abs() + self.field[0].hypot(self.field[1])
    }

    pub fn spectrum(&self) -> Spectrum<'_> {
        let size = self.geometry().size();
        let bonds = (0..size).map(|k| 2.0 * self.exchange * (TAU * k as f64 / size as f64).cos()).collect();
        Spectrum { dipolar: &self.dipolar, bonds }
    }

    /// D at an offset, exchange included.
    pub fn at(&self, offset: Offset) -> Tensor {
        let geometry = self.geometry();
        let mut tensor = self.dipolar.tensors[geometry.offset_index(offset)];
        if self.exchange != 0.0 && geometry.distance_squared(offset) == 1 {
            tensor.add_dyad([0.0; 2], 0.0, self.exchange);
        }
        tensor
    }

    /// D at an offset inside the box, and zero outside it.
    pub fn within(&self, near: NearBox, offset: Offset) -> Tensor {
        if near.contains(offset) { self.at(offset) } else { Tensor::default() }
    }
}

/// D(k), exchange included.
pub struct Spectrum<'a> {
    dipolar: &'a Dipolar,
    /// 2J·cos(2πk/L), which the two bonds along one direction add.
    bonds: Vec<f64>,
}

impl Spectrum<'_> {
    /// At the wave exp(2πi·(x·`kx` + y·`ky`)/L), for numbers from 0 to L − 1.
    #[inline]
    pub fn at(&self, kx: usize, ky: usize) -> Tensor {
        let exchange = self.bonds[kx] + self.bonds[ky] + self.bonds[kx.abs_diff(ky)];
        self.dipolar.spectrum[kx * self.bonds.len() + ky].plus(exchange, Tensor::IDENTITY)
    }
}
