//! Seeded properties: no reader panics, and files come back as they went.

use super::*;

/// A valid file with some bytes overwritten, and perhaps cut short.
fn damaged(original: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(b"0199-.,;:()[]\"#e \n".as_slice())];
    (prop::collection::vec((0..original.len(), byte), 0..4), prop::option::weighted(0.2, 0..original.len()))
        .prop_map(|(edits, cut)| {
            let mut bytes = original.to_vec();
            edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            bytes.truncate(cut.unwrap_or(usize::MAX));
            bytes
        })
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn whatever_the_spin_readers_accept_is_a_lattice_of_unit_vectors(csv in damaged(CSV.as_bytes()), ovf in damaged(OVF), noise: Vec<u8>) {
        let from_csv = [csv, noise.clone()].map(|bytes| spins_csv::read(source(bytes)));
        let from_ovf = [ovf, noise].map(|bytes| ovf::read(source(bytes)));
        for SpinData { spins, .. } in from_csv.into_iter().chain(from_ovf).flatten() {
            prop_assert!(spins.as_slice().iter().all(|spin| (spin.length() - 1.0).abs() < 1e-5 || spin.length() == 0.0));
        }
    }

    #[test]
    fn whatever_the_ron_reader_accepts_can_run(bytes in prop_oneof![damaged(CHECKPOINT.as_bytes()), damaged(LESSON.as_bytes()), "\\PC*".prop_map(String::into_bytes)]) {
        let setups = Document::parse(source(bytes)).ok().and_then(|document| Setup::of_document(document, &Draft::default()).ok());
        for mut run in setups.into_iter().flatten().filter(|setup| setup.settings.size < 40).flat_map(|setup| setup.start(0, 0)) {
            while run.simulation.advance(EndOf::Sweep) == EndOf::Slice {}
            prop_assert!(run.simulation.summary().final_state.energy.is_finite());
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn spins_come_back_from_every_format(size in 4_usize..20, seed: u64, kind in 0_usize..16) {
        let spins = match plain::geometries(size).nth(kind) {
            Some(geometry) => plain::diluted_spins(geometry, seed),
            None => plain::random_spins(Geometry::triangular(size), seed),
        };
        let (geometry, mut csv, mut ovf) = (spins.geometry(), Vec::new(), Vec::new());
        spins_csv::write(&mut csv, &spins).unwrap();
        ovf::write(&mut ovf, &spins, &Settings::default()).unwrap();
        let from_ovf = ovf::read(source(ovf)).unwrap();
        prop_assert_eq!(from_ovf.spins.as_slice(), spins.as_slice());
        prop_assert_eq!(from_ovf.pattern, Some((geometry.lattice, geometry.shape)));
        let from_csv = spins_csv::read(source(csv)).unwrap().spins;
        prop_assert!(from_csv.as_slice().iter().zip(spins.as_slice()).all(|(&a, &b)| (a - b).length() < 2e-7));
    }

    #[test]
    fn settings_and_text_come_back_from_ron(seed: u64, temperature in 0.01..100.0, box_radius in 1.0..1e30, field_x in -100.0..100.0, title: String) {
        let settings = Settings { seed, temperature, box_radius, field_x, ..Settings::default() };
        let document = Document { title, ..Document::of([settings.clone().into()], Some(View::default())) };
        let mut text = Vec::new();
        ron_text::write(&mut text, &document).unwrap();
        let read = Document::parse(source(text)).unwrap();
        prop_assert_eq!(&read, &document);
        prop_assert!(Setting::differences(&Setup::of_document(read, &Draft::default()).unwrap()[0].settings, &settings).is_empty());
    }
}
