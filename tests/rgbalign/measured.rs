//! Delays that the tool measures on a steady belt.

use crate::SIM;
use crate::common::{Image, Sandbox};
use crate::reference::{estimate, however_cut, lose};
use linescan::stream::Format;

#[test]
fn the_main_job_says_what_it_found() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("lscap sim:SK3750DJRC -n 2000 | rgbalign -o scan.png");
    run.exits(0).says("red +8.000 lines, blue -8.000 lines");
    sandbox.ok("lscap sim:SK3750DJRC -n 2000 | rgbalign --shift 8 -o known.png");
    let scan = sandbox.image("scan.png");
    assert_eq!(
        (scan.lines.len(), scan.info.camera.as_deref()),
        (1984, Some("SK3750DJRC"))
    );
    assert!(scan == sandbox.image("known.png"));
    assert_eq!(
        sandbox
            .run("rgbalign -q known.png -o again.png")
            .exits(0)
            .stderr,
        ""
    );
}

#[test]
fn finds_any_order_of_rows_either_way() {
    let sandbox = Sandbox::new();
    for (speed, red, blue, more) in [
        (0.7, 8.0, -8.0, ""),
        (-1.3, 9.0, 18.0, "--bits 12"),
        (0.9, -57.0, 24.0, "--light 15%"),
    ] {
        let found = estimate(
            &sandbox,
            &format!("{SIM} --speed {speed} --spacing {red}:{blue} {more} | rgbalign"),
        );
        assert!(
            (found[0] - red / speed).abs() < 0.02 && (found[1] - blue / speed).abs() < 0.02,
            "{found:?}"
        );
    }
}

#[test]
fn the_search_range_can_be_widened() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "{SIM} --spacing 100 -o far.tif; {SIM} -o near.tif"
    ));
    sandbox
        .run("rgbalign far.tif --estimate")
        .exits(1)
        .says("--max-shift");
    sandbox
        .run("rgbalign near.tif --estimate --max-shift 4")
        .exits(1)
        .says("near 8 and -8");
    assert!(
        (sandbox.number("rgbalign far.tif --max-shift 128 --estimate --get red_lines") - 100.0)
            .abs()
            < 0.01
    );
}

#[test]
fn never_guesses() {
    let sandbox = Sandbox::new();
    let mut random = fastrand::Rng::with_seed(1);
    let tile: Vec<u16> = (0..20 * 300).map(|_| random.u16(30..220)).collect();
    let format = Format::new(300, 3, 8).unwrap();
    let stripes = |line: usize, sample: usize| {
        f64::from(tile[sample / 3]) * (1.0 + 0.05 * (line as f64).sin())
    };
    Image::from_fn(format, 900, |line, sample| {
        stripes(line, sample).round() as u16
    })
    .save(&sandbox.path("flicker.ppm"));
    Image::from_fn(format, 1, |_, sample| tile[sample / 3]).save(&sandbox.path("stripes.ppm"));
    let repeating =
        |line: usize, sample: usize| tile[(line + 8 * (sample % 3)) % 20 * 300 + sample / 3];
    Image::from_fn(format, 900, repeating).save(&sandbox.path("repeats.ppm"));
    for (source, reason) in [
        (format!("{SIM} --scene white"), "blank"),
        (format!("{SIM} --scene dark --noise 0"), "blank"),
        (format!("{SIM} --scene stripes.ppm"), "stripes"),
        ("cat flicker.ppm".to_owned(), "stripes"),
        ("cat repeats.ppm".to_owned(), "repeats"),
    ] {
        assert_eq!(
            sandbox
                .run(&format!("{source} | rgbalign --estimate --json"))
                .exits(1)
                .says(reason)
                .text(),
            ""
        );
        sandbox
            .run(&format!("{source} | rgbalign -o out.png"))
            .exits(1)
            .says(reason);
        assert!(!sandbox.path("out.png").exists());
    }
}

#[test]
fn bars_across_the_whole_line_are_measured_and_a_flash_is_not() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(2));
    let format = Format::new(1, 3, 8).unwrap();
    let levels: Vec<u16> = (0..300).map(|_| random.u16(30..220)).collect();
    Image::from_fn(format, 900, |line, _| levels[line / 3]).save(&sandbox.path("bars.ppm"));
    for speed in [0.87, -1.2] {
        let scan = format!("{SIM} --scene bars.ppm --speed {speed} -n 900 | rgbalign");
        let [red, blue] = estimate(&sandbox, &scan);
        assert!(
            (red - 8.0 / speed).abs() < 0.01 && (blue + 8.0 / speed).abs() < 0.01,
            "{speed}: {red} {blue}"
        );
    }
    for light in [
        "bars.ppm --spacing 0",
        "white --fault flicker=9%@37",
        "white --fault flicker=9%@300",
    ] {
        sandbox
            .run(&format!("{SIM} --scene {light} | rgbalign --estimate"))
            .exits(1);
    }
}

#[test]
fn a_peak_beside_a_delay_out_of_range_is_not_taken() {
    let sandbox = Sandbox::new();
    for speed in [0.35, 0.3, 0.2] {
        let scan = format!("{SIM} --spacing 24 --speed {speed} -n 3000 | rgbalign --estimate");
        sandbox.run(&scan).exits(1).says("--max-shift");
    }
}

#[test]
fn a_narrow_strip_on_a_wide_belt_is_enough() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(3));
    let strip = |_, sample: usize| {
        if (3600..3780).contains(&sample) {
            30 + 190 * u16::from(random.bool())
        } else {
            120
        }
    };
    let mut scene = Image::from_fn(Format::new(4096, 3, 8).unwrap(), 400, strip);
    for pixel in scene.lines.iter_mut().flat_map(|line| line.chunks_mut(3)) {
        pixel.fill(pixel[0]);
    }
    scene.save(&sandbox.path("strip.ppm"));
    let [red, blue] = estimate(
        &sandbox,
        "lssim SK16080DJRC --width 4096 --scene strip.ppm --speed 0.8 -n 400 | rgbalign",
    );
    assert!((red - 10.0).abs() < 0.02 && (blue + 10.0).abs() < 0.02);
}

#[test]
fn a_long_empty_start_is_registered_too() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "{SIM} --scene white -n 20000 -o empty.ppm; {SIM} -n 600 -o web.ppm"
    ));
    sandbox.ok("rgbalign empty.ppm web.ppm -o out.ppm; rgbalign empty.ppm web.ppm --shift 8 -o known.ppm; cmp out.ppm known.ppm");
}

#[test]
fn the_result_does_not_depend_on_the_frames() {
    let sandbox = Sandbox::new();
    // Long enough that the output starts before the input ends.
    sandbox.ok("lssim SK3750DJRC --width 96 --speed 1.1 -n 9000 -o raw.ppm");
    let out = however_cut(&sandbox, &lose(sandbox.image("raw.ppm"), 500..530), "");
    assert_eq!(
        (out.lines.len(), out.gaps[0].1.lost_lines()),
        (9000 - 30 - 2 * 16, 30)
    );
}

#[test]
fn a_changing_speed_is_reported() {
    let run = Sandbox::new().run(&format!(
        "{SIM} --speed 0.9..1.1 | rgbalign --estimate --get confidence"
    ));
    assert!(
        run.exits(0)
            .says("--track")
            .text()
            .trim()
            .parse::<f64>()
            .unwrap()
            < 0.2
    );
}

#[test]
fn a_change_of_speed_after_the_measurement_gets_a_warning() {
    let sandbox = Sandbox::new();
    for scan in [
        "SK16080DJRC --speed 1@2400..0.8@2450 -n 5000",
        "SK3750DJRC --width 300 --speed 1@9000..0.8@9050 -n 11000",
    ] {
        let run = sandbox.run(&format!("lssim {scan} | rgbalign >/dev/null"));
        let run = run.exits(0).says("confidence 1.00");
        run.says("red's delay is 10.0 lines");
    }
    let steady = "lssim SK3750DJRC --width 300 -n 20000 --fault lost=9@10400 | rgbalign >/dev/null";
    assert!(!sandbox.run(steady).exits(0).stderr.contains("warning"));
}
