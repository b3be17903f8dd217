//! Whether lanes fit into a device whose browser would end the page, without a word, when memory runs out.

use crate::{engine::Settings, model::Torus, platform};

/// Of the torus that fields are computed on: the most that a sampler takes, by docs/performance.md.
const SAMPLER_BYTES_A_SITE: f64 = 160.0;
/// Frames on their way, views and textures.
const PICTURE_BYTES_A_SITE: f64 = 100.0;
/// The system and the browser need the rest.
const SHARE_OF_DEVICE: f64 = 0.25;

pub fn sampler_bytes(settings: &Settings) -> f64 {
    SAMPLER_BYTES_A_SITE * Torus::of(settings.geometry()).with_mirrors().geometry.site_count() as f64
}

fn bytes(settings: &Settings) -> f64 {
    sampler_bytes(settings) + PICTURE_BYTES_A_SITE * settings.geometry().site_count() as f64
}

/// The error gives the reason.
pub fn check<'a>(lanes: impl IntoIterator<Item = &'a Settings>) -> Result<(), String> {
    platform::scarce_memory_bytes().map_or(Ok(()), |device| check_within(device, lanes))
}

fn check_within<'a>(device: f64, lanes: impl IntoIterator<Item = &'a Settings>) -> Result<(), String> {
    let (needed, room) = (lanes.into_iter().map(bytes).sum::<f64>(), SHARE_OF_DEVICE * device);
    if needed <= room {
        return Ok(());
    }
    Err(format!(
        "that needs about {:.0} MB of memory, and a page on this device can count on {:.0} MB. Take a smaller L or \
         fewer lanes, or the desktop program",
        needed / 1e6,
        room / 1e6
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Shape;

    #[test]
    fn lanes_add_up_and_free_edges_count_their_padding() {
        let periodic = Settings { size: 1024, ..Settings::default() };
        let disc = Settings { shape: Shape::Disc, ..periodic.clone() };
        assert_eq!(check_within(2e9, [&periodic]), Ok(()));
        assert!(check_within(2e9, [&periodic; 2]).unwrap_err().contains("545 MB"));
        assert!(check_within(2e9, [&disc]).unwrap_err().contains("can count on 500 MB"));
    }
}
