//! The views of a lane that follow it through time: domains, memory and the strip. None touches the chain.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Elapsed, time::EvenClock};
use crate::{
    engine::Simulation,
    files::TimeAxis,
    model::Spins,
    sampler::Clusters,
    views::{LayerMaker, Layers, Mark, Show, Strip, StripImage, Style},
};

/// The overlap is taken each time that the mark has grown older by this factor, which bounds its memory.
const OVERLAP_SPACING: f64 = 1.04;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ViewRequest {
    pub style: Style,
    /// A new number asks for a new mark.
    pub mark: u64,
    pub strip: Option<StripScale>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StripScale {
    pub axis: TimeAxis,
    pub span: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Overlap {
    /// Since the mark.
    pub age: Elapsed,
    pub value: f64,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Views {
    pub layers: Layers,
    #[serde(with = "crate::support::shared")]
    pub mark: Option<Arc<Mark>>,
    pub overlaps: Vec<Overlap>,
    pub strip: Option<(TimeAxis, StripImage)>,
}

struct Memory {
    number: u64,
    mark: Arc<Mark>,
    marked_at: Elapsed,
    overlaps: Vec<Overlap>,
}

#[derive(Default)]
pub struct ViewMaker {
    style: Style,
    pub layers: LayerMaker,
    memory: Option<Memory>,
    strip: Option<(TimeAxis, Strip)>,
    clock: EvenClock,
}

impl ViewMaker {
    pub fn want(&mut self, request: ViewRequest, simulation: &Simulation) {
        if std::mem::replace(&mut self.style, request.style).by_order != request.style.by_order {
            self.layers.forget();
        }
        let remembers = request.style.show == Show::Memory;
        self.memory.take_if(|memory| !remembers || memory.number != request.mark);
        if remembers && self.memory.is_none() {
            let mark = Arc::new(Mark::new(simulation.spins()));
            let marked_at = self.clock.evened(Elapsed::of(simulation));
            self.memory = Some(Memory { number: request.mark, mark, marked_at, overlaps: Vec::new() });
        }
        self.strip.take_if(|(axis, _)| request.strip.is_none_or(|scale| scale.axis != *axis));
        if let Some(StripScale { axis, span }) = request.strip {
            let geometry = simulation.settings().geometry();
            self.strip.get_or_insert_with(|| (axis, Strip::new(geometry, span))).1.span = span;
        }
        self.follow(simulation);
    }

    /// Call whenever the simulation has moved.
    pub fn follow(&mut self, simulation: &Simulation) {
        let now = self.clock.evened(Elapsed::of(simulation));
        if let Some((axis, strip)) = &mut self.strip
            && strip.is_due(now.along(*axis))
        {
            strip.geometry = simulation.settings().geometry();
            strip.add(now.along(*axis), &simulation.row(Strip::row_of(strip.geometry)));
        }
        if let Some(Memory { mark, marked_at, overlaps, .. }) = &mut self.memory {
            let age = now.since(*marked_at);
            if age.sweeps >= overlaps.last().map_or(1.0, |last| OVERLAP_SPACING * last.age.sweeps) {
                overlaps.push(Overlap { age, value: mark.overlap(simulation.spins()) });
            }
        }
    }

    /// `clusters` are those of the sweep that led to these spins.
    pub fn make(&mut self, shown: &Spins, clusters: Option<&Clusters>, now: Elapsed) -> Views {
        let now = self.clock.evened(now);
        let mark = self.memory.as_ref().map(|memory| Arc::clone(&memory.mark));
        let layers = match clusters {
            Some(clusters) if self.style.show == Show::Clusters => Layers::of_clusters(shown, clusters),
            _ => self.layers.make(shown, now.sweeps, self.style, mark.as_deref()),
        };
        Views {
            layers,
            mark,
            overlaps: self.memory.as_ref().map(|memory| memory.overlaps.clone()).unwrap_or_default(),
            strip: self.strip.as_ref().map(|(axis, strip)| (*axis, strip.image(now.along(*axis)))),
        }
    }
}
