//! Vectors of 4, 8 or 16 floats behind one trait, so that a kernel is written once for every width.

use fearless_simd::{
    Level, Simd, SimdCvtFloat, f32x4, f32x8, f32x16, i32x4, i32x8, i32x16, prelude::*, u64x2, u64x4, u64x8,
};

/// The lanes of the widest vector.
pub const MOST_LANES: usize = 16;

pub trait Vector:
    SimdFloat<<Self as Vector>::Set, Element = f32> + SimdCvtFloat<<Self as Vector>::Ints>
{
    /// The instruction set.
    type Set: Simd;
    /// The same bits as whole numbers of 32 and of 64 bits.
    type Ints: SimdInt<Self::Set, Element = i32, Mask = Self::Mask, ByteVector = Self::ByteVector>;
    type Longs: SimdInt<Self::Set, Element = u64, ByteVector = Self::ByteVector>;

    /// From blocks of four lanes, which `block` gives by their number.
    fn from_blocks(block: impl Fn(usize) -> f32x4<Self::Set>) -> Self;

    /// In each block of four lanes, the first halves of this and `other` interleaved, and then their second halves.
    fn zip_blocks(self, other: Self) -> (Self, Self);

    /// True in the first `count` lanes.
    #[inline(always)]
    fn first_lanes(simd: Self::Set, count: usize) -> Self::Mask {
        Self::Ints::from_fn(simd, |lane| lane as i32).simd_lt(count as i32)
    }
}

impl<S: Simd> Vector for f32x4<S> {
    type Set = S;
    type Ints = i32x4<S>;
    type Longs = u64x2<S>;

    #[inline(always)]
    fn from_blocks(block: impl Fn(usize) -> f32x4<S>) -> Self {
        block(0)
    }

    #[inline(always)]
    fn zip_blocks(self, other: Self) -> (Self, Self) {
        self.interleave(other)
    }
}

impl<S: Simd> Vector for f32x8<S> {
    type Set = S;
    type Ints = i32x8<S>;
    type Longs = u64x4<S>;

    #[inline(always)]
    fn from_blocks(block: impl Fn(usize) -> f32x4<S>) -> Self {
        block(0).combine(block(1))
    }

    #[inline(always)]
    fn zip_blocks(self, other: Self) -> (Self, Self) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.simd.level().as_avx2() {
            let [low, high] = unpack_eight(avx2, self.to_array(), other.to_array());
            return (Self::load_array(self.simd, low), Self::load_array(self.simd, high));
        }
        zip_blocks_of_halves(self.split(), other.split())
    }
}

impl<S: Simd> Vector for f32x16<S> {
    type Set = S;
    type Ints = i32x16<S>;
    type Longs = u64x8<S>;

    #[inline(always)]
    fn from_blocks(block: impl Fn(usize) -> f32x4<S>) -> Self {
        block(0).combine(block(1)).combine(block(2).combine(block(3)))
    }

    #[inline(always)]
    fn zip_blocks(self, other: Self) -> (Self, Self) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = self.simd.level().as_avx512() {
            let [low, high] = unpack_sixteen(avx512, self.to_array(), other.to_array());
            return (Self::load_array(self.simd, low), Self::load_array(self.simd, high));
        }
        zip_blocks_of_halves(self.split(), other.split())
    }
}

#[inline(always)]
fn zip_blocks_of_halves<V: Vector + SimdCombine<V::Set>>(a: (V, V), b: (V, V)) -> (V::Combined, V::Combined) {
    let (first, second) = (a.0.zip_blocks(b.0), a.1.zip_blocks(b.1));
    (first.0.combine(second.0), first.1.combine(second.1))
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    /// [`Vector::zip_blocks`] in the two instructions that AVX has for it, which the compiler does not find.
    #[inline(always)]
    fn unpack_eight(_avx2: Avx2, a: [f32; 8], b: [f32; 8]) -> [[f32; 8]; 2] {
        use std::arch::x86_64::{_mm256_unpackhi_ps, _mm256_unpacklo_ps};
        let (a, b) = (bytemuck::cast(a), bytemuck::cast(b));
        bytemuck::cast([_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)])
    }
);

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn unpack_sixteen(avx512: Avx512, a: [f32; 16], b: [f32; 16]) -> [[f32; 16]; 2] {
        use std::arch::x86_64::{_mm512_unpackhi_ps, _mm512_unpacklo_ps};
        let (a, b) = (f32x16::load_array(avx512, a).into(), f32x16::load_array(avx512, b).into());
        let (low, high) = (_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
        [f32x16::simd_from(avx512, low).to_array(), f32x16::simd_from(avx512, high).to_array()]
    }
);

/// A `for` loop within 0..6, written out, so that the arrays that it indexes stay in registers.
macro_rules! unrolled {
    (for $index:ident in $range:expr => $body:expr) => {
        unrolled!($index, $range, $body, 0 1 2 3 4 5)
    };
    ($index:ident, $range:expr, $body:expr, $($value:literal)+) => {{
        $(if const { $range.start < $value + 1 && $range.end > $value } {
            let $index: usize = std::convert::identity($value);
            $body;
        })+
    }};
}
pub(crate) use unrolled;

/// Work that can be done with vectors of any width.
pub trait AnyWidth {
    type Output;

    fn run<V: Vector>(self, simd: V::Set) -> Self::Output;
}

/// Does `work` with the widest vectors of this CPU that have at most `most_lanes`, which is 8 or 16.
pub fn with_widest<W: AnyWidth>(most_lanes: usize, work: W) -> W::Output {
    let level = Level::new();
    #[cfg(target_arch = "x86_64")]
    return match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
        (Some(simd), ..) if most_lanes >= 16 => work.run::<f32x16<_>>(simd),
        (_, Some(simd), _) => work.run::<f32x8<_>>(simd),
        (.., Some(simd)) => work.run::<f32x8<_>>(simd),
        _ => unreachable!("every x86-64 CPU has SSE2"),
    };
    #[cfg(not(target_arch = "x86_64"))]
    {
        let _ = most_lanes;
        fearless_simd::dispatch!(level, simd => work.run::<f32x4<_>>(simd))
    }
}

/// Calls the function `$test::<V>(simd)` at each width. Where the CPU's vectors are narrower, several stand in for one.
#[cfg(test)]
macro_rules! at_every_width {
    ($test:ident) => {{
        use fearless_simd::{f32x4, f32x8, f32x16};
        let level = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        {
            $test::<f32x4<_>>(level.as_sse2().unwrap());
            if let Some(avx2) = level.as_avx2() {
                $test::<f32x8<_>>(avx2);
                match level.as_avx512() {
                    Some(avx512) => $test::<f32x16<_>>(avx512),
                    None => $test::<f32x16<_>>(avx2),
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, simd => {
            $test::<f32x4<_>>(simd);
            $test::<f32x8<_>>(simd);
            $test::<f32x16<_>>(simd);
        });
    }};
}
#[cfg(test)]
pub(crate) use at_every_width;
