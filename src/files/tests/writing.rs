//! Atomic writing, and pictures.

use super::*;

#[test]
fn a_failed_write_leaves_the_previous_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("data.csv");
    fs::write(&path, "before").unwrap();
    let failure = atomic::write(&path, |out| {
        out.write_all(&[b'x'; 100_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert!(failure.unwrap_err().to_string().contains("data.csv"));
    atomic::check_writable(&path).unwrap();
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), folder.path().read_dir().unwrap().count()),
        ("before", 1)
    );
    assert!(
        atomic::check_writable(folder.path()).is_err()
            && atomic::check_writable(&folder.path().join("x".repeat(300))).is_err()
    );
}

#[test]
fn a_file_that_cannot_take_its_place_is_kept_once_and_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, copies) in [("data.csv".to_owned(), 1), ("x".repeat(250), 2)] {
        let (path, mut kept) = (folder.path().join(name), std::collections::HashSet::new());
        for contents in ["first", "second"] {
            let failure =
                atomic::write(&path, |out| fs::create_dir(&path).and(out.write_all(contents.as_bytes())));
            let message = failure.unwrap_err().to_string();
            let copy = message.split_once("is kept as ").unwrap().1.to_owned();
            assert_eq!(fs::read_to_string(&copy).unwrap(), contents);
            kept.insert(copy);
            fs::remove_dir(&path).unwrap();
        }
        // Where no longer name is possible, each keeps its hidden one.
        assert_eq!(kept.len(), copies);
    }
}

#[test]
fn a_path_of_over_260_characters_is_written_replaced_and_spared() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("a".repeat(150)).join("b".repeat(150));
    let path = folder.join("data.csv");
    atomic::create_folder(&folder).unwrap();
    atomic::write_if_new(&path, |out| write!(out, "first")).unwrap();
    atomic::write(&path, |out| write!(out, "second")).unwrap();
    atomic::write_if_new(&path, |out| write!(out, "third")).unwrap();
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), folder.read_dir().unwrap().count()),
        ("second", 1)
    );
}

#[test]
fn a_picture_shows_each_arrow_in_its_colour() {
    let (folder, spins) = (tempfile::tempdir().unwrap(), plain::random_spins(Geometry::triangular(4), 2));
    let (path, look) =
        (folder.path().join("a.png"), Look { width: 400, palette: Palette::ColourBlind, dark: false });
    save_png(&path, Picture::without_strip(&spins, &Default::default()), look, &Settings::default()).unwrap();
    let mut reader = png::Decoder::new(Cursor::new(fs::read(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; 400 * 346 * 3];
    reader.next_frame(&mut pixels).unwrap();
    for site in spins.geometry().sites() {
        let spin = spins[site];
        let colour = Palette::ColourBlind.table(false)
            [(spin.angle() / std::f64::consts::TAU * 256.0).round().rem_euclid(256.0) as usize];
        // Beside the axis, there is ink at the head and none at the tail.
        let is_inked = |along: f32| {
            let (x, y) = (along * spin.x - 0.15 * spin.y, along * spin.y + 0.15 * spin.x);
            let column =
                (100.0 * (site.x as f32 + 0.5 * site.y as f32 + 0.25 + x)).rem_euclid(400.0) as usize;
            let row = (346.0 - 86.5 * (site.y as f32 + 0.5) - 100.0 * y) as usize;
            pixels[3 * (400 * row + column)..][..3] == colour
        };
        assert!(is_inked(0.1) && !is_inked(-0.1), "{site:?}");
    }
}
