//! How the window shows its lanes, as sessions and lessons save it.

use serde::Deserialize;
use strum::{Display, IntoStaticStr, VariantArray};

use super::{Palette, fields::without_defaults};
use crate::{
    engine::{Quantity, Setting},
    support::named::serde_by_name,
    views::{Brush, Show, Stroke, Style},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Tab {
    Live,
    BoxSize,
    Studies,
}

/// A measure of how far a lane has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum TimeAxis {
    Sweeps,
    CpuTime,
}

/// When the lanes have their space–time strips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Strips {
    InARace,
    Always,
    Never,
}

/// A plot of the running lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Plot {
    Energy,
    Magnetization,
    Autocorrelation,
    Binning,
    Histogram,
    Acceptance,
    Correlation,
    StructureFactor,
    Overlap,
}

/// The axes of a plot: semi-log has a logarithmic y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Scales {
    Linear,
    SemiLog,
    LogLog,
}

serde_by_name!(Tab, TimeAxis, Strips, Plot, Scales);

without_defaults! {
    #[derive(Clone, Debug, PartialEq, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    pub struct View {
        pub tab: Tab,
        pub paused: bool,
        /// In sweeps a second.
        pub speed_limit: Option<f64>,
        /// What the lanes get equal amounts of.
        pub race: TimeAxis,
        pub time_axis: TimeAxis,
        /// With none, the window chooses.
        pub plots: Vec<Plot>,
        /// Of the autocorrelation.
        pub semi_log: bool,
        pub correlation_scales: Scales,
        /// Whether the binning and the histogram are those of e, and not of m.
        pub of_energy: bool,
        /// 1 shows the whole lattice.
        pub zoom: f64,
        /// The middle of the picture, in widths and heights of the lattice.
        pub centre: (f64, f64),
        pub palette: Palette,
        pub vortices: bool,
        pub accepted: bool,
        pub cloud: bool,
        pub structure_factor: bool,
        /// Whether a circle of radius ξ lies on each lattice.
        pub correlation_circle: bool,
        pub link_temperature: bool,
        pub link_size: bool,
        /// Whether the plots are curves against a setting, and not against time.
        pub curves: bool,
        pub against: Setting,
        /// Whether moving a slider puts the curves against its setting.
        pub follows_slider: bool,
        pub upper_curve: Quantity,
        pub lower_curve: Quantity,
        /// Whether Fill in also measures curves against T at L/2 and L/4.
        pub smaller_sizes: bool,
        /// Whether the Binder cumulant is zoomed to its crossing.
        pub at_crossing: bool,
        /// Whether the Box size tab shows all its plots, and not the tradeoff alone.
        pub all_box_plots: bool,
        pub show: Show,
        /// The distance over which domains are averaged, in widths of the lattice.
        pub domain_radius: f64,
        pub calm: bool,
        pub streamlines: bool,
        /// Whether colours and domains are those of the order parameter, where that is not the spin itself.
        pub by_order: bool,
        pub strips: Strips,
        /// Whether a drag paints. If not, it pans.
        pub painting: bool,
        pub brush: Brush,
        /// In widths of the lattice.
        pub brush_radius: f64,
        pub brush_all_lanes: bool,
    }
}

impl Default for View {
    fn default() -> Self {
        Self {
            tab: Tab::Live,
            paused: false,
            speed_limit: None,
            race: TimeAxis::CpuTime,
            time_axis: TimeAxis::Sweeps,
            plots: Vec::new(),
            semi_log: false,
            correlation_scales: Scales::Linear,
            of_energy: false,
            zoom: 1.0,
            centre: (0.5, 0.5),
            palette: Palette::Wheel,
            vortices: false,
            accepted: false,
            cloud: false,
            structure_factor: false,
            correlation_circle: false,
            link_temperature: true,
            link_size: true,
            curves: false,
            against: Setting::Temperature,
            follows_slider: true,
            upper_curve: Quantity::Magnetization,
            lower_curve: Quantity::TauM,
            smaller_sizes: true,
            at_crossing: false,
            all_box_plots: false,
            show: Show::Spins,
            domain_radius: 0.02,
            calm: true,
            streamlines: true,
            by_order: true,
            strips: Strips::InARace,
            painting: false,
            brush: Brush::Paint,
            brush_radius: 0.12,
            brush_all_lanes: true,
        }
    }
}

impl View {
    pub const ZOOMS: std::ops::RangeInclusive<f64> = 0.5..=1000.0;
    pub const DOMAIN_RADII: std::ops::RangeInclusive<f64> = 0.0..=0.125;

    /// For a lattice of this size.
    pub fn style(&self, size: usize) -> Style {
        let Self { show, calm, streamlines, by_order, .. } = *self;
        Style { show, radius: self.domain_radius * size as f64, calm, streamlines, by_order }
    }

    /// Whether S(k) is on show, on the lattice or as a plot.
    pub fn needs_structure_factor(&self) -> bool {
        self.structure_factor || self.plots.contains(&Plot::StructureFactor)
    }

    pub fn has_strips(&self, lanes: usize) -> bool {
        self.strips == Strips::Always || (self.strips == Strips::InARace && lanes > 1)
    }

    pub fn show_whole_lattice(&mut self) {
        self.zoom = Self::default().zoom;
        self.centre = Self::default().centre;
    }

    /// The quantities of the curve plots, from the top. One that is named twice shows once.
    pub fn curve_quantities(&self) -> Vec<Quantity> {
        let mut quantities = vec![self.upper_curve, self.lower_curve];
        quantities.dedup();
        quantities
    }

    /// A file can switch to the colour-blind-safe colours, but never away from them.
    pub fn keeping(self, chosen: Palette) -> Self {
        Self { palette: if self.palette == Palette::Wheel { chosen } else { self.palette }, ..self }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if !Self::ZOOMS.contains(&self.zoom) {
            Err(format!("zoom must be from {} to {}", Self::ZOOMS.start(), Self::ZOOMS.end()))
        } else if ![self.centre.0, self.centre.1].iter().all(|c| (-10.0..=10.0).contains(c)) {
            Err("centre must be two numbers from −10 to 10".into())
        } else if self.speed_limit.is_some_and(|limit| !(0.1..=1e9).contains(&limit)) {
            Err("speed_limit must be from 0.1 to 10⁹ sweeps a second".into())
        } else if !Self::DOMAIN_RADII.contains(&self.domain_radius) {
            Err(format!("domain_radius must be from 0 to {} widths of the lattice", Self::DOMAIN_RADII.end()))
        } else if !Stroke::RADII.contains(&self.brush_radius) {
            Err(format!("brush_radius must be from {} to {}", Stroke::RADII.start(), Stroke::RADII.end()))
        } else {
            self.against.check_axis()
        }
    }
}
