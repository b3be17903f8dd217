//! A function of both axes, drawn as colours.

use serde::{Deserialize, Serialize};

use super::{Axis, Tick};

/// From the low end of the scale to the high one. It grows lighter all the way, so it needs no sense of colour.
const RAMP: [[u8; 3]; 5] = [[20, 14, 54], [96, 28, 124], [196, 60, 106], [250, 140, 70], [252, 244, 186]];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColourMap {
    /// The cells fill the square from −`reach` to `reach` on both axes.
    pub reach: f64,
    /// Row by row from the top left; `None` is left blank.
    pub values: Vec<Option<f32>>,
    /// Values beyond its range get the colour of the nearer end.
    pub scale: Axis,
}

impl ColourMap {
    /// The cells along each axis.
    pub fn side(&self) -> usize {
        self.values.len().isqrt()
    }

    /// The sRGB at a share of the scale, from 0 to 1.
    pub fn colour(share: f64) -> [u8; 3] {
        let along = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
        let step = (along as usize).min(RAMP.len() - 2);
        let [low, high] = [step, step + 1].map(|index| RAMP[index].map(f64::from));
        std::array::from_fn(|i| (low[i] + (high[i] - low[i]) * (along - step as f64)).round() as u8)
    }

    fn ends(&self) -> [f64; 2] {
        self.scale.bounds(self.values.iter().flatten().map(|&value| value.into()))
    }

    /// The sRGB and alpha of each cell.
    pub fn pixels(&self) -> Vec<u8> {
        let [low, high] = self.ends();
        let pixel = |value: f32| {
            let [red, green, blue] = Self::colour((self.scale.place(value.into()) - low) / (high - low));
            [red, green, blue, 255]
        };
        self.values.iter().flat_map(|value| value.map_or([0; 4], pixel)).collect()
    }

    /// Their places are shares of the scale. One at the top gets a + if there are values beyond it.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let [low, high] = self.ends();
        let overflows = self.values.iter().flatten().any(|&value| self.scale.place(value.into()) > high);
        let tick = |Tick { place, label }| Tick {
            place: (place - low) / (high - low),
            label: if overflows && place >= high { label + "+" } else { label },
        };
        self.scale.ticks([low, high], most).into_iter().map(tick).collect()
    }

    /// The centre and the value of each cell that has one.
    pub fn cells(&self) -> impl Iterator<Item = ([f64; 2], f32)> {
        let side = self.side();
        let along = move |index: usize| self.reach * ((2 * index + 1) as f64 / side as f64 - 1.0);
        let cell = move |(index, value): (usize, &Option<f32>)| {
            Some(([along(index % side), along(side - 1 - index / side)], (*value)?))
        };
        self.values.iter().enumerate().filter_map(cell)
    }

    pub fn value_at(&self, [x, y]: [f64; 2]) -> Option<f32> {
        let index = |place: f64| {
            let share = 0.5 + 0.5 * place / self.reach;
            (0.0..1.0).contains(&share).then(|| (share * self.side() as f64) as usize)
        };
        *self.values.get(index(-y)? * self.side() + index(x)?)?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_found_at_their_centres_and_coloured_by_their_place_on_the_scale() {
        let scale = Axis::logarithmic("S").spanning(0.01, 100.0);
        let map = ColourMap { reach: 2.0, values: vec![Some(0.0), Some(1.0), None, Some(500.0)], scale };
        let cells = [([-1.0, 1.0], 0.0), ([1.0, 1.0], 1.0), ([1.0, -1.0], 500.0)];
        assert_eq!(map.cells().collect::<Vec<_>>(), cells);
        assert!(cells.iter().all(|&(centre, value)| map.value_at(centre) == Some(value)));
        assert_eq!([[-1.0, -1.0], [2.5, 0.0]].map(|place| map.value_at(place)), [None; 2]);
        assert_eq!(map.pixels(), [20, 14, 54, 255, 196, 60, 106, 255, 0, 0, 0, 0, 252, 244, 186, 255]);
        assert_eq!(map.ticks(5).last(), Some(&Tick { place: 1.0, label: "100+".into() }));
    }
}
