//! What is drawn of one state, beyond an arrow for each spin.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Mark, Segment, smoothing::local_mean, streamlines::streamlines};
use crate::{
    model::{Geometry, Spins, Vec2},
    support::named::serde_by_name,
};

/// The weight of the newest state in the moving average over time: mean ← mean + w·(state − mean).
const NEWEST_WEIGHT: f32 = 0.25;
/// A local mean of this length has the full colour. That is about what is left of a spin at T_c.
const FULL_LENGTH: f32 = 0.5;
/// Under this radius, the empty sites of a honeycomb would stay holes.
const LEAST_RADIUS: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Show {
    #[default]
    Spins,
    /// The spins, averaged over a distance.
    Domains,
    /// Bright where the spins still agree with a mark.
    Memory,
    /// A colour for each cluster of the last sweep. Where there are none, the spins.
    Clusters,
}

serde_by_name!(Show);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Style {
    pub show: Show,
    /// The next three are for [`Show::Domains`]. The radius is in lattice constants.
    pub radius: f64,
    /// Whether to average over the last few states too.
    pub calm: bool,
    pub streamlines: bool,
    /// Whether to colour and average the order parameter z, and not the spin.
    pub by_order: bool,
}

impl Style {
    /// The radius of the local mean, in lattice constants.
    pub fn domain_radius(self) -> f64 {
        self.radius.max(LEAST_RADIUS)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layers {
    /// At each site, in place of its spin. The colour is that of its direction, and as strong as the
    /// square root of its length.
    #[serde(with = "crate::support::packed::optional")]
    pub colours: Option<Vec<Vec2>>,
    pub hides_arrows: bool,
    /// From 0 to 255 at each site.
    #[serde(with = "crate::support::packed::optional")]
    pub brightness: Option<Vec<u8>>,
    #[serde(with = "crate::support::packed")]
    pub lines: Vec<Segment>,
    /// Its share of the spins, if the colours are those of clusters.
    pub largest_cluster: Option<f64>,
}

impl Layers {
    /// Whether each site is a cell of one colour with its arrow cut out, so that no two colours blend.
    pub fn has_cells(&self) -> bool {
        self.largest_cluster.is_some()
    }
}

/// Makes the layers of one state after another.
#[derive(Default)]
pub struct LayerMaker {
    /// The mean of the last few states, and the sweep of the latest.
    recent: Option<(Vec<Vec2>, f64)>,
}

impl LayerMaker {
    /// Restarts the average over time, for a state that does not follow from the last.
    pub fn forget(&mut self) {
        self.recent = None;
    }

    pub fn make(&mut self, spins: &Spins, sweep: f64, style: Style, mark: Option<&Mark>) -> Layers {
        if !(style.show == Show::Domains && style.calm) {
            self.forget();
        }
        let by_order = style.by_order && !spins.geometry().pattern.is_ferromagnet();
        let colours = by_order.then(|| spins.order_field());
        match style.show {
            Show::Spins | Show::Clusters => Layers { colours, ..Layers::default() },
            Show::Domains => {
                // z is not the magnetization, so its streamlines would not be lines of flux.
                let style = Style { streamlines: style.streamlines && !by_order, ..style };
                self.domains(spins.geometry(), colours.as_deref().unwrap_or(spins.as_slice()), sweep, style)
            }
            Show::Memory => {
                let brightness = mark.map(|mark| mark.agreement(spins).collect());
                Layers { colours, brightness, ..Layers::default() }
            }
        }
    }

    fn time_averaged(&mut self, values: &[Vec2], sweep: f64) -> &[Vec2] {
        self.recent.take_if(|(mean, _)| mean.len() != values.len());
        let (mean, last_sweep) = self.recent.get_or_insert_with(|| (values.to_vec(), sweep));
        if std::mem::replace(last_sweep, sweep) != sweep {
            mean.iter_mut().zip(values).for_each(|(mean, &value)| *mean += (value - *mean) * NEWEST_WEIGHT);
        }
        mean
    }

    fn domains(&mut self, geometry: Geometry, values: &[Vec2], sweep: f64, style: Style) -> Layers {
        let values = if style.calm { self.time_averaged(values, sweep) } else { values };
        let mut field = local_mean(geometry, values, style.domain_radius().min(geometry.size() as f64));
        let lines = if style.streamlines { streamlines(geometry, &field) } else { Vec::new() };
        // The strength of the colour is then in proportion to the local mean, so disorder fades away.
        for mean in &mut field {
            let length = mean.length();
            *mean = *mean * (length / (FULL_LENGTH * FULL_LENGTH)).min(1.0 / length);
        }
        Layers { colours: Some(field), hides_arrows: true, lines, ..Layers::default() }
    }
}
