//! Tables of spins as other programs write them.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::*;
use crate::files::spin_data::Remarks;

/// Asserts that a table holds the clean file's state.
fn read_as_clean(text: &str) -> SpinData {
    let (clean, found) = (spins_csv::read(source(CSV)).unwrap(), spins_csv::read(source(text)).expect(text));
    let mut pairs = found.spins.as_slice().iter().zip(clean.spins.as_slice());
    assert!(pairs.all(|(&a, &b)| (a - b).length() < 1e-6), "{text}");
    assert_eq!(found.spins.geometry(), clean.spins.geometry(), "{text}");
    found
}

fn plain(Site { x, y }: Site, angle: f64) -> String {
    format!("{x},{y},{angle}")
}

fn spin(angle: f64) -> String {
    format!("{},{}", angle.cos(), angle.sin())
}

/// With a label before each row, which counts from `first`.
fn labelled(top: &str, rows: &str, first: usize, quote: &str) -> String {
    (first..).zip(rows.lines()).fold(top.into(), |text, (n, row)| format!("{text}{quote}{n}{quote},{row}\n"))
}

/// At r = 3·(x·a₁ + y·a₂) − (7, 2), rounded.
fn at_positions(top: &str, lattice: Lattice, wrapped: bool) -> String {
    table(top, |site, angle| {
        let [x, y] = Geometry::new(5, lattice, Shape::Periodic).position(site);
        let x = if wrapped { x % 5.0 } else { x };
        format!("{:.2},{:.2},{}", 3.0 * x - 7.0, 3.0 * y - 2.0, spin(angle))
    })
}

/// The clean file as other programs write it, with a part of the note that each should get.
fn foreign_tables() -> Vec<(String, &'static str)> {
    let savetxt = |Site { x, y }, angle| format!("{:e} {:e} {angle:e}", x as f64, y as f64);
    let degrees = |site, angle: f64| plain(site, angle.to_degrees());
    let components = |Site { x, y }, angle: f64| format!("{x},{y},{}", spin(angle));
    let square = table("", |Site { x, .. }, angle| format!("{angle}{}", if x < 4 { "," } else { "" }));
    let (square, list) = (square.replace(",\n", ","), table("", plain));
    let of_pi = |site, angle: f64| plain(site, angle / PI);
    let polar = |top, theta: f64, rest: fn(f64) -> String| {
        table(top, |site, angle| format!("{},{}", plain(site, theta), rest(angle)))
    };
    vec![
        (table("x,y,theta\n", plain), ""),
        (table("col,row,Phi [rad]\n", plain), ""),
        (table("i,j,θ\n", plain), "i was taken as x"),
        (table("x,y,S_x,S_y\n", components), ""),
        (table("x,y,mx,my,mz\n", |site, angle| components(site, angle) + ",1"), "by up to 45.000°"),
        (table("# x y angle\n", savetxt), ""),
        (table("", savetxt), "taken as x, y and the angle"),
        (table("", components), "the components of the spin"),
        (table("", |site, angle| plain(site, angle) + ",1"), "whether the site is occupied"),
        (square.clone(), "a 5×5 table of angles"),
        (
            table("x,y,angle\n", |Site { x, y }, angle| plain(Site { x: x + 1, y: y + 1 }, angle)),
            "start at 1",
        ),
        (table("# angles in degrees\nx,y,angle\n", degrees), "read as degrees"),
        (table("# angles in degrees\n", degrees), "read as degrees"),
        (table("# the field is at 30 degrees\nx,y,angle\n", plain), ""),
        (table("# turned from degrees into radians\nx,y,angle\n", plain), ""),
        (table("# a sweep in degrees\nx,y,angle (rad)\n", plain), ""),
        (table("# angles in units of pi\nx,y,angle\n", of_pi), "multiples of π"),
        (table("# θ/π, in multiples of π radians\n", of_pi), "multiples of π"),
        (table("# in units of 2*pi\nx,y,angle\n", |site, angle| plain(site, angle / TAU)), "multiples of 2π"),
        (table("x,y,angle/π\n", of_pi), ""),
        (table("x,y,phi (units of pi)\n", of_pi), ""),
        (table("# angles in (-pi, pi], q in units of 2pi/a\n# field phi/pi = 0.5\nx,y,angle\n", plain), ""),
        (table("", savetxt).replace('e', "D"), "taken as x, y and the angle"),
        (table("x,y,angle,occupied\n", |site, angle| plain(site, angle) + ",TRUE"), ""),
        // Several columns with a direction.
        (polar("x,y,theta,sx,sy,sz\n", FRAC_PI_2, |a| spin(a) + ",0"), "theta disagrees with (sx, sy)"),
        (polar("x,y,theta,phi\n", PI / 3.0, |a| a.to_string()), "by up to 30.000°"),
        (polar("x,y,phi,theta\n", FRAC_PI_2, |a| a.to_string()), "phi disagrees with theta"),
        (polar("x,y,theta (deg),azimuth (deg)\n", 90.0, |a| a.to_degrees().to_string()), "the polar angle"),
        (table("x,y,theta,sx,sy\n", |site, angle| format!("{},{}", plain(site, angle), spin(angle))), ""),
        (table("x,y,angle,sx,sy,theta_error\n", |site, angle| plain(site, angle) + ",,,1"), ""),
        (table("x,y,angle,i,j\n", |site, angle| plain(site, angle) + ",0,0"), "not from i and j"),
        // pandas.
        (format!("0,1,2\n{list}"), "line 1 only counts the columns"),
        (labelled(",0,1,2\n", &list, 0, ""), "the first column only counts"),
        (labelled(",0,1,2,3,4\n", &square, 0, ""), "a 5×5 table of angles"),
        (labelled(",0,1,2,3,4\n", &square, 0, "").replace(',', " "), "a 5×5 table of angles"),
        // R.
        (labelled("\"x\" \"y\" \"angle\"\n", &list, 1, "\"").replace(',', " "), ""),
        (labelled("x,y,angle\n", &list, 1, "").replace(',', "\t"), ""),
        (labelled("V1,V2,V3\n", &list, 1, "\"").replace(',', " "), "taken as x, y and the angle"),
        (labelled("\"\",V1,V2,V3,V4,V5\n", &square, 1, "\""), "a 5×5 table of angles"),
        // Places that are not indices from 0 or 1.
        (
            table("", |Site { x, y }, angle| format!("{x},{y},0,{},0", spin(angle))),
            "x, y, z and the components",
        ),
        (at_positions("x,y,sx,sy\n", Lattice::Triangular, false), "a triangular lattice of spacing 3.00"),
        (at_positions("x,y,sx,sy\n", Lattice::Triangular, true), "moved by whole periods"),
        (at_positions("x,y,sx,sy\n", Lattice::Square, false), "a square lattice"),
        (table("x,y,angle\n", |Site { x, y }, a| format!("{},{y},{a}", x as i32 - 2)), "start at (-2, 0)"),
    ]
}

#[test]
fn tables_of_other_programs_hold_the_same_state_and_say_what_was_assumed() {
    for (text, note) in foreign_tables() {
        let Remarks { notes, warnings } = read_as_clean(&text).remarks;
        assert!(warnings.is_empty(), "{warnings:?} of {text}");
        assert!(notes.concat().contains(note) && notes.is_empty() == note.is_empty(), "{notes:?} of {text}");
    }
}

#[test]
fn a_table_of_any_kind_that_lacks_its_last_lines_is_refused() {
    for (text, _) in foreign_tables() {
        let lines: Vec<_> = text.lines().collect();
        for kept in (0..lines.len()).map(|count| lines[..count].join("\n")) {
            assert!(spins_csv::read(source(kept.clone())).is_err(), "{kept}");
        }
    }
}

#[test]
fn degrees_without_a_unit_are_radians_with_a_warning() {
    let text = table("x,y,angle\n", |Site { x, y }, _| format!("{x},{y},90"));
    let SpinData { spins, remarks, .. } = spins_csv::read(source(text)).unwrap();
    assert!((spins.as_slice()[0].y - 90.0_f32.sin()).abs() < 1e-6);
    assert!(remarks.warnings[0].contains("degrees, name the column \"angle (deg)\""));
}

#[test]
fn components_with_no_sites_run_along_x_first() {
    let (flat, in_space) = (table("", |_, angle| spin(angle)), table("", |_, angle| spin(angle) + ",0"));
    let texts = [
        in_space.replace(',', " "),
        format!("S_x,S_y,S_z\n{in_space}"),
        format!("# mx my\n{}", flat.replace(',', " ")),
        labelled(",sx,sy,sz\n", &in_space, 0, ""),
        labelled("\"Sx\",\"Sy\",\"Sz\"\n", &in_space, 1, "\"").replace(',', " "),
    ];
    for text in texts {
        assert!(read_as_clean(&text).remarks.notes.concat().contains("5×5 spins, with x running fastest"));
        let cut = complaint(spins_csv::read(source(text.trim_end().rsplit_once('\n').unwrap().0)));
        assert!(cut.contains("24 spins do not fill"), "{cut}");
    }
    for names in ["sz,sx,sy", "# sy,sx,sz"] {
        assert!(
            complaint(spins_csv::read(source(format!("{names}\n{in_space}")))).contains("expected a header")
        );
    }
}

#[test]
fn columns_that_disagree_get_a_warning_that_names_them() {
    let turned = |site: Site, angle: f64| angle + if site.y == 2 { 1.0 } else { 0.0 };
    let cases = [
        (
            table("x,y,angle,sx,sy\n", |site, a| format!("{},{}", plain(site, a), spin(turned(site, a)))),
            "(sx, sy) disagrees with angle, first on line 12; the spins are from angle",
        ),
        (
            table("x,y,theta,sx,sy\n", |site, a| format!("{},{}", plain(site, -1.0), spin(a))),
            "theta disagrees with (sx, sy), first on line",
        ),
        (
            table("x,y,sx,sy,mx,my\n", |s, a| format!("{},{},{},{}", s.x, s.y, spin(a), spin(turned(s, a)))),
            "(mx, my) disagrees with (sx, sy), first on line 12",
        ),
        (
            table("x,y,angle,angle (deg)\n", |site, a| {
                format!("{},{}", plain(site, a), turned(site, a).to_degrees())
            }),
            "angle(deg) disagrees with angle, first on line 12",
        ),
    ];
    for (text, expected) in cases {
        let warnings = read_as_clean(&text).remarks.warnings;
        assert!(warnings.len() == 1 && warnings[0].starts_with(expected), "{warnings:?}");
    }
}

#[test]
fn a_lone_theta_that_is_always_a_right_angle_may_be_polar() {
    let text =
        table("x,y,theta,ux,uy\n", |site, angle| format!("{},{}", plain(site, FRAC_PI_2), spin(angle)));
    assert!(spins_csv::read(source(text)).unwrap().remarks.notes[0].contains("if it is the polar angle"));
}

#[test]
fn whole_tables_whose_first_row_or_column_counts_keep_it() {
    for (row, second) in
        [("0 1 2 3\n".repeat(4), 1.0), ((0..6).map(|y| format!("{y} 0 0 0 0 0\n")).collect(), 0.0)]
    {
        let spins = spins_csv::read(source(row.clone())).unwrap().spins;
        assert_eq!(
            (spins.geometry().size(), spins.as_slice()[1]),
            (row.lines().count(), Vec2::from_angle(second))
        );
    }
}

#[test]
fn positions_set_the_lattice_and_indices_leave_it_with_a_note() {
    let opened = |text: String, lattice, shape| {
        let file = SpinFile { path: "f".into(), found: read_as_clean(&text) };
        let settings = file.applied_to(&Settings { lattice, shape, ..Settings::default() });
        (settings.lattice, file.spins_for(&settings).unwrap().1.concat())
    };
    let [square, triangular] = [Lattice::Square, Lattice::Triangular].map(|own| at_positions("", own, false));
    assert_eq!(opened(square, Lattice::Triangular, Shape::Cell).0, Lattice::Square);
    assert_eq!(opened(triangular.clone(), Lattice::Square, Shape::Cell).0, Lattice::Triangular);
    assert_eq!(opened(triangular, Lattice::Kagome, Shape::Cell).0, Lattice::Kagome);

    let (_, notes) = opened(CSV.into(), Lattice::Triangular, Shape::Periodic);
    assert!(notes.contains("does not name its lattice and shape, and is read as triangular and periodic"));
    assert!(opened(CSV.into(), Lattice::Triangular, Shape::Cell).1.contains("triangular and cell"));
    assert_eq!(opened(CSV.into(), Lattice::Square, Shape::Cell), (Lattice::Square, String::new()));
}

#[test]
fn a_position_off_the_lattice_is_refused_with_its_line() {
    let text =
        at_positions("x,y,sx,sy\n", Lattice::Triangular, false).replace("\n-2.50,0.60,", "\n-1.5,0.60,");
    assert!(complaint(spins_csv::read(source(text))).starts_with("f, line 8: (-1.5, 0.6) is neither"));
}
