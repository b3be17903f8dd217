//! The table of far factors: single sites, or K×K tiles of them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::{GROUP, group::halves};
use crate::model::{Couplings, NearBox, Offset, Site, Spins, Tensor, Vec2};

/// One far site: its offset, with components from 0 to L − 1, and D/d_j. It fills a vector of four lanes.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Term {
    pub dx: u16,
    pub dy: u16,
    pub xx: f32,
    pub xy: f32,
    pub yy: f32,
}

impl Term {
    #[inline(always)]
    fn field(&self, spins: &Spins, site: Site) -> Vec2 {
        let size = spins.geometry().size();
        let wrap = |sum: usize| if sum < size { sum } else { sum - size };
        let (x, y) = (wrap(site.x + usize::from(self.dx)), wrap(site.y + usize::from(self.dy)));
        Tensor { xx: self.xx, xy: self.xy, yy: self.yy }.field_of(spins.as_slice()[y * size + x])
    }
}

/// A factor with its first site inline. Without tiles it has no other, so one load fetches it whole.
#[derive(Clone, Copy, Debug, Default)]
pub struct Factor {
    pub(super) first: Term,
    /// d_j, the sum of the norms of its tensors.
    pub strength: f32,
    /// Its number. It stays the same when the factors are sorted.
    pub id: u32,
}

#[derive(Default)]
pub struct Factors {
    list: Vec<Factor>,
    /// With tiles: the other sites of every factor, and where each factor's start.
    others: Vec<Term>,
    starts: Vec<u32>,
    /// (L, L), and the (1, L) that turn x and y into an index, as halves of a word like (dx, dy).
    pub(super) sizes: u32,
    pub(super) strides: u32,
    /// Whether the nearest neighbours are in the box.
    pub(super) neighbours_are_in_box: bool,
    /// A running count of the other sites that have been evaluated.
    pub(super) other_pairs: u64,
}

impl Factors {
    pub fn new(couplings: &Couplings, near: NearBox, tile: usize) -> Self {
        let size = couplings.torus().size();
        let mut factors = Self {
            sizes: halves(size, size),
            strides: halves(1, size),
            neighbours_are_in_box: near.contains(Offset::new(1, 0)),
            ..Self::default()
        };
        let far_count = size * size - 1 - near.site_count();
        if far_count == 0 || (factors.neighbours_are_in_box && !couplings.has_dipoles()) {
            return factors;
        }
        factors.list.reserve_exact(far_count.min(size.div_ceil(tile).pow(2)));
        let span = |start: usize| start as i32..size.min(start + tile) as i32;
        let mut members = Vec::new();
        for top in (0..size).step_by(tile) {
            for left in (0..size).step_by(tile) {
                let offsets = span(top).flat_map(|dy| span(left).map(move |dx| Offset::new(dx, dy)));
                let far = offsets.filter(|&offset| offset != Offset::ZERO && !near.contains(offset));
                members.clear();
                // Round a free shape, some offsets are too long to join any two spins.
                let coupled = far.map(|offset| (offset, couplings.at(offset)));
                members.extend(coupled.filter(|(_, tensor)| *tensor != Tensor::default()));
                factors.add(&members, tile > 1);
            }
        }
        if tile > 1 {
            factors.starts.push(factors.others.len() as u32);
        }
        factors
    }

    fn add(&mut self, members: &[(Offset, Tensor)], tiled: bool) {
        let strength: f64 = members.iter().map(|(_, tensor)| tensor.norm()).sum();
        let mut terms = members.iter().map(|(offset, tensor)| {
            let Tensor { xx, xy, yy } = tensor.scaled(1.0 / strength);
            Term { dx: offset.dx as u16, dy: offset.dy as u16, xx, xy, yy }
        });
        if let Some(first) = terms.next().filter(|_| (strength as f32).is_normal()) {
            self.list.push(Factor { first, strength: strength as f32, id: self.list.len() as u32 });
            if tiled {
                self.starts.push(self.others.len() as u32);
                self.others.extend(terms);
            }
        }
    }

    #[inline]
    pub fn list(&self) -> &[Factor] {
        &self.list
    }

    pub fn sort_by_falling_strength(&mut self) {
        // Positive floats order as their bits do.
        self.list.sort_unstable_by_key(|factor| (!factor.strength.to_bits(), factor.id));
    }

    #[inline]
    pub fn has_tiles(&self) -> bool {
        !self.starts.is_empty()
    }

    /// The x and y parts of g_j/d_j that come from the sites of each tile beyond its first.
    #[inline(never)]
    pub(super) fn rest_of_tiles(&mut self, ids: &[u32], spins: &Spins, site: Site) -> [[f32; GROUP]; 2] {
        let mut fields = [[0.0; GROUP]; 2];
        for (lane, &id) in ids.iter().enumerate() {
            let others = &self.others[self.others_of(id)];
            self.other_pairs += others.len() as u64;
            let field = others.iter().fold(Vec2::ZERO, |sum, term| sum + term.field(spins, site));
            (fields[0][lane], fields[1][lane]) = (field.x, field.y);
        }
        fields
    }

    /// The offsets of the sites of the factor with this number.
    pub fn offsets(&self, id: u32) -> impl Iterator<Item = Offset> {
        let in_place = self.list.get(id as usize).filter(|factor| factor.id == id);
        let factor = in_place.or_else(|| self.list.iter().find(|factor| factor.id == id));
        let others = if self.has_tiles() { self.others_of(id) } else { 0..0 };
        let terms = factor.map(|factor| &factor.first).into_iter().chain(&self.others[others]);
        terms.map(|term| Offset::new(term.dx.into(), term.dy.into()))
    }

    #[inline]
    fn others_of(&self, id: u32) -> Range<usize> {
        self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize
    }
}
